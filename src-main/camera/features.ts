// What a GenICam camera offers beyond the settings that every camera has.
import { SpectrabenchError } from '../platform/errors.js';
import type { CameraSetting, SettingValue } from './settings.js';

export type FeatureValue = number | string | boolean;

export interface CameraFeature {
  /** Also its key among the settings. */
  readonly name: string;
  readonly type: 'integer' | 'float' | 'switch' | 'choice' | 'text' | 'command';
  /** As the camera is set now. */
  readonly isWritable: boolean;
  readonly category?: string;
  readonly description?: string;
  /** Absent from a command, and from what cannot be read. */
  readonly value?: FeatureValue;
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  readonly choices?: readonly string[];
  /** Why it is not set by its name, and what sets it. */
  readonly reserved?: string;
}

/** GenICam's names begin with a capital, and our own keys never do. */
export const isFeatureName = (key: string): boolean => /^[A-Z]/.test(key);

/** The value in the feature's own type. A camera would wrap or ignore one that is out of range. */
export function checkFeatureValue(feature: CameraFeature, wanted: SettingValue): FeatureValue {
  const { name, type, reserved, min = -Infinity, max = Infinity, step, choices = [] } = feature;
  const refuse = (problem: string): never => {
    throw new SpectrabenchError('input', `${name} ${problem}`, { field: name });
  };
  if (reserved) refuse(reserved);
  if (!feature.isWritable) refuse('is read-only, or locked by another feature');
  const text = String(wanted).trim();
  if (type === 'text') return String(wanted);
  if (type === 'choice') {
    return (
      choices.find((choice) => choice.toLowerCase() === text.toLowerCase()) ??
      refuse(`is "${text}"; this camera offers ${choices.join(', ')}`)
    );
  }
  if (type === 'switch' || type === 'command') {
    if (/^(true|on|1)$/i.test(text)) return true;
    if (type === 'command') refuse('is a command: run it with the value true');
    return /^(false|off|0)$/i.test(text) ? false : refuse('is either true or false');
  }
  const value = text === '' ? NaN : Number(text);
  const isOnStep =
    type === 'float' || (Number.isInteger(value) && (value - min) % (step ?? 1) === 0);
  if (value >= min && value <= max && isOnStep) return value;
  const kind = type === 'float' ? 'a number' : 'a whole number';
  const steps = step && step > 1 ? ` in steps of ${step}` : '';
  return refuse(`is "${text}"; it takes ${kind} from ${min} to ${max}${steps}`);
}

/** A feature that has been set is a setting, so that presets, files and reconnections keep it. */
export function settingOfFeature(feature: CameraFeature, value: FeatureValue): CameraSetting {
  const { name: key, unit, choices } = feature;
  const about = { key, label: key };
  if (typeof value === 'boolean') return { ...about, type: 'switch', value };
  if (typeof value === 'string')
    return { ...about, type: 'choice', value, choices: choices ?? [value] };
  const { min = value, max = value } = feature;
  return { ...about, type: 'number', value, unit, min, max };
}

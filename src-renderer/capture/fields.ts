// What a camera says of its settings and features, as the fields of a form.
import { type FieldDescription, plainChoices } from '../../src-main/schema/field-description.js';
import type { Feature, Setting } from './types.js';

/** The span that a slider covers, within the camera's limits. The field takes any value. */
const SLIDERS: Record<string, [number, number]> = { exposureMs: [0.1, 200], lineRate: [1, 1000] };

export function fieldOfSetting(setting: Setting): FieldDescription {
  const details = { label: setting.label, hint: setting.hint, required: true };
  switch (setting.type) {
    case 'number': {
      const { key, unit, min, max, step } = setting;
      const span = SLIDERS[key];
      const slider = span && ([Math.max(min, span[0]), Math.min(max, span[1])] as const);
      return { kind: 'number', ...details, unit, min, max, integer: step === 1, slider, log: true };
    }
    case 'choice':
      return { kind: 'choice', ...details, choices: plainChoices(setting.choices.map(String)) };
    case 'ranges':
      return { kind: 'text', ...details };
    case 'switch':
      return { kind: 'switch', ...details };
  }
}

/** A number that cannot be changed is text, which has room for any value that the camera reports. */
export function fieldOfFeature(feature: Feature, isLocked: boolean): FieldDescription {
  const { name, type, reserved, description, choices, unit, min, max } = feature;
  const details = { label: name, hint: reserved ? `It ${reserved}` : description, required: true };
  if (type === 'switch') return { kind: 'switch', ...details };
  if (choices) return { kind: 'choice', ...details, choices: plainChoices(choices) };
  if (type === 'text' || isLocked) return { kind: 'text', ...details };
  return {
    kind: 'number',
    ...details,
    unit,
    min,
    max,
    integer: type === 'integer',
    required: false,
  };
}

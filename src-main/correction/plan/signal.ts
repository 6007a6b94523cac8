import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { CaptureConditions } from '../calibration.js';
import { calibrationMismatches, conditionMismatches } from '../conditions.js';
import { darkAt, darkMapsOf, responseOf } from './radiometry.js';
import type { Sensor } from './sensor.js';
import { conditionsOfSettings, requireSetting } from '../settings.js';
import { checkWhite, masked, type MeanFrame } from '../references/white.js';

/** The mean of some raw frames, [row][column]. */
export interface ReferenceFrame extends MeanFrame {
  /** 1 where a frame was at the sensor's ceiling. A white that has this is checked before use. */
  readonly clipped?: Uint8Array;
  /** Of the columns, to say where a white is at fault. */
  readonly wavelengthsNm?: readonly number[];
  /** Compared with the settings, for a warning. */
  readonly conditions?: CaptureConditions;
}

export interface References {
  /** With the lens capped. It replaces the calibration's dark, and is taken off counts too. */
  readonly dark?: ReferenceFrame;
  /** Of a white panel. With it the result is reflectance at any level. */
  readonly white?: ReferenceFrame;
  /** The panel's own reflectance. Default: 1. */
  readonly whiteReflectance?: number;
}

/** Counts = dark + response x the wanted quantity, in maps of the raw frame. */
export interface SignalModel {
  readonly dark: Float32Array;
  /** Absent when counts are wanted. */
  readonly response?: Float32Array;
}

export function checkWhiteReflectance(reflectance = 1): number {
  if (reflectance > 0 && reflectance <= 1.5) return reflectance;
  const message = `The white panel's reflectance is ${reflectance}; give a fraction such as 0.99`;
  throw new SpectrabenchError('input', message, { field: 'whiteReflectance' });
}

function referenceOf(
  sensor: Sensor,
  kind: 'dark' | 'white',
  references: References,
  task: TaskOptions,
): Float32Array | undefined {
  const reference = references[kind];
  if (!reference) return undefined;
  const { rows, columns, settings } = sensor;
  const now = { ...conditionsOfSettings(settings), frameSize: [rows, columns] as const };
  const mismatches = conditionMismatches(kind, reference.conditions ?? {}, now);
  for (const { message } of mismatches) task.onWarning?.(message);
  if (reference.data.length === rows * columns) return new Float32Array(reference.data);
  const message = `The ${kind} has ${reference.data.length} pixels; a frame has ${rows} x ${columns}: take a new ${kind}`;
  throw new SpectrabenchError('shape', message, { field: kind });
}

/** Only the rows that are kept are judged: those beyond the slit never have light. */
function maskFaintRows(
  values: Float32Array,
  white: ReferenceFrame,
  dark: ReferenceFrame | undefined,
  sensor: Sensor,
  crops: boolean,
  task: TaskOptions,
): void {
  if (!white.clipped) return;
  const { first, count } = crops ? sensor.lit : { first: 0, count: sensor.rows };
  const [from, to] = [first * sensor.columns, (first + count) * sensor.columns];
  const kept = ({ data, variance, clipped, count }: ReferenceFrame): ReferenceFrame => ({
    data: data.subarray(from, to),
    variance: variance?.subarray(from, to),
    clipped: clipped?.subarray(from, to),
    count,
  });
  const labels = { bands: sensor.columns, wavelengthsNm: white.wavelengthsNm };
  const { mask } = checkWhite(kept(white), dark && kept(dark), labels, task);
  values.set(masked(values.subarray(from, to), mask), from);
}

export function warnOfStaleCalibration(sensor: Sensor, task: TaskOptions): void {
  const now = conditionsOfSettings(sensor.settings);
  for (const { message } of calibrationMismatches(sensor.calibration, now))
    task.onWarning?.(message);
}

/** `undefined` when the counts are wanted as they are. */
export function signalModelOf(
  sensor: Sensor,
  wanted: { radiance: boolean; crops: boolean; references?: References; sphereLuminance?: number },
  task: TaskOptions,
): SignalModel | undefined {
  const { references = {} } = wanted;
  const measured = referenceOf(sensor, 'dark', references, task);
  const white = referenceOf(sensor, 'white', references, task);
  if (!white && !wanted.radiance) return measured && { dark: measured };

  const maps = white && measured ? undefined : darkMapsOf(sensor, task);
  const dark =
    measured ??
    (maps && darkAt(maps, requireSetting(sensor.settings, 'exposure_ms', 'the dark correction')));
  if (!white) {
    if (!maps || !dark) throw sensor.lacks('rad_ref', 'radiance');
    return { dark, response: responseOf(sensor, maps, wanted.sphereLuminance, task) };
  }
  if (!dark) task.onWarning?.('There is no dark, so dark surfaces will read too high: take one');
  const darkFrame = references.dark ?? (dark && { data: dark, count: Infinity });
  maskFaintRows(white, references.white!, darkFrame, sensor, wanted.crops, task);
  const floor = dark ?? new Float32Array(white.length);
  const panel = checkWhiteReflectance(references.whiteReflectance);
  for (let i = 0; i < white.length; i++) white[i] = (white[i] - floor[i]) / panel;
  return { dark: floor, response: white };
}

import type { CubeHeader, MetadataValue } from '../cube/header.js';
import type { Calibration, CaptureConditions } from './calibration.js';

export type ReferenceKind = 'calibration' | 'dark' | 'white';

export interface ConditionMismatch {
  readonly condition: keyof CaptureConditions;
  readonly message: string;
}

/** Sensors round an exposure to whole line times, so a read-back value differs a little. */
const EXPOSURE_TOLERANCE = 0.005;
const GAIN_TOLERANCE_DB = 0.05;
/** Silicon's dark current about doubles over this step. */
const DARK_TEMPERATURE_STEP_C = 7;

type Compared = Exclude<keyof CaptureConditions, 'takenAt'>;
type Value<Key extends Compared> = NonNullable<CaptureConditions[Key]>;

interface Rule<Key extends Compared> {
  readonly differ: (then: Value<Key>, now: Value<Key>) => boolean;
  readonly show: (value: Value<Key>) => string;
  readonly label: string;
  /** A calibration models exposure, and a white is not changed by warmth. */
  readonly only?: readonly ReferenceKind[];
}

const unequal = (then: unknown, now: unknown): boolean => String(then) !== String(now);
const short = (value: number): number => Number(value.toPrecision(4));

const RULES: { readonly [Key in Compared]: Rule<Key> } = {
  cameraId: { label: 'camera', differ: unequal, show: (id) => `"${id}"` },
  exposureMs: {
    label: 'exposure',
    differ: (then, now) => Math.abs(then - now) > EXPOSURE_TOLERANCE * then,
    show: (ms) => `${short(ms)} ms`,
    only: ['dark', 'white'],
  },
  gainDb: {
    label: 'gain',
    differ: (then, now) => Math.abs(then - now) > GAIN_TOLERANCE_DB,
    show: (db) => `${short(db)} dB`,
  },
  bitDepth: { label: 'bit depth', differ: unequal, show: (bits) => `${bits} bits` },
  orientation: { label: 'orientation', differ: unequal, show: String },
  frameSize: { label: 'window size', differ: unequal, show: (size) => size.join(' x ') },
  windowOffset: { label: 'window offset', differ: unequal, show: (at) => `[${at.join(', ')}]` },
  binning: { label: 'binning', differ: unequal, show: (bins) => bins.join(' x ') },
  temperatureC: {
    label: 'sensor temperature',
    differ: (then, now) => Math.abs(then - now) > DARK_TEMPERATURE_STEP_C,
    show: (celsius) => `${celsius.toFixed(1)} °C`,
    only: ['dark'],
  },
};

/** Each way in which the camera, as it is `now`, differs from when a reference was `taken`. */
export function conditionMismatches(
  kind: ReferenceKind,
  taken: CaptureConditions,
  now: CaptureConditions,
): ConditionMismatch[] {
  const advice = kind === 'calibration' ? 'calibrate again' : `take a new ${kind}`;
  const compare = <Key extends Compared>(condition: Key): ConditionMismatch[] => {
    const { differ, show, label, only } = RULES[condition];
    const [before, after] = [taken, now].map((all) => all[condition] as Value<Key> | undefined);
    if (before === undefined || after === undefined) return [];
    if ((only && !only.includes(kind)) || !differ(before, after)) return [];
    const message = `The ${kind} was taken with ${label} ${show(before)}, but these frames have ${show(after)}: go back to that, or ${advice}`;
    return [{ condition, message }];
  };
  return (Object.keys(RULES) as Compared[]).flatMap(compare);
}

/** As `conditionMismatches`, and also an exposure far from those that the sphere was measured at. */
export function calibrationMismatches(
  calibration: Calibration,
  now: CaptureConditions,
): ConditionMismatch[] {
  const found = conditionMismatches('calibration', calibration.conditions ?? {}, now);
  if (calibration.conditions?.orientation === undefined && now.orientation?.includes('mirror')) {
    const message = `The calibration does not say that its frames were mirrored, but these have the orientation ${now.orientation}: stop mirroring, or calibrate again`;
    found.push({ condition: 'orientation', message });
  }
  const measured = calibration.sphereTable?.exposuresMs;
  if (!measured?.length || now.exposureMs === undefined) return found;
  const [shortest, longest] = [Math.min(...measured), Math.max(...measured)];
  if (now.exposureMs < shortest / 2 || now.exposureMs > longest * 2) {
    const message = `The calibration covers exposures of ${short(shortest)} to ${short(longest)} ms; radiance at ${short(now.exposureMs)} ms is extrapolated`;
    found.push({ condition: 'exposureMs', message });
  }
  return found;
}

const METADATA_KEYS = {
  cameraId: 'camera_id',
  exposureMs: 'exposure_ms',
  gainDb: 'gain_db',
  bitDepth: 'bit_depth',
  frameSize: 'frame_size',
  windowOffset: 'win_offset',
  binning: 'binxy',
  orientation: 'sensor_orientation',
  temperatureC: 'sensor_temperature_c',
  takenAt: 'taken_at',
} as const satisfies Record<keyof CaptureConditions, string>;

/** Conditions as header metadata or file attributes, which `conditionsOfMetadata` reads back. */
export const metadataOfConditions = (
  conditions: CaptureConditions,
): Record<string, MetadataValue> =>
  Object.fromEntries(
    Object.entries(METADATA_KEYS).flatMap(([condition, key]) => {
      const value = conditions[condition as keyof CaptureConditions];
      return value === undefined ? [] : [[key, value]];
    }),
  );

/** Numbers as any format hands them back: ENVI keeps metadata as text. */
export function numbersIn(value: MetadataValue | undefined): number[] {
  if (value === undefined || value === '') return [];
  const items = typeof value === 'string' ? value.replace(/[{}[\]]/g, '').split(',') : [value];
  return items.flat().map(Number);
}

export function conditionsOfMetadata(metadata: CubeHeader['metadata'] = {}): CaptureConditions {
  const finite = (key: string, length: number): number[] | undefined => {
    const values = numbersIn(metadata[key]);
    return values.length === length && values.every(Number.isFinite) ? values : undefined;
  };
  const pair = (key: string): [number, number] | undefined =>
    finite(key, 2) as [number, number] | undefined;
  const keys = METADATA_KEYS;
  const found: CaptureConditions = {
    cameraId: metadata[keys.cameraId]?.toString(),
    // Specim's software calls the exposure "tint".
    exposureMs: (finite(keys.exposureMs, 1) ?? finite('tint', 1))?.[0],
    gainDb: finite(keys.gainDb, 1)?.[0],
    bitDepth: finite(keys.bitDepth, 1)?.[0],
    frameSize: pair(keys.frameSize),
    windowOffset: pair(keys.windowOffset),
    binning: pair(keys.binning),
    orientation: metadata[keys.orientation]?.toString(),
    temperatureC: finite(keys.temperatureC, 1)?.[0],
    takenAt: metadata[keys.takenAt]?.toString(),
  };
  return Object.fromEntries(Object.entries(found).filter(([, value]) => value !== undefined));
}

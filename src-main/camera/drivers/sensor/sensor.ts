import type { NumberArray } from '../../../numerics/dtype.js';
import type { CameraIdentity, FrameFormat } from '../../camera.js';
import type { CameraFeature, FeatureValue } from '../../features.js';
import type { Orientation } from '../../orientation.js';

export interface Limits {
  readonly min: number;
  readonly max: number;
  /** From `min` on. */
  readonly step?: number;
}

/** A number in a camera. Its limits may depend on the other numbers. */
export interface Knob {
  read(): number;
  write(value: number): void;
  limits(): Limits;
  /** Where not every whole number within the limits is offered. */
  choices?(): number[] | undefined;
}

export interface Selector {
  readonly choices: readonly string[];
  read(): string;
  write(choice: string): void;
}

/** The window along one axis, in binned pixels. */
export interface Axis {
  readonly size: Knob;
  readonly offset?: Knob;
  readonly bin?: Knob;
  /** Its size and offset are never written. */
  readonly isFixed?: boolean;
}

/** A camera's features by their own names. */
export interface SensorFeatures {
  describe(name: string): CameraFeature | undefined;
  list(): CameraFeature[];
  write(feature: CameraFeature, value: FeatureValue): void;
}

export interface SensorControls {
  readonly rows: Axis;
  readonly columns: Axis;
  readonly exposureMs?: Knob;
  readonly lineRate?: Knob;
  readonly gainDb?: Knob;
  /** For a camera that does not say what its gain is in dB. */
  readonly gainRaw?: Knob;
  readonly pixelFormat: Selector;
  /** Of each pixel format. */
  readonly bitDepths: Readonly<Record<string, number>>;
  /** `Off`, or what starts each frame. */
  readonly trigger?: Selector;
  readonly features?: SensorFeatures;
  /** Settles when it has had the time to move. */
  readonly moveShutter?: (isOpen: boolean) => Promise<void>;
  fireTrigger(): void;
  temperatureC(): number | undefined;
  /** Throws when the camera is gone. */
  checkAlive(): void;
}

/** The camera's own number and time of a whole frame. */
export type SensorFrame = { readonly id: number; readonly timestampMs: number } | 'damaged';

export interface SensorStream {
  /** Blocks for up to `timeoutMs`. */
  grab(into: NumberArray, timeoutMs: number): SensorFrame | undefined;
  /** A camera that is gone is not waited for. */
  stop(isGone: boolean): void;
}

/** What an industrial camera's library gives. Every call may throw a `device` error. */
export interface Sensor {
  readonly identity: CameraIdentity;
  /** The name that its owner stored in it. */
  readonly userId?: string;
  readonly usualOrientation?: Orientation;
  readonly controls: SensorControls;
  /** After how many frames an id comes again. */
  readonly idPeriod: number;
  start(format: FrameFormat, lineRate: number | undefined): SensorStream;
  close(): void;
}

export const TRIGGER_OFF = 'Off';

/** Enough digits for any sensor, and few enough to hide that some keep a 32-bit float. */
export const tidy = (value: number): number => Number(value.toPrecision(7));

export function scaled(knob: Knob, factor: number): Knob {
  return {
    read: () => tidy(knob.read() * factor),
    write: (value) => writeNearest(knob, value / factor),
    limits() {
      const { min, max } = knob.limits();
      return { min: tidy(min * factor), max: tidy(max * factor) };
    },
  };
}

/** Cameras refuse a value that is outside their limits or between their steps. */
export function writeNearest(knob: Knob, wanted: number, round = Math.round): void {
  const { min, max, step } = knob.limits();
  const within = Math.min(max, Math.max(min, wanted));
  if (!step) return knob.write(within);
  const steps = Math.min(round((within - min) / step), Math.floor((max - min) / step + 1e-9));
  knob.write(Math.min(max, min + steps * step));
}

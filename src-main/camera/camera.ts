import type { Calibration, CaptureConditions } from '../correction/calibration.js';
import type { CameraSettings } from '../correction/settings.js';
import { allocate, type DType, type NumberArray } from '../numerics/dtype.js';
import type { TaskOptions } from '../platform/task.js';
import type { CameraFeature } from './features.js';
import type { Orientation } from './orientation.js';
import { type CameraSetting, type SettingValues, settingValues } from './settings.js';

export { clockMs } from './clock.js';

export type FrameDType = Exclude<DType, 'uint64' | 'int64'>;

/** A frame is [row along the slit, column along the spectrum], columns fastest. */
export interface FrameFormat {
  readonly rows: number;
  readonly columns: number;
  readonly dtype: FrameDType;
  /** A count of 2^bitDepth - 1 is saturated. Absent when the values are not counts. */
  readonly bitDepth?: number;
  /** Of each column, where the camera knows them. */
  readonly wavelengthsNm?: readonly number[];
  readonly units?: string;
}

export interface FrameInfo {
  /** Counts from any number after `start`. A gap means that the camera or its link lost frames. */
  readonly sequence: number;
  /** UTC, in milliseconds since 1970; `clockMs()` when the camera keeps no time. */
  readonly timeMs: number;
  readonly temperatureC?: number;
  /** False for a short or damaged frame, which counts as lost. */
  readonly complete: boolean;
}

export interface LentFrame extends FrameInfo {
  readonly frame: NumberArray;
}

export interface CameraIdentity {
  /** What `openCamera` takes, such as `replay:scan.hdr`. */
  readonly spec: string;
  readonly name: string;
  readonly serial?: string;
  /** The file that a camera made in software plays or looks at. */
  readonly file?: string;
  /** The title of the profile in use, if one is. */
  readonly profile?: string;
}

/** A message that only some drivers understand, such as the twin's light. Plain data. */
export interface CameraControl {
  readonly kind: string;
}

export interface CameraCalibration {
  readonly settings: CameraSettings;
  readonly calibration: Calibration;
}

/**
 * A driver fills buffers and reports what it applied; threads, queues and reconnection are not its
 * concern. Calls never overlap. In the app a camera has a thread to itself, so a call may block.
 */
export interface Camera {
  readonly identity: CameraIdentity;
  /** May change with `configure`. */
  readonly format: FrameFormat;
  /** Every setting with its present limits and its applied value. */
  readonly settings: readonly CameraSetting[];
  /** Frames come when something outside says so, so a silence is no fault. */
  readonly triggered?: boolean;
  /** How much longer the next frame can wait in the camera without being lost. */
  readonly holdMs?: number;
  /** What the usual keys of `settings` do not tell, such as the window's offset. */
  readonly conditions?: CaptureConditions;
  /** How this make's sensor lies, where a driver knows. */
  readonly usualOrientation?: Orientation;
  /** Applies `changes` while stopped, and returns every value as the camera applied it. */
  configure(changes: SettingValues): Promise<SettingValues>;
  start(): Promise<void>;
  /**
   * Fills `into` with the next frame, or gives `undefined` when none came within `timeoutMs`.
   * Throws a `device` error when the camera is gone.
   */
  grab(into: NumberArray, timeoutMs: number): Promise<FrameInfo | undefined>;
  /** `grab` without the copy, where that can be had: `frame` is read-only, and valid until the next call. */
  lend?(spare: NumberArray, timeoutMs: number): Promise<LentFrame | undefined>;
  stop(): Promise<void>;
  /** Also stops. Safe to call twice, and after the camera has gone. */
  close(): Promise<void>;
  /** The one call that may come while a `grab` is waiting. */
  control?(message: CameraControl): Promise<unknown>;
  /** Only on a camera that has one, and while it is stopped. It is open unless it was closed here. */
  setShutter?(isOpen: boolean): Promise<void>;
  /** Of a replay: how the frames of its file were taken. */
  readonly recorded?: CaptureConditions;
  /** All of a GenICam camera's features, or those named. `configure` sets one by its name. */
  listFeatures?(names?: readonly string[]): Promise<CameraFeature[]>;
  /** The camera's own calibration, for its present settings. Unchanged, it is the same object. */
  ownCalibration?(): CameraCalibration;
}

/** A reconnection passes the same object again. */
export interface OpenCameraOptions extends TaskOptions {
  /** The content of an OpenHSI settings file, of which a driver applies what concerns it. */
  readonly settingsFile?: CameraSettings;
  /** What the driver needs before it opens, such as the twin's size. Plain data. */
  readonly driverOptions?: Readonly<Record<string, unknown>>;
  /** In place of what the settings file or the camera's profile says. */
  readonly orientation?: string;
}

export interface CameraDriver {
  /** The cameras that can be opened now. Throws a `missing` error that says what to install. */
  discover(task: TaskOptions): Promise<CameraIdentity[]>;
  /** What to check when it finds none. */
  adviceWhenNone?(): string;
  /** `address` is what follows the colon of the spec, or empty. */
  open(address: string, options: OpenCameraOptions): Promise<Camera>;
}

export const allocateFrame = ({ dtype, rows, columns }: FrameFormat): NumberArray =>
  allocate(dtype, rows * columns);

export const fullScaleOf = ({ bitDepth }: FrameFormat): number =>
  bitDepth === undefined ? Infinity : 2 ** bitDepth - 1;

/** How the camera is set, in the terms that calibrations and references are compared in. */
export function conditionsOf(camera: Camera): CaptureConditions {
  const { exposureMs, gainDb, crop, bandRanges, binRows, binColumns } = settingValues(
    camera.settings,
  );
  const { rows, columns, bitDepth } = camera.format;
  const known: CaptureConditions = {
    cameraId: camera.identity.serial,
    exposureMs,
    gainDb,
    bitDepth,
    frameSize: [rows, columns],
    windowOffset: crop && bandRanges && [crop[0][0], bandRanges[0][0]],
    binning: binRows && binColumns ? [binRows, binColumns] : undefined,
    ...camera.conditions,
  };
  return Object.fromEntries(Object.entries(known).filter(([, value]) => value !== undefined));
}

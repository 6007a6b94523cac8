import { z } from 'zod';
import { SpectrabenchError } from '../platform/errors.js';
import { validate } from '../platform/validate.js';
import type { CaptureConditions } from './calibration.js';

const pairOf = <T extends z.ZodType>(item: T): z.ZodTuple<[T, T], null> => z.tuple([item, item]);
const count = z.int().min(0);

/** OpenHSI's settings file, under its own key names. Keys that are not listed are carried along. */
export const cameraSettingsSchema = z.looseObject({
  /** [first, end) of the lit rows, as a Python slice. */
  row_slice: pairOf(z.int().nullable()).optional(),
  /** [rows, columns] of a raw frame. */
  resolution: pairOf(count).optional(),
  /** The width of a binned band. */
  fwhm_nm: z.number().positive().optional(),
  exposure_ms: z.number().positive().optional(),
  /** Which of the sphere table's luminances to use, in cd/m². */
  luminance: z.number().positive().optional(),
  pixel_format: z.string().optional(),
  binxy: pairOf(count).optional(),
  /** [height, width]; 0 is the sensor's maximum. */
  win_resolution: pairOf(count).optional(),
  /** [y, x]. */
  win_offset: pairOf(count).optional(),
  camera_id: z.union([z.string(), z.number()]).optional(),
  gain_db: z.number().optional(),
  /** Ours. Rows and columns in the other keys are counted after it. */
  sensor_orientation: z.string().optional(),
  /** Ours, and used in place of `binxy`, whose order OpenHSI's cameras disagree on. */
  bin_slit_bands: pairOf(z.int().min(1)).optional(),
});

export type CameraSettings = z.output<typeof cameraSettingsSchema>;

export const parseCameraSettings = (value: unknown, subject = 'The settings'): CameraSettings =>
  validate(cameraSettingsSchema, value, subject);

export function requireSetting<Key extends string & keyof CameraSettings>(
  settings: CameraSettings,
  key: Key,
  neededFor: string,
): NonNullable<CameraSettings[Key]> {
  const value = settings[key];
  if (value !== undefined && value !== null) return value;
  const message = `The settings have no "${key}", which ${neededFor} needs`;
  throw new SpectrabenchError('missing', message, { field: key });
}

/** Bits in a pixel of a format such as Mono12Packed, if its name says. */
export function bitDepthOf(pixelFormat: string | undefined): number | undefined {
  // Ximea's 16-bit container is filled by a 12-bit sensor.
  if (pixelFormat?.toUpperCase() === 'XI_RAW16') return 12;
  const bits = pixelFormat?.match(/(?<!\d)(8|10|12|14|16)(?!\d)/)?.[0];
  return bits === undefined ? undefined : Number(bits);
}

export const rawDTypeOf = (settings: CameraSettings): 'uint8' | 'uint16' =>
  bitDepthOf(settings.pixel_format) === 8 ? 'uint8' : 'uint16';

/** The rows that `row_slice` keeps of a frame. Negative ends count from the last row, as in Python. */
export function litRows(
  settings: CameraSettings,
  frameRows: number,
): { first: number; count: number } {
  const slice = requireSetting(settings, 'row_slice', 'cropping');
  const resolve = (index: number): number =>
    index < 0 ? Math.max(0, frameRows + index) : Math.min(frameRows, index);
  const first = resolve(slice[0] ?? 0);
  const end = resolve(slice[1] ?? frameRows);
  if (end > first) return { first, count: end - first };
  const message = `"row_slice" ${JSON.stringify(slice)} keeps none of a frame's ${frameRows} rows`;
  throw new SpectrabenchError('input', message, { field: 'row_slice' });
}

export const conditionsOfSettings = (settings: CameraSettings): CaptureConditions => ({
  cameraId: settings.camera_id?.toString(),
  exposureMs: settings.exposure_ms,
  gainDb: settings.gain_db,
  bitDepth: bitDepthOf(settings.pixel_format),
  frameSize: settings.resolution,
  windowOffset: settings.win_offset,
  binning: settings.bin_slit_bands ?? settings.binxy,
  orientation: settings.sensor_orientation,
});

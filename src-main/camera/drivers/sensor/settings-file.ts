import type { CameraSettings } from '../../../correction/settings.js';
import type { Camera, OpenCameraOptions } from '../../camera.js';
import type { IndexRange, RangesSetting, SettingValues } from '../../settings.js';
import { SensorCamera } from './camera.js';
import type { Sensor } from './sensor.js';

/** How OpenHSI's class for this make of camera reads a settings file. */
export interface OpenHsiHabits {
  readonly binning: (binxy: readonly [number, number]) => SettingValues;
  /** It takes an offset of 0 for the largest offset. */
  readonly movesWindow: boolean;
}

async function applyFile(
  camera: Camera,
  file: CameraSettings,
  habits: OpenHsiHabits,
  warn: (message: string) => void,
): Promise<void> {
  const offered = (changes: SettingValues): SettingValues =>
    Object.fromEntries(
      Object.entries(changes).filter(([key]) => camera.settings.some((each) => each.key === key)),
    );
  const { bin_slit_bands: bins, binxy } = file;
  const binning = bins ? { binRows: bins[0], binColumns: bins[1] } : binxy && habits.binning(binxy);
  const { binRows = 1, binColumns = 1 } = await camera.configure({
    pixelFormat: file.pixel_format,
    ...offered(binning ?? {}),
  });
  const [size, offset] = [file.win_resolution ?? [0, 0], file.win_offset ?? [0, 0]];
  const rangeOf = (key: string, axis: number, bin: number): IndexRange[] => {
    const { length } = camera.settings.find((each) => each.key === key) as RangesSetting;
    const end = size[axis] ? (offset[axis] + size[axis]) * bin : length;
    if (habits.movesWindow && file.win_offset?.[axis] === 0 && end < length) {
      warn(
        '"win_offset" has a 0, which OpenHSI takes for the largest offset on this camera. It is 0 here: if the calibration was made with OpenHSI, write that offset in the settings',
      );
    }
    return [[offset[axis] * bin, end - 1]];
  };
  const hasWindow = camera.settings.some(({ key }) => key === 'crop')
    ? (file.win_resolution ?? file.win_offset)
    : undefined;
  const { exposureMs } = await camera.configure({
    crop: hasWindow && rangeOf('crop', 0, binRows),
    bandRanges: hasWindow && rangeOf('bandRanges', 1, binColumns),
    ...offered({
      exposureMs: file.exposure_ms,
      lineRate: file.exposure_ms && Number.MAX_SAFE_INTEGER,
      gainDb: file.gain_db ?? 0,
      gainRaw: 0,
    }),
  });
  const applied = [
    ['win_resolution', size, [camera.format.rows, camera.format.columns]],
    ['win_offset', offset, camera.conditions!.windowOffset!],
    ['binxy', file.binxy?.slice(0, 1) ?? [], [Math.max(binRows, binColumns)]],
    ['exposure_ms', [file.exposure_ms ?? 0], [exposureMs ?? 0]],
  ] as const;
  for (const [key, wanted, got] of applied) {
    const tolerance = key === 'exposure_ms' ? 0.005 : 0;
    const isOff = (value: number, at: number): boolean =>
      value > 0 && (key === 'binxy' ? got[at] < value : Math.abs(got[at] / value - 1) > tolerance);
    if (wanted.some(isOff))
      warn(`"${key}": the camera applied ${got.join(', ')} in place of ${wanted.join(', ')}`);
  }
}

/** Makes a camera of the sensor that `connect` opens, or calls `release` and throws. */
export async function openSensor(
  connect: () => Sensor,
  release: () => void,
  habits: OpenHsiHabits,
  { settingsFile, onWarning }: OpenCameraOptions,
): Promise<Camera> {
  try {
    const camera = new SensorCamera(connect());
    if (settingsFile) await applyFile(camera, settingsFile, habits, (text) => onWarning?.(text));
    return camera;
  } catch (error) {
    release();
    throw error;
  }
}

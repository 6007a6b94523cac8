import { readJson } from '../../formats/text/index.js';
import { isRecord, respell } from '../../formats/text/respell.js';
import { type OutputOptions, writeWholeFile } from '../../platform/output.js';
import type { TaskOptions } from '../../platform/task.js';
import type { Calibration } from '../calibration.js';
import { type CameraSettings, cameraSettingsSchema, parseCameraSettings } from '../settings.js';

/** Opens OpenHSI's settings.json, or ours. */
export async function loadCameraSettings(
  path: string,
  task: TaskOptions = {},
): Promise<CameraSettings> {
  const given = await readJson(path, task);
  if (!isRecord(given)) return parseCameraSettings(given, path);
  const carried: [string, unknown][] = [];
  const known = respell(given, cameraSettingsSchema, (key) => carried.push([key, given[key]]));
  return parseCameraSettings({ ...(known as object), ...Object.fromEntries(carried) }, path);
}

export const saveCameraSettings = async (
  settings: CameraSettings,
  path: string,
  options: OutputOptions = {},
): Promise<void> =>
  writeWholeFile(path, `${JSON.stringify(parseCameraSettings(settings), null, 4)}\n`, options);

/** Opens OpenHSI's calibration.nc, or ours. */
export const loadCalibration = async (path: string, task: TaskOptions = {}): Promise<Calibration> =>
  (await import('./calibration-reader.js')).readCalibration(path, task);

/** Writes a file that OpenHSI opens too, with the finer maps as extra variables. */
export const saveCalibration = async (
  calibration: Calibration,
  path: string,
  options: OutputOptions = {},
): Promise<void> =>
  (await import('./calibration-writer.js')).writeCalibration(calibration, path, options);

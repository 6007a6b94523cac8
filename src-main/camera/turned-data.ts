// What describes a frame, for the frame once it is turned.
import type { CaptureConditions, SensorMap } from '../correction/calibration.js';
import { type CameraSettings, litRows } from '../correction/settings.js';
import type { NumberArray } from '../numerics/dtype.js';
import type { CameraCalibration } from './camera.js';
import {
  type Orientation,
  parseOrientation,
  turnBetween,
  turnFrame,
  turnOf,
  turnPair,
} from './orientation.js';

/** The window's offset stays that on the sensor, whatever is mirrored. */
export function turnConditions(
  conditions: CaptureConditions,
  orientation: Orientation,
): CaptureConditions {
  const turn = turnBetween(conditions.orientation, orientation);
  const turned = { ...conditions, orientation };
  for (const key of ['frameSize', 'windowOffset', 'binning'] as const)
    if (conditions[key]) turned[key] = turnPair(turn, conditions[key]);
  return turned;
}

export const orientationOfFile = (file: CameraSettings | undefined): Orientation | undefined =>
  file?.sensor_orientation === undefined ? undefined : parseOrientation(file.sensor_orientation);

/** The file with its rows and columns counted after `orientation`, which it is left to the caller to state. */
export function turnSettings(file: CameraSettings, orientation: Orientation): CameraSettings {
  const turn = turnBetween(orientationOfFile(file), orientation);
  const turned = { ...file };
  for (const key of ['resolution', 'win_resolution', 'win_offset', 'bin_slit_bands'] as const)
    if (file[key]) turned[key] = turnPair(turn, file[key]);
  return turned;
}

/** A settings file describes turned frames; a driver needs the sensor's own rows and columns. */
export const settingsOfSensor = (file: CameraSettings): CameraSettings =>
  turnSettings(file, 'across');

/** For a camera's own calibration, which is made of maps of every pixel. */
export function mirrorCalibration(
  { settings, calibration }: CameraCalibration,
  orientation: Orientation,
): CameraCalibration {
  const turn = turnOf(orientation);
  const mirror = <Data extends NumberArray>(map?: SensorMap<Data>): SensorMap<Data> | undefined =>
    map && turnFrame(turn, map);
  const { dark, conditions = {} } = calibration;
  const keystoneMap = mirror(calibration.keystoneMap);
  if (turn.mirrorsRows) keystoneMap?.data.forEach((rows, at, all) => (all[at] = -rows));
  const [rows] = settings.resolution!;
  const { first, count } = litRows(settings, rows);
  const start = turn.mirrorsRows ? rows - first - count : first;
  return {
    settings: { ...settings, row_slice: [start, start + count] },
    calibration: {
      ...calibration,
      keystoneMap,
      wavelengthMap: mirror(calibration.wavelengthMap),
      badPixels: mirror(calibration.badPixels),
      responsivity: mirror(calibration.responsivity),
      dark: dark && { biasDn: mirror(dark.biasDn)!, rateDnPerMs: mirror(dark.rateDnPerMs)! },
      conditions: turnConditions(conditions, orientation),
    },
  };
}

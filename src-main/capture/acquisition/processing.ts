import { basename } from 'node:path';
import {
  type BandWavelengths,
  wavelengthsOfList,
  wavelengthsOfPolynomial,
} from '../../camera/band-wavelengths.js';
import { type Camera, conditionsOf, type FrameDType } from '../../camera/camera.js';
import { settingValues } from '../../camera/settings.js';
import { isTwin } from '../../camera/twin/light-control.js';
import { readWavelengthFile, type WavelengthList } from '../../camera/wavelength-file.js';
import type { Calibration } from '../../correction/calibration.js';
import { calibrationMismatches } from '../../correction/conditions.js';
import { loadCalibration, loadCameraSettings } from '../../correction/files/files.js';
import {
  compileCorrection,
  type CorrectionOptions,
  type CorrectionPlan,
} from '../../correction/plan/plan.js';
import type { CameraSettings } from '../../correction/settings.js';
import type { InputIdentity } from '../../cube/header.js';
import { identifyInput } from '../../formats/provenance.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { LineFormat } from '../lines/line-format.js';

export const RAW_LEVEL = -1;

/** What is done to each frame. Without files, a camera's own calibration is used if it has one. */
export interface Processing extends Pick<
  CorrectionOptions,
  'level' | 'steps' | 'sphereLuminance' | 'illumination'
> {
  readonly settingsFile?: string;
  readonly calibrationFile?: string;
  /** For a camera that its maker calibrated: a `.wls` file, a table or an ENVI header. */
  readonly wavelengthFile?: string;
  /** In place of that file: nm from an unbinned column, the constant first. */
  readonly wavelengthPolynomial?: readonly number[];
}

export interface LoadedProcessing {
  readonly request: Processing;
  readonly settings?: CameraSettings;
  readonly calibration?: Calibration;
  readonly wavelengths?: BandWavelengths;
  readonly inputs: readonly InputIdentity[];
}

/** Of the files that are given, by their roles. */
export const identifyAll = (paths: Record<string, string | undefined>): Promise<InputIdentity[]> =>
  Promise.all(
    Object.entries(paths).flatMap(([role, path]) => (path ? [identifyInput(role, path)] : [])),
  );

async function loadWavelengths(
  { wavelengthFile: file, wavelengthPolynomial: polynomial }: Processing,
  task: TaskOptions,
): Promise<BandWavelengths | undefined> {
  if (file && polynomial) {
    const message = 'Give a wavelength file or a wavelength polynomial, not both';
    throw new SpectrabenchError('input', message, { field: 'wavelengthPolynomial' });
  }
  if (file) return wavelengthsOfList(await readWavelengthFile(file, task), basename(file));
  return polynomial && wavelengthsOfPolynomial(polynomial);
}

export async function loadProcessing(
  request: Processing,
  task: TaskOptions,
): Promise<LoadedProcessing> {
  const { settingsFile, calibrationFile, wavelengthFile } = request;
  return {
    request,
    settings: settingsFile ? await loadCameraSettings(settingsFile, task) : undefined,
    calibration: calibrationFile ? await loadCalibration(calibrationFile, task) : undefined,
    wavelengths: await loadWavelengths(request, task),
    inputs: await identifyAll({
      settings: settingsFile,
      calibration: calibrationFile,
      wavelengths: wavelengthFile,
    }),
  };
}

const isRaw = ({ level = RAW_LEVEL, steps }: Processing): boolean => !steps && level === RAW_LEVEL;

/** For the camera as it is set now; `undefined` leaves the frames as they are. */
export function compileFor(
  camera: Camera,
  loaded: LoadedProcessing,
  task: TaskOptions,
  dtype: FrameDType = camera.format.dtype,
): CorrectionPlan | undefined {
  if (isRaw(loaded.request)) return undefined;
  const { level, steps, sphereLuminance, illumination } = loaded.request;
  const { bandRanges = [] } = settingValues(camera.settings);
  if (bandRanges.length > 1 && (steps ? steps.includes('smile') : level! > 0)) {
    const message =
      'Smile cannot be corrected across the gaps between band ranges: read one range, or choose level -1 or 0';
    throw new SpectrabenchError('input', message, { field: 'level' });
  }
  const own = loaded.calibration ? undefined : camera.ownCalibration?.();
  if (!own && !loaded.settings) {
    if (isTwin(camera) && !loaded.calibration) {
      const message =
        "The simulated camera's spectrum runs across its sensor, and its calibration fits no other way";
      throw new SpectrabenchError('input', message, { field: 'level' });
    }
    const message = `${steps ? 'A step list' : `Level ${level}`} needs this camera's settings file: choose one, or record raw frames (level -1)`;
    throw new SpectrabenchError('missing', message, { field: 'settingsFile' });
  }
  const settings = { ...own?.settings, ...loaded.settings };
  const { rows, columns } = camera.format;
  const { exposureMs, orientation } = conditionsOf(camera);
  return compileCorrection(
    {
      settings: {
        ...settings,
        exposure_ms: exposureMs ?? settings.exposure_ms,
        sensor_orientation: orientation ?? settings.sensor_orientation,
      },
      calibration: loaded.calibration ?? own?.calibration,
      frame: { rows, columns, dtype },
      level: steps ? undefined : level,
      steps,
      sphereLuminance,
      illumination,
    },
    task,
  );
}

/** What is made of the frames of a camera as it is set now. */
export interface Compiled {
  readonly plan?: CorrectionPlan;
  /** Those that the user gave, in place of the camera's own. */
  readonly bands?: WavelengthList;
}

export function compileAll(camera: Camera, loaded: LoadedProcessing, task: TaskOptions): Compiled {
  const plan = compileFor(camera, loaded, task);
  if (!loaded.wavelengths || !plan?.output.wavelengthsNm)
    return { plan, bands: loaded.wavelengths?.(camera, task) };
  task.onWarning?.("This level has the calibration's wavelengths, and not those that were given");
  return { plan };
}

export function lineFormatOf({ format }: Camera, { plan, bands }: Compiled): LineFormat {
  const { rows, columns, dtype, wavelengthsNm, units = 'digital number' } = format;
  const ofColumns = bands ?? { wavelengthsNm };
  if (!plan) return { samples: rows, bands: columns, dtype, ...ofColumns, units };
  const keepsColumns = plan.output.bands === columns && !plan.output.wavelengthsNm;
  return { ...plan.output, ...(keepsColumns && ofColumns) } as LineFormat;
}

/** Where the calibration in use does not suit the camera as it is set. */
export function calibrationWarnings(
  camera: Camera,
  { request, calibration }: LoadedProcessing,
): string[] {
  if (!calibration || isRaw(request)) return [];
  const warnings = calibrationMismatches(calibration, conditionsOf(camera)).map(
    ({ message }) => message,
  );
  if (isTwin(camera) && calibration.conditions?.cameraId === undefined) {
    warnings.push(
      "The calibration does not say that it is the simulated camera's. With another camera's, the values will not be the scene's",
    );
  }
  return warnings;
}

import { FrameAverager } from '../camera/average.js';
import {
  type Orientation,
  parseOrientation,
  turnBetween,
  turnFrame,
} from '../camera/orientation.js';
import { orientationOfFile, turnConditions } from '../camera/turned-data.js';
import { conditionsOfMetadata } from '../correction/conditions.js';
import { loadCalibration, loadCameraSettings } from '../correction/files/files.js';
import { conditionsOfSettings } from '../correction/settings.js';
import { listVariables, openCube } from '../formats/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import { type TaskOptions, throwIfCancelled } from '../platform/task.js';
import type { CalibrationInputs } from './calibrator.js';
import { resolveLamp } from './curve-files.js';
import { type CalibrationFrame, MAX_FRAME_PIXELS } from './frames/frame.js';
import { lampInVacuum } from './lamps/lamps.js';
import { readSphereCertificate } from './radiometry/certificate.js';
import type { CalibrationChoices, FrameRole } from './session/schema.js';

export interface FrameFileOptions extends TaskOptions {
  /** In place of what the file says. */
  readonly exposureMs?: number;
  /** Lets a file of OpenHSI's be named without `#NAME`. */
  readonly role?: FrameRole;
  /** How the sensor lies. A recording that has been turned so already is left as it is. */
  readonly orientation?: string;
}

const OPENHSI_VARIABLES: Partial<Record<FrameRole, string>> = {
  flat: 'flat_field_pic',
  lamp: 'HgAr_pic',
};

/** A 2-D array as one frame, or the mean and variance of a raw recording's lines. */
export async function readCalibrationFrame(
  path: string,
  options: FrameFileOptions = {},
): Promise<CalibrationFrame> {
  const orientation = options.orientation && parseOrientation(options.orientation);
  const frame = await readAsSaved(path, options);
  return orientation ? turned(frame, orientation) : frame;
}

function turned<Frame extends CalibrationFrame>(frame: Frame, orientation: Orientation): Frame {
  const { conditions = {}, variance } = frame;
  const turn = turnBetween(conditions.orientation, orientation);
  return {
    ...frame,
    ...turnFrame(turn, frame),
    variance: variance && turnFrame(turn, { ...frame, data: variance }).data,
    conditions: turnConditions(conditions, orientation),
  };
}

async function readAsSaved(path: string, options: FrameFileOptions): Promise<CalibrationFrame> {
  const { signal, onWarning, role } = options;
  const usual = role && OPENHSI_VARIABLES[role];
  const variable =
    usual && (await listVariables(path)).some(({ name }) => name === usual) ? usual : undefined;
  const cube = await openCube(path, { signal, onWarning, variable, planeAs: 'frame' });
  try {
    const { lines: count, samples: rows, bands: columns, metadata } = cube.header;
    if (rows * columns > MAX_FRAME_PIXELS) {
      throw new SpectrabenchError(
        'limit',
        `The frames of ${path} are ${rows} x ${columns}; the limit is ${MAX_FRAME_PIXELS} pixels`,
      );
    }
    const stated = {
      ...(cube.dtype === 'uint8' && { bitDepth: 8 }),
      ...conditionsOfMetadata(metadata),
    };
    const exposureMs = options.exposureMs ?? stated.exposureMs;
    const conditions = exposureMs === undefined ? stated : { ...stated, exposureMs };
    const frameAt = (line: number): Promise<Float32Array> =>
      cube.line(line, { dtype: 'float32', signal }) as Promise<Float32Array>;
    if (count === 1) return { rows, columns, data: await frameAt(0), conditions };
    const averager = new FrameAverager({ rows, columns });
    for (let line = 0; line < count; line++) {
      throwIfCancelled(options);
      averager.add(await frameAt(line));
    }
    const { mean, variance } = averager.result();
    return { rows, columns, data: mean, variance, count, conditions };
  } finally {
    await cube.close();
  }
}

/** Opens the files that the choices name, and fills in what the settings know and the frames do not. */
export async function withChoices(
  frames: CalibrationInputs,
  choices: CalibrationChoices,
  task: TaskOptions,
): Promise<CalibrationInputs> {
  const {
    lines = 'HgAr',
    vacuum,
    rangeNm,
    assignments,
    certificateFile,
    certificateLuminance,
    settingsFile,
    previousFile,
  } = choices;
  const lamp = frames.lampFrame && (await resolveLamp(lines, task));
  const settings = settingsFile ? await loadCameraSettings(settingsFile, task) : undefined;
  const { bitDepth } = settings ? conditionsOfSettings(settings) : {};
  const usual = orientationOfFile(settings);
  const known = <Frame extends CalibrationFrame>(saved: Frame): Frame => {
    const frame = usual && !saved.conditions?.orientation ? turned(saved, usual) : saved;
    if (bitDepth === undefined) return frame;
    return { ...frame, conditions: { bitDepth, ...frame.conditions } };
  };
  const { darkFrames, flatFrame, lampFrame, stripesFrame, sphereFrames } = frames;
  return {
    darkFrames: darkFrames?.map(known),
    flatFrame: flatFrame && known(flatFrame),
    lampFrame: lampFrame && known(lampFrame),
    stripesFrame: stripesFrame && known(stripesFrame),
    sphereFrames: sphereFrames?.map(known),
    lamp: lamp && vacuum ? lampInVacuum(lamp) : lamp,
    rangeNm,
    assignments,
    settings,
    certificate:
      certificateFile && sphereFrames?.length
        ? await readSphereCertificate(certificateFile, certificateLuminance, task)
        : frames.certificate,
    previous: previousFile ? await loadCalibration(previousFile, task) : undefined,
  };
}

/** Sorts frames into the inputs of a calibration. Of several flats, lamps or stripes, the last counts. */
export function inputsOf(
  frames: readonly { role: FrameRole; frame: CalibrationFrame; luminance?: number }[],
): CalibrationInputs {
  const of = (wanted: FrameRole): typeof frames => frames.filter(({ role }) => role === wanted);
  return {
    darkFrames: of('dark').map(({ frame }) => frame),
    flatFrame: of('flat').at(-1)?.frame,
    lampFrame: of('lamp').at(-1)?.frame,
    stripesFrame: of('stripes').at(-1)?.frame,
    sphereFrames: of('sphere').map(({ frame, luminance = 0 }) => ({ ...frame, luminance })),
  };
}

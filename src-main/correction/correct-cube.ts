import { Cube } from '../cube/cube.js';
import type { CubeHeader } from '../cube/header.js';
import { radiometricUnit } from '../formats/units/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { TaskOptions } from '../platform/task.js';
import { conditionsOfMetadata } from './conditions.js';
import { CorrectedSource } from './corrected-source.js';
import { withoutNoiseModel } from './plan/noise.js';
import { CompiledCorrection, type CorrectionOptions } from './plan/plan.js';
import { bitDepthOf, type CameraSettings } from './settings.js';

const CHECKED_VALUES = 2 ** 18;

export interface CubeCorrectionOptions extends Omit<CorrectionOptions, 'frame'> {
  /** Of the frames. Default: what the cube's header says, or else the settings. */
  readonly exposureMs?: number;
}

/** Counts as the kernel takes them: stored values where those are the counts, and floats otherwise. */
export function countsOf(cube: Cube): Cube {
  const { gains, offsets, scale, ignoreValue, dtype } = cube.header;
  const isPlain = [gains, offsets, scale, ignoreValue].every((field) => field === undefined);
  return isPlain && !dtype.endsWith('int64') ? cube : cube.physical();
}

function requireRawFrames(
  { samples, bands, units, metadata }: CubeHeader,
  { resolution }: CameraSettings,
): void {
  if (resolution && (samples !== resolution[0] || bands !== resolution[1])) {
    const isProcessed =
      Number(metadata?.processing_level) >= 0 ||
      /reflectance/i.test(units ?? '') ||
      radiometricUnit(units ?? '').quantity;
    const hint = isProcessed
      ? '. This cube is already processed: give the raw recording (level -1)'
      : '';
    const message = `The frames are ${samples} x ${bands}, but the settings' "resolution" is ${resolution.join(' x ')}${hint}`;
    throw new SpectrabenchError('shape', message, { field: 'settings' });
  }
}

/** The plan itself compares a stated orientation with the calibration's. */
function orientationWarning(
  recorded: string | undefined,
  { settings: { sensor_orientation: stated }, calibration }: CubeCorrectionOptions,
): string | undefined {
  if (recorded && stated && recorded !== stated)
    return `The frames have the orientation ${recorded}, but the settings are for ${stated}`;
  const wanted = stated ?? calibration?.conditions?.orientation;
  if (recorded || !wanted?.includes('mirror')) return undefined;
  return `The frames do not say that they were turned to ${wanted}, and are used as they are. If they are as the sensor gave them, record them from a replay, which turns them`;
}

/** A recording knows how the camera was set better than a settings file does. */
function settingsAsRecorded(
  header: CubeHeader,
  options: CubeCorrectionOptions,
  task: TaskOptions,
): CameraSettings {
  const { settings } = options;
  const recorded = conditionsOfMetadata(header.metadata);
  const exposure = options.exposureMs ?? recorded.exposureMs ?? settings.exposure_ms;
  if (
    options.exposureMs === undefined &&
    Math.abs((exposure ?? NaN) / (settings.exposure_ms ?? NaN) - 1) > 0.005
  ) {
    task.onWarning?.(
      `The recording's exposure of ${exposure} ms is used, not the settings' ${settings.exposure_ms} ms`,
    );
  }
  const stated = bitDepthOf(settings.pixel_format);
  const bits = header.dtype === 'uint8' ? 8 : (recorded.bitDepth ?? stated);
  if (stated !== undefined && bits !== stated) {
    task.onWarning?.(
      `The frames have ${bits} bits, but the settings say ${settings.pixel_format}: check that the calibration is for these frames`,
    );
  }
  if (bits === 8 && header.dtype === 'uint16' && recorded.bitDepth === undefined) {
    task.onWarning?.(
      `The frames are stored in 16 bits, but the settings say ${settings.pixel_format}: check that the calibration is for these frames`,
    );
  }
  const misturned = orientationWarning(recorded.orientation, options);
  if (misturned) task.onWarning?.(misturned);
  return {
    ...settings,
    sensor_orientation: recorded.orientation ?? settings.sensor_orientation,
    exposure_ms: exposure,
    pixel_format: bits === stated ? settings.pixel_format : `Mono${bits}`,
    gain_db: recorded.gainDb ?? settings.gain_db,
    win_offset: recorded.windowOffset ? [...recorded.windowOffset] : settings.win_offset,
  };
}

/**
 * Warns of counts that the camera cannot give, as when a program has stretched 12 bits over 16.
 * Only a part of one plane is read, in the file's own order.
 */
export async function checkCounts(
  cube: Cube,
  { pixel_format: format }: CameraSettings,
  task: TaskOptions = {},
): Promise<void> {
  const { order, metadata } = cube.header;
  const bits = conditionsOfMetadata(metadata).bitDepth ?? bitDepthOf(format);
  if (bits === undefined || cube.lines === Infinity) return;
  const rows = Math.ceil(CHECKED_VALUES / cube[order[2]]);
  const part = countsOf(cube).slice({ [order[0]]: cube[order[0]] >> 1, [order[1]]: [0, rows] });
  let highest = 0;
  for (const count of await part.toArray({ dtype: 'float32', signal: task.signal })) {
    if (count > highest) highest = count;
  }
  if (highest < 2 ** bits) return;
  task.onWarning?.(
    `The frames hold counts up to ${highest}, but ${bits} bits end at ${2 ** bits - 1}. If they were stretched to 16 bits or summed, radiance and reflectance will be too high.`,
  );
}

/** A cube of raw frames at a processing level. Nothing is read until its values are wanted. */
export function correctCube(
  cube: Cube,
  options: CubeCorrectionOptions,
  task: TaskOptions = {},
): Cube {
  const raw = countsOf(cube);
  const {
    lines,
    samples,
    bands,
    dtype,
    lineTimesNs,
    lineTemperaturesC,
    linesLostBefore,
    description,
  } = raw.header;
  requireRawFrames(raw.header, options.settings);
  const settings = settingsAsRecorded(cube.header, options, task);
  const plan = new CompiledCorrection(
    { ...options, settings, frame: { rows: samples, columns: bands, dtype } },
    task,
  );
  const { processing_level: _level, ...kept } = withoutNoiseModel(raw.header.metadata);
  const metadata = { ...kept, ...plan.output.metadata };
  const header = {
    lines,
    lineTimesNs,
    lineTemperaturesC,
    linesLostBefore,
    description,
    ...plan.output,
    metadata,
  };
  return new Cube(new CorrectedSource(raw, plan, header));
}

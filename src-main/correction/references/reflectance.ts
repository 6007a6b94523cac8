import { Cube } from '../../cube/cube.js';
import type { CubeHeader } from '../../cube/header.js';
import { describeShape } from '../../cube/region.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { CORRECTION_UNITS } from '../plan/chain.js';
import { clippedPixels } from './clipping.js';
import { conditionMismatches, conditionsOfMetadata, numbersIn } from '../conditions.js';
import { countsOf } from '../correct-cube.js';
import { CorrectedSource } from '../corrected-source.js';
import { saturationLimits, withoutNoiseModel } from '../plan/noise.js';
import { CompiledCorrection } from '../plan/plan.js';
import type { ReferenceFrame } from '../plan/signal.js';
import { checkWhite, masked, type MeanFrame } from './white.js';

export interface ReflectanceOptions {
  /** Any number of lines, with the capture's samples and bands; or one spectrum for all samples. */
  readonly white: Cube;
  readonly dark?: Cube;
  /** The panel's own reflectance. Default: 1. */
  readonly whiteReflectance?: number;
}

const WAVELENGTH_TOLERANCE_NM = 0.5;

function checkReference(
  kind: 'dark' | 'white',
  reference: CubeHeader,
  capture: CubeHeader,
  task: TaskOptions,
): void {
  const fits =
    reference.bands === capture.bands && [1, capture.samples].includes(reference.samples);
  if (!fits || !(reference.lines >= 1 && reference.lines < Infinity)) {
    const message = `The ${kind} has ${describeShape(reference)}; the capture has ${capture.samples} samples x ${capture.bands} bands`;
    throw new SpectrabenchError('shape', message, { field: kind });
  }
  const [then, now] = [reference, capture].map(({ metadata }) => conditionsOfMetadata(metadata));
  for (const { message } of conditionMismatches(kind, then, now)) task.onWarning?.(message);
  const apart = (nm: number, band: number): boolean =>
    Math.abs(nm - (capture.wavelengthsNm?.[band] ?? nm)) > WAVELENGTH_TOLERANCE_NM;
  if (reference.wavelengthsNm?.some(apart))
    task.onWarning?.(`The ${kind}'s wavelengths are not the capture's`);
}

const SKIP_NAN = { skipNaN: true };

const lineOf = (reduced: Cube, task: TaskOptions): Promise<Float32Array> =>
  reduced.toArray({ ...task, dtype: 'float32', order: 'bip' });

/** The mean line and its scatter, without NaN. */
async function meanFrameOf(frames: Cube, task: TaskOptions): Promise<MeanFrame> {
  const data = await lineOf(frames.mean('lines', SKIP_NAN), subtask(task, 0, 0.5));
  const [stated] = numbersIn(frames.header.metadata?.frames_averaged);
  // One line of fractions is the mean of frames that were not kept.
  if (frames.lines === 1)
    return { data, count: stated || (data.every(Number.isInteger) ? 1 : undefined) };
  const scatter = frames.variance('lines', { ...SKIP_NAN, ddof: 1 });
  return { data, variance: await lineOf(scatter, subtask(task, 0.5, 1)), count: frames.lines };
}

/** A recording of raw dark or white frames, as a correction's reference. */
export async function referenceFrameOf(
  frames: Cube,
  task: TaskOptions = {},
): Promise<ReferenceFrame> {
  const { header } = frames;
  const frame = await meanFrameOf(frames, subtask(task, 0, 0.7));
  const peak = await lineOf(frames.max('lines', SKIP_NAN), subtask(task, 0.7, 1));
  const conditions = conditionsOfMetadata(header.metadata);
  const ceiling = { bitDepth: conditions.bitDepth, limitAt: saturationLimits(header) };
  return {
    ...frame,
    clipped: clippedPixels({ mean: frame.data, variance: frame.variance, peak }, ceiling),
    wavelengthsNm: header.wavelengthsNm,
    conditions: { ...conditions, frameSize: [frames.samples, frames.bands] },
  };
}

/** A reference of one spectrum stands for every sample. */
function overSlit(frame: ReferenceFrame, { samples, bands }: CubeHeader): ReferenceFrame {
  if (frame.data.length === samples * bands) return frame;
  const spread = (spectrum: NumberArray): Float32Array =>
    Float32Array.from({ length: samples * bands }, (_, pixel) => spectrum[pixel % bands]);
  const { data, variance, clipped, count } = frame;
  return {
    data: spread(data),
    variance: variance && spread(variance),
    clipped: clipped && Uint8Array.from(spread(clipped)),
    count,
  };
}

/**
 * (capture - dark) / (white - dark), unclipped, with each reference averaged over its lines. The
 * references are read now and the capture when the result's values are wanted. It is NaN where the
 * white is within the noise of the dark, and a clipped white gives a warning.
 */
export async function reflectanceOf(
  capture: Cube,
  { dark, white, whiteReflectance }: ReflectanceOptions,
  task: TaskOptions = {},
): Promise<Cube> {
  const raw = countsOf(capture);
  const { samples, bands, dtype, order: stored } = raw.header;
  if (dark) checkReference('dark', dark.header, raw.header, task);
  checkReference('white', white.header, raw.header, task);
  // Each value stands alone, so a line stored by bands need not be turned.
  const order = stored[2] === 'samples' ? 'bil' : 'bip';
  const darkFrame = dark && overSlit(await meanFrameOf(dark, subtask(task, 0, 0.4)), raw.header);
  const whiteFrame = overSlit(await referenceFrameOf(white, subtask(task, 0.4, 1)), raw.header);
  const faint = checkWhite(whiteFrame, darkFrame, raw.header, task);
  const inOrder = async (line: NumberArray): Promise<ReferenceFrame> => ({
    data: await Cube.fromArray(line, { lines: 1, samples, bands }).toArray({
      dtype: 'float32',
      order,
    }),
  });
  const [rows, columns] = order === 'bil' ? [bands, samples] : [samples, bands];
  const references = {
    dark: darkFrame && (await inOrder(darkFrame.data)),
    white: await inOrder(masked(whiteFrame.data, faint.mask)),
    whiteReflectance,
  };
  const plan = new CompiledCorrection(
    { settings: {}, level: -1, frame: { rows, columns, dtype }, references },
    task,
  );
  const goodBands = Array.from(
    { length: bands },
    (_, band) => raw.header.goodBands?.[band] ?? true,
  );
  for (const band of faint.bands) goodBands[band] = false;
  const changes = {
    goodBands: faint.bands.length > 0 ? goodBands : raw.header.goodBands,
    units: CORRECTION_UNITS.reflectance,
    metadata: withoutNoiseModel(raw.header.metadata),
    provenance: undefined,
  };
  if (order === 'bip')
    return new Cube(
      new CorrectedSource(raw, plan, { ...raw.header, ...changes, dtype: 'float32' }),
    );
  return raw.mapLines(
    (lines, result, { signal }) => plan.run(lines as NumberArray, result, { signal }),
    {
      order,
      inputDtype: dtype,
      header: changes,
    },
  );
}

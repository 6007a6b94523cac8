import { z } from 'zod';
import type { Cube } from '../../cube/index.js';
import { addScaled, dot, matrixFromRows, multiplyVector } from '../../numerics/linalg/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { checkpoint, subtask, type TaskOptions } from '../../platform/task.js';
import {
  type BandBasis,
  basisSchema,
  countTo,
  doubles,
  onBands,
  onBasis,
  plural,
} from '../pixels/basis.js';
import { linearKernel, mapToScores, runKernel } from '../pixels/map.js';
import { momentsOf } from '../pixels/moments.js';
import { foldsByGroup, stripsOf } from './folds.js';
import { requireImageOf } from './labels.js';
import { pickPixels, type PixelSample, PixelSampler } from './samples.js';
import {
  eachScan,
  groupsOf,
  type HoldOutOptions,
  loneScan,
  sharedBasis,
  type TrainingScan,
} from './scans.js';

const MAX_TRAINING_VALUES = 2 ** 25;
const MAX_AUTOMATIC_COMPONENTS = 20;
/** The fewest components whose error is within this factor of the least are chosen. */
const GOOD_ENOUGH = 1.02;
const MIN_PIXELS_PER_SAMPLE = 4;

export const regressionSchema = z.object({
  basis: basisSchema,
  name: z.string(),
  mean: doubles,
  coefficients: doubles,
  /** The prediction at the mean spectrum. */
  intercept: z.number(),
});
export type Regression = z.output<typeof regressionSchema>;

export interface PlsOptions extends TaskOptions, HoldOutOptions {
  /** Chosen by cross-validation when it is left out. */
  readonly components?: number;
  readonly folds?: number;
  /** Of the predicted quantity. */
  readonly name?: string;
}

export interface PlsTraining {
  readonly regression: Regression;
  readonly components: number;
  /** The cross-validated root-mean-square error with 1, 2, ... components. */
  readonly errors: number[];
  readonly rmsecv: number;
  /** One less the cross-validated squared error over the variance. */
  readonly q2: number;
  readonly measured: number[];
  /** Each by a model that had not seen its sample. */
  readonly predicted: number[];
  /** The place of each sample's scan among those that were given. */
  readonly scanOf: number[];
  readonly heldOut: 'scans' | 'regions';
}

type Fit = Pick<Regression, 'mean' | 'intercept'> & { byComponents: Float64Array[] };

const average = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** PLS1 from the covariances alone (Dayal and MacGregor 1997): the coefficients at each size. */
async function fit(
  pixels: Float32Array,
  y: number[],
  most: number,
  task: TaskOptions,
): Promise<Fit> {
  const bands = pixels.length / y.length;
  const { mean, covariance } = await momentsOf(pixels, bands, task);
  const intercept = average(y);
  const cross = new Float64Array(bands);
  y.forEach((value, i) => {
    const weight = (value - intercept) / (y.length - 1);
    for (let b = 0; b < bands; b++) cross[b] += weight * (pixels[i * bands + b] - mean[b]);
  });
  const coefficients = new Float64Array(bands);
  const earlier: { direction: Float64Array; loading: Float64Array }[] = [];
  const negligible = 1e-20 * dot(cross, cross);
  const byComponents = countTo(most).map(() => {
    const direction = cross.slice();
    for (const each of earlier) addScaled(direction, each.direction, -dot(each.loading, cross));
    const spread = multiplyVector(covariance, direction);
    const variance = dot(direction, spread);
    if (dot(cross, cross) > negligible && variance > 0) {
      const slope = dot(direction, cross) / variance;
      addScaled(coefficients, direction, slope);
      addScaled(cross, spread, -slope);
      earlier.push({ direction, loading: spread.map((value) => value / variance) });
    }
    return coefficients.slice();
  });
  return { mean, intercept, byComponents };
}

/** A value that is measured on both sides of a split is, most likely, a specimen scanned twice. */
function warnOfRepeats(y: readonly number[], foldOf: readonly number[], task: TaskOptions): void {
  const firstFolds = new Map<number, number>();
  const repeated = new Set<number>();
  y.forEach((value, i) => {
    if (!firstFolds.has(value)) firstFolds.set(value, foldOf[i]);
    else if (firstFolds.get(value) !== foldOf[i]) repeated.add(value);
  });
  if (repeated.size === 0) return;
  task.onWarning?.(
    `Scans that are held out apart share ${plural(repeated.size, 'known value')}. If they show the ` +
      'same specimens, that flatters the validation: give those scans one group.',
  );
}

/** Whole scans if there are several. Otherwise pixels that share a value, or else strips of the scene. */
function assignFolds(
  scans: readonly TrainingScan[],
  sample: PixelSample,
  width: number,
  options: PlsOptions,
): { foldOf: number[]; heldOut: PlsTraining['heldOut'] } {
  const { folds = 5, holdOut = 'scans' } = options;
  const y = sample.notes;
  const specimens = new Set(y).size;
  if (specimens < 3) {
    const problem = `The known values take ${plural(specimens, 'different value')}; PLS needs at least 3`;
    throw new SpectrabenchError('input', problem);
  }
  const hasSpecimens = y.length >= MIN_PIXELS_PER_SAMPLE * specimens;
  const groupOf = groupsOf(scans);
  const groups = sample.scans.map((scan) => groupOf[scan]);
  const groupCount = new Set(groups).size;
  if (groupCount > 1 && (holdOut === 'scans' || !hasSpecimens)) {
    const foldOf = foldsByGroup(groups, Math.min(folds, groupCount));
    if (hasSpecimens) warnOfRepeats(y, foldOf, options);
    return { foldOf, heldOut: 'scans' };
  }
  const foldOf = hasSpecimens
    ? foldsByGroup(y, Math.min(folds, specimens))
    : stripsOf(sample.places, width, Math.min(folds, y.length));
  return { foldOf, heldOut: 'regions' };
}

/** The note of each pixel is its known value. `width` is that of the widest scan. */
async function gatherKnown(
  scans: readonly TrainingScan[],
  task: TaskOptions,
): Promise<{ basis: BandBasis; sample: PixelSample; width: number }> {
  let basis: BandBasis | undefined;
  const widths = await eachScan(scans, subtask(task, 0, 0.2), async ({ cube, image }, part) => {
    requireImageOf(cube, image, 'The image of known values');
    basis = await sharedBasis(cube, basis, part);
    return cube.samples;
  });
  const { used } = basis!;
  const most = Math.floor(MAX_TRAINING_VALUES / Math.max(64, used.length));
  const sampler = new PixelSampler(1, used.length, most);
  await eachScan(scans, subtask(task, 0.2, 1), async ({ cube, image }, part, index) => {
    const notes = await image
      .physical('float64')
      .toArray({ dtype: 'float64', signal: task.signal });
    const labels = new Uint16Array(notes.length).map((_, at) => Number(Number.isFinite(notes[at])));
    if (scans.length > 1 && !labels.includes(1)) part.onWarning?.('No pixel has a known value');
    await sampler.add(
      index,
      onBands(cube, used),
      { labels, classOf: new Map([[1, 0]]), notes },
      part,
    );
  });
  return { basis: basis!, sample: sampler.finish(task)[0], width: Math.max(...widths) };
}

/** Partial least squares against a one-band image of known values, NaN where there is none. */
export const trainPls = (
  cube: Cube,
  response: Cube,
  options: PlsOptions = {},
): Promise<PlsTraining> => trainPlsOnScans(loneScan(cube, response), options);

/** As `trainPls`, on several scans, each with its own image of known values. It validates on whole scans. */
export async function trainPlsOnScans(
  scans: readonly TrainingScan[],
  options: PlsOptions = {},
): Promise<PlsTraining> {
  const { folds = 5, name = 'Prediction' } = options;
  if (!(folds >= 2)) throw new SpectrabenchError('input', 'PLS needs at least 2 folds');
  const { basis, sample, width } = await gatherKnown(scans, subtask(options, 0, 0.5));
  const bands = basis.used.length;
  const measured = sample.notes;
  const { foldOf, heldOut } = assignFolds(scans, sample, width, options);
  const limit = Math.max(1, Math.min(bands, measured.length - 2));
  if ((options.components ?? 1) > limit) {
    throw new SpectrabenchError('input', `These data allow at most ${plural(limit, 'component')}`);
  }
  const most = Math.min(limit, Math.max(MAX_AUTOMATIC_COMPONENTS, options.components ?? 0));
  const held = new Float32Array(measured.length * most);
  for (const fold of new Set(foldOf)) {
    await checkpoint(options);
    const inside = (i: number): boolean => foldOf[i] === fold;
    const rest = pickPixels(sample, bands, (i) => !inside(i));
    const y = measured.filter((_, i) => !inside(i));
    const { mean, intercept, byComponents } = await fit(rest, y, most, options);
    const members = countTo(measured.length).filter(inside);
    const kernel = linearKernel(
      matrixFromRows(byComponents),
      mean,
      byComponents.map(() => intercept),
    );
    const out = await runKernel(
      kernel,
      pickPixels(sample, bands, inside),
      members.length * most,
      options,
    );
    members.forEach((member, i) => held.set(out.subarray(i * most, (i + 1) * most), member * most));
  }
  const errors = countTo(most).map((size) =>
    Math.sqrt(average(measured.map((value, i) => (held[i * most + size] - value) ** 2))),
  );
  const least = Math.min(...errors);
  const components =
    options.components ?? errors.findIndex((error) => error <= GOOD_ENOUGH * least) + 1;
  const { mean, intercept, byComponents } = await fit(sample.pixels, measured, components, options);
  const rmsecv = errors[components - 1];
  return {
    regression: { basis, name, mean, intercept, coefficients: byComponents[components - 1] },
    components,
    errors,
    rmsecv,
    q2: 1 - rmsecv ** 2 / average(measured.map((value) => (value - intercept) ** 2)),
    measured,
    predicted: measured.map((_, i) => held[i * most + components - 1]),
    scanOf: sample.scans,
    heldOut,
  };
}

export const applyRegression = (cube: Cube, regression: Regression, task: TaskOptions = {}): Cube =>
  mapToScores(
    onBasis(cube, regression.basis, task),
    [regression.name],
    linearKernel(matrixFromRows([regression.coefficients]), regression.mean, [
      regression.intercept,
    ]),
  );

import { Cube } from '../../cube/index.js';
import type { SpectraSet } from '../../formats/spectra/index.js';
import { rowsOf, topRows } from '../../numerics/linalg/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { fitPca, type SpectralTransform } from '../methods/transforms.js';
import { plural, spreadOverBands } from '../pixels/basis.js';
import type { Classifier, Rule } from './classifier.js';
import { gatherLabelled, type Labelled, smallestClass } from './labelled.js';
import { classMeans, trainAngles, trainGaussians, trainLda, type TrainingSet } from './rules.js';
import { joinPixels } from './samples.js';
import { eachScan, loneScan, type TrainingScan } from './scans.js';
import { trainSvm } from './svm.js';
import { crossValidate, type Validation, type ValidationOptions } from './validate.js';

export const CLASSIFIER_METHODS = ['sam', 'gaussian', 'lda', 'svm'] as const;

const MAX_SVM_PIXELS_PER_CLASS = 5000;
const FALLBACK_COMPONENTS = 10;
/** A class's own covariance is worth estimating only from this many pixels a dimension. */
const MIN_PIXELS_PER_DIMENSION = 3;

export interface TrainingOptions extends ValidationOptions {
  readonly method: (typeof CLASSIFIER_METHODS)[number];
  /** `sam`: radians beyond which a pixel gets no class. */
  readonly maxAngle?: number;
  /** `gaussian`: work on this many of the scene's principal components. */
  readonly components?: number;
  /** `svm`: 100 by default. */
  readonly cost?: number;
  /** `svm`: one over the number of bands by default. */
  readonly gamma?: number;
}

export interface Training extends Validation {
  readonly classifier: Classifier;
  readonly pixelCounts: number[];
  readonly means: Float64Array[];
}

const meansOf = (set: Labelled): Float64Array[] =>
  rowsOf(classMeans(set)).map((mean) => spreadOverBands(mean, set.basis));

/** The mean of each class over its pixels that have every usable band. */
export async function meanSpectra(
  cube: Cube,
  labels: Cube,
  task: TaskOptions = {},
): Promise<SpectraSet> {
  const set = await gatherLabelled(loneScan(cube, labels), Infinity, task);
  return { names: set.names, values: meansOf(set), wavelengthsNm: set.basis.wavelengthsNm };
}

function pooled({ byClass, bands }: TrainingSet): Cube {
  const pixels = joinPixels(byClass);
  return Cube.fromArray(pixels, { lines: pixels.length / bands, samples: 1, bands });
}

async function reductionFor(
  scans: readonly TrainingScan[],
  set: Labelled,
  options: TrainingOptions,
): Promise<SpectralTransform | undefined> {
  let { components } = options;
  if (components === undefined) {
    const fewest = smallestClass(set);
    if (fewest >= MIN_PIXELS_PER_DIMENSION * set.bands) return undefined;
    components = Math.max(1, Math.min(FALLBACK_COMPONENTS, set.bands, Math.floor(fewest / 2)));
    if (components === set.bands) return undefined;
    options.onWarning?.(
      `The smallest class has ${plural(fewest, 'training pixel')}, too few for ${set.bands} bands: ` +
        `used the ${scans.length > 1 ? "training pixels'" : "scene's"} first ${plural(components, 'principal component')}`,
    );
  }
  const part = subtask(options, 0.3, 0.5);
  const [pca] =
    scans.length > 1
      ? [await fitPca(pooled(set), { ...part, components })]
      : await eachScan(scans, part, ({ cube }, task) => fitPca(cube, { ...task, components }));
  // A component without variance holds only rounding error.
  const rank = pca.eigenvalues.filter((value) => value > 1e-12 * pca.eigenvalues[0]).length;
  return {
    ...pca,
    loadings: topRows(pca.loadings, Math.max(1, Math.min(rank, pca.loadings.rows))),
  };
}

/** Learns the classes of a label image, in which 0 is unlabelled. */
export const trainClassifier = (
  cube: Cube,
  labels: Cube,
  options: TrainingOptions,
): Promise<Training> => trainClassifierOnScans(loneScan(cube, labels), options);

/**
 * Learns from several scans, each with its own label image, and validates on whole scans.
 *
 * @example
 * const scans = cubes.map((cube, i) => ({ name: `day ${i}`, open: () => ({ cube, image: labels[i] }) }));
 * const { classifier, validation } = await trainClassifierOnScans(scans, { method: 'lda' });
 */
export async function trainClassifierOnScans(
  scans: readonly TrainingScan[],
  options: TrainingOptions,
): Promise<Training> {
  const { method, cost, gamma, maxAngle } = options;
  if (!CLASSIFIER_METHODS.includes(method)) {
    const known = CLASSIFIER_METHODS.join(', ');
    throw new SpectrabenchError('input', `The method is "${method}"; it can be ${known}`);
  }
  const most = method === 'svm' ? MAX_SVM_PIXELS_PER_CLASS : Infinity;
  const set = await gatherLabelled(scans, most, subtask(options, 0, 0.3));
  if (set.classes.length < 2 && !(method === 'sam' && maxAngle !== undefined)) {
    const problem = `Only "${set.names[0]}" is labelled; a classifier needs at least two classes`;
    throw new SpectrabenchError('input', problem);
  }
  const pca = method === 'gaussian' ? await reductionFor(scans, set, options) : undefined;
  const train = (part: TrainingSet, task: TaskOptions): Promise<Rule> | Rule => {
    if (method === 'sam') return trainAngles(part, maxAngle);
    if (method === 'lda') return trainLda(part, task);
    if (method === 'svm') return trainSvm(part.byClass, part.bands, { ...task, cost, gamma });
    return trainGaussians(part, pca && { mean: pca.mean, loadings: pca.loadings }, task);
  };
  const rule = await train(set, subtask(options, 0.5, 0.6));
  return {
    classifier: { basis: set.basis, classes: set.classes, rule },
    pixelCounts: set.samples.map(({ count }) => count),
    means: meansOf(set),
    ...(await crossValidate(scans, set, train, options)),
  };
}

import type { Cube } from '../../cube/index.js';
import { sum } from '../../numerics/statistics.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { plural } from '../pixels/basis.js';
import type { LabelClass } from './classifier.js';
import { classesIn, readLabels } from './labels.js';

export interface Accuracy {
  readonly classes: readonly LabelClass[];
  /** Rows are true classes and columns predicted ones, both in the order of `classes`. */
  readonly confusion: number[][];
  /** For each true class, the pixels given no class. They count as errors. */
  readonly unclassified: number[];
  readonly pixels: number;
  readonly overallAccuracy: number;
  readonly kappa: number;
  /** For each class, the share of its pixels that was found (recall); NaN if it has none. */
  readonly producerAccuracy: number[];
  /** For each class, the share of the pixels given to it that belong there (precision). */
  readonly userAccuracy: number[];
}

export class ConfusionCounter {
  readonly #classes: readonly LabelClass[];
  /** The last column is for pixels given no class. */
  readonly #counts: number[][];

  constructor(classes: readonly LabelClass[]) {
    this.#classes = classes;
    this.#counts = classes.map(() => new Array<number>(classes.length + 1).fill(0));
  }

  /** Takes indices into the classes; `predicted` is -1 for none. */
  add(actual: number, predicted: number): void {
    this.#counts[actual][predicted < 0 ? this.#classes.length : predicted]++;
  }

  accuracy(): Accuracy {
    const classes = this.#classes;
    const confusion = this.#counts.map((row) => row.slice(0, -1));
    const actual = this.#counts.map(sum);
    const predicted = classes.map((_, column) => sum(confusion.map((row) => row[column])));
    const right = confusion.map((row, index) => row[index]);
    const pixels = sum(actual);
    const overallAccuracy = sum(right) / pixels;
    const chance = sum(actual.map((count, index) => count * predicted[index])) / pixels ** 2;
    return {
      classes,
      confusion,
      unclassified: this.#counts.map((row) => row[classes.length]),
      pixels,
      overallAccuracy,
      kappa: (overallAccuracy - chance) / (1 - chance),
      producerAccuracy: right.map((count, index) => count / actual[index]),
      userAccuracy: right.map((count, index) => count / predicted[index]),
    };
  }
}

/** Compares a label image with the truth, leaving out pixels that `training` labels. */
export async function assessAccuracy(
  predicted: Cube,
  truth: Cube,
  options: TaskOptions & { readonly training?: Cube } = {},
): Promise<Accuracy> {
  const { training } = options;
  const actual = await readLabels(predicted, truth, 'The truth image', options);
  const trained =
    training && (await readLabels(predicted, training, 'The training image', options));
  const found = await readLabels(predicted, predicted, 'The classified image', options);
  const known = [
    ...classesIn(actual, truth),
    ...classesIn(found, predicted),
    ...(training && trained ? classesIn(trained, training) : []),
  ];
  const classes = [...new Map(known.map((each) => [each.label, each])).values()].sort(
    (a, b) => a.label - b.label,
  );
  const indexOf = new Map(classes.map(({ label }, index) => [label, index]));
  const counter = new ConfusionCounter(classes);
  actual.forEach((label, pixel) => {
    if (label === 0 || trained?.[pixel]) return;
    counter.add(indexOf.get(label) ?? 0, indexOf.get(found[pixel]) ?? -1);
  });
  const accuracy = counter.accuracy();
  if (accuracy.pixels === 0) {
    const problem = 'The truth has no labelled pixel outside the training pixels';
    throw new SpectrabenchError('input', `${problem}. Leave it out to validate by region instead.`);
  }
  const missed = sum(accuracy.unclassified);
  if (missed > 0) options.onWarning?.(`Counted ${plural(missed, 'unclassified pixel')} as wrong`);
  return accuracy;
}

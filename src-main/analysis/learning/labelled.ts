// The training pixels of each class, from one scan or more.
import { SpectrabenchError } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { type BandBasis, onBands } from '../pixels/basis.js';
import type { LabelClass } from './classifier.js';
import { classesIn, mergeClasses, patchesOf, readLabels } from './labels.js';
import type { TrainingSet } from './rules.js';
import { type PixelSample, PixelSampler } from './samples.js';
import { eachScan, sharedBasis, type TrainingScan } from './scans.js';

const MAX_TRAINING_VALUES = 2 ** 26;
const SUBJECT = 'The training image';

export interface Labelled extends TrainingSet {
  readonly basis: BandBasis;
  readonly classes: LabelClass[];
  /** The note of each pixel is its patch, as `patchesOf` gives it. */
  readonly samples: PixelSample[];
  /** The samples across each scan. */
  readonly widths: number[];
}

export const smallestClass = ({ byClass, bands }: TrainingSet): number =>
  Math.min(...byClass.map((pixels) => pixels.length / bands));

/** Reads every label image before any spectra, so that a set that cannot be used is refused early. */
async function survey(
  scans: readonly TrainingScan[],
  task: TaskOptions,
): Promise<Pick<Labelled, 'basis' | 'widths'> & ReturnType<typeof mergeClasses>> {
  let basis: BandBasis | undefined;
  const found = await eachScan(scans, task, async ({ cube, image }, part) => {
    const classes = classesIn(await readLabels(cube, image, SUBJECT, part), image);
    if (classes.length === 0) throw new SpectrabenchError('input', 'No pixel is labelled');
    basis = await sharedBasis(cube, basis, part);
    return { classes, isNamed: Boolean(image.header.classes), width: cube.samples };
  });
  const [named, unnamed] = [true, false].map(
    (is) => scans[found.findIndex((f) => f.isNamed === is)],
  );
  if (named && unnamed) {
    const problem = `The labels of ${named.name} name their classes, and those of ${unnamed.name} do not`;
    throw new SpectrabenchError('input', `${problem}. Name them in every scan, or in none.`);
  }
  const widths = found.map(({ width }) => width);
  return { basis: basis!, widths, ...mergeClasses(found.map(({ classes }) => classes)) };
}

/** At most `most` pixels of each class, and fewer if they would not fit in memory. */
export async function gatherLabelled(
  scans: readonly TrainingScan[],
  most: number,
  task: TaskOptions,
): Promise<Labelled> {
  const { basis, widths, classes, places } = await survey(scans, subtask(task, 0, 0.2));
  const bands = basis.used.length;
  const room = MAX_TRAINING_VALUES / bands / classes.length;
  const sampler = new PixelSampler(classes.length, bands, Math.min(most, Math.floor(room)));
  await eachScan(scans, subtask(task, 0.2, 1), async ({ cube, image }, part, index) => {
    const labels = await readLabels(cube, image, SUBJECT, part);
    const notes = patchesOf(labels, cube.samples);
    await sampler.add(
      index,
      onBands(cube, basis.used),
      { labels, classOf: places[index], notes },
      part,
    );
  });
  const samples = sampler.finish(task);
  const names = classes.map(({ name }) => name);
  const empty = samples.findIndex(({ count }) => count === 0);
  if (empty >= 0) {
    throw new SpectrabenchError('input', `Every pixel of "${names[empty]}" has missing values`);
  }
  const byClass = samples.map(({ pixels }) => pixels);
  return { basis, classes, samples, widths, byClass, names, bands };
}

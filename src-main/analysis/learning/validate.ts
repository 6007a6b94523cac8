// Cross-validation of a classifier, on whole scans or on regions.
import { toSpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { type Accuracy, ConfusionCounter } from './accuracy.js';
import { decider, type Rule } from './classifier.js';
import { foldsAcrossClasses, foldsByGroup, stripsOf } from './folds.js';
import { type Labelled, smallestClass } from './labelled.js';
import type { TrainingSet } from './rules.js';
import { pickPixels } from './samples.js';
import { groupsOf, type HoldOutOptions, type TrainingScan } from './scans.js';

const MIN_PIXELS_PER_REGION = 4;

export interface ValidationOptions extends TaskOptions, HoldOutOptions {
  /** Of cross-validation; 5 by default, and 0 for none. */
  readonly folds?: number;
}

/** All of it is absent when nothing can be held out. */
export interface Validation {
  /** On the pixels that were held out from training in turn. */
  readonly validation?: Accuracy;
  readonly heldOut?: 'scans' | 'regions';
  /** Of several scans: how many pixels of each were used, and the share of them that was right. */
  readonly scans?: { name: string; pixels: number; accuracy: number }[];
}

function foldsByRegion(set: Labelled, folds: number, task: TaskOptions): number[][] {
  const groups = set.samples.map(({ tags, places, notes }) =>
    // A patch is known by the tag of its first pixel.
    tags.map((tag, slot) => tag - places[slot] + notes[slot]),
  );
  const counts = groups.map((own) => new Set(own).size);
  const lone = set.names.filter((_, index) => counts[index] === 1);
  if (lone.length > 0) {
    task.onWarning?.(
      `${lone.map((name) => `"${name}"`).join(', ')}: one region only, so validation holds out ` +
        'half of it at a time, which flatters the accuracy. Mark a second region.',
    );
  }
  if (
    groups.some(
      (own, index) => counts[index] > 1 && own.length < MIN_PIXELS_PER_REGION * counts[index],
    )
  ) {
    task.onWarning?.(
      'The training pixels are scattered, not regions, so neighbours flatter the validated accuracy',
    );
  }
  return groups.map((own, index) => {
    const { places, scans } = set.samples[index];
    const parts = counts[index] > 1 ? own : stripsOf(places, set.widths[scans[0]], 2);
    return foldsByGroup(parts, folds, index);
  });
}

/** `undefined` if a class would be left with nothing to train on. */
function foldsByScan(
  scans: readonly TrainingScan[],
  set: Labelled,
  folds: number,
  task: TaskOptions,
): number[][] | undefined {
  const groupOf = groupsOf(scans);
  const groups = set.samples.map((sample) => sample.scans.map((scan) => groupOf[scan]));
  const foldOfGroup = foldsAcrossClasses(groups, folds);
  const foldOf = groups.map((own) => own.map((group) => foldOfGroup.get(group)!));
  const confined = set.names.filter((_, index) => new Set(foldOf[index]).size === 1);
  if (confined.length === 0) return foldOf;
  task.onWarning?.(
    `${confined.map((name) => `"${name}"`).join(', ')}: in too few scans to hold out whole ones, ` +
      'so validation holds out regions, which flatters the accuracy. Label it in another scan.',
  );
  return undefined;
}

export async function crossValidate(
  scans: readonly TrainingScan[],
  set: Labelled,
  train: (set: TrainingSet, task: TaskOptions) => Promise<Rule> | Rule,
  options: ValidationOptions,
): Promise<Validation> {
  const { folds = 5, holdOut = 'scans', signal } = options;
  if (folds < 2) return {};
  if (smallestClass(set) < 2) {
    options.onWarning?.('Not validated: a class has only one training pixel');
    return {};
  }
  const byScan =
    holdOut === 'scans' && scans.length > 1 ? foldsByScan(scans, set, folds, options) : undefined;
  const foldOf = byScan ?? foldsByRegion(set, folds, options);
  const tallies = scans.map(({ name }) => ({ name, pixels: 0, correct: 0 }));
  const counter = new ConfusionCounter(set.classes);
  for (let fold = 0; fold < folds; fold++) {
    if (!foldOf.some((own) => own.includes(fold))) continue;
    options.onProgress?.(0.6 + (0.4 * fold) / folds, 'Validating');
    const part = (held: boolean): Float32Array[] =>
      set.samples.map((sample, index) =>
        pickPixels(sample, set.bands, (i) => (foldOf[index][i] === fold) === held),
      );
    try {
      const decide = decider(await train({ ...set, byClass: part(false) }, { signal }));
      for (const [actual, pixels] of part(true).entries()) {
        if (pixels.length === 0) continue;
        const from = set.samples[actual].scans.filter((_, i) => foldOf[actual][i] === fold);
        (await decide(pixels, { signal })).forEach((predicted, i) => {
          counter.add(actual, predicted);
          tallies[from[i]].pixels++;
          tallies[from[i]].correct += Number(predicted === actual);
        });
      }
    } catch (thrown) {
      const error = toSpectrabenchError(thrown);
      if (error.kind !== 'input') throw error;
      options.onWarning?.(
        `Not validated: with a ${byScan ? 'scan' : 'region'} held out, ${error.message}`,
      );
      return {};
    }
  }
  return {
    validation: counter.accuracy(),
    heldOut: byScan ? 'scans' : 'regions',
    ...(scans.length > 1 && {
      scans: tallies.map(({ correct, ...scan }) => ({ ...scan, accuracy: correct / scan.pixels })),
    }),
  };
}

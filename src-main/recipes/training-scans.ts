// The scans of a set as a step that learns sees them: each after the steps that come before it.
import type { TrainingScan } from '../analysis/learning/scans.js';
import { openCube } from '../formats/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { TaskOptions } from '../platform/task.js';
import type { RecipeStep } from './recipe.js';
import { findStep } from './registry.js';
import type { RecipeRun } from './run.js';
import { namesOfScans, readScanSet, type ScanEntry } from './scan-set.js';

const REFERENCES = ['white', 'dark'] as const;

export interface StepScan extends TrainingScan {
  /** Of a scan that a set lists. */
  readonly entry?: ScanEntry;
}

const takes = ({ type }: RecipeStep, kind: string): boolean =>
  findStep(type).fields[kind]?.description.kind === 'file';

function withOwnReferences(step: RecipeStep, entry: ScanEntry): RecipeStep {
  const own = REFERENCES.filter((kind) => entry[kind] && takes(step, kind));
  const references = Object.fromEntries(own.map((kind) => [kind, entry[kind]]));
  return { ...step, parameters: { ...step.parameters, ...references } };
}

function warnOfBorrowing(
  steps: readonly RecipeStep[],
  scans: readonly ScanEntry[],
  task: TaskOptions,
): void {
  for (const step of steps) {
    const { title, fit } = findStep(step.type);
    if (fit && fit.from !== 'file')
      task.onWarning?.(
        `Every scan of the set gets one fit of "${title}": the input's, or the stored one`,
      );
    for (const kind of REFERENCES) {
      const named = takes(step, kind) && step.parameters?.[kind];
      if (named && scans.some((entry) => !entry[kind]))
        task.onWarning?.(`Scans for which the set names no ${kind} reference get ${String(named)}`);
    }
  }
}

/** The scans of the set at `path`, each taken through the steps that `run` has had so far. */
export async function trainingScans(
  path: string,
  run: RecipeRun,
  task: TaskOptions,
): Promise<StepScan[]> {
  if (run.table)
    throw new SpectrabenchError(
      'input',
      'A set of scans trains on pixels, and these are rows of a table',
    );
  const set = await readScanSet(path, task);
  const steps = [...run.steps];
  for (const kind of REFERENCES) {
    if (!set.scans.some((entry) => entry[kind]) || steps.some((step) => takes(step, kind)))
      continue;
    const problem = `${path} names ${kind} references, which no step before this one uses`;
    throw new SpectrabenchError('input', `${problem}. Put the step "reflectance" first.`);
  }
  warnOfBorrowing(steps, set.scans, task);
  const names = namesOfScans(set);
  return set.scans.map((entry, index) => ({
    name: names[index],
    group: entry.group,
    entry,
    async open(part) {
      const own = run.another(await openCube(entry.cube, part), entry.cube);
      try {
        for (const step of steps) await own.add(withOwnReferences(step, entry), part);
        const image = await own.openImage(entry.labels, part);
        return { cube: own.cube, image, close: () => Promise.all([image.close(), own.close()]) };
      } catch (error) {
        await own.close();
        throw error;
      }
    },
  }));
}

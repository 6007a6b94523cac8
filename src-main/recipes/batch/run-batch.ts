import { availableParallelism, totalmem } from 'node:os';
import { basename } from 'node:path';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import type { OutputOptions } from '../../platform/output.js';
import { type TaskOptions, throwIfCancelled } from '../../platform/task.js';
import { RemoteThread } from '../../platform/threads.js';
import type { Recipe } from '../recipe.js';
import { isRegistered } from '../registry.js';
import { activeSteps } from '../run.js';
import { gatherTables } from './gather.js';
import { planBatch, type PlanOptions } from './plan.js';
import { type UnitOutcome, unitRunner, type UnitRunner } from './unit.js';

const MEMORY_PER_JOB = 2 ** 30;

export interface BatchOptions extends Omit<PlanOptions, 'recipe'> {
  /** Files worked on at once; by default one a core. */
  readonly jobs?: number;
}

export interface BatchSummary {
  readonly done: number;
  readonly failed: number;
  readonly skipped: number;
  readonly files: readonly UnitOutcome[];
  /** Where the rows of every file are gathered, if the outputs are tables. */
  readonly table?: string;
}

/** Gathers the tables, and counts the outcomes. */
export async function finishBatch(
  outcomes: readonly UnitOutcome[],
  options: TaskOptions & OutputOptions,
): Promise<BatchSummary> {
  const { files, ...gathered } = await gatherTables(outcomes, options);
  const count = (wanted: string): number => files.filter(({ status }) => status === wanted).length;
  return {
    done: count('done'),
    failed: count('failed'),
    skipped: count('skipped'),
    files,
    ...gathered,
  };
}

/** A crash fails one unit only: the next gets a new thread. */
async function onOwnThread(work: (run: UnitRunner['run']) => Promise<void>): Promise<void> {
  let thread: RemoteThread<UnitRunner> | undefined;
  await work((request, task) => {
    if (!thread?.isAlive) thread = new RemoteThread<UnitRunner>('batch');
    return thread.call('run', request, task).catch((error: unknown) => {
      throwIfCancelled(task);
      return { ...request.unit, status: 'failed', error: messageOf(error), warnings: [] };
    });
  }).finally(() => thread?.stop());
}

/** Runs a recipe on files and folders. Run again, it takes up where it stopped. */
export async function runBatch(
  recipe: Pick<Recipe, 'steps'>,
  paths: readonly string[],
  folder: string,
  options: BatchOptions = {},
): Promise<BatchSummary> {
  const { overwrite, signal } = options;
  if (activeSteps(recipe).length === 0)
    throw new SpectrabenchError('input', 'The recipe has no steps');
  const units = await planBatch(paths, folder, { ...options, recipe });
  const roomFor = Math.floor(totalmem() / MEMORY_PER_JOB);
  const jobs = Math.min(units.length, options.jobs ?? Math.min(availableParallelism(), roomFor));
  const outcomes: UnitOutcome[] = [];
  const fractions = units.map(() => 0);
  let [next, finished] = [0, 0];

  const work = async (run: UnitRunner['run']): Promise<void> => {
    while (next < units.length && !signal?.aborted) {
      const index = next++;
      const name = basename(units[index].input);
      const onProgress = (fraction: number): void => {
        finished += fraction - fractions[index];
        fractions[index] = fraction;
        options.onProgress?.(finished / units.length, name);
      };
      outcomes[index] = await run(
        { recipe, unit: units[index], overwrite },
        { signal, onProgress },
      );
      onProgress(1);
      for (const warning of outcomes[index].warnings) options.onWarning?.(`${name}: ${warning}`);
    }
  };

  // This thread is one of the jobs, so a single file starts no other.
  const own = work(unitRunner().run);
  // No other thread has a program's own steps. Reading and the kernels still run side by side.
  const staysHere = activeSteps(recipe).some(isRegistered);
  const others = Array.from({ length: Math.max(0, jobs - 1) }, () =>
    staysHere ? work(unitRunner().run) : onOwnThread(work),
  );
  const ends = await Promise.allSettled([own, ...others]);
  throwIfCancelled(options);
  for (const end of ends) if (end.status === 'rejected') throw end.reason;
  return finishBatch(outcomes, { overwrite, signal, onWarning: options.onWarning });
}

import { SpectrabenchError } from '../platform/errors.js';
import {
  awaitedLater,
  checkpoint,
  subtask,
  type TaskOptions,
  throwIfCancelled,
} from '../platform/task.js';
import { valueCount } from './header.js';
import { Lease } from './lease.js';
import { shapeOf } from './region.js';
import type { Region } from './source.js';

/** Small enough that a block is still in the processor's cache when the next step reads it. */
export const BLOCK_VALUES = 2 ** 21;

/** One call of read, blocks or resolve, as every step of it sees it. */
export interface Evaluation extends TaskOptions {
  /** The most values that a step takes from its input at once. */
  readonly maxValues: number;
  /** What steps keep for as long as the evaluation lasts, by step. */
  readonly kept: Map<object, unknown>;
}

export function startEvaluation(task: TaskOptions, maxValues = BLOCK_VALUES): Evaluation {
  throwIfCancelled(task);
  if (!(maxValues > 0)) throw new SpectrabenchError('usage', 'maxBytes must be more than 0');
  const { signal, onWarning, onProgress } = task;
  let reached = 0;
  return {
    signal,
    onWarning,
    // Reading ahead reports out of turn.
    onProgress:
      onProgress &&
      ((fraction) => {
        if (fraction > reached) onProgress((reached = Math.min(fraction, 1)));
      }),
    maxValues: Math.min(Math.ceil(maxValues), BLOCK_VALUES),
    kept: new Map(),
  };
}

export const partOfRun = (run: Evaluation, from: number, to: number): Evaluation =>
  run.onProgress ? { ...run, ...subtask(run, from, to) } : run;

export const withoutProgress = (run: Evaluation): Evaluation => ({ ...run, onProgress: undefined });

export function keptBy<T>(run: Evaluation, owner: object, create: () => T): T {
  if (!run.kept.has(owner)) run.kept.set(owner, create());
  return run.kept.get(owner) as T;
}

export interface Pipeline<T> {
  readonly tiles: Iterator<Region>;
  /** How many values the tiles hold in all. */
  readonly total: number;
  /** Whether to produce the next tile while the last is in use. */
  readonly readsAhead: boolean;
  readonly produce: (tile: Region, lease: Lease, run: Evaluation) => Promise<T>;
}

interface Pending<T> {
  readonly tile: Region;
  readonly lease: Lease;
  readonly result: Promise<T>;
  readonly fraction: number;
}

/** The part of a tile's progress that is reported while it is produced; the rest follows its use. */
const PRODUCTION_SHARE = 0.95;

/** Produces one tile at a time, in order. A tile's lease ends when the next tile is asked for. */
export async function* stream<T>(
  { tiles, total, readsAhead, produce }: Pipeline<T>,
  run: Evaluation,
): AsyncGenerator<[T, Region]> {
  let started = 0;
  const startNext = (): Pending<T> | undefined => {
    const next = tiles.next();
    if (next.done) return undefined;
    const from = started / total;
    const fraction = (started += valueCount(shapeOf(next.value))) / total;
    const lease = new Lease();
    const part = partOfRun(run, from, from + PRODUCTION_SHARE * (fraction - from));
    const result = awaitedLater(produce(next.value, lease, part));
    return { tile: next.value, lease, result, fraction };
  };
  let pending = startNext();
  try {
    while (pending) {
      const current = pending;
      const result = await current.result;
      throwIfCancelled(run);
      pending = readsAhead ? startNext() : undefined;
      yield [result, current.tile];
      current.lease.release();
      await checkpoint(run, current.fraction);
      pending ??= startNext();
    }
  } finally {
    // Whoever stopped early may close the source next.
    await pending?.result.catch(() => undefined);
  }
}

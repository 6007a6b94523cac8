import { setImmediate as nextTurn } from 'node:timers/promises';
import { SpectrabenchError } from './errors.js';

/** What every call that may take long accepts. */
export interface TaskOptions {
  readonly signal?: AbortSignal;
  /** `fraction` runs from 0 to 1. */
  readonly onProgress?: (fraction: number, message?: string) => void;
  /** Told of each thing that was guessed, repaired or left out. */
  readonly onWarning?: (message: string) => void;
}

export function throwIfCancelled({ signal }: TaskOptions): void {
  if (signal?.aborted) throw new SpectrabenchError('cancelled', 'Cancelled');
}

/** Reports progress and lets a request to cancel arrive. Long JavaScript loops await it. */
export async function checkpoint(task: TaskOptions, fraction?: number): Promise<void> {
  if (fraction !== undefined) task.onProgress?.(fraction);
  if (task.signal) await nextTurn();
  throwIfCancelled(task);
}

/** For work that runs ahead: its failure is raised where it is awaited, and not as unhandled before. */
export function awaitedLater<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** The options for one part of a task, whose progress fills `from` to `to` of the whole. */
export function subtask(task: TaskOptions, from: number, to: number, label?: string): TaskOptions {
  return {
    signal: task.signal,
    onWarning: task.onWarning,
    onProgress: (fraction, message) =>
      task.onProgress?.(from + fraction * (to - from), message ?? label),
  };
}

const PROGRESS_INTERVAL_MS = 50;

/** For progress that crosses to another thread or process: passes on only as much as can be seen. */
export function sparingProgress(
  report: NonNullable<TaskOptions['onProgress']>,
): NonNullable<TaskOptions['onProgress']> {
  let lastMs = -Infinity;
  return (fraction, message) => {
    if (performance.now() - lastMs < PROGRESS_INTERVAL_MS) return;
    lastMs = performance.now();
    report(fraction, message);
  };
}

/** Whether `work` settles, either way, within `ms`. */
export function settlesWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}

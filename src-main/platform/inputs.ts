// Keeps work from writing over what it reads. `openFile` notes each file that the running work opens,
// and `writeWhole` compares its outputs with those, so no command has to list its own inputs.
import { AsyncLocalStorage } from 'node:async_hooks';
import { SpectrabenchError } from './errors.js';
import { findSameFile } from './identity.js';
import { permit } from './root.js';
import type { TaskOptions } from './task.js';

/** `warn` is for one command that was told to overwrite; `refuse` for batches and the window. */
export type InputRule = 'warn' | 'refuse';

interface Watch {
  readonly rule: InputRule;
  readonly onWarning: TaskOptions['onWarning'];
  readonly read: Set<string>;
  readonly written: string[];
}

/** Emptied when its work ends: a timer or camera that the work started would carry it on for ever. */
const current = new AsyncLocalStorage<{ watch?: Watch }>();
const watchNow = (): Watch | undefined => current.getStore()?.watch;

/** Runs `work` under a watch of its own, whatever surrounds it. */
export async function watchInputsAfresh<Result>(
  rule: InputRule,
  { onWarning }: TaskOptions,
  work: () => Promise<Result> | Result,
): Promise<Result> {
  const store: { watch?: Watch } = { watch: { rule, onWarning, read: new Set(), written: [] } };
  try {
    return await current.run(store, work);
  } finally {
    store.watch = undefined;
  }
}

/** Runs `work` under the watch that surrounds it, or else under a new one. */
export const watchInputs: typeof watchInputsAfresh = async (rule, task, work) =>
  watchNow() ? work() : watchInputsAfresh(rule, task, work);

/** For a look at a file that nothing is made from, such as an old output. */
export const unwatched = <Result>(look: () => Result): Result => current.run({}, look);

export const noteInput = (path: string): void => void watchNow()?.read.add(path);

export const inputsSoFar = (): string[] => [...(watchNow()?.read ?? [])];

export const noteOutputs = (paths: readonly string[]): void =>
  void watchNow()?.written.push(...paths);

const alsoAnInput = ([output, input]: [string, string]): string =>
  permit(output) === permit(input) ? 'also an input' : `also an input, under the name ${input}`;

/** Refuses outputs that are any of `inputs`, by whatever name. */
export function refuseInputs(outputs: Iterable<string>, inputs: Iterable<string>): void {
  const same = findSameFile(outputs, inputs);
  if (!same) return;
  const message = `The output ${same[0]} is ${alsoAnInput(same)}. Choose another name or folder.`;
  throw new SpectrabenchError('input', message, { field: 'output' });
}

/**
 * Holds files that are about to be replaced against what was read and written. If one is an input and the rule
 * allows that, gives the function that warns of it once it has happened.
 */
export function checkAgainstInputs(outputs: readonly string[]): (() => void) | undefined {
  const watch = watchNow();
  if (!watch || outputs.length === 0) return undefined;
  const [again] = findSameFile(outputs, watch.written) ?? [];
  if (again !== undefined)
    throw new SpectrabenchError('input', `${again} was named for two outputs, and holds the first`);
  if (watch.rule === 'refuse') return void refuseInputs(outputs, watch.read);
  const same = findSameFile(outputs, watch.read);
  return (
    same &&
    (() => watch.onWarning?.(`The output replaced ${same[0]}, which was ${alsoAnInput(same)}`))
  );
}

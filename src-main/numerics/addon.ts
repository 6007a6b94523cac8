import { availableParallelism } from 'node:os';
import { loadAddon } from '../platform/addon-file.js';
import { messageOf, SpectrabenchError } from '../platform/errors.js';
import { type TaskOptions, throwIfCancelled } from '../platform/task.js';

export const INSTRUCTION_SETS = ['baseline', 'avx2', 'avx512'] as const;
export type InstructionSet = (typeof INSTRUCTION_SETS)[number];

export interface NativeRuntime {
  readonly instructionSet: InstructionSet;
  readonly supported: readonly InstructionSet[];
  readonly threads: number;
}

interface Addon {
  call(entry: string, args: object): void;
  start(entry: string, args: object, control: Int32Array): Promise<void>;
}

const MAX_THREADS = 1024;
const PROGRESS_SCALE = 1e6;
const PROGRESS_INTERVAL_MS = 100;

let loaded: Addon | undefined;

function addon(): Addon {
  if (loaded) return loaded;
  const fresh = loadAddon() as Addon;
  // The addon is one per process: a thread that loads it later must not undo earlier choices.
  if (describe(fresh, {}).threads === 0) {
    const { SPECTRABENCH_ISA: instructionSet, SPECTRABENCH_THREADS: threads } = process.env;
    configure(fresh, {
      instructionSet: instructionSet?.toLowerCase() || undefined,
      threads: threads ? Number(threads) : availableParallelism(),
    });
  }
  return (loaded = fresh);
}

function describe(target: Addon, changes: { isa?: number; threads?: number }): NativeRuntime {
  const state = new Int32Array(3);
  target.call('configureRuntime', { ...changes, state });
  const [best, active, threads] = state;
  return {
    instructionSet: INSTRUCTION_SETS[active],
    supported: INSTRUCTION_SETS.slice(0, best + 1),
    threads,
  };
}

function configure(
  target: Addon,
  { instructionSet, threads }: { instructionSet?: string; threads?: number },
): NativeRuntime {
  const supported: readonly string[] = describe(target, {}).supported;
  if (instructionSet !== undefined && !supported.includes(instructionSet)) {
    throw new SpectrabenchError(
      'input',
      `The instruction set (SPECTRABENCH_ISA) is "${instructionSet}"; this processor runs ${supported.join(', ')}`,
    );
  }
  if (
    threads !== undefined &&
    !(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)
  ) {
    throw new SpectrabenchError(
      'input',
      `The thread count (SPECTRABENCH_THREADS) must be a whole number from 1 to ${MAX_THREADS}`,
    );
  }
  const isa = instructionSet === undefined ? undefined : supported.indexOf(instructionSet);
  return describe(target, { isa, threads });
}

/** Reports the instruction set and thread count in use, after changing those given. Process-wide. */
export const nativeRuntime = (
  changes: { instructionSet?: InstructionSet; threads?: number } = {},
): NativeRuntime => configure(addon(), changes);

const nativeError = (entry: string, cause: unknown): SpectrabenchError =>
  new SpectrabenchError('input', `${entry}: ${messageOf(cause)}`, { cause });

/**
 * Runs an entry of native/bindings and waits for it: for work of a few milliseconds, or on a worker.
 * `args` holds numbers, booleans, strings, typed arrays, and objects or lists of objects of those.
 */
export function callNative(entry: string, args: object): void {
  const target = addon();
  try {
    target.call(entry, args);
  } catch (cause) {
    throw nativeError(entry, cause);
  }
}

/** The same off the JavaScript thread. Leave the arrays alone, and transfer none, until it settles. */
export async function runNative(
  entry: string,
  args: object,
  task: TaskOptions = {},
): Promise<void> {
  throwIfCancelled(task);
  const target = addon();
  const { signal, onProgress } = task;
  const control = new Int32Array(2);
  const cancel = (): void => void Atomics.store(control, 0, 1);
  signal?.addEventListener('abort', cancel);
  const poll =
    onProgress &&
    setInterval(() => onProgress(Atomics.load(control, 1) / PROGRESS_SCALE), PROGRESS_INTERVAL_MS);
  try {
    await target.start(entry, args, control);
  } catch (cause) {
    throwIfCancelled(task);
    throw nativeError(entry, cause);
  } finally {
    clearInterval(poll);
    signal?.removeEventListener('abort', cancel);
  }
}

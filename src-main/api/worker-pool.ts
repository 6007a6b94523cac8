import { SpectrabenchError } from '../platform/errors.js';
import { RemoteThread } from '../platform/threads.js';
import type { CommandRunner } from './command.worker.js';
import type { Service } from './define.js';
import type { CallOptions } from './wire/client.js';

type Lane = 'query' | 'job';

// Queries have threads of their own, so that the window stays quick behind long jobs.
const MAX_WORKERS: Record<Lane, number> = { query: 3, job: 4 };
const CANCEL_GRACE_MS = 10_000;

type CommandThread = RemoteThread<CommandRunner>;

/** Threads that run one command at a time and stay warm between commands. */
class ThreadLane {
  readonly #busy = new Set<CommandThread>();
  readonly #idle: CommandThread[] = [];
  readonly #waiting = new Set<() => void>();
  readonly #limit: number;
  #stopped = false;

  constructor(limit: number) {
    this.#limit = limit;
  }

  async run(name: string, input: unknown, options: CallOptions): Promise<unknown> {
    const unwanted = (): boolean => this.#stopped || options.signal?.aborted === true;
    while (this.#busy.size >= this.#limit && !unwanted()) await this.#change(options.signal);
    if (unwanted()) throw new SpectrabenchError('cancelled', 'Cancelled');
    // The thread used last is taken first: its caches are the warmest.
    let thread = this.#idle.pop();
    if (!thread?.isAlive) thread = new RemoteThread<CommandRunner>('command');
    this.#busy.add(thread);
    let deadline: NodeJS.Timeout | undefined;
    const insist = (): void => void (deadline = setTimeout(() => thread.stop(), CANCEL_GRACE_MS));
    options.signal?.addEventListener('abort', insist);
    try {
      return await thread.call('run', { name, input }, options);
    } finally {
      clearTimeout(deadline);
      options.signal?.removeEventListener('abort', insist);
      this.#busy.delete(thread);
      if (thread.isAlive) this.#idle.push(thread);
      for (const wake of this.#waiting) wake();
    }
  }

  #change(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#waiting.delete(wake);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      this.#waiting.add(wake);
      signal?.addEventListener('abort', wake);
    });
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([...this.#busy, ...this.#idle].map((thread) => thread.stop()));
  }
}

export class WorkerPool implements Service {
  readonly #lanes = {
    query: new ThreadLane(MAX_WORKERS.query),
    job: new ThreadLane(MAX_WORKERS.job),
  };

  run(lane: Lane, name: string, input: unknown, options: CallOptions): Promise<unknown> {
    return this.#lanes[lane].run(name, input, options);
  }

  async dispose(): Promise<void> {
    await Promise.all(Object.values(this.#lanes).map((lane) => lane.stop()));
  }
}

// Calls to an object on another thread. Each method takes one argument and a task.
import { parentPort, Worker } from 'node:worker_threads';
import { buildAddonIfMissing } from './addon-file.js';
import {
  errorFromReport,
  type ErrorReport,
  messageOf,
  reportError,
  SpectrabenchError,
} from './errors.js';
import { packagePath } from './package.js';
import { sparingProgress, type TaskOptions, throwIfCancelled } from './task.js';

export interface ThreadTask extends TaskOptions {
  /** Told of results on the way, such as a reconstruction's pictures. */
  readonly onUpdate?: (update: unknown) => unknown;
}

type Method = (argument: never, task: ThreadTask) => Promise<unknown>;
export type Methods<T> = { [Name in keyof T]: Method };

export interface Remote<T extends Methods<T>> {
  call<Name extends keyof T>(
    name: Name,
    argument: Parameters<T[Name]>[0],
    task?: ThreadTask,
  ): ReturnType<T[Name]>;
  /** Ends the thread without waiting for it: it may be stuck in a driver or on a disk. */
  end(): void;
}

type Request = { id: number; name: string; argument: unknown } | { id: number; cancel: true };
type Reply =
  | { event: unknown }
  | { id: number; warning: string }
  | { id: number; progress: [fraction: number, message?: string] }
  | { id: number; update: unknown }
  | { id: number; error: ErrorReport }
  | { id: number; result: unknown };

interface Pending {
  readonly task: ThreadTask;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
}

const invoke = (
  target: unknown,
  name: PropertyKey,
  argument: unknown,
  task: ThreadTask,
): Promise<unknown> => (target as Record<PropertyKey, Method>)[name](argument as never, task);

/** In a file named `<name>.worker.ts`: answers calls with the object that `create` makes. */
export function serveOnThread<Event>(create: (emit: (event: Event) => void) => object): void {
  const send = (reply: Reply): void => parentPort!.postMessage(reply);
  const target = create((event) => send({ event }));
  const running = new Map<number, AbortController>();
  parentPort!.on('message', (request: Request) => {
    const { id } = request;
    if ('cancel' in request) return running.get(id)?.abort();
    const stop = new AbortController();
    running.set(id, stop);
    void invoke(target, request.name, request.argument, {
      signal: stop.signal,
      onWarning: (warning) => send({ id, warning }),
      onProgress: sparingProgress((...progress) => send({ id, progress })),
      onUpdate: (update) => send({ id, update }),
    })
      .then((result) => send({ id, result }))
      .catch((error: unknown) => send({ id, error: reportError(error) }))
      .finally(() => running.delete(id));
  });
}

/** The same face on an object of this thread. */
export const onThisThread = <T extends Methods<T>>(target: T): Remote<T> => ({
  call: (name, argument, task = {}) => invoke(target, name, argument, task) as never,
  end: () => undefined,
});

/** Runs the bundle that is built from `<name>.worker.ts`. */
export class RemoteThread<T extends Methods<T>, Event = never> implements Remote<T> {
  readonly #worker: Worker;
  readonly #pending = new Map<number, Pending>();
  #nextId = 1;
  #ended: SpectrabenchError | undefined;

  constructor(name: string, onEvent?: (event: Event) => void, onCrash?: (problem: string) => void) {
    const crashed = (reason: string): void => {
      if (this.#ended) return;
      const problem = `The ${name} thread stopped: ${reason}`;
      this.#rejectAll(new SpectrabenchError('internal', problem));
      onCrash?.(problem);
    };
    buildAddonIfMissing();
    // The parent's flags, such as --input-type or a loader, are not meant for our bundle.
    this.#worker = new Worker(packagePath('out', 'main', `${name}.worker.js`), { execArgv: [] })
      .on('error', (error) => crashed(messageOf(error)))
      .on('exit', (code) => crashed(`exit code ${code}`))
      .on('message', (reply: Reply) => {
        if (this.#ended) return;
        if ('event' in reply) return onEvent?.(reply.event as Event);
        const call = this.#pending.get(reply.id);
        if ('warning' in reply) call?.task.onWarning?.(reply.warning);
        else if ('progress' in reply) call?.task.onProgress?.(...reply.progress);
        else if ('update' in reply) call?.task.onUpdate?.(reply.update);
        else if ('error' in reply) call?.reject(errorFromReport(reply.error));
        else call?.resolve(reply.result);
      });
  }

  /** False after a crash or an end. */
  get isAlive(): boolean {
    return !this.#ended;
  }

  call<Name extends keyof T>(
    name: Name,
    argument: Parameters<T[Name]>[0],
    task: ThreadTask = {},
  ): ReturnType<T[Name]> {
    const id = this.#nextId++;
    const cancel = (): void => this.#worker.postMessage({ id, cancel: true });
    task.signal?.addEventListener('abort', cancel);
    return new Promise((resolve, reject) => {
      throwIfCancelled(task);
      if (this.#ended) throw this.#ended;
      this.#pending.set(id, { task, resolve, reject });
      this.#worker.postMessage({ id, name, argument });
    }).finally(() => {
      this.#pending.delete(id);
      task.signal?.removeEventListener('abort', cancel);
    }) as ReturnType<T[Name]>;
  }

  end(): void {
    void this.stop();
    this.#worker.unref();
  }

  /** As `end`, but settles when the thread has gone, and its files are closed. */
  async stop(): Promise<void> {
    this.#rejectAll(new SpectrabenchError('cancelled', 'Cancelled'));
    await this.#worker.terminate();
  }

  #rejectAll(error: SpectrabenchError): void {
    this.#ended ??= error;
    for (const { reject } of this.#pending.values()) reject(error);
  }
}

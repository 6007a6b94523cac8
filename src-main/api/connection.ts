import { reportError, SpectrabenchError } from '../platform/errors.js';
import { sparingProgress } from '../platform/task.js';
import type { CallOptions } from './wire/client.js';
import type { Channel, ClientMessage, EngineMessage } from './wire/messages.js';

const MAX_OPEN_CALLS = 4096;

export interface Dispatcher {
  dispatch(name: string, input: unknown, options: CallOptions): Promise<unknown>;
}

/** Keeps one update in flight and only the newest behind it, so a slow client never builds a queue. */
class UpdateGate {
  readonly #send: (update: unknown) => void;
  #inFlight = false;
  #held: { update: unknown } | undefined;

  constructor(send: (update: unknown) => void) {
    this.#send = send;
  }

  offer(update: unknown): void {
    this.#held = { update };
    if (!this.#inFlight) this.release();
  }

  release(): void {
    const held = this.#held;
    this.#held = undefined;
    this.#inFlight = held !== undefined;
    if (held) this.#send(held.update);
  }
}

function isClientMessage(message: unknown): message is ClientMessage {
  const { type, id, name } = (message ?? {}) as Record<string, unknown>;
  if (!Number.isSafeInteger(id)) return false;
  return type === 'call' ? typeof name === 'string' : type === 'cancel' || type === 'ready';
}

/** Answers one client. Its calls are cancelled when its channel closes. */
export function serveChannel(channel: Channel<EngineMessage, unknown>, engine: Dispatcher): void {
  const calls = new Map<number, { stop: AbortController; updates: UpdateGate }>();
  let open = true;
  const send = (message: EngineMessage): void => void (open && channel.send(message));

  async function answer(id: number, name: string, input: unknown): Promise<void> {
    const stop = new AbortController();
    const updates = new UpdateGate((update) => send({ type: 'update', id, update }));
    calls.set(id, { stop, updates });
    try {
      if (calls.size > MAX_OPEN_CALLS) {
        throw new SpectrabenchError('limit', `More than ${MAX_OPEN_CALLS} calls are open at once`);
      }
      const result = await engine.dispatch(name, input, {
        signal: stop.signal,
        onWarning: (message) => send({ type: 'warning', id, message }),
        onUpdate: (update) => updates.offer(update),
        onProgress: sparingProgress((fraction, message) =>
          send({ type: 'progress', id, fraction, message }),
        ),
      });
      updates.release();
      send({ type: 'result', id, result });
    } catch (error) {
      send({ type: 'error', id, error: reportError(error) });
    } finally {
      calls.delete(id);
    }
  }

  channel.listen(
    (message) => {
      if (!isClientMessage(message)) return;
      const call = calls.get(message.id);
      if (message.type === 'cancel') call?.stop.abort();
      else if (message.type === 'ready') call?.updates.release();
      else if (!call) void answer(message.id, message.name, message.input);
    },
    () => {
      open = false;
      for (const { stop } of calls.values()) stop.abort();
    },
  );
}

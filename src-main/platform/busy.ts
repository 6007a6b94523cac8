// Windows refuses to replace a file that is open: in a reader of ours, a virus scanner or an indexer.
import { setTimeout as sleep } from 'node:timers/promises';
import { BroadcastChannel } from 'node:worker_threads';
import { systemCodeOf } from './errors.js';

const CHANNEL = 'spectrabench.release-files';
/** Several times as long as a reader in another process of ours keeps an idle file open. */
const PATIENCE_MS = 10_000;
const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 250;

export const isBusy = (error: unknown): boolean =>
  ['EPERM', 'EACCES', 'EBUSY'].includes(systemCodeOf(error) ?? '');

/** Calls `release` whenever any thread of this process finds a file busy. */
export function onBusyFile(release: () => void): void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = release;
  channel.unref();
}

function askToRelease(): void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.postMessage(null);
  channel.close();
}

/** Repeats `attempt` while it fails in a way that may pass, for a bounded time. */
export async function patiently<Result>(
  attempt: () => Promise<Result>,
  mayPass: (error: unknown) => boolean = isBusy,
  patienceMs = PATIENCE_MS,
): Promise<Result> {
  const deadline = performance.now() + patienceMs;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (!mayPass(error) || performance.now() > deadline) throw error;
      if (isBusy(error)) askToRelease();
    }
    // Uneven, so that two who wait for each other fall out of step.
    await sleep(pause * (0.5 + Math.random()));
  }
}

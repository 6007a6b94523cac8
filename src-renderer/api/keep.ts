import { type Ref, ref, shallowReactive } from 'vue';
import { messageOf } from './client.js';

const SAVE_DELAY_MS = 300;

/** Saves that wait for their delay, or that failed and get another try on closing. */
const due = new Set<() => void>();
const underWay = new Set<Promise<unknown>>();
const failures = shallowReactive(new Map<() => void, string>());

/** Why edits are not on the disk although they should be. */
export const keepingFailures = (): string[] => [...new Set(failures.values())];

/** Has the desktop app wait for `saving` before it closes. */
export function awaitOnClosing<Result>(saving: Promise<Result>): Promise<Result> {
  underWay.add(saving);
  return saving.finally(() => underWay.delete(saving));
}

/** Starts every save that is due, and settles when none is under way. */
export async function keepAllNow(): Promise<void> {
  for (const save of [...due]) save();
  await Promise.allSettled(underWay);
}

/** Gathers quick changes into one `write`, which closing the window does not lose. */
export function keeper(write: () => Promise<unknown>): {
  keepSoon: () => void;
  /** Whether the disk has caught up with the screen. */
  isKept: Readonly<Ref<boolean>>;
} {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const isKept = ref(true);

  async function attempt(): Promise<void> {
    try {
      await write();
      failures.delete(save);
      isKept.value = timer === undefined;
    } catch (error) {
      due.add(save);
      failures.set(save, `The last changes could not be kept: ${messageOf(error)}`);
      throw error;
    }
  }
  function save(): void {
    clearTimeout(timer);
    timer = undefined;
    due.delete(save);
    void awaitOnClosing(attempt());
  }
  function keepSoon(): void {
    isKept.value = false;
    due.add(save);
    timer ??= setTimeout(save, SAVE_DELAY_MS);
  }
  return { keepSoon, isKept };
}

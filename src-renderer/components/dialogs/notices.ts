import { shallowRef } from 'vue';
import { isCancelled, messageOf } from '../../api/client.js';

export interface Notice {
  readonly text: string;
  readonly kind: 'info' | 'good' | 'warning' | 'error';
  readonly action?: {
    readonly label: string;
    readonly run: () => void;
    readonly onDismiss?: () => void;
  };
}

const MAX_NOTICES = 4;
const SHOWN_MS = 6000;
const SHOWN_WITH_ACTION_MS = 20_000;

export const notices = shallowRef<readonly Notice[]>([]);

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
  notice.action?.onDismiss?.();
}

/** A message in the window's corner. Warnings and errors stay until they are dismissed. */
export function notify(
  text: string,
  kind: Notice['kind'] = 'good',
  action?: Notice['action'],
): void {
  const notice = { text, kind, action };
  // One confirmation at a time: a pile of them would hide a plot.
  const isReplaced = (other: Notice): boolean =>
    other.text === text || (kind === 'good' && other.kind === 'good' && !other.action);
  const others = notices.value.filter((other) => !isReplaced(other));
  notices.value = [...others, notice].slice(-MAX_NOTICES);
  if (kind === 'good' || kind === 'info')
    setTimeout(() => dismiss(notice), action ? SHOWN_WITH_ACTION_MS : SHOWN_MS);
}

/** The errors so far are about something that the person has moved on from. */
export function dismissErrors(): void {
  notices.value = notices.value.filter(({ kind }) => kind !== 'error');
}

export function notifyError(error: unknown): void {
  if (!isCancelled(error)) notify(messageOf(error), 'error');
}

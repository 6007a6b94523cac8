import { computed, nextTick, onScopeDispose, shallowReactive, watch } from 'vue';
import { desktop } from '../api/connect.js';
import { keepAllNow, keepingFailures } from '../api/keep.js';

type Unsaved = () => string | false | undefined;

const editors = shallowReactive(new Set<Unsaved>());
const runningWork = new Set<() => boolean>();
const unsaved = computed(() => [
  ...[...editors].flatMap((editor) => editor() || []),
  ...keepingFailures(),
]);

function register<Source>(sources: Set<Source>, source: Source): void {
  sources.add(source);
  onScopeDispose(() => sources.delete(source));
}

/** Has the window ask before it closes, while `describe` gives a sentence on what is not saved. */
export const warnOfUnsaved = (describe: Unsaved): void => register(editors, describe);

/** Has a browser ask while work runs. In Electron the engine's `busyReason` does that. */
export const warnBeforeClosing = (isBusy: () => boolean): void => register(runningWork, isBusy);

/** Some fields give up their text only when they lose the focus. */
function takeTypedText(): void {
  const field = document.activeElement;
  if (!(field instanceof HTMLInputElement)) return;
  field.blur();
  field.focus();
}

/** Keeps what can be kept when the window closes or reloads, and has it ask about the rest. */
export function guardClosing(): void {
  const bridge = desktop;
  if (bridge) {
    watch(unsaved, (sentences) => bridge.reportUnsaved(sentences), { immediate: true });
    bridge.onLeaving(async () => {
      takeTypedText();
      await nextTick();
      await keepAllNow();
      bridge.reportUnsaved(unsaved.value);
    });
    return;
  }
  window.addEventListener('beforeunload', (event) => {
    takeTypedText();
    if (unsaved.value.length > 0 || [...runningWork].some((isBusy) => isBusy())) {
      event.preventDefault();
    }
  });
  // A browser waits for no answer, but it sends what has been handed to the socket.
  window.addEventListener('pagehide', () => void keepAllNow());
}

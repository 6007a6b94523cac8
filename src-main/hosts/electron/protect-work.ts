import { type BrowserWindow, type Event, powerMonitor, powerSaveBlocker } from 'electron';

const BUSY_CHECK_MS = 1000;

/** Keeps sleep, a hidden window and a shutdown from cutting work short or losing an edit. */
export function protectWork(
  window: BrowserWindow,
  { isBusy, hasUnsaved }: { isBusy: () => boolean; hasUnsaved: () => boolean },
): void {
  let blocker: number | undefined;
  const check = setInterval(() => {
    if (isBusy() === (blocker !== undefined)) return;
    if (blocker === undefined) {
      blocker = powerSaveBlocker.start('prevent-app-suspension');
    } else {
      powerSaveBlocker.stop(blocker);
      blocker = undefined;
    }
    // A webcam's pictures pass through the page, which gets none while it is throttled.
    window.webContents.setBackgroundThrottling(blocker === undefined);
  }, BUSY_CHECK_MS);
  window.on('closed', () => clearInterval(check));

  // Windows ends the process without a "will-quit". Refusing makes it ask the person.
  window.on('query-session-end', (event) => {
    if (isBusy() || hasUnsaved()) event.preventDefault();
  });
  // Elsewhere the system waits a moment, in which a recording is finished. The types omit the event.
  powerMonitor.on('shutdown', (event?: Event) => {
    if (!isBusy() || window.isDestroyed()) return;
    event?.preventDefault();
    window.destroy();
  });
}

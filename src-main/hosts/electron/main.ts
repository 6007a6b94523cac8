import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { app } from 'electron';
import { Engine } from '../../api/engine.js';
import { statePath } from '../../platform/state.js';
import { installMenu } from './menu.js';
import { preparePage, servePage } from './page.js';
import { AppWindow } from './window.js';

/** As in electron-builder.yml. */
const APP_ID = 'org.spectrabench.app';
/** A driver that hangs must not keep a process without a window alive. */
const CLOSING_PATIENCE_MS = 120_000;

function pathOf(word: string): string {
  try {
    // A Linux desktop may hand over a file as its URL.
    return fileURLToPath(word);
  } catch {
    return resolve(word);
  }
}

function fileArguments(): string[] {
  const words = process.argv.slice(1).filter((word) => word && !word.startsWith('-'));
  // Unpackaged, the first word after the program is the app's own folder.
  return words.slice(process.defaultApp ? 1 : 0).map(pathOf);
}

function closeEngineOnQuit(engine: Engine): void {
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', (event) => {
    event.preventDefault();
    // With no window left, a new start must not hand its files to this process.
    app.releaseSingleInstanceLock();
    const patience = delay(CLOSING_PATIENCE_MS, undefined, { ref: false });
    void Promise.race([engine.close(), patience]).finally(() => app.exit());
  });
}

function start(earlyFiles: string[]): void {
  const engine = new Engine();
  let window: AppWindow | undefined;
  const show = (files: string[]): void =>
    window ? window.show(files) : void earlyFiles.push(...files);

  preparePage();
  // Joins the window to the installer's shortcut in the taskbar.
  if (process.platform === 'win32' && app.isPackaged) app.setAppUserModelId(APP_ID);
  app.on('second-instance', (_event, _argv, _folder, data) => {
    show((data as { files?: string[] } | null)?.files ?? []);
  });
  app.on('open-file', (event, file) => {
    event.preventDefault();
    show([file]);
  });
  closeEngineOnQuit(engine);
  // Not awaited: Electron becomes ready only after this module has finished.
  void app.whenReady().then(() => {
    servePage();
    installMenu((action) => window?.onMenu(action));
    window = new AppWindow(engine);
    window.show(earlyFiles);
  });
}

const profile = resolve(statePath('electron'));
mkdirSync(profile, { recursive: true });
app.setPath('userData', profile);
const files = fileArguments();
// A camera has one owner, so a second start hands its files to the first.
if (app.requestSingleInstanceLock({ files })) start(files);
else app.quit();

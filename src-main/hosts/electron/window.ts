import { BrowserWindow, screen } from 'electron';
import { serveChannel } from '../../api/connection.js';
import type { Engine } from '../../api/engine.js';
import type { MenuAction } from '../../api/wire/desktop.js';
import { packagePath } from '../../platform/package.js';
import { CHANNELS } from './channels.js';
import { Dialogs, type Interruption } from './dialogs.js';
import { PageEdits } from './edits.js';
import { isTrusted, PAGE_URL } from './page.js';
import { portChannel } from './port.js';
import { protectWork } from './protect-work.js';

const RELOAD_PAUSE_MS = 10_000;

function createWindow(): BrowserWindow {
  const room = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    width: Math.min(1440, room.width),
    height: Math.min(900, room.height),
    minWidth: Math.min(1024, room.width),
    minHeight: Math.min(640, room.height),
    backgroundColor: '#101318',
    icon: packagePath('resources', 'icon.png'),
    webPreferences: {
      preload: packagePath('out', 'preload', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-frame-navigate', (event) => event.preventDefault());
  return window;
}

/** The app's one window. Once it has closed, everything asked of it is passed over. */
export class AppWindow {
  readonly #window = createWindow();
  readonly #dialogs = new Dialogs(this.#window);
  readonly #edits = new PageEdits(this.#window.webContents);
  readonly #engine: Engine;
  readonly #waitingFiles: string[] = [];
  /** A page that is loading, or has crashed, has no port and hears nothing. */
  #openPorts = 0;
  #isAsking = false;

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#connectPage();
    this.#reloadAfterCrashes();
    protectWork(this.#window, {
      isBusy: () => engine.busyReasons().length > 0,
      hasUnsaved: () => this.#openPorts > 0 && this.#edits.unsaved.length > 0,
    });
    this.#window.on('close', (event) => {
      event.preventDefault();
      void this.#interrupt('close', () => this.#window.destroy());
    });
    void this.#window.loadURL(PAGE_URL);
  }

  /** Comes to the front, and opens the files as soon as the page listens. */
  show(files: readonly string[]): void {
    if (this.#window.isDestroyed()) return;
    if (this.#window.isMinimized()) this.#window.restore();
    this.#window.focus();
    this.#waitingFiles.push(...files);
    this.#deliverFiles();
  }

  onMenu(action: MenuAction | 'reload'): void {
    if (this.#window.isDestroyed()) return;
    const page = this.#window.webContents;
    // A page's jobs end with its port.
    if (action === 'reload') void this.#interrupt('reload', () => page.reload());
    else page.send(CHANNELS.menu, action);
  }

  #deliverFiles(): void {
    if (this.#openPorts === 0) return;
    for (const file of this.#waitingFiles.splice(0)) {
      this.#window.webContents.send(CHANNELS.openFile, file);
    }
  }

  #connectPage(): void {
    const { ipc, session } = this.#window.webContents;
    ipc.on(CHANNELS.enginePort, (event) => {
      const [port] = event.ports;
      if (!port || !isTrusted(event)) return port?.close();
      this.#openPorts++;
      this.#edits.unsaved = [];
      port.once('close', () => this.#openPorts--);
      serveChannel(portChannel(port), this.#engine);
      this.#deliverFiles();
    });
    ipc.handle(CHANNELS.choosePath, (event, request) =>
      isTrusted(event) ? this.#dialogs.choosePath(request) : undefined,
    );
    session.on('will-download', (_event, item) => this.#dialogs.saveExport(item));
  }

  /** The engine, and so a recording, outlives a page that crashes. */
  #reloadAfterCrashes(): void {
    let reloadedAt = -Infinity;
    this.#window.webContents.on('render-process-gone', (_event, { reason }) => {
      if (reason === 'clean-exit' || performance.now() - reloadedAt < RELOAD_PAUSE_MS) return;
      reloadedAt = performance.now();
      setImmediate(() => this.#window.isDestroyed() || this.#window.webContents.reload());
    });
  }

  /** Lets the page keep its last edits, then asks if any are unsaved or work is running. */
  async #interrupt(interruption: Interruption, act: () => void): Promise<void> {
    if (this.#isAsking) return;
    this.#isAsking = true;
    try {
      const unsaved = this.#openPorts > 0 ? await this.#edits.settle() : [];
      if (this.#window.isDestroyed()) return;
      const running = this.#engine.busyReasons();
      const mayAct =
        unsaved.length + running.length === 0 ||
        (await this.#dialogs.agreesTo(interruption, { unsaved, running }));
      if (mayAct && !this.#window.isDestroyed()) act();
    } finally {
      this.#isAsking = false;
    }
  }
}

// A stand-in for Electron, written from its documentation: it checks our wiring, not the runtime.
import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

const emitter = <Members extends object>(members: Members) =>
  Object.assign(new EventEmitter(), members);

export function electronStandIn() {
  const session = emitter({
    setPermissionCheckHandler: vi.fn(),
    setPermissionRequestHandler: vi.fn(),
  });
  const windows: BrowserWindow[] = [];
  let becomeReady!: () => void;
  const ready = new Promise<void>((resolve) => (becomeReady = resolve));
  const app = emitter({
    commandLine: { appendSwitch: vi.fn() },
    setPath: vi.fn(),
    requestSingleInstanceLock: vi.fn((_data: unknown) => true),
    releaseSingleInstanceLock: vi.fn(),
    whenReady: () => ready,
    quit: vi.fn(),
    exit: vi.fn(),
  });

  class BrowserWindow extends EventEmitter {
    readonly page = emitter({
      session,
      ipc: emitter({ handle: vi.fn() }),
      send: vi.fn(),
      reload: vi.fn(),
      setWindowOpenHandler: vi.fn(),
      setBackgroundThrottling: vi.fn(),
    });
    loadURL = vi.fn();
    focus = vi.fn();
    isMinimized = () => false;
    #isDestroyed = false;

    constructor(readonly options: Record<string, unknown>) {
      super();
      windows.push(this);
    }

    get webContents() {
      if (this.#isDestroyed) throw new TypeError('Object has been destroyed');
      return this.page;
    }

    isDestroyed = () => this.#isDestroyed;

    destroy() {
      this.#isDestroyed = true;
      this.emit('closed');
    }
  }

  const electron = {
    app,
    BrowserWindow,
    contextBridge: { exposeInMainWorld: vi.fn() },
    dialog: { showMessageBox: vi.fn(), showOpenDialog: vi.fn(), showSaveDialog: vi.fn() },
    ipcRenderer: emitter({ send: vi.fn() }),
    Menu: { buildFromTemplate: (template: unknown) => template, setApplicationMenu: vi.fn() },
    powerMonitor: new EventEmitter(),
    powerSaveBlocker: { start: vi.fn(() => 0), stop: vi.fn() },
    protocol: { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() },
    screen: { getPrimaryDisplay: () => ({ workAreaSize: { width: 1366, height: 728 } }) },
    session: { defaultSession: session },
    systemPreferences: { askForMediaAccess: vi.fn(async () => true) },
    webUtils: {},
  };
  return { electron, windows, becomeReady };
}

export const standInPort = () => emitter({ start: vi.fn(), close: vi.fn(), postMessage: vi.fn() });

/** Emits an event, and says whether a listener refused it. */
export function isPrevented(source: EventEmitter, name: string, ...args: unknown[]) {
  const event = { preventDefault: vi.fn() };
  source.emit(name, event, ...args);
  return event.preventDefault.mock.calls.length > 0;
}

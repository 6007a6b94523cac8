import { EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setImmediate as settle } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { CHANNELS } from './channels.js';
import { electronStandIn, isPrevented, standInPort } from './testing/stand-in.js';

const PAGE = 'spectrabench://window/';
const OURS = { parent: null, url: PAGE };
const STRANGERS = [
  null,
  { parent: OURS, url: PAGE },
  { parent: null, url: 'https://example.org/' },
  { parent: null, url: 'spectrabench://window.example.org/' },
];
const RECORDING = 'A recording is running';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});

/** Runs the main process's entry as Electron would, with `facts` about its process. */
async function load(facts: object = {}, { isFirst = true } = {}) {
  const { electron, windows, becomeReady } = electronStandIn();
  const engine = { reasons: [] as string[], close: vi.fn(async () => undefined) };
  const folder = temporaryFolder();
  electron.app.requestSingleInstanceLock.mockReturnValue(isFirst);
  vi.stubEnv('SPECTRABENCH_HOME', folder).stubEnv('SPECTRABENCH_DATA', folder);
  vi.stubGlobal('process', { ...process, platform: 'linux', argv: ['spectrabench'], ...facts });
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'setTimeout', 'clearTimeout'] });
  vi.resetModules();
  vi.doMock('electron', () => electron);
  vi.doMock('../../api/engine.js', () => ({
    Engine: class {
      busyReasons = () => engine.reasons;
      close = engine.close;
    },
  }));
  await import('./main.js');

  async function open() {
    becomeReady();
    await settle();
    const [window] = windows;
    const { page } = window;
    onTestFinished(() => window.destroy());
    const [menus] = electron.Menu.setApplicationMenu.mock.calls[0];
    const items = menus.flatMap(({ submenu = [] }) => submenu);
    return {
      ...electron,
      engine,
      folder,
      window,
      page,
      connect(senderFrame: unknown = OURS) {
        const port = standInPort();
        page.ipc.emit(CHANNELS.enginePort, { senderFrame, ports: [port] });
        return port;
      },
      say: (channel: string, value?: unknown, senderFrame: unknown = OURS) =>
        page.ipc.emit(channel, { senderFrame }, value),
      opened: () => page.send.mock.calls.map(([_channel, file]) => file),
      choosePath: (request: object, senderFrame: unknown = OURS) =>
        page.ipc.handle.mock.calls[0][1]({ senderFrame }, request),
      click: (label: string) => items.find((item: any) => item.label === label).click(),
    };
  }
  return { ...electron, windows, open, becomeReady };
}

const start = async (facts?: object) => (await load(facts)).open();

describe('the page', () => {
  it('is sandboxed, stays where it is, and fits the screen', async () => {
    const { window, page } = await start();
    const webPreferences = { sandbox: true, contextIsolation: true, nodeIntegration: false };
    expect(window.options).toMatchObject({ width: 1366, height: 728, webPreferences });
    expect(isPrevented(page, 'will-frame-navigate')).toBe(true);
    expect(page.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: 'deny' });
  });

  it('is served under the content security policy, and nothing else is', async () => {
    const serve = (await start()).protocol.handle.mock.calls[0][1];
    const { headers } = await serve({ url: PAGE });
    expect(headers.get('content-security-policy')).toContain("script-src 'self';");
    for (const url of [`${PAGE}../main/cli.js`, 'spectrabench://elsewhere/']) {
      expect((await serve({ url })).status).toBe(404);
    }
  });

  it('reaches the engine and the dialogs only from its own top frame', async () => {
    const { connect, choosePath, dialog } = await start();
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [] });
    const served = [OURS, ...STRANGERS].map((frame) => connect(frame).start.mock.calls.length);
    expect(served).toEqual([1, 0, 0, 0, 0]);
    for (const frame of [OURS, ...STRANGERS]) await choosePath({ mode: 'open' }, frame);
    expect(dialog.showOpenDialog).toHaveBeenCalledOnce();
  });

  it('may use a webcam, if macOS agrees, but no microphone, screen or position', async () => {
    const { session, systemPreferences } = await start({ platform: 'darwin' });
    const [request] = session.defaultSession.setPermissionRequestHandler.mock.calls[0];
    const ask = (permission: string, mediaTypes?: string[], requestingUrl = PAGE) =>
      new Promise((answer) => request(null, permission, answer, { requestingUrl, mediaTypes }));
    expect(await ask('media', ['video'])).toBe(true);
    expect(await ask('clipboard-sanitized-write')).toBe(true);
    expect(await ask('media', ['audio', 'video'])).toBe(false);
    expect(await ask('media', [])).toBe(false);
    expect(await ask('geolocation')).toBe(false);
    expect(await ask('media', ['video'], 'https://example.org/')).toBe(false);
    systemPreferences.askForMediaAccess.mockResolvedValue(false);
    expect(await ask('media', ['video'])).toBe(false);

    const [check] = session.defaultSession.setPermissionCheckHandler.mock.calls[0];
    const checked = ['video', 'audio'].map((mediaType) =>
      check(null, 'media', PAGE, { mediaType }),
    );
    expect(checked).toEqual([true, false]);
  });

  it('is reloaded after a crash, but not in a loop', async () => {
    const { page } = await start();
    for (let crash = 0; crash < 3; crash++) page.emit('render-process-gone', {}, { reason: 'oom' });
    await settle();
    expect(page.reload).toHaveBeenCalledOnce();
  });
});

describe('files from the system', () => {
  const spaced = resolve('two words µ.hdr');

  it.each([
    ['installed', { argv: ['app', '--no-sandbox', 'a.nc', pathToFileURL(spaced).href] }],
    ['from a checkout', { defaultApp: true, argv: ['electron', '.', 'a.nc', spaced] }],
  ])('are taken from the arguments, %s, and opened once', async (_how, facts) => {
    const { connect, opened } = await start(facts);
    connect().emit('close');
    connect();
    expect(opened()).toEqual([resolve('a.nc'), spaced]);
  });

  it('wait for a page that is not there yet, or is loading again', async () => {
    const { app, open } = await load();
    expect(isPrevented(app, 'open-file', 'before ready')).toBe(true);
    const { connect, opened } = await open();
    isPrevented(app, 'open-file', 'while loading');
    expect(opened()).toEqual([]);
    connect().emit('close');
    app.emit('second-instance', {}, [], '', { files: ['while reloading'] });
    expect(opened()).toEqual(['before ready', 'while loading']);
    connect();
    expect(opened().at(-1)).toBe('while reloading');
  });

  it('are handed to the first instance by a second, which opens no window', async () => {
    const { app, windows, becomeReady } = await load({ argv: ['app', 'a.nc'] }, { isFirst: false });
    becomeReady();
    await settle();
    expect(app.requestSingleInstanceLock).toHaveBeenCalledWith({ files: [resolve('a.nc')] });
    expect([app.quit.mock.calls.length, windows.length]).toEqual([1, 0]);
  });

  it('are passed on by the preload in order, each after the one before has opened', async () => {
    const { ipcRenderer, contextBridge } = await load();
    await import('./preload.js');
    for (const file of ['a', 'b']) ipcRenderer.emit(CHANNELS.openFile, { sender: {} }, file);
    let finish!: (value: unknown) => void;
    const open = vi.fn(() => new Promise((done) => (finish = done)));
    contextBridge.exposeInMainWorld.mock.calls[0][1].onOpenFile(open);
    await settle();
    expect(open.mock.calls).toEqual([['a']]);
    finish(undefined);
    await settle();
    expect(open.mock.calls).toEqual([['a'], ['b']]);
  });
});

describe('dialogs', () => {
  it('start in the data folder, then where the last one ended', async () => {
    const { choosePath, dialog, folder } = await start();
    const elsewhere = temporaryFolder();
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [join(elsewhere, 'scan.hdr')] });
    dialog.showSaveDialog.mockResolvedValue({ canceled: true, filePath: '' });
    expect((await choosePath({ mode: 'open' })).path).toBe(join(elsewhere, 'scan.hdr'));
    expect(dialog.showOpenDialog.mock.calls[0][1].defaultPath).toBe(folder);
    for (const defaultPath of ['pca.nc', join(folder, 'pca.nc')]) {
      expect(await choosePath({ mode: 'save', defaultPath })).toBeUndefined();
    }
    const suggested = dialog.showSaveDialog.mock.calls.map(([, { defaultPath }]) => defaultPath);
    expect(suggested).toEqual([join(elsewhere, 'pca.nc'), join(folder, 'pca.nc')]);
  });

  it('report that replacing was agreed to only for a file that they asked about', async () => {
    const { choosePath, dialog, folder } = await start();
    writeFileSync(join(folder, 'old.nc'), '');
    async function save(name: string, more = {}) {
      dialog.showSaveDialog.mockResolvedValue({ filePath: join(folder, name) });
      const { mayReplace } = await choosePath({ mode: 'save', ...more });
      const { properties } = dialog.showSaveDialog.mock.lastCall![1];
      return { mayReplace, asks: properties.includes('showOverwriteConfirmation') };
    }
    expect(await save('old.nc')).toEqual({ mayReplace: true, asks: true });
    expect(await save('new.nc')).toEqual({ mayReplace: false, asks: true });
    expect(await save('.')).toEqual({ mayReplace: false, asks: true });
    expect(await save('old.nc', { appends: true })).toEqual({ mayReplace: false, asks: false });
  });

  it.each([
    ['cancelled', 0],
    ['completed', 0],
    ['interrupted', 1],
  ])('say so only when an export was not saved (%s)', async (state, errors) => {
    const { page, dialog, folder } = await start();
    const item = Object.assign(new EventEmitter(), {
      getFilename: () => 'plot.svg',
      getSavePath: () => join(folder, 'plot.svg'),
      setSaveDialogOptions: vi.fn(),
    });
    page.session.emit('will-download', {}, item);
    expect(item.setSaveDialogOptions.mock.calls[0][0].defaultPath).toBe(join(folder, 'plot.svg'));
    for (const event of ['updated', 'done']) item.emit(event, {}, state);
    expect(dialog.showMessageBox).toHaveBeenCalledTimes(errors);
  });
});

describe('closing', () => {
  const EDIT = 'The metadata of leaf.nc is not saved';

  it('waits until the page has kept its last edit, and then asks nothing', async () => {
    const { window, page, connect, say, dialog } = await start();
    connect();
    expect(isPrevented(window, 'close')).toBe(true);
    expect(page.send.mock.calls).toEqual([[CHANNELS.leaving]]);
    say(CHANNELS.settled, undefined, STRANGERS[1]);
    await settle();
    expect(window.isDestroyed()).toBe(false);
    say(CHANNELS.settled);
    await settle();
    expect([window.isDestroyed(), dialog.showMessageBox.mock.calls]).toEqual([true, []]);
  });

  it.each([0, 1])('asks once about edits and running work (answer %i)', async (response) => {
    const { window, engine, connect, say, dialog } = await start();
    connect();
    engine.reasons = [RECORDING];
    dialog.showMessageBox.mockResolvedValue({ response });
    isPrevented(window, 'close');
    say(CHANNELS.unsaved, [EDIT]);
    say(CHANNELS.settled);
    await settle();
    const [[, { detail, buttons }], ...more] = dialog.showMessageBox.mock.calls;
    expect(detail).toContain(`${RECORDING}.\n${EDIT}.`);
    expect([buttons[1], more]).toEqual(['Close without saving', []]);
    expect(window.isDestroyed()).toBe(response === 1);
  });

  it('is not held for ever by a page that hangs', async () => {
    const { window, connect, say, dialog } = await start();
    connect();
    say(CHANNELS.unsaved, [EDIT]);
    dialog.showMessageBox.mockResolvedValue({ response: 1 });
    isPrevented(window, 'close');
    await vi.advanceTimersByTimeAsync(5000);
    expect(dialog.showMessageBox.mock.calls[0][1].detail).toMatch(/leaf.nc.*\n.*does not answer/);
    expect(window.isDestroyed()).toBe(true);
  });

  it("holds up Windows' shutdown for an edit, but not for one that went with its page", async () => {
    const { window, connect, say } = await start();
    const port = connect();
    say(CHANNELS.unsaved, [EDIT]);
    expect(isPrevented(window, 'query-session-end')).toBe(true);
    port.emit('close');
    expect(isPrevented(window, 'query-session-end')).toBe(false);
    connect();
    expect(isPrevented(window, 'query-session-end')).toBe(false);
  });
});

describe('during a recording', () => {
  it.each([0, 1])('closing is asked about once (answer %i)', async (response) => {
    const { window, engine, dialog, click } = await start();
    engine.reasons = [RECORDING];
    dialog.showMessageBox.mockResolvedValue({ response });
    expect([isPrevented(window, 'close'), isPrevented(window, 'close')]).toEqual([true, true]);
    await settle();
    expect(dialog.showMessageBox).toHaveBeenCalledOnce();
    expect(dialog.showMessageBox.mock.calls[0][1].detail).toContain(RECORDING);
    expect(window.isDestroyed()).toBe(response === 1);
    // The menu bar of macOS outlives the window.
    expect(() => click('Open…')).not.toThrow();
  });

  it.each([0, 1])('reloading is asked about (answer %i)', async (response) => {
    const { page, engine, dialog, click } = await start();
    engine.reasons = [RECORDING];
    dialog.showMessageBox.mockResolvedValue({ response });
    click('Reload');
    await settle();
    expect(page.reload).toHaveBeenCalledTimes(response);
  });

  it('the machine stays awake and the page unthrottled, and only then', async () => {
    const { page, engine, powerSaveBlocker } = await start();
    for (const reasons of [[], [RECORDING], []]) {
      engine.reasons = reasons;
      vi.advanceTimersByTime(5000);
    }
    expect(powerSaveBlocker.start).toHaveBeenCalledOnce();
    expect(powerSaveBlocker.stop.mock.calls).toEqual([[0]]);
    expect(page.setBackgroundThrottling.mock.calls).toEqual([[false], [true]]);
  });

  it('a shutdown is held up', async () => {
    const { window, engine, powerMonitor } = await start();
    const heldUp = () => [
      isPrevented(window, 'query-session-end'),
      isPrevented(powerMonitor, 'shutdown'),
      window.isDestroyed(),
    ];
    expect(heldUp()).toEqual([false, false, false]);
    engine.reasons = [RECORDING];
    expect(heldUp()).toEqual([true, true, true]);
  });

  it('the process ends only after the engine has closed, however often it is told to', async () => {
    const { app, engine } = await start();
    let finish!: (value: undefined) => void;
    engine.close.mockReturnValue(new Promise((done) => (finish = done)));
    expect([isPrevented(app, 'will-quit'), isPrevented(app, 'will-quit')]).toEqual([true, true]);
    await settle();
    expect(app.exit).not.toHaveBeenCalled();
    finish(undefined);
    await settle();
    expect(app.exit).toHaveBeenCalled();
  });
});

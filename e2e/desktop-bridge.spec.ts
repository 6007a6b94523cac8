// Runs the built preload, and the window's side of Electron's port, in Chromium.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cube } from '../src-main/cube/cube.js';
import { writeCube } from '../src-main/formats/index.js';
import { type App, expect, projectPath, test } from './support/index.js';

/** What `require('electron')` gives a preload. The port is joined to the browser host's socket. */
function electronInPage(file: string) {
  const listeners: Record<string, (event: unknown, value: string) => void> = {};
  const main = { unsaved: [], chosen: undefined, onSettled: () => undefined };
  Object.assign(window, { fromMain: listeners, main });
  return {
    contextBridge: {
      exposeInMainWorld: (name: string, api: object) => Object.assign(window, { [name]: api }),
    },
    ipcRenderer: {
      on: (channel: string, listener: never) => (listeners[channel] = listener),
      invoke: async () => main.chosen,
      send(channel: string, value: never) {
        if (channel === 'unsaved') main.unsaved = structuredClone(value);
        if (channel === 'settled') main.onSettled();
      },
      postMessage(_channel: string, _message: null, [port]: MessagePort[]) {
        const token = sessionStorage.getItem('spectrabench.token');
        const socket = new WebSocket(`ws://${location.host}/api?token=${token}`);
        socket.binaryType = 'arraybuffer';
        socket.onmessage = ({ data }) => port.postMessage(new Uint8Array(data));
        socket.onopen = () => (port.onmessage = ({ data }) => socket.send(data));
        listeners['open-file']({}, file);
      },
    },
  };
}

async function startOnDesktop(app: App, name: string) {
  test.skip(test.info().project.name === 'electron', 'Every other test uses the real bridge');
  const file = join(app.folder, name);
  const values = Float32Array.from({ length: 24 }, (_, at) => at);
  await writeCube(Cube.fromArray(values, { lines: 2, samples: 3, bands: 4 }), file);
  const preload = readFileSync(projectPath('out', 'preload', 'preload.cjs'), 'utf8');
  const electron = `(${electronInPage})(${JSON.stringify(file)})`;
  await app.page.addInitScript(`((require) => {${preload}\n})(() => ${electron})`);
  await app.page.reload();
  await expect(app.page.locator('main canvas[data-drawn=true]').first()).toBeVisible();
}

/** What the main process does before it closes the window. Gives what it would ask about. */
const leave = (app: App) =>
  app.page.evaluate(
    () =>
      new Promise((resolve) => {
        const { main, fromMain } = window as any;
        main.onSettled = () => resolve(main.unsaved);
        fromMain.leaving({});
      }),
  );

/** The answer of the system's next save dialog. */
const answerDialog = (app: App, path: string, mayReplace: boolean) =>
  app.page.evaluate((chosen) => ((window as any).main.chosen = chosen), { path, mayReplace });

test('opens the file that the desktop starts it with, and follows its menu', async ({ app }) => {
  await startOnDesktop(app, 'from the desktop.hdr');
  await expect(app.page.getByRole('main')).toContainText('from the desktop');
  await app.page.evaluate(() => (window as any).fromMain.menu({}, 'calibrate'));
  await expect(app.page.getByRole('heading', { level: 1 })).toHaveText('Calibrate');
});

test('keeps the last edits on closing, and names those that it cannot keep', async ({ app }) => {
  const state = (key: string) => join(app.folder, '..', 'state', `${key}.json`);
  await startOnDesktop(app, 'leaf.hdr');
  // No delayed save can now happen by itself.
  await app.page.evaluate(() => {
    const { setTimeout } = window;
    const late = (run: () => void, ms: number) => setTimeout(run, ms === 300 ? 1e9 : ms);
    Object.assign(window, { setTimeout: late });
  });
  await app.button('Switch theme').click();
  await app.tab('Map').click();
  await app.field('Field of view').fill('31');
  expect(await leave(app)).toEqual([]);
  expect(readFileSync(state('theme'), 'utf8')).toContain('light');
  expect(readFileSync(state('map-rig'), 'utf8')).toContain('"fov":31');

  // Typed, with no Enter.
  await app.field('Elevation model').fill('hill.tif');
  expect(await leave(app)).toEqual([expect.stringContaining('The map is not saved')]);
  await app.fill('Elevation model', '');

  await answerDialog(app, join(app.folder, 'study.sbworkspace'), false);
  await app.button('Save workspace').click();
  await expect(app.page.getByText('Saved study')).toBeVisible();
  await app.tab('Metadata').click();
  await app.field('title').fill('A leaf');
  expect(await leave(app)).toEqual(['The metadata of leaf.hdr is not saved']);
  await app.button('Revert').click();
  const picture = await app.pointIn(/^leaf/, 1, 1);
  await app.page.mouse.click(picture.x, picture.y);
  expect(await leave(app)).toEqual([expect.stringContaining('study.sbworkspace has changes')]);
  expect(readFileSync(state('analyze-draft'), 'utf8')).toContain('"isSaved":false');
  await app.button('Save workspace').click();
  await expect.poll(() => leave(app)).toEqual([]);

  rmSync(state('theme'));
  mkdirSync(state('theme'));
  await app.button('Switch theme').click();
  expect(await leave(app)).toEqual([expect.stringContaining('could not be kept')]);
  rmSync(state('theme'), { recursive: true });
  expect(await leave(app)).toEqual([]);
  expect(readFileSync(state('theme'), 'utf8')).toContain('dark');
});

test("asks to overwrite only what the system's dialog did not ask about", async ({ app }) => {
  await startOnDesktop(app, 'leaf.hdr');
  const question = app.page.getByRole('dialog', { name: 'Replace the file?' });
  const exporting = app.page.getByRole('dialog', { name: 'Export the cube' });
  const [header, data] = ['old.hdr', 'old.img'].map((name) => join(app.folder, name));
  async function browse(mayReplace: boolean) {
    await app.page.keyboard.press('Control+E');
    await answerDialog(app, header, mayReplace);
    await app.button('Browse: Save as').click();
    await expect(app.field('Save as')).toHaveValue(header);
  }
  const start = () => exporting.getByRole('button', { name: 'Export', exact: true }).click();

  // The dialog saw no header, and knew nothing of the data file.
  writeFileSync(data, 'precious');
  await browse(false);
  await start();
  await expect(question).toContainText('old.img');
  await app.button('Replace').click();
  await expect(exporting).toBeHidden();

  writeFileSync(data, 'agreed to');
  await browse(true);
  await start();
  await expect(exporting).toBeHidden();
  expect(readFileSync(data)).toHaveLength(96);

  // An agreement ends with the form that it was given in.
  await browse(true);
  await app.page.keyboard.press('Escape');
  await expect(app.page.locator('dialog')).toHaveCount(0);
  await app.page.keyboard.press('Control+E');
  await app.field('Save as').fill(header);
  await start();
  await question.getByRole('button', { name: 'Cancel' }).click();
  await exporting.getByRole('button', { name: 'Cancel' }).click();

  // The extension is added after the dialog has closed.
  for (const name of ['study', 'study.sbworkspace']) writeFileSync(join(app.folder, name), '');
  await answerDialog(app, join(app.folder, 'study'), true);
  await app.button('Save workspace').click();
  await expect(question).toContainText('study.sbworkspace');
});

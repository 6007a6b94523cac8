// Runs the built preload, and the window's side of Electron's port, in Chromium.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cube } from '../src-main/cube/cube.js';
import { writeCube } from '../src-main/formats/index.js';
import { expect, projectPath, test } from './support/index.js';

/** What `require('electron')` gives a preload. The port is joined to the browser host's socket. */
function electronInPage(file: string) {
  const listeners: Record<string, (event: unknown, value: string) => void> = {};
  Object.assign(window, { fromMain: listeners });
  return {
    contextBridge: {
      exposeInMainWorld: (name: string, api: object) => Object.assign(window, { [name]: api }),
    },
    ipcRenderer: {
      on: (channel: string, listener: never) => (listeners[channel] = listener),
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

test('opens the file that the desktop starts it with, and follows its menu', async ({ app }) => {
  test.skip(test.info().project.name === 'electron', 'Every other test uses the real bridge');
  const file = join(app.folder, 'from the desktop.hdr');
  const values = Float32Array.from({ length: 24 }, (_, at) => at);
  await writeCube(Cube.fromArray(values, { lines: 2, samples: 3, bands: 4 }), file);
  const preload = readFileSync(projectPath('out', 'preload', 'preload.cjs'), 'utf8');
  const electron = `(${electronInPage})(${JSON.stringify(file)})`;
  await app.page.addInitScript(`((require) => {${preload}\n})(() => ${electron})`);
  await app.page.reload();

  await expect(app.page.getByRole('main')).toContainText('from the desktop');
  await expect(app.page.locator('main canvas[data-drawn=true]').first()).toBeVisible();
  await app.page.evaluate(() => (window as any).fromMain.menu({}, 'calibrate'));
  await expect(app.page.getByRole('heading', { level: 1 })).toHaveText('Calibrate');
});

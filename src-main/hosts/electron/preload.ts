import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type DesktopBridge, ENGINE_PORT } from '../../api/wire/desktop.js';
import { CHANNELS } from './channels.js';

declare const window: { postMessage(data: unknown, origin: string, ports: unknown[]): void };

type Listener<Value> = (value: Value) => unknown;

/** Hands the page what the main process sends, one at a time once it listens, without the IPC event. */
function relay<Value>(channel: string): (listener: Listener<Value>) => void {
  let listen!: (listener: Listener<Value>) => void;
  const listener = new Promise<Listener<Value>>((resolve) => (listen = resolve));
  let last: Promise<unknown> = Promise.resolve();
  ipcRenderer.on(channel, (_event, value: Value) => {
    last = last.then(async () => (await listener)(value)).catch(console.error);
  });
  return listen;
}

const onLeaving = relay(CHANNELS.leaving);

const bridge: DesktopBridge = {
  // A port cannot cross the context bridge, but it can be posted to the page.
  requestEnginePort() {
    const { port1, port2 } = new MessageChannel();
    ipcRenderer.postMessage(CHANNELS.enginePort, null, [port1 as never]);
    window.postMessage(ENGINE_PORT, '*', [port2]);
  },
  choosePath: (request) => ipcRenderer.invoke(CHANNELS.choosePath, request),
  pathOfDroppedFile: (file) => webUtils.getPathForFile(file as File),
  onMenu: relay(CHANNELS.menu),
  onOpenFile: relay(CHANNELS.openFile),
  reportUnsaved: (sentences) => ipcRenderer.send(CHANNELS.unsaved, sentences),
  onLeaving: (settle) =>
    onLeaving(async () => {
      await settle();
      ipcRenderer.send(CHANNELS.settled);
    }),
};

contextBridge.exposeInMainWorld('desktop', bridge);

import { decodeMessage, encodeMessage } from '../../src-main/api/wire/codec.js';
import { type DesktopBridge, ENGINE_PORT } from '../../src-main/api/wire/desktop.js';
import type { Channel, ClientMessage, EngineMessage } from '../../src-main/api/wire/messages.js';

export type EngineChannel = Channel<ClientMessage, EngineMessage>;

/** Present in Electron only. */
export const desktop = (window as { desktop?: DesktopBridge }).desktop;

const TOKEN_KEY = 'spectrabench.token';

/** Moves the token out of the address bar, where a screenshot would show it; a reload keeps it. */
function takeToken(): string {
  const address = new URL(location.href);
  const given = address.searchParams.get('token');
  if (given) {
    sessionStorage.setItem(TOKEN_KEY, given);
    address.searchParams.delete('token');
    history.replaceState(null, '', address);
  }
  return sessionStorage.getItem(TOKEN_KEY) ?? '';
}

function connectSocket(): Promise<EngineChannel> {
  const address = new URL(`/api?token=${encodeURIComponent(takeToken())}`, location.href);
  address.protocol = location.protocol.replace('http', 'ws');
  const socket = new WebSocket(address);
  socket.binaryType = 'arraybuffer';
  return new Promise((resolve, reject) => {
    socket.onerror = () =>
      reject(
        new Error('The engine did not answer. Open the address that it printed, token and all.'),
      );
    socket.onopen = () =>
      resolve({
        send: (message) => socket.send(encodeMessage(message)),
        listen(onMessage, onClose) {
          socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) =>
            onMessage(decodeMessage(new Uint8Array(data)) as EngineMessage);
          socket.onclose = onClose;
        },
      });
  });
}

function connectPort(bridge: DesktopBridge): Promise<EngineChannel> {
  return new Promise((resolve) => {
    window.addEventListener('message', function onPort({ source, data, ports: [port] }) {
      if (source !== window || data !== ENGINE_PORT) return;
      window.removeEventListener('message', onPort);
      resolve({
        // Copied, since the codec gives a view of a larger buffer.
        send: (message) => port.postMessage(new Uint8Array(encodeMessage(message))),
        listen(onMessage, onClose) {
          port.onmessage = (event: MessageEvent<Uint8Array>) =>
            onMessage(decodeMessage(event.data) as EngineMessage);
          port.addEventListener('close', onClose);
        },
      });
    });
    bridge.requestEnginePort();
  });
}

export const connectToEngine = (): Promise<EngineChannel> =>
  desktop ? connectPort(desktop) : connectSocket();

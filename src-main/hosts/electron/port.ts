import { decodeMessage, encodeMessage } from '../../api/wire/codec.js';
import type { Channel, EngineMessage } from '../../api/wire/messages.js';

/** The part of Electron's MessagePortMain that is used. */
export interface MainPort {
  postMessage(message: unknown): void;
  on(event: 'message', listener: (event: { data: unknown }) => void): unknown;
  on(event: 'close', listener: () => void): unknown;
  start(): void;
  close(): void;
}

/**
 * Carries the WebSocket's bytes, so both hosts deliver the same values. Cloning a message instead
 * would copy the whole buffer behind each view, and fail on memory that threads share.
 */
export const portChannel = (port: MainPort): Channel<EngineMessage, unknown> => ({
  // Copied, since the codec gives a view of a larger buffer.
  send: (message) => port.postMessage(new Uint8Array(encodeMessage(message))),
  listen(onMessage, onClose) {
    port.on('message', ({ data }) => {
      try {
        onMessage(decodeMessage(data as Uint8Array));
      } catch {
        port.close();
      }
    });
    port.on('close', onClose);
    port.start();
  },
});

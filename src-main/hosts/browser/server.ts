import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { type Dispatcher, serveChannel } from '../../api/connection.js';
import { decodeMessage, encodeMessage } from '../../api/wire/codec.js';
import type { Channel, EngineMessage } from '../../api/wire/messages.js';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import { SECURITY_HEADERS, windowFile } from '../window-files.js';
import { Gate, type Refusal } from './gate.js';

const MAX_MESSAGE_BYTES = 64 * 2 ** 20;
const INVALID_PAYLOAD = 1007;
const NOT_FOUND: Refusal = { status: 404, reason: 'Not found' };

export interface ServeOptions {
  readonly port?: number;
  readonly host?: string;
}

export interface BrowserHost {
  /** With the token. */
  readonly url: string;
  /** Settles when the first window has connected. */
  readonly visited: Promise<void>;
  close(): Promise<void>;
}

function socketChannel(socket: WebSocket): Channel<EngineMessage, unknown> {
  return {
    // The codec reuses its memory, and a socket may send later.
    send: (message) => socket.send(Buffer.from(encodeMessage(message))),
    listen(onMessage, onClose) {
      // ws closes the socket itself after an error, such as an oversized message.
      socket.on('error', () => undefined).on('close', onClose);
      socket.on('message', (bytes: Buffer) => {
        try {
          onMessage(decodeMessage(bytes));
        } catch {
          socket.close(INVALID_PAYLOAD, 'Messages are CBOR');
        }
      });
    },
  };
}

function targetOf({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path, query] = url.split('?', 2);
  return { path, query: new URLSearchParams(query) };
}

async function answerPage(
  gate: Gate,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const refusal = gate.refusePage(request);
  const isRead = !refusal && (request.method === 'GET' || request.method === 'HEAD');
  const file = isRead && (await windowFile(targetOf(request).path).catch(() => undefined));
  if (file) return void response.writeHead(200, file.headers).end(file.body);
  const { status, reason } = refusal ?? NOT_FOUND;
  response.writeHead(status, { ...SECURITY_HEADERS, 'Content-Type': 'text/plain' }).end(reason);
}

function listenError(cause: unknown, host: string, port: number): SpectrabenchError {
  const reasons: Record<string, string> = {
    EADDRINUSE: 'that port is in use; choose another with --port',
    EACCES: 'permission denied; choose a port above 1023',
    EADDRNOTAVAIL: 'this machine has no such address',
  };
  const reason = reasons[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new SpectrabenchError('io', `Cannot listen on ${host}:${port}: ${reason}`, { cause });
}

function addressFor(host: string): string {
  if (host === '0.0.0.0') return '127.0.0.1';
  return isIPv6(host) ? `[${host === '::' ? '::1' : host}]` : host;
}

/** Serves the window over HTTP and the API over a WebSocket at /api. */
export async function startBrowserHost(
  engine: Dispatcher,
  options: ServeOptions = {},
): Promise<BrowserHost> {
  // An empty host would mean every interface to Node.
  const [host, port] = [options.host || '127.0.0.1', options.port ?? 0];
  const gate = new Gate(host);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const server = createServer((request, response) => void answerPage(gate, request, response));
  let onVisit!: () => void;
  const visited = new Promise<void>((resolve) => (onVisit = resolve));

  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    const { path, query } = targetOf(request);
    const refusal = path === '/api' ? gate.refuseApi(request, query.get('token')) : NOT_FOUND;
    if (refusal) {
      const statusLine = `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`;
      stream.end(`${statusLine}\r\nConnection: close\r\n\r\n${refusal.reason}`, () =>
        stream.destroy(),
      );
      return;
    }
    onVisit();
    sockets.handleUpgrade(request, stream, head, (socket) =>
      serveChannel(socketChannel(socket), engine),
    );
  });

  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    throw listenError(cause, host, port);
  }
  return {
    url: `http://${addressFor(host)}:${(server.address() as AddressInfo).port}/?token=${gate.token}`,
    visited,
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}

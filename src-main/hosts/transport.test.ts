import { MessageChannel } from 'node:worker_threads';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { type Dispatcher, serveChannel } from '../api/connection.js';
import { untilCancelled } from '../api/define.js';
import { Engine } from '../api/engine.js';
import { ApiClient, type CallOptions } from '../api/wire/client.js';
import { decodeMessage, encodeMessage } from '../api/wire/codec.js';
import { SpectrabenchError } from '../platform/errors.js';
import { VERSION } from '../platform/package.js';
import { startBrowserHost } from './browser/server.js';
import { portChannel } from './electron/port.js';
import { connectSocket } from './testing/socket-client.js';

async function overSocket(engine: Dispatcher) {
  const host = await startBrowserHost(engine);
  onTestFinished(() => host.close());
  const { socket, client } = await connectSocket(host.url);
  return { client, hangUp: () => socket.close() };
}

async function overPort(engine: Dispatcher) {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  const mainPort = {
    postMessage: (message: unknown) => port1.postMessage(message),
    on: (event: string, listener: any) => port1.addEventListener(event, listener),
    start: () => port1.start(),
    close: () => port1.close(),
  };
  serveChannel(portChannel(mainPort), engine);
  const client = new ApiClient({
    send: (message) => port2.postMessage(new Uint8Array(encodeMessage(message))),
    listen(onMessage, onClose) {
      port2.on('message', (bytes) => onMessage(decodeMessage(bytes) as any)).on('close', onClose);
    },
  });
  return { client, hangUp: () => port2.close() };
}

describe.each([
  ['a WebSocket', overSocket],
  ['a message port', overPort],
])('the API over %s', (_name, connect) => {
  async function serve(run: (input: any, options: Required<CallOptions>) => unknown) {
    const { client, hangUp } = await connect({
      dispatch: async (_command, input, options) => run(input, options as any),
    });
    const call = (input?: unknown, options?: CallOptions) =>
      client.call('any' as any, input as never, options as any);
    return { call, hangUp };
  }

  it('carries typed arrays, bigints and NaN both ways', async () => {
    const { call } = await serve((input) => input);
    const value = {
      frame: Uint16Array.of(9, 1, 65535, 3).subarray(1, 3),
      spectrum: Float32Array.of(0.5, NaN, -Infinity),
      nested: [{ time: 2n ** 60n, name: 'µm', gap: NaN, none: null }],
    };
    expect(await call(value)).toEqual(value);
  });

  it('sends only the part of a buffer that a view shows, also of shared memory', async () => {
    const ring = new Uint16Array(new SharedArrayBuffer(2 ** 20)).fill(7);
    const { call } = await serve(() => ring.subarray(10, 13));
    const line = (await call()) as Uint16Array;
    expect([...line]).toEqual([7, 7, 7]);
    expect(line.buffer).toBeInstanceOf(ArrayBuffer);
    expect(line.buffer.byteLength).toBeLessThan(1000);
  });

  it('reports an error with its kind and field', async () => {
    const { call } = await serve(() => {
      throw new SpectrabenchError('input', 'Too bright', { field: 'camera.gain' });
    });
    const report = { kind: 'input', message: 'Too bright', field: 'camera.gain' };
    await expect(call()).rejects.toMatchObject(report);
  });

  it('passes on progress and warnings, and cancels', async () => {
    const { call } = await serve(async (_input, options) => {
      options.onProgress(0.25, 'reading');
      options.onWarning('guessed');
      await untilCancelled(options);
      options.signal.throwIfAborted();
    });
    const [stop, onProgress] = [new AbortController(), vi.fn()];
    const running = call({}, { signal: stop.signal, onProgress, onWarning: () => stop.abort() });
    await expect(running).rejects.toMatchObject({ kind: 'cancelled' });
    expect(onProgress).toHaveBeenCalledWith(0.25, 'reading');
  });

  it('gives a client that is behind only the newest update', async () => {
    const { call } = await serve(async (_input, options) => {
      for (let frame = 0; frame < 1000; frame++) options.onUpdate(frame);
      await untilCancelled(options);
    });
    const [stop, seen] = [new AbortController(), [] as unknown[]];
    await call(
      {},
      { signal: stop.signal, onUpdate: (frame) => seen.push(frame) > 1 && stop.abort() },
    );
    expect(seen).toEqual([0, 999]);
  });

  it('stops the work of a client that leaves', async () => {
    const stopped = vi.fn();
    const { call, hangUp } = await serve((_input, options) => {
      options.onWarning('started');
      return untilCancelled(options).then(stopped);
    });
    await expect(call({}, { onWarning: hangUp })).rejects.toThrow('connection to the engine');
    await vi.waitFor(() => expect(stopped).toHaveBeenCalled(), 60_000);
  });

  it('reaches the engine, which checks names and inputs', async () => {
    const engine = new Engine();
    onTestFinished(() => engine.close());
    const { client } = await connect(engine);
    expect((await client.call('app.about', {})).version).toBe(VERSION);
    await expect(client.call('app.constructor' as any, {} as never)).rejects.toThrow('no command');
    await expect(client.call('app.loadState', { key: '../x' })).rejects.toMatchObject({
      field: 'key',
    });
  });
});

import { once } from 'node:events';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { runCli, temporaryFolder } from '../../../test-support/index.js';
import { startServer } from '../../../test-support/server.js';
import { connectSocket } from '../testing/socket-client.js';
import { startBrowserHost } from './server.js';

async function start() {
  const host = await startBrowserHost({ dispatch: async () => 'answer' });
  onTestFinished(() => host.close());
  return host.url;
}

async function request(url: string, path: string, headers = {}) {
  const [response] = await once(get(url, { path, headers, agent: false }), 'response');
  return response.resume();
}

it('binds loopback and serves the window under a content security policy', async () => {
  const url = await start();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[\w-]{32}$/);
  const { statusCode, headers } = await request(url, '/');
  expect(statusCode).toBe(200);
  expect(headers['content-security-policy']).toContain("script-src 'self';");
});

it('serves nothing but the window', async () => {
  const url = await start();
  for (const path of ['/package.json', '/assets/../../main/cli.js', '/assets/%2e%2e/index.html']) {
    expect((await request(url, path)).statusCode).toBe(404);
  }
});

it('refuses a missing or wrong token', async () => {
  const url = await start();
  await expect(connectSocket(url.replace(/token=.*/, ''))).rejects.toThrow('401');
  const token = new URL(url).searchParams.get('token')!;
  const another = new URL(await start()).searchParams.get('token')!;
  for (const wrong of ['', token.slice(0, -1), `${token}a`, 'é'.repeat(32), another]) {
    await expect(connectSocket(url.replace(token, wrong))).rejects.toThrow('401');
  }
  expect(await (await connectSocket(url)).client.call('app.about', {})).toBe('answer');
});

it('refuses a foreign Origin or Host, token or not', async () => {
  const url = await start();
  for (const origin of ['http://elsewhere.example', 'http://127.0.0.1:1', 'null']) {
    await expect(connectSocket(url, { origin })).rejects.toThrow('403');
    expect((await request(url, '/', { origin })).statusCode).toBe(403);
  }
  const headers = { host: 'elsewhere.example' };
  await expect(connectSocket(url, { headers })).rejects.toThrow('403');
  expect((await request(url, '/', headers)).statusCode).toBe(403);
  const { client } = await connectSocket(url, { origin: new URL(url).origin });
  expect(await client.call('app.about', {})).toBe('answer');
});

it.each([
  ['an oversized message', Buffer.alloc(64 * 2 ** 20 + 1), 1009],
  ['a message that is not CBOR', Buffer.from([0x9b, 0xff, 0xff]), 1007],
])('closes the socket on %s, and goes on serving', async (_what, message, code) => {
  const url = await start();
  const { socket } = await connectSocket(url);
  const closed = new Promise((done) => socket.on('close', done));
  socket.send(message);
  expect(await closed).toBe(code);
  expect(await (await connectSocket(url)).client.call('app.about', {})).toBe('answer');
});

it('reaches no file outside its root, on any thread', async () => {
  const top = temporaryFolder();
  const [root, outside] = [join(top, 'root'), join(top, 'root-private')];
  for (const folder of [root, outside]) {
    mkdirSync(folder);
    const header = 'ENVI\nsamples=1\nlines=1\nbands=2\ndata type=1\ninterleave=bip\n';
    writeFileSync(join(folder, 'cube.hdr'), header);
    writeFileSync(join(folder, 'cube.img'), 'ab');
  }
  symlinkSync(outside, join(root, 'link'));
  const server = await startServer(['serve', '--root', root]);
  onTestFinished(async () => void (await server.stop()));
  const { client } = await connectSocket(server.url);
  const denied = { kind: 'denied' };

  const listing = await client.call('app.listFolder', {});
  expect(listing.entries.map(({ name }) => name)).toEqual(['cube.hdr', 'cube.img']);
  expect(listing.parent).toBeUndefined();
  expect(await client.call('cube.info', { path: 'cube.hdr' })).toMatchObject({ bands: 2 });
  for (const path of [outside, '../root-private', 'link']) {
    await expect(client.call('app.listFolder', { path })).rejects.toMatchObject(denied);
    const reading = client.call('cube.info', { path: `${path}/cube.hdr` });
    await expect(reading).rejects.toMatchObject(denied);
    const writing = client.call('cube.convert', { input: 'cube.hdr', output: `${path}/out.nc` });
    await expect(writing).rejects.toMatchObject(denied);
  }
  expect(readdirSync(outside)).toEqual(['cube.hdr', 'cube.img']);
});

// Other systems always have a display, and would open a browser.
it.runIf(process.platform === 'linux')(
  'serves a browser where there is no display, and says so',
  async () => {
    const server = await startServer([]);
    expect((await request(server.url, '/')).statusCode).toBe(200);
    expect(await server.stop()).toBe(0);
    expect(server.log()).toContain('There is no display');
  },
);

it('names a port that is in use', async () => {
  const { status, stderr } = await runCli(['serve', '--port', new URL(await start()).port]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('that port is in use')]);
});

// No test runs Electron's own installer: each has a stand-in package that reaches loopback at most.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { electronRuntime } from './electron-runtime.js';

/** Like the real package, it installs in a second process, and then gives a path or a vague error. */
const INDEX = `
  const { status } = require('child_process').spawnSync(process.execPath, [__dirname + '/install.js'], { stdio: 'inherit' });
  if (status !== 0) throw new Error('Electron failed to install correctly.');
  module.exports = __filename;`;

function withInstaller(work: string) {
  const folder = temporaryFolder();
  const own = join(folder, 'node_modules', 'electron');
  mkdirSync(own, { recursive: true });
  writeFileSync(join(own, 'index.js'), INDEX);
  const installer = `(async () => { ${work} })().catch((error) => { console.error(error.stack); process.exit(1); });`;
  writeFileSync(join(own, 'install.js'), installer);
  return folder;
}

it('gives the runtime once it is installed', () => {
  const folder = withInstaller("console.log('Downloading');");
  const path = join(folder, 'node_modules', 'electron', 'index.js');
  expect(electronRuntime(folder)).toEqual({ path });
});

it('names the cause behind "fetch failed"', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  const { problem } = electronRuntime(withInstaller(`await fetch('http://127.0.0.1:${port}/');`));
  expect(problem).toMatch(new RegExp(`ECONNREFUSED 127.0.0.1:${port}.*HTTPS_PROXY`));
});

it.each([
  ['Response code 403 (Forbidden) for the archive', 'ELECTRON_MIRROR'],
  ['self-signed certificate [SELF_SIGNED_CERT_IN_CHAIN]', 'NODE_EXTRA_CA_CERTS'],
  ['ENOSPC: no space left on device, write', 'Make room'],
  ['EACCES: permission denied, mkdir dist', 'a user who may write'],
])('passes on "%s", with advice', (message, advice) => {
  const { problem } = electronRuntime(withInstaller(`throw new Error('${message}');`));
  expect(problem).toContain(`could not be downloaded: ${message}.`);
  expect(problem).toContain(advice);
});

it('gives up on a download that stalls', () => {
  const folder = withInstaller('await new Promise((done) => setTimeout(done, 2000));');
  expect(electronRuntime(folder, 200).problem).toContain('not done after 0.2 s');
});

it('says so when the package is absent, as in an installed copy', () => {
  const folder = temporaryFolder();
  expect(electronRuntime(folder)).toEqual({
    problem: 'Electron is not part of this installation.',
  });
});

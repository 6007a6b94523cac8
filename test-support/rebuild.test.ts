import { mkdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'vite';
import { expect, it } from 'vitest';
import { isAddonStale, isBundleStale, recordSources } from '../scripts/fresh.js';
import { temporaryFolder } from './index.js';

function write(folder: string, name: string, text = '') {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
}

it('knows a stale bundle by the content of the files that went into it', async () => {
  const root = temporaryFolder();
  write(root, 'entry.ts', "import { one } from './part.js'; console.log(one);");
  write(root, 'part.ts', 'export const one = 1;');
  const isStale = () => isBundleStale('main', root);
  expect(isStale()).toBe(true);
  const options = { ssr: 'entry.ts', ssrEmitAssets: true, outDir: 'out/main' };
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [recordSources(root)],
    build: options,
  });
  write(root, 'part.test.ts');
  expect(isStale()).toBe(false);
  write(root, 'part.ts', 'export const one = 2;');
  expect(isStale()).toBe(true);
  write(root, 'part.ts', 'export const one = 1;');
  expect(isStale()).toBe(false);
  write(root, 'package-lock.json');
  expect(isStale()).toBe(true);
});

it('knows a stale addon by a source that is newer, or gone', () => {
  const native = temporaryFolder();
  const sources = ['binding.gyp', 'kernels/sum.h', 'bindings/sum.cpp'];
  const setTime = (name: string, seconds: number) =>
    utimesSync(join(native, name), seconds, seconds);
  for (const name of sources) write(native, name);
  expect(isAddonStale(native)).toBe(true);
  for (const name of [...sources, 'kernels', 'bindings']) setTime(name, 1000);
  write(native, 'build/Release/spectrabench.node');
  setTime('build/Release/spectrabench.node', 2000);
  expect(isAddonStale(native)).toBe(false);
  setTime('kernels/sum.h', 3000);
  expect(isAddonStale(native)).toBe(true);
  rmSync(join(native, 'kernels/sum.h'));
  expect(isAddonStale(native)).toBe(true);
});

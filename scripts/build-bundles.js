// Builds those of the named bundles that are stale. electron-vite's own command builds all three.
import { join } from 'node:path';
import { resolveConfig } from 'electron-vite';
import { build } from 'vite';
import { withLock } from './build-lock.js';
import { isBundleStale } from './fresh.js';
import { projectFolder } from './run.js';

const named = /** @type {import('./fresh.js').Bundle[]} */ (process.argv.slice(2));
const onWait = () => console.error('Waiting for another build of out/…');

await withLock(join(projectFolder, '.cache', 'bundling'), onWait, async () => {
  process.env.NODE_ENV_ELECTRON_VITE = 'production';
  const { config } = await resolveConfig({ logLevel: 'warn' }, 'build', 'production');
  for (const bundle of named.filter((each) => isBundleStale(each))) {
    console.error(`Rebuilding out/${bundle}…`);
    await build(config?.[bundle]);
  }
}).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});

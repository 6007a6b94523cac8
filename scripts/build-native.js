// Builds the addon, compiling only what changed, or with `--afresh` everything.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { withLock } from './build-lock.js';
import { nativeFolder, nativeSources } from './native-sources.js';

const buildFolder = join(nativeFolder, 'build');
const stampPath = join(buildFolder, 'configured-for');
const isFirstUse = process.argv.includes('--first-use');

/** @type {Partial<Record<NodeJS.Platform, string>>} */
const TOOLS = {
  linux: 'Python 3, make and g++ 12 or later (on Debian: apt install python3 make g++)',
  darwin: "Xcode's command line tools, 15 or later (xcode-select --install)",
  win32: 'Python 3 and Visual Studio 2022 or its Build Tools, with "Desktop development with C++"',
};

/** @param {string[]} args @returns {Promise<void>} */
function nodeGyp(...args) {
  const script = createRequire(import.meta.url).resolve('node-gyp/bin/node-gyp.js');
  const command = [script, ...args, '--directory', nativeFolder, '--loglevel', 'error'];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, command, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      if (!error) return resolve();
      if (error.signal) return reject(new Error('The build was stopped.'));
      const tools = TOOLS[process.platform] ?? 'Python 3 and a C++20 compiler';
      reject(new Error(`${stdout}${stderr}The addon did not build. It needs ${tools}.`));
    });
  });
}

async function build() {
  // Ctrl+C reaches node-gyp too, whose end then frees the lock.
  process.once('SIGINT', () => undefined);
  if (process.argv.includes('--afresh')) {
    for (const path of [stampPath, join(buildFolder, 'Release')]) {
      rmSync(path, { recursive: true, force: true });
    }
  }
  const stamp = [
    nativeFolder,
    process.version,
    ...nativeSources(),
    readFileSync(join(nativeFolder, 'binding.gyp'), 'utf8'),
  ].join('\n');
  if (!existsSync(stampPath) || readFileSync(stampPath, 'utf8') !== stamp) {
    // Node's installers ship its headers, except on Windows; using them spares a download.
    const prefix = join(process.execPath, '..', '..');
    const hasHeaders = existsSync(join(prefix, 'include', 'node', 'common.gypi'));
    await nodeGyp('configure', ...(hasHeaders ? ['--nodedir', prefix] : []));
    writeFileSync(stampPath, stamp);
  }
  await nodeGyp('build', '--jobs', 'max');
}

// binding.gyp calls `node`, which a scheduled job may not have on its PATH.
process.env.PATH = [process.env.PATH, dirname(process.execPath)].join(delimiter);

try {
  let hasWaited = false;
  const onWait = () => {
    hasWaited = true;
    console.error('Waiting for another build of the native addon…');
  };
  await withLock(join(buildFolder, 'building'), onWait, () => {
    if (isFirstUse && !hasWaited)
      console.error('Building the native addon, once. It takes a few minutes…');
    return build();
  });
} catch (error) {
  const { code, message } = /** @type {NodeJS.ErrnoException} */ (error);
  const isDenied = ['EACCES', 'EPERM', 'EROFS'].includes(code ?? '');
  console.error(
    isDenied ? `Only a user who may write in ${nativeFolder} can build the addon.` : message,
  );
  process.exitCode = 1;
}

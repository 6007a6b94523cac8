import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, it, onTestFinished } from 'vitest';
import { describeWith, projectPath, runPython, temporaryFolder } from '../../test-support/index.js';
import { isHeld, lockFiles, refuseHeld } from './lock.js';

const HELD = { kind: 'denied', message: expect.stringContaining('is being recorded or changed') };

function files(...names: string[]) {
  const folder = temporaryFolder();
  for (const name of names) writeFileSync(join(folder, name), name);
  return (name: string) => join(folder, name);
}

async function held(paths: string[]) {
  const lock = await lockFiles(paths);
  onTestFinished(() => lock.release());
  return lock;
}

const holderScript = (path: string) => `
  const addon = require(${JSON.stringify(process.env.SPECTRABENCH_ADDON || projectPath('native/build/Release/spectrabench.node'))});
  require('node:fs/promises').open(${JSON.stringify(path)}).then((file) => {
    addon.call('takeLock', { descriptor: file.fd, answer: new Uint8Array(1) });
    setInterval(() => file, 1000);
    console.log('taken');
  });`;

it('refuses a second holder under any name of the file, until it is released', async () => {
  const at = files('scan');
  linkSync(at('scan'), at('hard'));
  symlinkSync(at('scan'), at('soft'));
  const lock = await held([at('scan')]);
  for (const name of ['scan', 'hard', 'soft']) {
    await expect(lockFiles([at(name)])).rejects.toMatchObject(HELD);
    await expect(refuseHeld([at('absent'), at(name)])).rejects.toMatchObject(HELD);
  }
  await lock.release();
  expect(await isHeld(at('hard'))).toBe(false);
});

it('lets the file be read and written, and follows it through a rename', async () => {
  const at = files('scan');
  await held([at('scan')]);
  writeFileSync(at('scan'), ' grows', { flag: 'a' });
  expect(readFileSync(at('scan'), 'utf8')).toBe('scan grows');
  renameSync(at('scan'), at('moved'));
  expect([await isHeld(at('scan')), await isHeld(at('moved'))]).toEqual([false, true]);
});

it('takes all files or none, and passes over absent and repeated ones', async () => {
  const at = files('header', 'data');
  await held([at('data'), at('absent'), at('.'), at('data')]);
  await expect(lockFiles([at('header'), at('data')])).rejects.toMatchObject(HELD);
  expect(await isHeld(at('header'))).toBe(false);
});

it('never has two holders at once', async () => {
  const at = files('scan');
  const tries = await Promise.allSettled(Array.from({ length: 6 }, () => held([at('scan')])));
  expect(tries.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
});

it('ends with a process that is killed', async () => {
  const at = files('scan');
  const child = spawn(process.execPath, ['-e', holderScript(at('scan'))]);
  onTestFinished(() => void child.kill());
  await once(child.stdout, 'data');
  await expect(lockFiles([at('scan')])).rejects.toMatchObject(HELD);
  child.kill('SIGKILL');
  await once(child, 'exit');
  await expect.poll(() => isHeld(at('scan'))).toBe(false);
});

it('ends with a thread that is ended', async () => {
  const at = files('scan');
  const worker = new Worker(holderScript(at('scan')), { eval: true, stdout: true });
  await once(worker.stdout, 'data');
  expect(await isHeld(at('scan'))).toBe(true);
  await worker.terminate();
  await expect.poll(() => isHeld(at('scan'))).toBe(false);
});

describeWith({ python: ['h5py'] }, 'beside HDF5', () => {
  it.runIf(process.platform === 'linux')('lets h5py read, and not write', async () => {
    const path = files()('scan.h5');
    runPython(`import h5py, sys\nh5py.File(sys.argv[1], 'w')['a'] = 7\nprint(0)`, path);
    await held([path]);
    const outcome = runPython(
      `import h5py, json, sys
with h5py.File(sys.argv[1], 'r') as file: value = int(file['a'][()])
try: h5py.File(sys.argv[1], 'r+'); refused = False
except OSError: refused = True
print(json.dumps([value, refused]))`,
      path,
    );
    expect(outcome).toEqual([7, true]);
  });
});

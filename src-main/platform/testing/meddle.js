// Loaded before the command line. It makes two commands meet where they change files: each waits at
// its first change until the other has come that far, then pauses before each change. It can also
// kill its process before a given change.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const { arrived, awaited, pausesMs, killAt } = JSON.parse(process.env.MEDDLE);
const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
const arrive = () => fs.mkdirSync(arrived, { recursive: true });
let changes = 0;

function beforeChange() {
  if (changes === 0) {
    arrive();
    while (!fs.existsSync(awaited)) sleep(2);
  }
  sleep(pausesMs[changes % pausesMs.length]);
  if (changes++ === killAt) process.kill(process.pid, 'SIGKILL');
}

function meddleWith(owner, name, applies = () => true) {
  const real = owner[name];
  owner[name] = (...args) => {
    if (applies(...args)) beforeChange();
    return real(...args);
  };
}

for (const name of ['rename', 'link', 'unlink', 'rm', 'writeFile', 'copyFile'])
  meddleWith(fs.promises, name);
meddleWith(fs, 'writeSync', (descriptor) => descriptor > 2);
syncBuiltinESMExports();
if (isMainThread) process.on('exit', arrive);

import { execFile } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { projectPath } from '../../../test-support/outside.js';

const PROGRAM = `
  const [library, camera, times] = process.argv.slice(1);
  const { readdirSync } = require('node:fs');
  const { setTimeout: sleep } = require('node:timers/promises');
  import(library).then(async ({ CaptureSession }) => {
    const [threads, megabytes] = [[], []];
    const session = new CaptureSession();
    const ended = () => new Promise((done) => process.once('worker', (one) => one.once('exit', done)));
    while (threads.length < Number(times)) {
      const threadEnded = ended();
      await session.open({ camera, level: camera === 'simulated' ? 4 : -1 });
      await session.average(2);
      await session.close();
      await Promise.all([threadEnded, sleep(200)]);
      gc();
      threads.push(readdirSync('/proc/self/task').length);
      megabytes.push(process.memoryUsage.rss() / 1e6);
    }
    console.log(JSON.stringify({ threads, megabytes }));
  });
`;

/** Opens, runs and closes a camera in a Linux process whose main thread loads no native code. */
export async function reopenOnThreads(camera: string, times: number, env: object = {}) {
  const library = pathToFileURL(projectPath('out', 'main', 'index.js')).href;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--expose-gc', '-e', PROGRAM, library, camera, String(times)],
    { timeout: 170_000, env: { ...process.env, ...env } },
  );
  return JSON.parse(stdout) as { threads: number[]; megabytes: number[] };
}

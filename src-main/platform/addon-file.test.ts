import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { withLock } from '../../scripts/build-lock.js';
import { describeWith, projectPath, runCli, temporaryFolder } from '../../test-support/index.js';

const ADDON = join('native', 'build', 'Release', 'spectrabench.node');

/** Stands in for the compiler: it chatters, and writes the real addon in two halves. */
const COMPILER = `
const fs = require('node:fs');
console.log('compiling');
fs.appendFileSync('runs', '.');
if (fs.existsSync('broken')) process.exit(1);
const addon = fs.readFileSync(${JSON.stringify(projectPath(ADDON))});
fs.writeFileSync(process.argv[2], addon.subarray(0, 20000));
setTimeout(() => fs.writeFileSync(process.argv[2], addon), 1000);
`;

/** The package as an install that runs no scripts leaves it. */
function unbuiltPackage() {
  const folder = join(temporaryFolder(), 'spectrabench');
  for (const part of ['package.json', 'bin', 'scripts', 'resources', join('out', 'main')]) {
    cpSync(projectPath(part), join(folder, part), { recursive: true });
  }
  symlinkSync(projectPath('node_modules'), join(folder, 'node_modules'));
  const native = (name: string) => join(folder, 'native', name);
  for (const name of ['kernels', 'bindings']) mkdirSync(native(name), { recursive: true });
  writeFileSync(native('compile.cjs'), COMPILER);
  const output = '<(PRODUCT_DIR)/spectrabench.node';
  const actions = [
    {
      action_name: 'compile',
      inputs: ['compile.cjs'],
      outputs: [output],
      action: ['node', 'compile.cjs', output],
    },
  ];
  writeFileSync(
    native('binding.gyp'),
    JSON.stringify({ targets: [{ target_name: 'addon', type: 'none', actions }] }),
  );
  const node = (...args: string[]) => promisify(execFile)(process.execPath, args, { cwd: folder });
  return {
    folder,
    native,
    node,
    runs: () => readFileSync(native('runs'), 'utf8').length,
    doctor: () => node(join('bin', 'spectrabench.js'), 'doctor', '--json'),
  };
}

const problemIn = (doctor: string) => JSON.parse(doctor).required[0].problem;

const THREADS = `
const { Worker } = require('node:worker_threads');
const source = "import('./out/main/index.js').then((library) => console.log(library.nativeRuntime().supported[0]))";
for (let count = 0; count < 2; count++) new Worker(source, { eval: true });
`;

describeWith({ system: 'unix' }, 'an addon that the install did not build', () => {
  it('is built once for the processes and threads that ask together, beside clean output', async () => {
    const { doctor, node, runs } = unbuiltPackage();
    const [threads, ...commands] = await Promise.all([node('-e', THREADS), doctor(), doctor()]);
    expect(threads.stdout).toBe('baseline\nbaseline\n');
    for (const { stdout } of commands) expect(JSON.parse(stdout).threads).toBeGreaterThan(0);
    expect([threads, ...commands].map(({ stderr }) => stderr).join()).toContain(
      'Building the native addon',
    );
    expect((await doctor()).stderr).toBe('');
    expect(runs()).toBe(1);
  });

  it('is tried once, before a capture starts its threads', async () => {
    const { native, node, runs } = unbuiltPackage();
    writeFileSync(native('broken'), '');
    const capture = ['capture', '--camera', 'simulated', '--lines', '2', '-o', 'scan.hdr'];
    const { stderr } = await node(join('bin', 'spectrabench.js'), ...capture).catch(
      (error) => error,
    );
    expect(stderr).toMatch(/error: .*The native addon is not at .* To build it, run/);
    expect(runs()).toBe(1);
  });

  it('is refused, if the build fails, with the command that then mends it', async () => {
    const { doctor, folder, native, node, runs } = unbuiltPackage();
    writeFileSync(native('broken'), '');
    const failure = () => doctor().catch((error) => error);
    const { stdout, stderr } = await failure();
    expect(runs()).toBe(1);
    expect(stderr).toMatch(/The addon did not build\. It needs .*(g\+\+|Xcode)/);
    rmSync(native('broken'));
    // As a copy from another machine would be.
    writeFileSync(join(folder, ADDON), 'not for this system');
    const [, script, flag] = /did not load .* run: node "(.*)" (\S+)/.exec(
      problemIn((await failure()).stdout),
    )!;
    expect(problemIn(stdout)).toContain(`run: node "${script}" ${flag}`);
    await node(script, flag);
    expect(JSON.parse((await doctor()).stdout).threads).toBeGreaterThan(0);
  });
});

it('names SPECTRABENCH_ADDON when that is at fault', async () => {
  const env = { SPECTRABENCH_ADDON: join(temporaryFolder(), 'absent.node') };
  expect(problemIn((await runCli(['doctor', '--json'], { env })).stdout)).toMatch(
    /is not at .*absent\.node\. Correct or unset SPECTRABENCH_ADDON/,
  );
});

it('gives the lock of a killed build to one at a time of those who wait', async () => {
  const lock = join(temporaryFolder(), 'building');
  mkdirSync(lock);
  writeFileSync(join(lock, '1'), '');
  const events: string[] = [];
  const work = async () => {
    events.push('start');
    // Longer than a dead holder is waited for.
    await new Promise((done) => setTimeout(done, 300));
    events.push('end');
  };
  await Promise.all([1, 2, 3].map(() => withLock(lock, () => events.push('wait'), work, 2)));
  expect(events.join(' ')).toBe('wait wait wait start end start end start end');
  expect(existsSync(lock)).toBe(false);
});

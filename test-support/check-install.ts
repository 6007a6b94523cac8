// Installs the package as a user would, from `npm pack` and from git, and uses it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import './no-broadcast.js';
import { projectPath } from './outside.js';
import { startServer } from './server.js';

const LIBRARY_USE = `
import type { Cube } from 'spectrabench';
import { openCube } from 'spectrabench/formats';
const cube: Cube = await openCube('radiance.nc');
// @ts-expect-error The types are real: a size is no string.
const wrong: string = cube.bands;
const means = await cube.mean('lines').toArray({ dtype: 'float32' });
console.log(JSON.stringify({ lines: cube.lines, lit: means.some((value: number) => value > 0), wrong }));
await cube.close();
`;

const SAVE_CALIBRATION = `
import { saveCalibration, saveCameraSettings, Twin, twinCalibration } from 'spectrabench';
const { settings, calibration } = twinCalibration(new Twin());
await saveCameraSettings(settings, 'twin/settings.json');
await saveCalibration(calibration, 'twin/calibration.nc');
`;

const top = mkdtempSync(join(tmpdir(), 'spectrabench-install-'));
process.env.SPECTRABENCH_HOME = join(top, 'state');
process.env.SPECTRABENCH_DATA = join(top, 'data');
// `npm run` points these at the checkout.
for (const name of ['npm_config_local_prefix', 'npm_package_json']) delete process.env[name];

const run = (cwd: string, program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

async function check(name: string, source: string, ...flags: string[]) {
  const folder = join(top, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  const quietly = ['--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
  run(folder, 'npm', 'install', source, ...quietly, ...flags);
  const program = join(folder, 'node_modules', '.bin', 'spectrabench');
  const command = (words: string) =>
    JSON.parse(run(folder, program, ...words.split(' '), '--json'));

  assert.ok(command('doctor').threads >= 1);
  assert.equal(command('capture --camera simulated --level -1 --lines 8 -o raw.hdr').lines, 8);
  run(folder, process.execPath, '--input-type=module', '-e', SAVE_CALIBRATION);
  const calibration = '--settings twin/settings.json --calibration twin/calibration.nc';
  assert.equal(command(`process raw.hdr ${calibration} --level 4 -o radiance.nc`).lines, 8);

  writeFileSync(join(folder, 'use.ts'), LIBRARY_USE);
  const tsc = projectPath('node_modules', 'typescript', 'bin', 'tsc');
  const types = ['--types', 'node', '--typeRoots', projectPath('node_modules', '@types')];
  const strictly = ['--strict', '--module', 'nodenext', '--target', 'esnext', ...types];
  execFileSync(process.execPath, [tsc, 'use.ts', ...strictly], { cwd: folder, stdio: 'inherit' });
  const { lines, lit } = JSON.parse(run(folder, process.execPath, 'use.js'));
  assert.deepEqual({ lines, lit }, { lines: 8, lit: true });

  const server = await startServer(['serve'], {}, program);
  try {
    const page = await (await fetch(server.url)).text();
    const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)![1], server.url));
    assert.match(await script.text(), /Workspaces/);
  } finally {
    await server.stop();
  }
  console.log(`Installed from ${name}: it captures, processes, serves its window and imports.`);
}

try {
  run(projectPath(), 'npm', 'pack', '--silent', '--pack-destination', top);
  const tarball = readdirSync(top).find((name) => name.endsWith('.tgz'))!;
  // As npm 12 does, which leaves the addon to be built on first use.
  await check('pack', join(top, tarball), '--ignore-scripts');
  const commit = run(projectPath(), 'git', 'rev-parse', 'HEAD').trim();
  await check('git', `git+${pathToFileURL(projectPath()).href.replace(/\/$/, '')}#${commit}`);
} finally {
  rmSync(top, { recursive: true, force: true });
}

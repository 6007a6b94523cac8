import { spawnSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  describeWith,
  projectPath,
  referencePath,
  runCli,
  temporaryFolder,
} from '../../test-support/index.js';
import { describeCube, openCube } from '../formats/index.js';
import { checkLoop, recordAndSignal, writeLoop } from './testing/kills.js';

const SMALL_TWIN = [
  '--driver-option',
  'rows=32',
  '--driver-option',
  'columns=120',
  '--buffer',
  '2',
];
const capture = (args: string[], env?: object) => runCli(['capture', ...args, '--json'], { env });

async function load(path: string) {
  const cube = await openCube(path, { planeAs: 'frame' });
  return cube.resolve({ dtype: 'float64', order: 'bip' }).finally(() => cube.close());
}

describe('spectrabench capture', () => {
  it('loops a cube, and protects both its source and an earlier recording', async () => {
    const folder = temporaryFolder();
    const args = [
      '--camera',
      await writeLoop(folder),
      '--lines',
      '30',
      '--fps',
      '2000',
      '--buffer',
      '1',
    ];
    const output = join(folder, 'scan.hdr');
    expect((await capture([...args, '-o', output])).json).toMatchObject({
      lines: 30,
      lost: 0,
      fps: expect.any(Number),
    });
    expect((await checkLoop(output)).lines).toBe(30);
    expect(await capture([...args, '-o', output])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('already exists'),
    });
    const onSource = await capture([...args, '--force', '-o', join(folder, 'loop.hdr')]);
    expect(onSource).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('what the camera reads'),
    });
    expect((await capture(['--camera', 'simulated', '-o', output])).status).toBe(2);
  });

  it('saves references that `reflectance` finds by itself', async () => {
    const folder = temporaryFolder();
    const [scan, result] = [join(folder, 'scan.hdr'), join(folder, 'reflectance.hdr')];
    const white = [
      '--driver-option',
      'light={"kind":"white"}',
      '--level',
      '2',
      '--auto-exposure',
      '--references',
    ];
    expect(
      (
        await capture([
          '--camera',
          'simulated',
          ...SMALL_TWIN,
          ...white,
          '--lines',
          '4',
          '-o',
          scan,
        ])
      ).json.warnings,
    ).toEqual([]);
    expect((await runCli(['reflectance', scan, '-o', result])).stderr).toBe('');
    const values = await (await load(result)).toArray({ dtype: 'float64' });
    expect(values.reduce((a, b) => a + b) / values.length).toBeCloseTo(1, 2);
  });

  it('opens a preset that release 0.1 stored', async () => {
    const home = temporaryFolder();
    cpSync(projectPath('test-support', 'stored', 'capture-presets-v1'), home, { recursive: true });
    const output = join(home, 'scan.hdr');
    const run = await capture(['--preset', 'Leaves', ...SMALL_TWIN, '--lines', '2', '-o', output], {
      SPECTRABENCH_HOME: home,
    });
    expect(run.stderr).toBe('');
    expect((await load(output)).header).toMatchObject({ samples: 8, bands: 44 });
  });

  it("keeps a preset's pixels when it is given another orientation", async () => {
    const home = temporaryFolder();
    cpSync(projectPath('test-support', 'stored', 'capture-presets-v1'), home, { recursive: true });
    const output = join(home, 'scan.hdr');
    const turned = ['--orientation', 'down', '--level', '-1', '--wavelength-polynomial', '400,1'];
    const flags = ['--preset', 'Leaves', ...SMALL_TWIN, ...turned, '--lines', '2', '-o', output];
    expect((await capture(flags, { SPECTRABENCH_HOME: home })).stderr).toBe('');
    const { samples, bands, wavelengthsNm } = (await load(output)).header;
    expect([samples, bands, wavelengthsNm![0]]).toEqual([44, 8, 408.5]);
  });

  // On Windows a signal from another program only kills.
  it.skipIf(process.platform === 'win32')('finishes the file on Ctrl+C', async () => {
    const folder = temporaryFolder();
    const output = join(folder, 'scan.hdr');
    const { status, stdout } = await recordAndSignal(await writeLoop(folder), output, 'SIGINT', 0);
    expect([status, JSON.parse(stdout).lines]).toEqual([0, (await checkLoop(output)).lines]);
    expect(existsSync(join(folder, 'scan.png'))).toBe(true);
    expect((await describeCube(output)).recording?.state).toBe('finished');
  });

  it.each(['hdr', 'nc'])('leaves a whole .%s file after a kill', async (extension) => {
    const folder = temporaryFolder();
    const output = join(folder, `scan.${extension}`);
    await recordAndSignal(await writeLoop(folder), output, 'SIGKILL', 130);
    const { lines } = await checkLoop(output);
    expect(lines).toBeGreaterThan(0);
    expect((await runCli(['info', output])).stdout).toContain(
      `Recording     was cut off before it was finished: it holds ${lines} line`,
    );
    expect((await runCli(['info', output, '--json'])).json).toMatchObject({
      recording: { state: 'interrupted' },
      warnings: expect.arrayContaining([expect.stringContaining('was cut off')]),
    });
  });
});

describeWith({ system: 'unix', programs: ['bash'] }, 'a disk that takes no more', () => {
  it.each(['hdr', 'nc'])(
    'ends a .%s recording with the cause, and keeps its lines',
    async (extension) => {
      const folder = temporaryFolder();
      const output = join(folder, `scan.${extension}`);
      const command = [
        process.execPath,
        projectPath('bin', 'spectrabench.js'),
        'capture',
        '--camera',
        await writeLoop(folder),
      ];
      const args = ['--lines', '100000', '--fps', '1000', '--buffer', '2', '-o', output];
      const run = spawnSync(
        'bash',
        ['-c', 'ulimit -f 1000; exec "$@"', 'bash', ...command, ...args],
        { encoding: 'utf8' },
      );
      const { lines } = await checkLoop(output);
      expect(lines).toBeGreaterThan(50);
      expect(run.status).toBe(1);
      expect((await describeCube(output)).recording?.state).toBe('disk_full');
      expect(run.stderr).toMatch(new RegExp(`(disk|too large).*Until then: ${lines} lines`));
    },
  );
});

describeWith({ reference: true }, 'replay of reference frames', () => {
  it('gives OpenHSI’s level 2 counts, live', async () => {
    const file = (name: string) => referencePath('openhsi', 'mono12', name);
    const output = join(temporaryFolder(), 'scan.nc');
    const files = ['--settings', file('settings.json'), '--calibration', file('calibration.nc')];
    await capture([
      '--camera',
      `replay:${file('raw.nc')}`,
      ...files,
      '--level',
      '2',
      '--lines',
      '12',
      '--buffer',
      '2',
      '-o',
      output,
    ]);
    expect(await (await load(output)).toArray()).toEqual(
      await (await load(file('level2.nc'))).toArray(),
    );
  });

  it('plays a real frame', async () => {
    const source = `${referencePath('openhsi', 'real', 'prototype', 'frames.nc')}#HgAr_pic`;
    const output = join(temporaryFolder(), 'scan.hdr');
    await capture(['--camera', `replay:${source}`, '--lines', '2', '--buffer', '1', '-o', output]);
    const [recorded, frame] = [await load(output), await load(source)];
    expect(recorded.shape).toEqual({ lines: 2, samples: 772, bands: 2064 });
    expect(
      await recorded
        .slice({ lines: 1 })
        .sub(frame)
        .max(['lines', 'samples', 'bands'])
        .toArray({ dtype: 'float64' }),
    ).toEqual(Float64Array.of(0));
    expect(await recorded.spectrum(1, 400)).toEqual(await frame.spectrum(0, 400));
  });
});

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { describeWith, runCli, temporaryFolder } from '../../../../test-support/index.js';
import { allocateFrame } from '../../camera.js';
import { listCameras, openCamera } from '../../registry.js';
import { settingValues } from '../../settings.js';
import { describeConformance } from '../../testing/conformance.js';
import { frameOf, opened, takeFrames } from '../testing/frames.js';

describeWith({ system: 'unix', programs: ['cc'] }, 'Ximea, against a stand-in for xiAPI', () => {
  let folder: string;
  const flag = () => join(folder, 'unplugged');
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'spectrabench-xiapi-'));
    const library = join(folder, 'libm3api.so');
    const source = join(import.meta.dirname, '..', 'testing', 'fake-xiapi.c');
    execFileSync('cc', ['-shared', '-fPIC', '-Wall', '-Wextra', '-Werror', '-o', library, source]);
    Object.assign(process.env, { SPECTRABENCH_XIAPI: library, FAKE_UNPLUG: flag() });
  });
  afterEach(() => rmSync(flag(), { force: true }));
  afterAll(() => rmSync(folder, { recursive: true }));

  describeConformance('Ximea', () => openCamera('ximea'), {
    unplug: () => writeFileSync(flag(), ''),
  });

  it('is listed, and says why one does not open', async () => {
    const { cameras } = await listCameras({ drivers: ['ximea'] });
    expect(cameras).toMatchObject([{ spec: 'ximea:XI0042', serial: 'XI0042' }]);
    await expect(openCamera('ximea:7')).rejects.toThrow(/camera 7 did not open: it was not found/);
    await expect(openCamera('ximea', { settingsFile: { pixel_format: 'Mono12' } })).rejects.toThrow(
      /is Mono12; this camera offers XI_RAW16/,
    );
    await opened('ximea:XI0042');
    await expect(openCamera('ximea:XI0042')).rejects.toThrow('another program has it open');
  });

  it('is set as OpenHSI sets it: mirrored, binned along the slit, 12 bits, no gain', async () => {
    const camera = await opened('ximea', {
      settingsFile: {
        binxy: [2, 1],
        win_offset: [4, 16],
        win_resolution: [20, 32],
        pixel_format: 'XI_RAW16',
        exposure_ms: 2.009,
      },
    });
    expect(settingValues(camera.settings)).toMatchObject({ exposureMs: 2, gainDb: 0, binRows: 2 });
    expect(camera.format).toEqual({ rows: 20, columns: 32, dtype: 'uint16', bitDepth: 12 });
    const { frame, infos, numbers } = await takeFrames(camera, 11);
    expect(frame).toEqual(frameOf(20, 32, (row, column) => 100 * (row + 4) + 95 - 16 - column));
    expect(numbers.slice(7)).toEqual([7, 8, 10, 11]);
    expect(infos[0].temperatureC).toBe(41.25);
  });

  it('gives 8 bits unmirrored, on a software trigger', async () => {
    const camera = await opened('ximea', { driverOptions: { flip: false } });
    await camera.configure({ bitDepth: 8, trigger: 'Software' });
    const frame = allocateFrame(camera.format);
    await camera.start();
    expect(await camera.grab(frame, 5)).toBeUndefined();
    await camera.control!({ kind: 'trigger' });
    await camera.grab(frame, 5);
    expect([...frame]).toEqual(frameOf(64, 96, (row, column) => (100 * row + column) % 256));
  });

  it('records from the command line, and counts the frame that the cable lost', async () => {
    const output = join(temporaryFolder(), 'scan.hdr');
    const { json } = await runCli([
      'capture',
      '--camera',
      'ximea:XI0042',
      '--lines',
      '20',
      '-o',
      output,
      '--json',
    ]);
    expect(json).toMatchObject({ lines: 20, lost: 1 });
  });
});

import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FX10, fx10Manifest, fx10Path } from '../../src-main/capture/testing/fx10.js';
import { checkLoop, writeLoop } from '../../src-main/capture/testing/kills.js';
import { expect, needs } from '../support/index.js';
import { probeFlags, test, writeScan } from './lab.js';
import { STICK } from './wine.js';

const REPLAY = ['capture', '--camera', 'replay:loop.hdr', '--fps', '50', '--buffer', '8'];

const linesIn = (path: string) =>
  checkLoop(path).then(
    ({ lines }) => lines,
    () => 0,
  );

for (const extension of ['hdr', 'nc']) {
  const name = `première prise.${extension}`;

  test(`a .${extension} recording at a drive’s root holds every line`, async ({ lab }) => {
    await writeLoop(lab.folder);
    expect(
      await lab.run([...REPLAY, '--lines', '30', '-o', `E:\\${name}`, '--force']),
    ).toMatchObject({ lines: 30, lost: 0 });
    expect((await checkLoop(join(STICK, name))).lines).toBe(30);
    expect(existsSync(join(STICK, 'première prise.png'))).toBe(true);
  });

  test(`a .${extension} recording can be read but not replaced, and is whole after a kill`, async ({
    lab,
  }) => {
    await writeLoop(lab.folder);
    writeScan(lab.path('other'));
    const recording = lab.start([...REPLAY, '--until-stopped', '-o', name]);
    await recording.until(() => linesIn(lab.path(name)));
    const { lines } = await lab.run(['info', name]);
    expect(lines).toBeGreaterThan(0);
    for (const writer of [
      [...REPLAY, '--lines', '3'],
      ['convert', 'other.hdr'],
    ]) {
      expect(await lab.refusal([...writer, '-o', name.toUpperCase(), '--force'])).toContain(
        'is being recorded',
      );
    }
    await recording.kill();

    const kept = (await checkLoop(lab.path(name))).lines;
    expect(kept).toBeGreaterThanOrEqual(lines);
    expect((await lab.run(['info', name])).lines).toBe(kept);
    await lab.run([...REPLAY, '--lines', '3', '-o', name, '--force']);
    expect((await checkLoop(lab.path(name))).lines).toBe(3);
  });
}

test('Ctrl+C finishes a recording', async ({ lab }) => {
  await writeLoop(lab.folder);
  const recording = lab.start([...REPLAY, '--until-stopped', '-o', 'scan.hdr']);
  await recording.until(() => linesIn(lab.path('scan.hdr')));
  const { status, stdout } = await recording.kill('SIGINT');
  expect([status, JSON.parse(stdout).lines]).toEqual([0, await linesIn(lab.path('scan.hdr'))]);
});

test('an FX10’s counts, replayed spectrum-down, give the manifest’s reflectance and wavelengths', async ({
  lab,
}) => {
  needs({ reference: true });
  copyFileSync(fx10Path('scene', 'hdr'), lab.path('factory.hdr'));
  // Each frame as the sensor sends it: a row for each band.
  const size = `lines = ${FX10.lines}\nsamples = ${FX10.bands}\nbands = ${FX10.slit}`;
  const setting = [
    '--orientation',
    'down',
    '--wavelengths',
    'factory.hdr',
    '--lines',
    `${FX10.lines}`,
  ];
  for (const part of ['scene', 'dark', 'white'] as const) {
    copyFileSync(fx10Path(part, 'raw'), lab.path(`${part} frames.raw`));
    writeFileSync(
      lab.path(`${part} frames.hdr`),
      `ENVI\n${size}\ndata type = 12\ninterleave = bip\nbyte order = 0`,
    );
    await lab.run([
      'capture',
      '--camera',
      `replay:${part} frames.hdr`,
      ...setting,
      '-o',
      `${part}.hdr`,
    ]);
  }
  await lab.run([
    'reflectance',
    'scene.hdr',
    '--dark',
    'dark.hdr',
    '--white',
    'white.hdr',
    '-o',
    'réflectance.hdr',
  ]);

  const wanted = fx10Manifest();
  const found = await lab.run(['info', 'réflectance.hdr', '--stats', ...probeFlags(wanted.probes)]);
  expect(found).toMatchObject({ lines: FX10.lines, samples: FX10.slit, bands: FX10.bands });
  expect([found.wavelengthsNm[0], found.wavelengthsNm.at(-1)]).toEqual([
    wanted.wavelength_first_nm,
    wanted.wavelength_last_nm,
  ]);
  expect(found.sum / wanted.sum).toBeCloseTo(1, 6);
  expect(found.values).toEqual(wanted.probes.map(({ value }) => expect.closeTo(value, 6)));
});

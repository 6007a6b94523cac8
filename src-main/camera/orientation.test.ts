import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { describeOnEachIsa, runCli, temporaryFolder } from '../../test-support/index.js';
import { readCalibrationFrame } from '../calibration/frame-files.js';
import { capture } from '../capture/capture.js';
import { compileFor } from '../capture/acquisition/processing.js';
import { CaptureSession } from '../capture/session.js';
import { loadCalibration, loadCameraSettings } from '../correction/files/files.js';
import { correctCube } from '../correction/correct-cube.js';
import { Cube } from '../cube/cube.js';
import { openCube, writeCube } from '../formats/index.js';
import { conditionsOf } from './camera.js';
import { frameOf, opened, takeFrames } from './drivers/testing/frames.js';
import { ORIENTATIONS, parseOrientation, turnBetween, turnFrame, turnOf } from './orientation.js';
import { openCamera } from './registry.js';
import { replayCube } from './replay/camera.js';
import { describeConformance } from './testing/conformance.js';
import { reopenOnThreads } from './testing/reopen.js';
import { Twin } from './twin/twin.js';

/** What a sensor that lies this way shows of a frame of [slit][spectrum]. */
function asSensorSees(orientation: string, slit: number, bands: number, values: ArrayLike<number>) {
  const at = (sample: number, band: number) =>
    values[
      (/slit|both/.test(orientation) ? slit - 1 - sample : sample) * bands +
        (/spectrum|both/.test(orientation) ? bands - 1 - band : band)
    ];
  return orientation.startsWith('down')
    ? { rows: bands, columns: slit, values: frameOf(bands, slit, (row, column) => at(column, row)) }
    : { rows: slit, columns: bands, values: frameOf(slit, bands, at) };
}

const cubeOf = ({ rows, columns, values }: ReturnType<typeof asSensorSees>) =>
  Cube.fromArray(Uint16Array.from(values), { lines: 1, samples: rows, bands: columns });

describeOnEachIsa('turning a frame', () => {
  it.each([Uint8Array, Uint16Array, Float32Array, Float64Array])(
    'puts each value of %o in its place',
    (Type) => {
      for (const [slit, bands] of [
        [1, 1],
        [3, 2],
        [16, 32],
        [147, 35],
        [40, 131],
      ]) {
        const truth = Type.from(
          frameOf(slit, bands, (sample, band) => (sample * 31 + band * 7) % 251),
        );
        for (const orientation of ORIENTATIONS) {
          const { values, ...size } = asSensorSees(orientation, slit, bands, truth);
          const turned = turnFrame(turnOf(orientation), { ...size, data: Type.from(values) });
          expect(turned, orientation).toEqual({ rows: slit, columns: bands, data: truth });
        }
      }
    },
  );
});

it('gets from any orientation that was recorded to any that is wanted', () => {
  const sensor = { rows: 2, columns: 3, data: Uint8Array.of(1, 2, 3, 4, 5, 6) };
  for (const done of ORIENTATIONS) {
    for (const wanted of ORIENTATIONS) {
      const twice = turnFrame(turnBetween(done, wanted), turnFrame(turnOf(done), sensor));
      expect(twice).toEqual(turnFrame(turnOf(wanted), sensor));
    }
  }
});

it('reads an orientation however it is written, and refuses half of one', () => {
  expect(ORIENTATIONS.map(parseOrientation)).toEqual(ORIENTATIONS);
  expect(parseOrientation('Mirror spectrum, DOWN, mirror_slit')).toBe('down+mirror-both');
  for (const text of ['', 'up', 'across+down', 'down+mirror', 'mirror-slit', 'down+slit'])
    expect(() => parseOrientation(text), text).toThrow('across or down');
});

describe.each(ORIENTATIONS)('a camera that lies %s', (orientation) => {
  const truth = frameOf(24, 18, (sample, band) => 100 * sample + 2 * band);
  const open = () => replayCube(cubeOf(asSensorSees(orientation, 24, 18, truth)), { orientation });
  if (orientation.includes('slit')) describeConformance('Replay', open);

  it('crops and bins along the slit and the spectrum', async () => {
    const camera = await open();
    onTestFinished(() => camera.close());
    expect((await takeFrames(camera)).frame).toEqual(truth);
    const wanted = { crop: [[4, 11] as const], bandRanges: [[6, 11] as const], binColumns: 2 };
    const applied = await camera.configure(wanted);
    const [first, last] = applied.bandRanges![0];
    expect([first <= 6, last >= 11, last - first < 8]).toEqual([true, true, true]);
    expect(applied).toMatchObject({ crop: [[4, 11]], binRows: 1, binColumns: 2 });
    expect((await takeFrames(camera)).frame).toEqual(
      frameOf(
        8,
        (last + 1 - first) / 2,
        (row, band) => 100 * (4 + row) + 2 * (first + 2 * band) + 1,
      ),
    );
    expect(conditionsOf(camera)).toMatchObject({ orientation, binning: [1, 2] });
    await expect(camera.configure({ crop: [[30, 40]] })).rejects.toThrow(/^Slit crop .* 0-23/);
  });
});

it("mirrors the simulated camera's wavelengths and calibration with its frames", async () => {
  const camera = await opened('simulated', { driverOptions: { rows: 65, columns: 240 } });
  const { frame } = await takeFrames(camera);
  const corrected = async (orientation: string) => {
    await camera.configure({ orientation });
    const plan = compileFor(camera, { request: { level: 7 }, inputs: [] }, {})!;
    const values = plan.apply(Uint16Array.from(asSensorSees(orientation, 65, 240, frame).values));
    return { ...plan.output, values: Array.from(values), rawNm: camera.format.wavelengthsNm! };
  };
  const [plain, mirrored] = [await corrected('across'), await corrected('across+mirror-both')];
  expect(mirrored.rawNm).toEqual(plain.rawNm.toReversed());
  expect(mirrored.wavelengthsNm).toEqual(plain.wavelengthsNm!.map((nm) => expect.closeTo(nm, 3)));
  const { values } = asSensorSees('across+mirror-slit', plain.samples, plain.bands, plain.values);
  const worst = Math.max(...values.map((value, at) => Math.abs(mirrored.values[at] / value - 1)));
  expect(worst).toBeLessThan(1e-3);
});

it("keeps a webcam's own setting for the direction in step", async () => {
  const camera = await opened('webcam');
  const bandRanges = [
    [0, 3],
    [8, 11],
  ] as const;
  expect(await camera.configure({ spectrum: 'down', bandRanges })).toMatchObject({
    orientation: 'down',
    bandRanges,
  });
  expect(camera.format).toMatchObject({ rows: 640, columns: 8 });
  expect(await camera.configure({ orientation: 'across+mirror-slit' })).toMatchObject({
    spectrum: 'across',
  });
  expect(camera.format).toMatchObject({ rows: 480, columns: 640 });
});

it('calibrates from saved pictures, and turns later frames as the calibration says', async () => {
  const folder = temporaryFolder();
  const path = (name: string) => join(folder, name);
  const twin = new Twin({ rows: 48, columns: 600 });
  const lamp = twin.render({ light: { kind: 'lamp' }, noise: false });
  await writeCube(cubeOf(asSensorSees('down+mirror-slit', 48, 600, lamp)), path('lamp.hdr'));
  const words = ['calibrate', '--lamp', path('lamp.hdr'), '--orientation', 'down,mirror-slit'];
  expect(await runCli([...words, '-o', folder])).toMatchObject({ status: 0 });
  const files = { settingsFile: path('settings.json'), calibrationFile: path('calibration.nc') };
  const { conditions, wavelengthMap } = await loadCalibration(files.calibrationFile);
  expect(conditions).toMatchObject({ orientation: 'down+mirror-slit', frameSize: [48, 600] });
  expect(wavelengthMap!.data[20 * 600 + 300]).toBeCloseTo(twin.optics.wavelengthNm(20, 300), 0);
  expect(await loadCameraSettings(files.settingsFile)).toMatchObject({
    sensor_orientation: 'down+mirror-slit',
  });

  // Either file is enough, and what has been turned once is not turned again.
  const sources = [
    ['lamp', 'first', { calibrationFile: files.calibrationFile }],
    ['first', 'second', files],
  ] as const;
  for (const [source, name, given] of sources) {
    const output = path(`${name}.hdr`);
    await capture({ camera: `replay:${path(source)}.hdr`, ...given, lines: 1, output });
    const cube = await openCube(output);
    expect(await cube.toArray()).toEqual(lamp);
    await cube.close();
    const { data } = await readCalibrationFrame(output, { orientation: 'down+mirror-slit' });
    expect(data).toEqual(Float32Array.from(lamp));
  }

  const session = new CaptureSession();
  onTestFinished(() => session.close());
  await session.open({ camera: `replay:${path('lamp.hdr')}`, ...files, level: 1 });
  expect(session.status.warnings).toEqual([]);
  await session.configure({ orientation: 'down' });
  expect(session.status.warnings).toEqual([
    expect.stringContaining('orientation down+mirror-slit'),
  ]);
});

it("calibrates in the orientation of a settings file, and turns that file's window", async () => {
  const folder = temporaryFolder();
  const lamp = new Twin({ rows: 48, columns: 600 }).render({ light: { kind: 'lamp' } });
  const [frame, base] = [join(folder, 'lamp.hdr'), join(folder, 'base.json')];
  await writeCube(cubeOf(asSensorSees('down', 48, 600, lamp)), frame);
  const turned = { sensor_orientation: 'down', win_resolution: [48, 600], win_offset: [4, 100] };
  for (const [settings, ...flags] of [
    [{ win_resolution: [600, 48], win_offset: [100, 4] }, '--orientation', 'down'],
    [turned],
  ]) {
    writeFileSync(base, JSON.stringify(settings));
    const words = ['calibrate', '--lamp', frame, '--settings', base, '--force', '-o', folder];
    expect(await runCli([...words, ...(flags as string[])])).toMatchObject({ status: 0 });
    expect(await loadCameraSettings(join(folder, 'settings.json'))).toMatchObject(turned);
  }
});

it.each([
  ['down+mirror-slit', 'down', undefined, 'calibration was taken with orientation down,'],
  ['across+mirror-slit', undefined, undefined, 'does not say that its frames were mirrored'],
  ['down+mirror-slit', undefined, 'down', 'the settings are for down'],
  [undefined, 'down+mirror-slit', undefined, 'do not say that they were turned'],
  [undefined, 'down', 'down', undefined],
  ['across', undefined, undefined, undefined],
  ['down+mirror-slit', 'down+mirror-slit', 'down+mirror-slit', undefined],
])('corrects frames of %s by a calibration of %s and settings of %s', (...given) => {
  const [recorded, orientation, stated, warning] = given;
  const metadata: Record<string, string> = recorded ? { sensor_orientation: recorded } : {};
  const cube = Cube.fromArray(new Uint16Array(16), { lines: 1, samples: 4, bands: 4, metadata });
  const warnings: string[] = [];
  const { header } = correctCube(
    cube,
    {
      level: 1,
      settings: { row_slice: [1, 3], sensor_orientation: stated },
      calibration: {
        conditions: { orientation },
        smileShifts: new Int16Array(4),
        wavelengthsNm: Float64Array.of(400, 410, 420, 430),
      },
    },
    { onWarning: (text) => warnings.push(text) },
  );
  expect(warnings).toEqual(
    warning ? expect.arrayContaining([expect.stringContaining(warning)]) : [],
  );
  expect(header.metadata.sensor_orientation).toBe(recorded ?? stated);
});

it("labels corrected lines with the camera's orientation, not the settings file's", async () => {
  const cube = Cube.fromArray(new Uint16Array(16), { lines: 1, samples: 4, bands: 4 });
  const camera = await replayCube(cube, { orientation: 'across+mirror-slit' });
  onTestFinished(() => camera.close());
  const settings = { row_slice: [1, 3] as [number, number], sensor_orientation: 'across' };
  const plan = compileFor(camera, { request: { level: 0 }, settings, inputs: [] }, {});
  expect(plan!.output.metadata).toMatchObject({ sensor_orientation: 'across+mirror-slit' });
});

it('refuses an orientation that it does not know, by name', async () => {
  await expect(openCamera('simulated', { orientation: 'up' })).rejects.toMatchObject({
    field: 'orientation',
  });
});

it.runIf(process.platform === 'linux')(
  "keeps one pool of the addon's threads through many openings",
  async () => {
    const { threads } = await reopenOnThreads('simulated', 3, { SPECTRABENCH_THREADS: '4' });
    expect(threads).toEqual(Array(3).fill(threads[0]));
  },
);

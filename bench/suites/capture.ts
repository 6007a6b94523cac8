import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { twinCalibration } from '../../src-main/camera/twin/calibration.js';
import { twinSphereSpectrum } from '../../src-main/camera/twin/lights.js';
import { Twin, type TwinShot } from '../../src-main/camera/twin/twin.js';
import { checkLoop, recordAndSignal, writeLoop } from '../../src-main/capture/testing/kills.js';
import type { Calibration } from '../../src-main/correction/calibration.js';
import { saveCalibration, saveCameraSettings } from '../../src-main/correction/files/files.js';
import { Cube } from '../../src-main/cube/cube.js';
import { writeCube } from '../../src-main/formats/index.js';
import { Random } from '../../src-main/numerics/random.js';
import { median } from '../../src-main/numerics/statistics.js';
import {
  type Bench,
  measureCli,
  type ProcessRun,
  requireRoom,
  rounded,
  type Suite,
} from '../harness.js';
import { limitOf, writing } from '../limits.js';

const SOURCE_LINES = 32;
const TARGET_RATE = 1000;
/** A rate that is set is met to within the clock's jitter. */
const RATE_SLACK = 0.99;

type Run = ProcessRun<{ lines: number; lost: number; fps: number; bytes: number }>;

/** Writes 924 x 1240 Mono12 frames, a calibration of OpenHSI's kind, and one with maps of every pixel. */
async function writeInputs(folder: string): Promise<void> {
  const twin = new Twin();
  const { rows, columns } = twin.model;
  const frames = new Uint16Array(SOURCE_LINES * rows * columns);
  for (let line = 0; line < SOURCE_LINES; line++) {
    twin.render(
      { pose: twin.poseOfLine(line) },
      frames.subarray(line * rows * columns, (line + 1) * rows * columns),
    );
  }
  await writeCube(
    Cube.fromArray(frames, { lines: SOURCE_LINES, samples: rows, bands: columns }),
    join(folder, 'raw.hdr'),
    { interleave: 'bip' },
  );
  const { settings, calibration } = twinCalibration(twin);
  const { wavelengthMap, keystoneMap, badPixels, dark, responsivity, ...wholePixel }: Calibration =
    calibration;
  const [first, end] = settings.row_slice as [number, number];
  const sphere = twinSphereSpectrum();
  const lit = (shot: TwinShot): number[] => [
    ...twin.render({ ...shot, noise: false }).subarray(first * columns, end * columns),
  ];
  const luminance = 1000;
  const sphereParts: Calibration = {
    sphereTable: {
      rows: end - first,
      columns,
      exposuresMs: [10],
      luminances: [0, luminance],
      counts: Float32Array.from(
        lit({ light: { kind: 'cap' } }).concat(lit({ light: { kind: 'sphere', luminance } })),
      ),
    },
    sphereRadiance: {
      wavelengthsNm: Float64Array.from(sphere.wavelengthsNm),
      values: Float64Array.from(sphere.radiance),
    },
    sphereLuminance: sphere.luminance,
  };
  await saveCameraSettings(
    { ...settings, exposure_ms: 10, fwhm_nm: 4.4 },
    join(folder, 'settings.json'),
  );
  await saveCalibration({ ...wholePixel, ...sphereParts }, join(folder, 'whole-pixel.nc'));
  await saveCalibration(calibration, join(folder, 'maps.nc'));
}

async function measureReplay({ folder, quick, report }: Bench): Promise<void> {
  const lines = quick ? 2000 : 5000;
  requireRoom(folder, lines * 6e5);
  await writeInputs(folder);
  const capture = (calibration: string, count: number, fps: number): Run => {
    const files = [
      '--settings',
      join(folder, 'settings.json'),
      '--calibration',
      join(folder, calibration),
    ];
    const length = ['--lines', String(count), '--fps', String(fps)];
    const run: Run = measureCli([
      'capture',
      '--camera',
      `replay:${join(folder, 'raw.hdr')}`,
      ...files,
      '--level',
      '4',
      ...length,
      '-o',
      join(folder, 'out', 'scan.hdr'),
    ]);
    rmSync(join(folder, 'out'), { recursive: true });
    return run;
  };
  const describe = ({ json }: Run): string => `${rounded(json.fps)} lines/s, ${json.lost} lost`;

  const paced = capture('whole-pixel.nc', lines, TARGET_RATE);
  report({
    work: `capture from replay at level 4 to ENVI, 924 x 1240, set to 1,000 lines/s`,
    ours: describe(paced),
    target: '1,000 lines/s, none lost',
    met: paced.json.fps >= RATE_SLACK * TARGET_RATE && paced.json.lost === 0,
  });
  const fastest = capture('whole-pixel.nc', lines, 100_000);
  report({
    work: 'the same as fast as it goes',
    ours: describe(fastest),
    limit: limitOf(await writing(folder, fastest.json.bytes), lines / fastest.json.fps),
  });
  report({
    work: 'the same with sub-pixel smile, keystone and bad pixels',
    ours: describe(capture('maps.nc', lines, 100_000)),
  });

  const short = capture('whole-pixel.nc', lines / 10, TARGET_RATE);
  report({
    work: `capture's memory at ${rounded(lines)} lines`,
    ours: `${rounded(paced.peakMegabytes)} MB`,
    against: `${rounded(short.peakMegabytes)} MB at a tenth of them`,
    ratio: paced.peakMegabytes / short.peakMegabytes,
    target: 'flat, under 500 MB',
    met: paced.peakMegabytes < Math.min(500, 1.1 * short.peakMegabytes),
  });
}

/** The same frames of an FX10's size, played as they are and as a sensor that lies the other way. */
async function measureTurning({ folder, quick, report }: Bench): Promise<void> {
  const [slit, bands, lines] = [1024, 224, quick ? 3000 : 6000];
  requireRoom(folder, 2 * lines * slit * bands);
  const random = new Random(3);
  const counts = new Uint16Array(SOURCE_LINES * slit * bands).map(() => random.uniform(0, 4096));
  const shapes = { across: { samples: slit, bands }, down: { samples: bands, bands: slit } };
  for (const [name, shape] of Object.entries(shapes)) {
    const cube = Cube.fromArray(counts, { lines: SOURCE_LINES, ...shape });
    await writeCube(cube, join(folder, `${name}.hdr`), { interleave: 'bip' });
  }
  const rateOf = (orientation: string): number => {
    const run: Run = measureCli([
      ...['capture', '--camera', `replay:${join(folder, `${orientation}.hdr`)}`],
      ...['--orientation', orientation, '--lines', String(lines), '--fps', '100000'],
      ...['-o', join(folder, 'out', 'scan.hdr')],
    ]);
    rmSync(join(folder, 'out'), { recursive: true });
    return run.json.fps;
  };
  const pairs = Array.from({ length: quick ? 3 : 7 }, () => [rateOf('across'), rateOf('down')]);
  const [plain, turned] = [0, 1].map((which) => median(pairs.map((pair) => pair[which])));
  report({
    work: 'raw capture of 1024 x 224 frames that are transposed, as fast as it goes',
    ours: `${rounded(turned)} lines/s`,
    against: `${rounded(plain)} lines/s untransposed`,
    ratio: turned / plain,
    target: '0.9 x',
    met: turned >= 0.9 * plain,
  });
}

async function measureKills({ folder, quick, report }: Bench): Promise<void> {
  const kills = quick ? 4 : 50;
  const camera = await writeLoop(folder);
  const random = new Random(5);
  const gapsMs: number[] = [];
  for (let kill = 0; kill < kills; kill++) {
    const path = join(folder, 'killed', kill % 2 === 0 ? 'scan.hdr' : 'scan.nc');
    const { signalledMs } = await recordAndSignal(camera, path, 'SIGKILL', random.uniform(0, 2000));
    await checkLoop(path).then(({ lastMs }) => gapsMs.push(signalledMs - lastMs), console.error);
    rmSync(join(folder, 'killed'), { recursive: true });
  }
  report({
    work: `${kills} kills at random moments, ENVI and NetCDF in turn`,
    ours: `${gapsMs.length} files whole, missing at most the last ${rounded(Math.max(...gapsMs))} ms`,
    target: 'all open, with every line up to the last second',
    met: gapsMs.length === kills && Math.max(...gapsMs) < 1000,
  });
}

const suite: Suite = async (bench) => {
  await measureReplay(bench);
  await measureTurning(bench);
  await measureKills(bench);
};
export default suite;

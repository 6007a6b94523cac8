import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Calibration,
  type CameraSettings,
  compileCorrection,
  loadCalibration,
  loadCameraSettings,
  saveCalibration,
  saveCameraSettings,
} from '../../src-main/correction/index.js';
import { mappedCamera, plainCamera } from '../../src-main/correction/testing/bench-camera.js';
import { Cube } from '../../src-main/cube/index.js';
import { openCube, writeCube } from '../../src-main/formats/index.js';
import {
  type Bench,
  bestSeconds,
  measureCli,
  peerScript,
  peerSource,
  requireRoom,
  rounded,
  runPeer,
} from '../harness.js';
import { limitOf, writing } from '../limits.js';

const [ROWS, COLUMNS] = [924, 1240];
const PIXELS = ROWS * COLUMNS;
const LINES = 256;
/** As many different frames as OpenHSI's timing goes through. */
const FRAMES = 16;
const BAD_PIXEL_SPACING = 1009;

interface PeerLevel {
  readonly fps: number;
  readonly file_to_file_s: { readonly total: number; readonly total_without_preview: number };
}
type PeerLevels = Record<number, PeerLevel>;

interface Camera {
  readonly settings: CameraSettings;
  readonly calibration: Calibration;
}

/** Without OpenHSI, files of the same size and layout as those that its timing script leaves. */
async function writeInputs(folder: string): Promise<void> {
  const camera = plainCamera({ rows: ROWS, columns: COLUMNS, margin: 9, smile: 9, fwhmNm: 4 });
  const wavelengthsNm = Float64Array.from({ length: camera.width }, (_, i) => 415 + 0.43 * i);
  await saveCameraSettings(camera.settings, join(folder, 'settings.json'));
  const calibration = { ...camera.calibration, wavelengthsNm, linearWavelengthsNm: wavelengthsNm };
  await saveCalibration(calibration, join(folder, 'calibration.nc'));
  const frame = Cube.fromArray(new Uint16Array(camera.frameOf(() => 200)), {
    lines: 1,
    samples: ROWS,
    bands: COLUMNS,
  });
  await writeCube(frame.take('lines', new Array<number>(LINES).fill(0)), join(folder, 'raw.nc'));
}

/** The same bands, from a wavelength at every pixel, with keystone and one bad pixel in a thousand. */
function withFullMaps(): Camera {
  const { settings, calibration } = mappedCamera({ rows: ROWS, columns: COLUMNS, fwhmNm: 9.2 });
  const data = new Uint8Array(PIXELS).map((_, pixel) => Number(pixel % BAD_PIXEL_SPACING === 0));
  return {
    settings,
    calibration: { ...calibration, badPixels: { rows: ROWS, columns: COLUMNS, data } },
  };
}

/** One frame a call, as a camera delivers them. */
async function framesPerSecond(
  frames: Uint16Array,
  work: (frame: Uint16Array, slot: number) => unknown,
): Promise<number> {
  const pass = (): void => {
    for (let line = 0; line < LINES; line++) {
      const slot = line % FRAMES;
      work(frames.subarray(slot * PIXELS, (slot + 1) * PIXELS), slot);
    }
  };
  return LINES / (await bestSeconds(5, pass));
}

function correctionRate(camera: Camera, level: number, frames: Uint16Array): Promise<number> {
  const plan = compileCorrection({ ...camera, level });
  const results = Array.from(
    { length: FRAMES },
    () => new Float32Array(plan.output.samples * plan.output.bands),
  );
  return framesPerSecond(frames, (frame, slot) => plan.apply(frame, results[slot]));
}

async function inMemory({ folder, report }: Bench, peer?: PeerLevels): Promise<void> {
  const camera = {
    settings: await loadCameraSettings(join(folder, 'settings.json')),
    calibration: await loadCalibration(join(folder, 'calibration.nc')),
  };
  const raw = await openCube(join(folder, 'raw.nc'));
  const frames = await raw.slice({ lines: [0, FRAMES] }).toArray({ order: 'bip', dtype: 'uint16' });
  await raw.close();
  const copy = new Uint16Array(frames.length);
  const copyRate = await framesPerSecond(frames, (frame, slot) => copy.set(frame, slot * PIXELS));
  const compare = (
    work: string,
    ours: number,
    name: string,
    theirs: number | undefined,
    least: number,
  ): void =>
    report({
      work,
      ours: `${rounded(ours)} frames/s`,
      limit: { name: 'one copy in memory', share: ours / copyRate },
      target: `${least} x`,
      ...(theirs && {
        against: `${name}: ${rounded(theirs)} frames/s`,
        ratio: ours / theirs,
        met: ours >= least * theirs,
      }),
    });
  const level4 = await correctionRate(camera, 4, frames);
  compare('level 4, 924 x 1240 Mono12, in memory', level4, 'OpenHSI', peer?.[4].fps, 20);
  compare('the same', level4, 'one-thread memcpy', copyRate, 1);
  compare('level 8', await correctionRate(camera, 8, frames), 'OpenHSI', peer?.[8].fps, 20);
  const mapped = withFullMaps();
  const mappedRate = await correctionRate(mapped, 4, frames);
  compare(
    'level 4 with wavelength map, keystone and bad pixels',
    mappedRate,
    "OpenHSI's level 4",
    peer?.[4].fps,
    8,
  );
  const compiling = await bestSeconds(3, () => compileCorrection({ ...mapped, level: 4 }));
  report({ work: 'compiling that plan', ours: `${rounded(compiling * 1000)} ms` });
}

async function fileToFile({ folder, report }: Bench, peer?: PeerLevels): Promise<void> {
  const at = (name: string): string => join(folder, name);
  const inputs = [
    at('raw.nc'),
    '--settings',
    at('settings.json'),
    '--calibration',
    at('calibration.nc'),
  ];
  const runs = [1, 2, 3].map(() => {
    rmSync(at('out.nc'), { force: true });
    return measureCli(['process', ...inputs, '--level', '4', '-o', at('out.nc')]);
  });
  const [{ wallSeconds, peakMegabytes }] = runs.sort((a, b) => a.wallSeconds - b.wallSeconds);
  const theirs = peer?.[4].file_to_file_s;
  report({
    work: `process at level 4, ${LINES} lines, NetCDF to NetCDF, start-up included`,
    ours: `${rounded(wallSeconds)} s, ${rounded(peakMegabytes)} MB`,
    limit: limitOf(await writing(folder, statSync(at('out.nc')).size), wallSeconds),
    target: '5 x',
    ...(theirs && {
      against: `OpenHSI: ${theirs.total} s (${theirs.total_without_preview} s without its picture)`,
      ratio: theirs.total / wallSeconds,
      met: theirs.total >= 5 * wallSeconds,
    }),
  });
}

export default async function correction(bench: Bench): Promise<void> {
  requireRoom(bench.folder, 1.2e9);
  const source = peerSource('openhsi');
  const peer = source
    ? runPeer<{ levels: PeerLevels }>(
        peerScript('time_openhsi.py'),
        source,
        bench.folder,
        '--pixel-format',
        'Mono12',
      ).levels
    : undefined;
  if (!peer) await writeInputs(bench.folder);
  await inMemory(bench, peer);
  await fileToFile(bench, peer);
}

import { appendFileSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Shape, valueCount } from '../../src-main/cube/header.js';
import { openCube } from '../../src-main/formats/open.js';
import { writeCube } from '../../src-main/formats/write.js';
import { bytesOf } from '../../src-main/numerics/dtype.js';
import { Random } from '../../src-main/numerics/random.js';
import { findProgram, hasPythonModules, projectPath } from '../../test-support/outside.js';
import {
  type Bench,
  bestSeconds,
  measureNode,
  requireRoom,
  rounded,
  runPeer,
  runProgram,
} from '../harness.js';
import { limitOf, reading } from '../limits.js';

const FRAME = { samples: 1024, bands: 224 };
const SCAN = { ...FRAME, lines: 2200 };
const SURVEY = { ...FRAME, lines: 43_600 };
const REFERENCE_LINES = 20;

const inSeconds = (seconds: number): string => `${rounded(seconds)} s`;

/** Writes the header of an empty BIL uint16 file, and gives the data file's path. */
function startFile(folder: string, name: string, { lines, samples, bands }: Shape): string {
  const fields = { lines, samples, bands, 'data type': 12, interleave: 'bil', 'byte order': 0 };
  const text = Object.entries(fields).map(([key, value]) => `${key} = ${value}\n`);
  writeFileSync(join(folder, `${name}.hdr`), `ENVI\n${text.join('')}`);
  const path = join(folder, `${name}.img`);
  writeFileSync(path, '');
  return path;
}

function writeCounts(
  folder: string,
  name: string,
  lines: number,
  low: number,
  high: number,
): string {
  const path = startFile(folder, name, { ...FRAME, lines });
  const random = new Random(low);
  const frame = FRAME.samples * FRAME.bands;
  const noise = Uint16Array.from({ length: frame + lines }, () => random.uniform(low, high));
  for (let line = 0; line < lines; line++)
    appendFileSync(path, bytesOf(noise.subarray(line, line + frame)));
  return path;
}

function survey({ folder, quick, report }: Bench): void {
  const shape = quick ? { ...SURVEY, lines: SURVEY.lines / 10 } : SURVEY;
  const path = startFile(folder, 'survey', shape);
  truncateSync(path, 2 * valueCount(shape));
  const library = pathToFileURL(projectPath('out', 'main', 'index.js')).href;
  const script = `
    const { openCube } = await import(${JSON.stringify(library)});
    const start = performance.now();
    const cube = await openCube(${JSON.stringify(path)});
    await cube.spectrum(cube.lines - 7, 500);
    const opened = performance.now();
    await cube.mean(['lines', 'samples']).toArray();
    console.log(JSON.stringify({ openMs: opened - start, meanMs: performance.now() - opened }));`;
  const { json, peakMegabytes } = measureNode<{ openMs: number; meanMs: number }>([
    '--input-type=module',
    '-e',
    script,
  ]);
  const size = `${Math.round((2 * valueCount(shape)) / 1e9)} GB`;
  report({
    work: `open a sparse ${size} ENVI file and read a spectrum, first use in a process`,
    ours: `${rounded(json.openMs)} ms`,
    target: 'under 50 ms',
    met: json.openMs < 50,
  });
  report({
    work: `band means of the ${size}`,
    ours: `${rounded(peakMegabytes)} MB at most, ${inSeconds(json.meanMs / 1000)}`,
    target: 'under 500 MB',
    met: peakMegabytes < 500,
  });
  rmSync(path);
}

async function meanReflectance({ folder, report }: Bench, rawPath: string): Promise<void> {
  const paths = [
    rawPath,
    writeCounts(folder, 'dark', REFERENCE_LINES, 90, 110),
    writeCounts(folder, 'white', REFERENCE_LINES, 3500, 3700),
  ];
  let found = new Float32Array();
  const seconds = await bestSeconds(3, async () => {
    const [raw, darks, whites] = await Promise.all(paths.map((path) => openCube(path)));
    const [dark, white] = [darks, whites].map((frames) => frames.mean('lines').astype('float32'));
    const mean = raw.sub(dark).div(white.sub(dark)).clip(0, 1).mean('lines');
    found = (await mean.toArray()) as Float32Array<ArrayBuffer>;
    await mean.close();
  });
  const ours = {
    work: '1 GB from file: (raw - dark) / (white - dark), clip, mean over lines',
    ours: inSeconds(seconds),
    limit: limitOf(await reading(rawPath), seconds),
  };
  if (!hasPythonModules('numpy')) return report(ours);
  const sizes = [SCAN.lines, SCAN.samples, SCAN.bands].map(String);
  const script = join(import.meta.dirname, 'cube_numpy.py');
  const { whole, byLine } = runPeer<{ whole: number; byLine: number }>(script, folder, ...sizes);
  const expected = new Float64Array(
    Uint8Array.from(readFileSync(join(folder, 'expected.f64'))).buffer,
  );
  if (!expected.every((value, i) => Math.abs(found[i] - value) < 1e-6)) {
    throw new Error("the mean reflectance differs from NumPy's");
  }
  report({
    ...ours,
    against: `NumPy with a memory map: ${inSeconds(whole)}`,
    ratio: whole / seconds,
    target: '5 x',
    met: whole / seconds >= 5,
  });
  report({
    ...ours,
    work: 'the same',
    against: `NumPy tuned to work in place, line by line: ${inSeconds(byLine)}`,
    ratio: byLine / seconds,
  });
}

async function transposition({ folder, report }: Bench, rawPath: string): Promise<void> {
  const output = join(folder, 'turned.img');
  const best = async (repeats: number, work: () => unknown): Promise<number> => {
    const times = [];
    for (let run = 0; run < repeats; run++) {
      times.push(await bestSeconds(1, work));
      for (const path of [output, join(folder, 'turned.hdr')]) rmSync(path, { force: true });
    }
    return Math.min(...times);
  };
  const seconds = await best(3, async () =>
    writeCube(await openCube(rawPath), output, { interleave: 'bsq' }),
  );
  const ours = { work: '1 GB ENVI, BIL to BSQ', ours: inSeconds(seconds) };
  if (!findProgram('cp')) return report(ours);
  const copy = await best(3, () => runProgram('cp', [rawPath, output]));
  report({
    ...ours,
    against: `cp: ${inSeconds(copy)}`,
    ratio: copy / seconds,
    target: 'within 3 x of its time',
    met: seconds <= 3 * copy,
  });
  if (!findProgram('gdal_translate')) return;
  const flags = ['-q', '-of', 'ENVI', '-co', 'INTERLEAVE=BSQ'];
  const gdal = await best(1, () => runProgram('gdal_translate', [...flags, rawPath, output]));
  report({
    ...ours,
    work: 'the same',
    against: `gdal_translate: ${inSeconds(gdal)}`,
    ratio: gdal / seconds,
    target: 'faster',
    met: seconds < gdal,
  });
}

export default async function cube(bench: Bench): Promise<void> {
  requireRoom(bench.folder, 5 * valueCount(SCAN));
  survey(bench);
  const rawPath = writeCounts(bench.folder, 'raw', SCAN.lines, 0, 4096);
  await meanReflectance(bench, rawPath);
  await transposition(bench, rawPath);
}

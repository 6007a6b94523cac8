import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  applyTransform,
  fitBackground,
  fitMnf,
  fitPca,
  rxScores,
  spectralAngles,
  unmix,
} from '../../src-main/analysis/index.js';
import { DEFAULT_COMPONENTS } from '../../src-main/analysis/methods/transforms.js';
import { Cube } from '../../src-main/cube/index.js';
import { openCube } from '../../src-main/formats/index.js';
import { readSpectra, type SpectraSet } from '../../src-main/formats/spectra/index.js';
import { unmet } from '../../test-support/outside.js';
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
import { copying, type Floor, limitOf, multiplying } from '../limits.js';

type Method = 'pca' | 'mnf' | 'rx' | 'sam' | 'nnls' | 'fcls';

const METHODS: Record<Method, (cube: Cube, members: SpectraSet) => Promise<Cube>> = {
  pca: async (cube) => applyTransform(cube, await fitPca(cube)),
  mnf: async (cube) => applyTransform(cube, await fitMnf(cube)),
  rx: async (cube) => rxScores(cube, await fitBackground(cube)),
  sam: (cube, members) => spectralAngles(cube, members),
  nnls: (cube, members) => unmix(cube, members),
  fcls: (cube, members) => unmix(cube, members, { method: 'fcls' }),
};
const TARGETS = { pca: 3, mnf: 3, rx: 3, sam: 8, nnls: 20 };

const inSeconds = (seconds: number): string => `${rounded(seconds)} s`;

/** The same scene with a hundredth of the noise, whose covariance needs double precision. */
async function quieter(cube: Cube, members: SpectraSet): Promise<Cube> {
  const weights = members.values.map((member) => [...member]);
  const smooth = (await unmix(cube, members)).dot('bands', weights);
  return smooth.mul(0.99).add(cube.mul(0.01)).resolve({ dtype: 'float32', order: 'bip' });
}

/** A covariance or a triangular product takes half of bands x bands multiply-adds a pixel. */
async function floorOf(method: Method, { lines, samples, bands }: Cube): Promise<Floor> {
  const [values, triangle] = [lines * samples * bands, (bands + 1) / 2];
  if (method === 'pca') return multiplying(values * (triangle + DEFAULT_COMPONENTS));
  if (method === 'mnf') return multiplying(values * (2 * triangle + DEFAULT_COMPONENTS));
  return method === 'rx' ? multiplying(values * 2 * triangle) : copying(4 * values);
}

async function inMemory({ folder, report }: Bench, peer: Record<Method, number>): Promise<void> {
  const file = await openCube(join(folder, 'cube.hdr'));
  const cube = await file.resolve({ order: 'bip' }).finally(() => file.close());
  const members = await readSpectra(join(folder, 'endmembers.csv'));
  const time = (method: Method, scene = cube): Promise<number> =>
    bestSeconds(4, async () => (await METHODS[method](scene, members)).toArray());
  const ours = {} as Record<Method, number>;
  for (const [method, target] of Object.entries(TARGETS) as [Method, number][]) {
    ours[method] = await time(method);
    const ratio = peer[method] / ours[method];
    report({
      work: `${method.toUpperCase()}, 512 x 512 x 224 in memory`,
      ours: inSeconds(ours[method]),
      against: `${method === 'nnls' ? 'SciPy' : 'Spectral Python'} ${inSeconds(peer[method])}`,
      ratio,
      limit: limitOf(await floorOf(method, cube), ours[method]),
      target: `${target} x`,
      met: ratio >= target,
    });
  }
  const constrained = await time('fcls');
  report({
    work: 'Fully constrained unmixing',
    ours: inSeconds(constrained),
    against: `our NNLS ${inSeconds(ours.nnls)}`,
    ratio: constrained / ours.nnls,
    target: 'at most 2 x the time',
    met: constrained <= 2 * ours.nnls,
  });
  const quiet = await quieter(cube, members);
  for (const method of ['pca', 'mnf', 'rx'] as const) {
    const seconds = await time(method, quiet);
    report({
      work: `${method.toUpperCase()} of a low-noise scene (double precision)`,
      ours: inSeconds(seconds),
      against: `Spectral Python ${inSeconds(peer[method])}`,
      ratio: peer[method] / seconds,
    });
  }
}

function streaming({ folder, report }: Bench): void {
  const times = 10;
  const data = readFileSync(join(folder, 'cube.img'));
  requireRoom(folder, (times + 1) * data.length);
  for (let copy = 0; copy < times; copy++) appendFileSync(join(folder, 'long.img'), data);
  const header = readFileSync(join(folder, 'cube.hdr'), 'utf8');
  writeFileSync(join(folder, 'long.hdr'), header.replace(/lines = 512/, `lines = ${512 * times}`));
  const spectra = ['--spectra', join(folder, 'endmembers.csv')];
  for (const [method, ...flags] of [
    ['pca'],
    ['mnf'],
    ['rx'],
    ['sam', ...spectra],
    ['unmix', ...spectra],
  ]) {
    const output = ['-o', join(folder, 'out.hdr'), '--force'];
    const [short, long] = ['cube.hdr', 'long.hdr'].map((name) =>
      measureCli<{ seconds: number }>(['analyze', method, join(folder, name), ...flags, ...output]),
    );
    const ratio = long.json.seconds / short.json.seconds;
    const figure = (run: typeof long): string =>
      `${inSeconds(run.json.seconds)}, ${rounded(run.peakMegabytes)} MB`;
    report({
      work: `analyze ${method}, file to file, ${times} x the lines`,
      ours: figure(long),
      against: `512 lines: ${figure(short)}`,
      ratio,
      target: `at most ${rounded(1.2 * times)} x the time, memory within 20 %`,
      met: ratio <= 1.2 * times && long.peakMegabytes <= 1.2 * short.peakMegabytes,
    });
  }
  rmSync(join(folder, 'long.img'));
}

export default async function analysis(bench: Bench): Promise<void> {
  const source = peerSource('spectral');
  const reason = unmet({ reference: true, python: source ? ['scipy'] : ['scipy', 'spectral'] });
  if (reason) return bench.report({ work: 'Analysis', ours: `not run: ${reason}` });
  const script = peerScript('time_spectral.py');
  await inMemory(bench, runPeer(script, ...(source ? [source] : []), '--write', bench.folder));
  if (!bench.quick) streaming(bench);
}

import type { Cube } from '../../cube/index.js';
import type { SpectraSet } from '../../formats/spectra/index.js';
import {
  addScaled,
  dot,
  type Matrix,
  matrixFromRows,
  multiplyVector,
  symmetricEigen,
  topRows,
  transpose,
} from '../../numerics/linalg/index.js';
import { Random } from '../../numerics/random.js';
import { sum } from '../../numerics/statistics.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { onBands, spreadOverBands } from '../pixels/basis.js';
import { linearKernel, pixelRuns, runKernel } from '../pixels/map.js';
import { type SceneStatistics, sceneStatistics } from '../pixels/moments.js';
import { outsideSpan } from './unmixing.js';

export interface EndmemberOptions extends TaskOptions {
  readonly count: number;
  readonly seed?: number;
}

export interface Endmembers extends SpectraSet {
  /** The [line, sample] of each. */
  readonly positions: readonly (readonly [number, number])[];
  readonly snrDb: number;
}

/** Pixel x lies at (axes (x - centre) + offsets) / (divisor (x - centre) + divisorOffset). */
interface Simplex {
  readonly axes: Matrix;
  readonly centre: Float64Array;
  readonly offsets: Float64Array;
  readonly divisor: Float64Array;
  readonly divisorOffset: number;
}

function simplexOf({ mean, covariance }: SceneStatistics, count: number): [Simplex, number] {
  const bands = mean.length;
  const { values, vectors } = symmetricEigen(covariance);
  if (!(values[count - 2] > 1e-12 * values[0])) {
    const problem = `The scene varies in too few ways to hold ${count} endmembers. Ask for fewer.`;
    throw new SpectrabenchError('input', problem);
  }
  const power = sum(values) + dot(mean, mean);
  const noise = Math.max(sum(values.subarray(count)), 1e-16 * power);
  const snrDb =
    10 * Math.log10(Math.max(power * (1 - count / bands) - noise, 1e-30 * noise) / noise);
  const zeros = new Float64Array(bands);
  const offsets = new Float64Array(count);
  // Dividing out brightness magnifies noise, and needs data that lie to one side of the origin.
  if (snrDb > 15 + 10 * Math.log10(count) && dot(mean, mean) > 0.1 * sum(values)) {
    const data = covariance.data.map(
      (c, at) => c + mean[Math.floor(at / bands)] * mean[at % bands],
    );
    const axes = topRows(symmetricEigen({ ...covariance, data }).vectors, count);
    const divisor = multiplyVector(transpose(axes), multiplyVector(axes, mean));
    return [{ axes, centre: zeros, offsets, divisor, divisorOffset: 0 }, snrDb];
  }
  const axes = topRows(vectors, count);
  axes.data.fill(0, (count - 1) * bands);
  offsets[count - 1] = 3 * Math.sqrt(sum(values));
  return [{ axes, centre: mean, offsets, divisor: zeros, divisorOffset: 1 }, snrDb];
}

async function farthestAlong(
  cube: Cube,
  simplex: Simplex,
  direction: Float64Array,
  task: TaskOptions,
): Promise<{ spectrum: Float64Array; position: [number, number] }> {
  const { bands, samples } = cube;
  // With a divisor of length 1, scores stay within single precision whatever the cube's unit.
  const length = Math.hypot(...simplex.divisor);
  const divisor = simplex.divisor.map((value) => value / (length || 1));
  const kernel = linearKernel(
    matrixFromRows([multiplyVector(transpose(simplex.axes), direction), divisor]),
    simplex.centre,
    [dot(simplex.offsets, direction), simplex.divisorOffset],
  );
  // A pixel with almost no light is noise once its brightness is divided out.
  const dimmest = 0.01 * length;
  const spectrum = new Float64Array(bands);
  let [reach, index] = [-1, 0];
  for await (const { pixels, firstLine, lines } of pixelRuns(cube, task)) {
    const scores = await runKernel(kernel, pixels, 2 * lines * samples, task);
    for (let pixel = 0; pixel < lines * samples; pixel++) {
      const brightness = scores[2 * pixel + 1];
      const distance = Math.abs(scores[2 * pixel]) / brightness;
      if (!(brightness > dimmest && distance > reach)) continue;
      [reach, index] = [distance, firstLine * samples + pixel];
      spectrum.set(pixels.subarray(pixel * bands, (pixel + 1) * bands));
    }
  }
  return { spectrum, position: [Math.floor(index / samples), index % samples] };
}

/** The purest pixels, by vertex component analysis (Nascimento and Bioucas-Dias 2005). */
export async function findEndmembers(cube: Cube, options: EndmemberOptions): Promise<Endmembers> {
  const { count, seed = 0 } = options;
  const pass = (index: number): TaskOptions =>
    subtask(options, index / (count + 1), (index + 1) / (count + 1));
  const statistics = await sceneStatistics(cube, pass(0));
  const { basis } = statistics;
  if (!Number.isInteger(count) || count < 2 || count > basis.used.length) {
    const limits = `from 2 to the number of bands, ${basis.used.length}`;
    throw new SpectrabenchError('input', `The number of endmembers is ${count}; it runs ${limits}`);
  }
  const [simplex, snrDb] = simplexOf(statistics, count);
  const random = new Random(seed);
  const span: Float64Array[] = [];
  const found: Awaited<ReturnType<typeof farthestAlong>>[] = [];
  while (found.length < count) {
    const direction = outsideSpan(
      Float64Array.from({ length: count }, () => random.normal()),
      span,
    );
    if (found.length === 0) direction[count - 1] = 0;
    const task = pass(found.length + 1);
    const vertex = await farthestAlong(onBands(cube, basis.used), simplex, direction, task);
    found.push(vertex);
    const centred = vertex.spectrum.map((value, band) => value - simplex.centre[band]);
    const corner = multiplyVector(simplex.axes, centred);
    addScaled(corner, simplex.offsets, 1);
    const rest = outsideSpan(corner, span);
    const length = Math.hypot(...rest) || 1;
    span.push(rest.map((value) => value / length));
  }
  return {
    names: found.map((_, index) => `Endmember ${index + 1}`),
    values: found.map(({ spectrum }) => spreadOverBands(spectrum, basis)),
    wavelengthsNm: basis.wavelengthsNm,
    units: basis.units,
    positions: found.map(({ position }) => position),
    snrDb,
  };
}

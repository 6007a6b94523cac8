import { runNative } from '../../numerics/addon.js';
import { complexImage, fft2, fftFrequency, inverseFft2 } from '../../numerics/fft.js';
import type { Random } from '../../numerics/random.js';
import { median } from '../../numerics/statistics.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { PlaneSize } from '../solvers/planes.js';
import type { Image } from './images.js';

/** In pixels: one for both axes, or [along y, along x]. */
export type Sigma = number | readonly [number, number];

export interface VoidAndClusterOptions extends TaskOptions {
  readonly sigma?: Sigma;
  /** The share of the pixels that are placed at random first; under 0.5. */
  readonly initialShare?: number;
}

const ULICHNEY_SIGMA = 1.5;

const bothAxes = (sigma: Sigma): readonly [number, number] =>
  typeof sigma === 'number' ? [sigma, sigma] : sigma;

function filtered(
  { rows, columns, values }: Image,
  gain: (fy: number, fx: number) => number,
): Float64Array {
  const spectrum = complexImage(rows, columns);
  spectrum.real.set(values);
  fft2(spectrum);
  for (let at = 0; at < values.length; at++) {
    const factor = gain(
      fftFrequency(Math.floor(at / columns), rows),
      fftFrequency(at % columns, columns),
    );
    spectrum.real[at] *= factor;
    spectrum.imaginary[at] *= factor;
  }
  inverseFft2(spectrum);
  return spectrum.real;
}

/** White noise weighted by its frequency, with the upper half open. */
export function highPassPattern({ rows, columns }: PlaneSize, random: Random): Image {
  const white = Float64Array.from({ length: rows * columns }, () => random.normal());
  const blue = filtered({ rows, columns, values: white }, Math.hypot);
  const middle = median(blue);
  return { rows, columns, values: blue.map((value) => Number(value > middle)) };
}

/** Ulichney's dither array (Proc. SPIE 1913, 1993): each rank from 0 once. It tiles without seams. */
export async function voidAndClusterRanks(
  { rows, columns }: PlaneSize,
  random: Random,
  { sigma = ULICHNEY_SIGMA, initialShare = 0.1, ...task }: VoidAndClusterOptions = {},
): Promise<Image<Uint32Array>> {
  if (!(initialShare > 0 && initialShare < 0.5)) {
    throw new SpectrabenchError(
      'input',
      `The initial share must be between 0 and 0.5; got ${initialShare}`,
    );
  }
  const ranks = new Uint32Array(rows * columns);
  let left = Math.max(1, Math.floor(initialShare * ranks.length));
  while (left > 0 && ranks.length > 0) {
    const at = random.integer(ranks.length);
    left -= 1 - ranks[at];
    ranks[at] = 1;
  }
  const jitter = new Float32Array(ranks.length).map(() => random.uniform());
  const [sigmaY, sigmaX] = bothAxes(sigma);
  await runNative('cassiVoidAndCluster', { rows, columns, sigmaY, sigmaX, jitter, ranks }, task);
  return { rows, columns, values: ranks };
}

/** Those ranks as grey levels from 0 to 1. */
export async function voidAndClusterPattern(
  size: PlaneSize,
  random: Random,
  options: VoidAndClusterOptions = {},
): Promise<Image> {
  const { rows, columns, values } = await voidAndClusterRanks(size, random, options);
  const top = Math.max(1, values.length - 1);
  return { rows, columns, values: new Float64Array(values).map((rank) => rank / top) };
}

function extremeOf(pattern: Image, sigma: Sigma, wanted: 'cluster' | 'void'): number {
  const [sigmaY, sigmaX] = bothAxes(sigma);
  const open = pattern.values.map((value) => Number(value > 0));
  const isMostlyOpen = 2 * open.reduce((a, b) => a + b) > open.length;
  const minority = isMostlyOpen ? open.map((value) => 1 - value) : open;
  const density = filtered({ ...pattern, values: minority }, (fy, fx) =>
    Math.exp(-2 * Math.PI ** 2 * ((sigmaY * fy) ** 2 + (sigmaX * fx) ** 2)),
  );
  const [state, sign] = wanted === 'cluster' ? [1, 1] : [0, -1];
  return minority.reduce(
    (best, value, at) =>
      value === state && (best < 0 || sign * density[at] > sign * density[best]) ? at : best,
    -1,
  );
}

/** The flat index of the minority pixel with most of its kind around it; -1 if there is none. */
export const tightestCluster = (pattern: Image, sigma: Sigma = ULICHNEY_SIGMA): number =>
  extremeOf(pattern, sigma, 'cluster');

/** The flat index of the majority pixel that is farthest from the minority. */
export const largestVoid = (pattern: Image, sigma: Sigma = ULICHNEY_SIGMA): number =>
  extremeOf(pattern, sigma, 'void');

import { median } from '../../numerics/statistics.js';
import { Random } from '../../numerics/random.js';
import type { SpaxelCube } from './blur.js';

export function spaxelTotals({ data, lines, samples, bands }: SpaxelCube): Float64Array {
  const totals = new Float64Array(lines * samples);
  for (let spaxel = 0, at = 0; spaxel < totals.length; spaxel++) {
    for (let band = 0; band < bands; band++) totals[spaxel] += data[at++];
  }
  return totals;
}

/** Each spaxel's noise over its signal: 1 / `signalToNoise` at the median of the lit ones. */
export function relativeNoise(cube: SpaxelCube, signalToNoise: number): Float64Array {
  const totals = spaxelTotals(cube);
  const typical = median(totals.filter((total) => total > 0));
  return totals.map((total) => (total > 0 ? Math.sqrt(typical / total) / signalToNoise : 0));
}

/** Deviates of mean 0 and deviation 1. */
export function deviates(distribution: 'normal' | 'uniform', seed: number): () => number {
  const random = new Random(seed);
  return distribution === 'normal'
    ? () => random.normal()
    : () => random.uniform(-Math.sqrt(3), Math.sqrt(3));
}

/** In place. */
export function addNoise(cube: SpaxelCube, signalToNoise: number, deviate: () => number): void {
  const { data, bands } = cube;
  relativeNoise(cube, signalToNoise).forEach((sigma, spaxel) => {
    if (sigma === 0) return;
    for (let at = spaxel * bands; at < (spaxel + 1) * bands; at++)
      data[at] *= 1 + sigma * deviate();
  });
}

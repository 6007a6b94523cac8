import type { Cube, CubeHeader } from '../../cube/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { nativeKernel } from '../pixels/map.js';

/** For each output band, its [input band, weight] terms. A band without terms has no value. */
export type BandWeights = (readonly (readonly [number, number])[])[];

export function requireWavelengths(
  { wavelengthsNm }: CubeHeader,
  purpose: string,
): readonly number[] {
  if (wavelengthsNm) return wavelengthsNm;
  throw new SpectrabenchError('input', `${purpose} needs wavelengths, and this cube has none`);
}

export const weighSpectrum = (spectrum: ArrayLike<number>, weights: BandWeights): Float64Array =>
  Float64Array.from(weights, (terms) =>
    terms.length === 0 ? NaN : terms.reduce((sum, [band, w]) => sum + w * spectrum[band], 0),
  );

/** Bands without terms are NaN, and marked bad. */
export function weighCube(cube: Cube, weights: BandWeights, header: Partial<CubeHeader>): Cube {
  const terms = weights.flat();
  const starts = new Uint32Array(weights.length + 1);
  weights.forEach(({ length }, band) => (starts[band + 1] = starts[band] + length));
  const kernel = nativeKernel('weighBands', {
    bands: cube.bands,
    starts,
    bandList: Uint32Array.from(terms, ([band]) => band),
    weights: Float64Array.from(terms, ([, weight]) => weight),
  });
  const good = weights.map(({ length }) => length > 0);
  return cube.physical('float32').mapSpectra(kernel, {
    bands: weights.length,
    share: true,
    header: { ...header, goodBands: good.includes(false) ? good : undefined },
  });
}

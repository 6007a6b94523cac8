import { SpectrabenchError } from '../platform/errors.js';
import type { Bands } from './plan/bands.js';
import type { RadianceCurve } from './calibration.js';
import {
  cubicSpline,
  type Curve,
  indexOf,
  intervalOf,
  requireCurve,
  valueAt,
} from './plan/curves.js';

/**
 * How a surface of reflectance r is lit and seen: L = path + gain r / (1 - albedo r), with radiances
 * in µW/cm²/sr/nm (a tenth of the figure in W/m²/sr/µm). The radiance of a white target is the case
 * with a gain only.
 */
export interface IlluminationSpectrum {
  /**
   * Ascending, and covering the bands. Each band takes the mean over its response, unless these are
   * the bands' own wavelengths.
   */
  readonly wavelengthsNm: ArrayLike<number>;
  readonly gain: ArrayLike<number>;
  readonly path?: ArrayLike<number>;
  readonly albedo?: ArrayLike<number>;
  /** Where it came from, for the header of a recording. */
  readonly description?: string;
}

/** The same terms, one value for each band. */
export type BandIllumination = Pick<IlluminationSpectrum, 'gain' | 'path' | 'albedo'>;

export interface BandSet {
  readonly wavelengthsNm: readonly number[];
  readonly fwhmNm: readonly number[];
}

/** A spectrum is plain data and crosses threads; a function does its own averaging over the bands. */
export type Illumination = IlluminationSpectrum | ((bands: BandSet) => BandIllumination);

/** The fewest points at which a band's mean is sampled. */
const MEAN_POINTS = 16;
const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);
/** In standard deviations of the line spread. */
const SPREAD_OFFSETS = Array.from({ length: 17 }, (_, i) => (i - 8) * 0.4);
const SPREAD_WEIGHTS = SPREAD_OFFSETS.map((offset) => Math.exp(-0.5 * offset ** 2));
const SPREAD_TOTAL = SPREAD_WEIGHTS.reduce((a, b) => a + b);
const SAME_NM = 1e-3;

/** Whether two lists of wavelengths are those of the same bands. */
export const areSameBands = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a.length === b.length && Array.from(a).every((nm, i) => Math.abs(nm - b[i]) < SAME_NM);

/** For values that are already on these bands, in either order: puts them in the bands' order. */
export function ontoSameBands(
  wavelengthsNm: ArrayLike<number>,
  bandsNm: readonly number[],
): ((values: ArrayLike<number>) => Float64Array) | undefined {
  if (areSameBands(wavelengthsNm, bandsNm)) return (values) => Float64Array.from(values);
  if (!areSameBands(wavelengthsNm, bandsNm.toReversed())) return undefined;
  return (values) => Float64Array.from(values).reverse();
}

/** The curve as the optics blur it at one band. A band's width holds that blur, as a sum of cubes. */
function blurredAt(curve: Curve, { edgesNm, fwhmNm }: Bands, band: number): Curve {
  const width = Math.abs(edgesNm[band + 1] - edgesNm[band]);
  if (!(fwhmNm[band] > width + SAME_NM)) return curve;
  const sigma = Math.cbrt(fwhmNm[band] ** 3 - width ** 3) / FWHM_PER_SIGMA;
  return (nm) =>
    SPREAD_OFFSETS.reduce((sum, z, i) => sum + SPREAD_WEIGHTS[i] * curve(nm + sigma * z), 0) /
    SPREAD_TOTAL;
}

/** The mean over each band of its curve through the points `knotsNm`. */
function bandMeans(
  curveOf: (band: number) => Curve,
  knotsNm: ArrayLike<number>,
  bands: Bands,
  subject: string,
): number[] {
  const [lowest, highest] = [knotsNm[0], knotsNm[knotsNm.length - 1]];
  return bands.wavelengthsNm.map((centre, band) => {
    if (centre < lowest || centre > highest) {
      const message = `${subject} covers ${lowest.toFixed(1)} to ${highest.toFixed(1)} nm; there is a band at ${centre.toFixed(1)} nm`;
      throw new SpectrabenchError('input', message, { field: 'illumination' });
    }
    const ends = [bands.edgesNm[band], bands.edgesNm[band + 1]];
    const from = Math.max(lowest, Math.min(...ends));
    const to = Math.min(highest, Math.max(...ends));
    const points = MEAN_POINTS + 4 * (intervalOf(knotsNm, to) - intervalOf(knotsNm, from));
    const curve = curveOf(band);
    let sum = 0;
    for (let i = 0; i < points; i++) sum += curve(from + ((i + 0.5) * (to - from)) / points);
    return sum / points;
  });
}

export function illuminationOfWhite(white: RadianceCurve, bands: Bands): BandIllumination {
  const subject = 'The white radiance ("rad_fit")';
  const { wavelengthsNm, values } = white;
  requireCurve(wavelengthsNm, values, subject);
  const spline = cubicSpline(wavelengthsNm, values);
  return { gain: bandMeans(() => spline, wavelengthsNm, bands, subject) };
}

export function illuminationOfBands(illumination: Illumination, bands: Bands): BandIllumination {
  if (typeof illumination === 'function') {
    const terms = illumination({ wavelengthsNm: bands.wavelengthsNm, fwhmNm: bands.fwhmNm });
    const count = bands.wavelengthsNm.length;
    const odd = [terms.gain, terms.path, terms.albedo].find(
      (term) => term && term.length !== count,
    );
    if (!odd) return terms;
    const message = `The illumination gave ${odd.length} values for ${count} bands`;
    throw new SpectrabenchError('shape', message, { field: 'illumination' });
  }
  const { wavelengthsNm, gain, path, albedo } = illumination;
  const asGiven = ontoSameBands(wavelengthsNm, bands.wavelengthsNm);
  const means = (values: ArrayLike<number>): ArrayLike<number> => {
    requireCurve(wavelengthsNm, values, 'The illumination');
    if (asGiven) return asGiven(values);
    const curve: Curve = (nm) =>
      valueAt(values, Math.max(0, Math.min(values.length - 1, indexOf(wavelengthsNm, nm))));
    const seenBy = (band: number): Curve => blurredAt(curve, bands, band);
    return bandMeans(seenBy, wavelengthsNm, bands, 'The illumination');
  };
  return { gain: means(gain), path: path && means(path), albedo: albedo && means(albedo) };
}

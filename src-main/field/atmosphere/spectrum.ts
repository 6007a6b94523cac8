import { likelyWidths } from '../../analysis/preprocess/band-spacing.js';
import { indexOf, valueAt } from '../../correction/plan/curves.js';
import type { IlluminationSpectrum } from '../../correction/illumination.js';
import { formatCsv } from '../../formats/text/index.js';
import { type OutputOptions, writeWholeFile } from '../../platform/output.js';

/** L = path + gain r / (1 - albedo r) for ground of reflectance r, with radiances in W/m²/sr/µm. */
export interface AtmosphereSpectrum {
  readonly wavelengthsNm: Float64Array;
  readonly path: Float64Array;
  readonly gain: Float64Array;
  readonly albedo: Float64Array;
  /** Of the gases, from the sun to the ground to the sensor. */
  readonly gasTransmittance?: Float64Array;
}

export interface SpectralBands {
  readonly wavelengthsNm: readonly number[];
  /** By default the distance to the nearest band. */
  readonly fwhmNm?: readonly number[];
}

/** W/m²/sr/µm in one µW/cm²/sr/nm, which is the unit of a calibrated camera. */
export const CAMERA_UNIT = 10;

const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);
const REACH_SIGMAS = 4;

/** The spectrum on other wavelengths, each term moved there by `move`. */
export const mapTerms = (
  { path, gain, albedo, gasTransmittance }: AtmosphereSpectrum,
  wavelengthsNm: readonly number[],
  move: (values: Float64Array) => Float64Array,
): AtmosphereSpectrum => ({
  wavelengthsNm: Float64Array.from(wavelengthsNm),
  path: move(path),
  gain: move(gain),
  albedo: move(albedo),
  gasTransmittance: gasTransmittance && move(gasTransmittance),
});

/** Where a band samples the spectrum, as fractional indices, and with what weights. */
function responseOf(knots: Float64Array, centre: number, fwhm: number): [number, number][] {
  const [lowest, highest] = [knots[0], knots[knots.length - 1]];
  if (!(centre >= lowest && centre <= highest)) return [];
  const sigma = fwhm / FWHM_PER_SIGMA;
  const from = Math.max(lowest, centre - REACH_SIGMAS * sigma);
  const to = Math.min(highest, centre + REACH_SIGMAS * sigma);
  const [first, last] = [Math.ceil(indexOf(knots, from)), Math.floor(indexOf(knots, to))];
  const weightAt = (nm: number): number => Math.exp(-0.5 * ((nm - centre) / sigma) ** 2);
  // A band that spans many knots is summed on them, since interpolating first would widen it.
  if (last - first >= 2 * REACH_SIGMAS) {
    return Array.from({ length: last - first + 1 }, (_, step) => {
      const i = first + step;
      const width = (knots[i + 1] ?? knots[i]) - (knots[i - 1] ?? knots[i]);
      return [i, width * weightAt(knots[i])];
    });
  }
  if (!(sigma > 0)) return [[indexOf(knots, centre), 1]];
  return Array.from({ length: 4 * REACH_SIGMAS }, (_, step) => {
    const nm = from + ((step + 0.5) * (to - from)) / (4 * REACH_SIGMAS);
    return [indexOf(knots, nm), weightAt(nm)];
  });
}

/** Each term's mean over Gaussian bands; NaN for a band outside the spectrum. */
export function atmosphereOnBands(
  spectrum: AtmosphereSpectrum,
  { wavelengthsNm: nm, fwhmNm }: SpectralBands,
): AtmosphereSpectrum {
  const widths = fwhmNm ?? likelyWidths(nm);
  const responses = nm.map((centre, i) => responseOf(spectrum.wavelengthsNm, centre, widths[i]));
  const means = (values: Float64Array): Float64Array =>
    Float64Array.from(responses, (response) => {
      let [sum, total] = [0, 0];
      for (const [index, weight] of response) {
        sum += weight * valueAt(values, index);
        total += weight;
      }
      return sum / total;
    });
  return mapTerms(spectrum, nm, means);
}

/** For `illumination` at levels 6 and 8. */
export const illuminationOf = (spectrum: AtmosphereSpectrum): IlluminationSpectrum => ({
  wavelengthsNm: spectrum.wavelengthsNm,
  path: spectrum.path.map((value) => value / CAMERA_UNIT),
  gain: spectrum.gain.map((value) => value / CAMERA_UNIT),
  albedo: spectrum.albedo,
});

export function spectrumOfIllumination(light: IlluminationSpectrum): AtmosphereSpectrum {
  const wavelengthsNm = Float64Array.from(light.wavelengthsNm);
  const term = (values: ArrayLike<number> | undefined, factor: number): Float64Array =>
    wavelengthsNm.map((_, i) => factor * (values?.[i] ?? 0));
  return {
    wavelengthsNm,
    path: term(light.path, CAMERA_UNIT),
    gain: term(light.gain, CAMERA_UNIT),
    albedo: term(light.albedo, 1),
  };
}

/** The table that `loadIllumination` reads. A band with no answer gets a gain of 0. */
export function writeAtmosphereTable(
  path: string,
  spectrum: AtmosphereSpectrum,
  options: OutputOptions = {},
): Promise<void> {
  const terms = [spectrum.path, spectrum.gain, spectrum.albedo];
  const rows = Array.from(spectrum.wavelengthsNm, (nm, i) => [
    nm,
    ...terms.map((term) => Number(term[i].toPrecision(7)) || 0),
  ]);
  const header = ['wavelength_nm', 'path_radiance', 'ground_gain', 'spherical_albedo'];
  return writeWholeFile(path, formatCsv([header, ...rows]), options);
}

// From a cube of radiance to one of reflectance.
import { plural } from '../../analysis/pixels/basis.js';
import { ontoSameBands } from '../../correction/illumination.js';
import type { Cube, CubeHeader } from '../../cube/index.js';
import { quoted } from '../../formats/text/index.js';
import { type RadiometricUnit, radiometricUnitInTitle } from '../../formats/units/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { atmosphereOnBands, type AtmosphereSpectrum, mapTerms } from './spectrum.js';

export type BandTerms = Pick<AtmosphereSpectrum, 'path' | 'gain' | 'albedo'>;
type Radiance = Pick<CubeHeader, 'wavelengthsNm' | 'fwhmNm' | 'units'>;

export interface RadianceOptions extends TaskOptions {
  /** Such as `uW/cm^2/sr/nm`; by default the cube's own. */
  readonly units?: string;
}

/** Where the gases pass less than this, an error in their amounts outweighs the ground. */
const OPAQUE = 0.1;

/** W/m²/sr/µm in one of `units`, at a wavelength in nm. */
export function requireRadiance(units: string | undefined): RadiometricUnit['factorAt'] {
  const unit = radiometricUnitInTitle(units ?? '');
  if (unit?.quantity === 'radiance') return unit.factorAt;
  const reason = unit && (unit.quantity ? ', an irradiance' : `. That ${unit.problem}`);
  const found = units ? `is in ${quoted(units)}${reason ?? ''}` : 'does not state its units';
  const advice = 'Process it to radiance (level 4) first, or give the units if it is radiance';
  throw new SpectrabenchError('input', `The cube ${found}. ${advice}`, { field: 'units' });
}

/** The terms on a cube's bands and in its units. */
export function termsFor(
  { wavelengthsNm, fwhmNm, units: own }: Radiance,
  spectrum: AtmosphereSpectrum,
  { units = own }: RadianceOptions = {},
): AtmosphereSpectrum {
  const factorAt = requireRadiance(units);
  if (!wavelengthsNm) {
    throw new SpectrabenchError('input', 'The cube has no wavelengths, which an atmosphere needs');
  }
  const asGiven = ontoSameBands(spectrum.wavelengthsNm, wavelengthsNm);
  const terms = asGiven
    ? mapTerms(spectrum, wavelengthsNm, asGiven)
    : atmosphereOnBands(spectrum, { wavelengthsNm, fwhmNm });
  if (terms.gain.every(Number.isNaN)) {
    const span = `${spectrum.wavelengthsNm[0]} to ${spectrum.wavelengthsNm.at(-1)} nm`;
    throw new SpectrabenchError('input', `The atmosphere covers ${span}; no band lies there`);
  }
  const inUnits = (values: Float64Array): Float64Array =>
    values.map((value, band) => value / factorAt(wavelengthsNm[band]));
  return { ...terms, path: inUnits(terms.path), gain: inUnits(terms.gain) };
}

/** Fills `out` for whole spectra. A band with no gain is NaN. */
export function invertSpectra(
  radiance: Float32Array | Float64Array,
  out: Float32Array | Float64Array,
  { path, gain, albedo }: BandTerms,
): void {
  const bands = gain.length;
  const scale = gain.map((value) => (value > 0 ? 1 / value : NaN));
  for (let first = 0; first < radiance.length; first += bands) {
    for (let band = 0; band < bands; band++) {
      const y = (radiance[first + band] - path[band]) * scale[band];
      out[first + band] = y / (1 + albedo[band] * y);
    }
  }
}

export function invertCube(cube: Cube, terms: BandTerms, usable: readonly boolean[]): Cube {
  const goodBands = usable.map((isUsable, i) => isUsable && cube.header.goodBands?.[i] !== false);
  return cube.physical('float32').mapSpectra((pixels, out) => invertSpectra(pixels, out, terms), {
    share: true,
    header: { units: 'reflectance', goodBands: goodBands.includes(false) ? goodBands : undefined },
  });
}

export const clearBands = ({ gain, gasTransmittance }: AtmosphereSpectrum): boolean[] =>
  Array.from(gain, (value, i) => value > 0 && (gasTransmittance?.[i] ?? 1) >= OPAQUE);

/** Reflectance, unclipped. Bands that the air blocks, or that it does not cover, are marked bad. */
export function removeAtmosphere(
  cube: Cube,
  spectrum: AtmosphereSpectrum,
  options: RadianceOptions = {},
): Cube {
  const terms = termsFor(cube.header, spectrum, options);
  const usable = clearBands(terms);
  const lost = usable.filter((isUsable) => !isUsable).length;
  if (lost > 0) {
    options.onWarning?.(
      `Marked ${plural(lost, 'band')} bad: the air is nearly opaque there, or the atmosphere does not cover them`,
    );
  }
  return invertCube(cube, terms, usable);
}

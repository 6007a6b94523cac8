import type { z } from 'zod';
import { cubicSpline, requireCurve } from '../../correction/plan/curves.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { group } from '../../schema/field.js';
import { SNR_FIELDS, USUAL_EFFICIENCY } from '../../schema/snr.js';
import type { SpectralCurve } from '../curve-files.js';
import { clamp, extent } from '../../numerics/statistics.js';

/** Its type says that each may be left out, and lets the API add to it. */
export const snrSettingsSchema = group(SNR_FIELDS).schema as unknown as z.ZodObject<
  Record<keyof typeof SNR_FIELDS, z.ZodDefault<z.ZodNumber>>
>;

export interface SnrOptions extends z.input<typeof snrSettingsSchema> {
  /** Of a white target, in W/m²/sr/µm. Smooth sunlight unless given. */
  readonly radiance?: SpectralCurve;
  /** Each a fraction, or a curve of fractions; 0.5 and 0.6 unless given. */
  readonly quantumEfficiency?: number | SpectralCurve;
  readonly gratingEfficiency?: number | SpectralCurve;
}

export interface SnrSpectrum {
  readonly wavelengthsNm: Float64Array;
  readonly snr: Float64Array;
  readonly signalElectrons: Float64Array;
  readonly noiseElectrons: Float64Array;
}

/** Planck's constant times the speed of light, in J m. */
const HC = 6.62607015e-34 * 299792458;
const LIGHT_SPEED = 299792458;
const BOLTZMANN = 1.380649e-23;
const SUN = { kelvin: 5772, steradians: 6.8e-5 };

/** A white target under the Sun as a black body, dimmed by scattering but by no absorption band. */
function sunlight(zenithDeg: number): SpectralCurve {
  const cosine = Math.cos((zenithDeg * Math.PI) / 180);
  const wavelengthsNm = Float64Array.from({ length: 121 }, (_, i) => 400 + 5 * i);
  const values = wavelengthsNm.map((nm) => {
    const metres = nm * 1e-9;
    const perMicrometre =
      (2e-6 * HC * LIGHT_SPEED) / metres ** 5 / Math.expm1(HC / (metres * BOLTZMANN * SUN.kelvin));
    // Air and a light haze, of whose scattered light about half still arrives.
    const depth = 0.1 * (nm / 550) ** -4 + 0.1 * (nm / 550) ** -1.3;
    return (perMicrometre * SUN.steradians * cosine * Math.exp((-0.5 * depth) / cosine)) / Math.PI;
  });
  return { wavelengthsNm, values };
}

function efficiencyOf(
  given: number | SpectralCurve,
  field: string,
  subject: string,
): (nm: number) => number {
  if (typeof given !== 'number') requireCurve(given.wavelengthsNm, given.values, subject);
  const [least, most] = extent(typeof given === 'number' ? [given] : given.values);
  if (!(least >= (typeof given === 'number' ? 0 : -0.02) && most <= 1 && least <= most)) {
    throw new SpectrabenchError('input', `${subject} must be a fraction from 0 to 1`, { field });
  }
  if (typeof given === 'number') return () => given;
  const spline = cubicSpline(given.wavelengthsNm, given.values);
  return (nm) => clamp(spline(nm), 0, 1);
}

/** The signal-to-noise ratio at each wavelength of the illumination that the curves cover. */
export function signalToNoise(options: SnrOptions = {}, task: TaskOptions = {}): SnrSpectrum {
  const settings = validate(snrSettingsSchema, options, 'The SNR calculator');
  const { apertureMm, focalLengthMm, pixelWidthUm, pixelLengthUm, exposureMs, bandwidthNm } =
    settings;
  const {
    radiance = sunlight(settings.solarZenithDeg),
    quantumEfficiency = USUAL_EFFICIENCY.quantum,
    gratingEfficiency = USUAL_EFFICIENCY.grating,
  } = options;
  requireCurve(radiance.wavelengthsNm, radiance.values, 'The illumination');
  const sensor = efficiencyOf(quantumEfficiency, 'quantumEfficiency', 'The quantum efficiency');
  const grating = efficiencyOf(gratingEfficiency, 'gratingEfficiency', "The grating's efficiency");
  const covered = [...radiance.wavelengthsNm.keys()].filter(
    (i) => sensor(radiance.wavelengthsNm[i]) + grating(radiance.wavelengthsNm[i]) >= 0,
  );
  if (covered.length === 0)
    throw new SpectrabenchError(
      'input',
      'The illumination and the efficiency curves have no wavelength in common',
    );
  const wavelengthsNm = Float64Array.from(covered, (i) => radiance.wavelengthsNm[i]);
  if (options.radiance && covered.length < radiance.values.length) {
    task.onWarning?.(
      `The efficiency curves cover only ${extent(wavelengthsNm).join(' to ')} nm of the illumination`,
    );
  }

  const solidAngle = (Math.PI / 4) * (apertureMm / focalLengthMm) ** 2;
  const area = pixelWidthUm * pixelLengthUm * 1e-12;
  const seconds = exposureMs / 1000;
  const collected =
    solidAngle * area * seconds * (bandwidthNm / 1000) * settings.transmission * settings.albedo;
  const signalElectrons = wavelengthsNm.map(
    (nm, i) =>
      ((Math.max(0, radiance.values[covered[i]]) * nm * 1e-9) / HC) *
      collected *
      sensor(nm) *
      grating(nm),
  );
  const floor = settings.readNoiseElectrons ** 2 + settings.darkElectronsPerS * seconds;
  const noiseElectrons = signalElectrons.map((signal) => Math.sqrt(signal + floor));
  return {
    wavelengthsNm,
    signalElectrons,
    noiseElectrons,
    snr: signalElectrons.map((signal, i) => signal && signal / noiseElectrons[i]),
  };
}

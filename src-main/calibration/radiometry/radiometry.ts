import type { DarkModel, SensorMap, SphereTable } from '../../correction/calibration.js';
import { cubicSpline } from '../../correction/plan/curves.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { type CalibrationFrame, checkFrame, saturationOf, type Span } from '../frames/frame.js';
import { extent, quantile, spreadIndices } from '../../numerics/statistics.js';
import { figure, percent, type Verdict, verdictOf } from '../verdict.js';
import { luminanceOf, type SphereCertificate } from './certificate.js';
import {
  type Linearity,
  linearityOf,
  type PhotonTransfer,
  photonTransferOf,
  type Reading,
} from './sensor-response.js';

/** A frame of the sphere, with its exposure in `conditions`. */
export interface SphereFrame extends CalibrationFrame {
  /** In cd/m². */
  readonly luminance: number;
}

export interface RadiometryOptions {
  readonly certificate: SphereCertificate;
  readonly dark: DarkModel;
  readonly wavelengthMap: SensorMap<Float32Array | Float64Array>;
  readonly rows: Span;
  readonly badPixels?: SensorMap<Uint8Array>;
}

export interface RadiometryFit {
  /** DN per ms per µW/cm²/sr/nm. */
  readonly responsivity: SensorMap;
  /** The luminance at which the certificate holds. */
  readonly certifiedLuminance: number;
  /** Absent with fewer than three different doses of light. */
  readonly linearity: Linearity | undefined;
  readonly photonTransfer: PhotonTransfer | undefined;
  readonly verdict: Verdict;
}

const SAMPLE = 8000;
/** Noise carries single frames of a brighter mean into saturation. */
const HEADROOM = 0.95;

function exposureOf({ conditions, luminance }: SphereFrame): number {
  const exposureMs = conditions?.exposureMs ?? 0;
  if (exposureMs > 0 && luminance > 0) return exposureMs;
  throw new SpectrabenchError(
    'input',
    'Each frame of the sphere needs an exposure and a luminance above zero',
    { field: 'sphere' },
  );
}

/** Counts per ms per cd/m² of each pixel: total signal over total dose, which suits shot noise. */
function sensitivityOf(
  frames: readonly SphereFrame[],
  limits: readonly number[],
  { biasDn, rateDnPerMs }: DarkModel,
): Float32Array {
  const signals = new Float32Array(biasDn.data.length);
  const doses = new Float32Array(signals.length);
  frames.forEach((frame, i) => {
    const { data, luminance, count = 1 } = frame;
    const [exposureMs, limit] = [exposureOf(frame), limits[i]];
    for (let pixel = 0; pixel < data.length; pixel++) {
      if (data[pixel] >= limit) continue;
      signals[pixel] +=
        count * (data[pixel] - biasDn.data[pixel] - rateDnPerMs.data[pixel] * exposureMs);
      doses[pixel] += count * exposureMs * luminance;
    }
  });
  for (let pixel = 0; pixel < signals.length; pixel++) signals[pixel] /= doses[pixel];
  return signals;
}

/** Each pixel's response to radiance, the sensor's linearity, and its gain by photon transfer. */
export function fitRadiometry(
  frames: readonly SphereFrame[],
  options: RadiometryOptions,
): RadiometryFit {
  const {
    certificate,
    dark,
    wavelengthMap,
    rows: [first, end],
    badPixels,
  } = options;
  const { rows, columns } = wavelengthMap;
  if (frames.length === 0)
    throw new SpectrabenchError('input', 'There is no frame of the sphere', { field: 'sphere' });
  for (const frame of frames) checkFrame(frame, 'sphere', wavelengthMap);
  const computed = luminanceOf(certificate);
  const certifiedLuminance = certificate.luminance ?? computed;
  if (!(certifiedLuminance > 0)) {
    throw new SpectrabenchError(
      'input',
      'Give the luminance at which the certificate holds: its spectrum does not cover the visible',
      { field: 'certificateLuminance' },
    );
  }
  const limits = frames.map((frame) => HEADROOM * saturationOf(frame));
  const sensitivity = sensitivityOf(frames, limits, dark);
  const radianceAt = cubicSpline(certificate.wavelengthsNm, certificate.values);
  const responsivity = new Float32Array(sensitivity.length);
  for (let pixel = 0; pixel < responsivity.length; pixel++) {
    const response =
      (sensitivity[pixel] * certifiedLuminance) / radianceAt(wavelengthMap.data[pixel]);
    responsivity[pixel] = response > 0 && response < Infinity ? response : NaN;
  }

  const sample = spreadIndices((end - first) * columns, SAMPLE)
    .map((index) => first * columns + index)
    .filter((pixel) => !badPixels?.data[pixel]);
  const shareOf = (test: (pixel: number) => boolean): number =>
    sample.filter(test).length / sample.length;
  const readings = frames.flatMap((frame, i) => {
    const { data, variance, luminance, count = 1 } = frame;
    const exposureMs = exposureOf(frame);
    return sample
      .filter((pixel) => data[pixel] < limits[i])
      .map((pixel): Reading => ({
        signal: data[pixel] - dark.biasDn.data[pixel] - dark.rateDnPerMs.data[pixel] * exposureMs,
        expected: sensitivity[pixel] * exposureMs * luminance,
        variance: variance && count > 1 ? variance[pixel] : NaN,
      }));
  });
  const brightest = quantile(
    readings.map(({ signal }) => signal),
    0.99,
  );
  const uncertified = shareOf((pixel) => Number.isNaN(radianceAt(wavelengthMap.data[pixel])));
  const saturated = shareOf((pixel) => Number.isNaN(sensitivity[pixel]));
  const unknown = shareOf((pixel) => Number.isNaN(responsivity[pixel]));
  const topDn = Math.min(extent(limits)[0], 1.3 * brightest);
  const doses = new Set(frames.map((frame) => figure(exposureOf(frame) * frame.luminance)));
  const linearity = doses.size >= 3 ? linearityOf(readings, topDn) : undefined;
  const photonTransfer = photonTransferOf(readings, topDn);
  const worst = linearity?.worst ?? 0;
  const fullScale = 2 ** (frames[0].conditions?.bitDepth ?? 8);
  const [from, to] = extent(certificate.wavelengthsNm);
  const summary = [
    `Radiance from ${frames.length} ${frames.length === 1 ? 'frame' : 'frames'} of the sphere`,
    linearity && `linear within ${percent(worst)}`,
    photonTransfer && `${figure(photonTransfer.electronsPerDn, 3)} electrons a count`,
  ];
  return {
    responsivity: { rows, columns, data: responsivity },
    certifiedLuminance,
    linearity,
    photonTransfer,
    verdict: verdictOf(summary.filter(Boolean).join(', '), [
      saturated > 0.002 && [
        saturated > 0.3 ? 'poor' : 'fair',
        `${percent(saturated)} of the pixels are saturated in every frame, and get no radiance: add a shorter exposure`,
      ],
      uncertified > 0 && [
        uncertified > 0.9 ? 'poor' : 'fair',
        `The certificate covers ${figure(from, 4)} to ${figure(to, 4)} nm; ${percent(uncertified)} of the pixels lie outside it and get no radiance`,
      ],
      brightest < 0.15 * fullScale && [
        brightest < 0.01 * fullScale ? 'poor' : 'fair',
        `The sphere gives only ${figure(brightest, 3)} counts: check that it is lit and the cap is off, or add a longer exposure`,
      ],
      unknown - saturated - uncertified > 0.05 && [
        'fair',
        `${percent(unknown - saturated - uncertified)} of the pixels see no light from the sphere, and get no radiance`,
      ],
      !linearity && [
        'fair',
        'Linearity was not checked, which takes three different products of exposure and luminance',
      ],
      worst > 0.01 && [
        worst > 0.1 ? 'poor' : 'fair',
        `Counts stray from proportion by ${percent(worst)}: check each frame's luminance and exposure, and turn off gamma`,
      ],
      !photonTransfer && [
        'fair',
        'The gain needs several frames at each setting; without it, spectra get no error band',
      ],
      Math.abs(computed / certifiedLuminance - 1) > 0.1 && [
        'fair',
        `The certificate's spectrum amounts to ${figure(computed, 3)} cd/m², not the ${certifiedLuminance} given: check its luminance and its unit`,
      ],
      certificate.luminance === undefined && [
        'fair',
        `The certificate's luminance was computed from its spectrum as ${figure(computed, 4)} cd/m², to about 1 %: give the certified figure`,
      ],
    ]),
  };
}

/**
 * OpenHSI's table of every exposure at every luminance. Luminance 0 comes from the dark model, and
 * a setting that was not taken is NaN.
 */
export function sphereTableOf(
  frames: readonly SphereFrame[],
  dark: DarkModel,
  [first, end]: Span,
): SphereTable {
  const distinct = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  const exposuresMs = distinct(frames.map(exposureOf));
  const luminances = distinct([0, ...frames.map(({ luminance }) => luminance)]);
  const { columns } = frames[0];
  const [origin, size] = [first * columns, (end - first) * columns];
  const counts = new Float32Array(exposuresMs.length * luminances.length * size).fill(NaN);
  exposuresMs.forEach((exposureMs, e) => {
    const start = e * luminances.length * size;
    for (let i = 0; i < size; i++)
      counts[start + i] =
        dark.biasDn.data[origin + i] + dark.rateDnPerMs.data[origin + i] * exposureMs;
  });
  for (const frame of frames) {
    const start =
      (exposuresMs.indexOf(exposureOf(frame)) * luminances.length +
        luminances.indexOf(frame.luminance)) *
      size;
    const limit = saturationOf(frame);
    for (let i = 0; i < size; i++)
      counts[start + i] = frame.data[origin + i] < limit ? frame.data[origin + i] : NaN;
  }
  return { rows: end - first, columns, exposuresMs, luminances, counts };
}

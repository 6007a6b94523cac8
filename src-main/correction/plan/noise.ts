// The noise of a corrected cube, kept in its header. For a value v in band b, with x = v - zero[b]:
//   variance = f² floor[b] + f slope[b] x,  and the band is saturated from x = f saturation[b].
// f follows the vignetting along the slit. Keystone averages two rows, which lowers one pixel's
// variance but not that of a region's mean, so its shift is kept apart on a coarse grid.
// The bands are found by wavelength, so a slice keeps them.
import type { CubeHeader, MetadataValue } from '../../cube/header.js';
import { numbersIn } from '../conditions.js';
import { finiteQuantile, indexOf, intervalOf, valueAt } from './curves.js';
import { forEachTap, type KernelPlan } from './kernel.js';
import type { CorrectedFormat } from './plan.js';
import { saturationOf } from './radiometry.js';
import type { Sensor } from './sensor.js';
import type { SignalModel } from './signal.js';

const NOISE_VERSION = 1;
/** Places along the slit at which the model is worked out. */
const KNOTS = 33;
const KEYSTONE_KNOTS = 7;
/** Pixels differ, so the limit is that of the keenest twentieth, less a margin for rounding. */
const SATURATION_QUANTILE = 0.05;
const SATURATION_MARGIN = 0.995;
const SAME_WAVELENGTH_NM = 0.01;

interface CellNoise {
  /** The value for one count in each pixel. */
  readonly step: number;
  readonly zero: number;
  readonly floor: number;
  readonly slope: number;
  readonly saturation: number;
}

/** How far keystone moves a value, in rows, and what that leaves of its variance. */
function mixingAt(
  { mixing, bands }: KernelPlan,
  sample: number,
  band: number,
): { shift: number; smoothing: number } {
  if (!mixing) return { shift: 0, smoothing: 1 };
  let [total, squares, moment] = [0, 0, 0];
  for (let j = 0; j < mixing.counts[sample]; j++) {
    const share = mixing.weights[(sample * mixing.taps + j) * bands + band];
    total += share;
    squares += share ** 2;
    moment += share * (mixing.firsts[sample] + j - sample);
  }
  return { shift: moment / total, smoothing: squares / total };
}

const keystoneKnots = (length: number): number[] =>
  Array.from({ length: KEYSTONE_KNOTS }, (_, i) =>
    Math.floor(((i + 0.5) * length) / KEYSTONE_KNOTS),
  );

/** What is left of a pixel's variance, from the grid of shifts. */
function smoothingOf(shifts: number[], shape: number[], sample: number, band: number): number {
  const [down, across] = [sample, band].map((at, axis) => indexOf(keystoneKnots(shape[axis]), at));
  const alongSlit = Array.from({ length: KEYSTONE_KNOTS }, (_, i) =>
    valueAt(shifts.slice(i * KEYSTONE_KNOTS, (i + 1) * KEYSTONE_KNOTS), across),
  );
  const part = Math.abs(valueAt(alongSlit, down)) % 1;
  return part ** 2 + (1 - part) ** 2 || 1;
}

/** Follows counts of dark + response x level, with their noise, through the plan. */
function cellModel(
  plan: KernelPlan,
  sensor: Sensor,
  signal: SignalModel | undefined,
): (sample: number, band: number) => CellNoise {
  const { noise, dark: darkModel } = sensor.calibration;
  const fits = darkModel?.biasDn.data.length === plan.rows * plan.columns;
  const { biasDn, rateDnPerMs } = (fits && darkModel) || {};
  const exposureMs = sensor.settings.exposure_ms ?? 0;
  const readVariance = (noise?.readNoiseDn ?? NaN) ** 2;
  const dnPerElectron = 1 / (noise?.electronsPerDn ?? NaN);
  const top = saturationOf(sensor) ?? NaN;
  return (sample, band) => {
    const sums = { weight: 0, dark: 0, response: 0, floor: 0, slope: 0, level: Infinity };
    forEachTap(plan, sample, band, (pixel, weight) => {
      const current = (rateDnPerMs?.data[pixel] ?? 0) * exposureMs;
      const dark = signal?.dark[pixel] ?? (biasDn?.data[pixel] ?? 0) + current;
      const response = signal?.response?.[pixel] ?? 1;
      sums.weight += weight;
      sums.dark += weight * dark;
      sums.response += weight * response;
      sums.floor += weight ** 2 * (readVariance + Math.max(0, current) * dnPerElectron);
      sums.slope += weight ** 2 * response * dnPerElectron;
      if (response > 0) sums.level = Math.min(sums.level, (top - dark) / response);
    });
    const cell = sample * plan.bands + band;
    const scale = plan.scale?.[cell] ?? 1;
    const { smoothing } = mixingAt(plan, sample, band);
    return {
      step: sums.weight * scale,
      zero: (sums.dark - (plan.offset?.[cell] ?? 0)) * scale,
      floor: (sums.floor * scale ** 2) / smoothing,
      slope: (sums.slope * scale) / sums.response / smoothing,
      saturation: sums.level * sums.response * scale,
    };
  };
}

/** Every format can store zero, which here means "not known". */
const brief = (values: ArrayLike<number>): number[] =>
  Array.from(values, (value) => (Number.isFinite(value) ? Number(value.toPrecision(4)) : 0));

/** The header's metadata; empty when neither noise nor saturation is known. */
export function describeNoise(
  plan: KernelPlan,
  format: CorrectedFormat,
  sensor: Sensor,
  signal: SignalModel | undefined,
): Record<string, MetadataValue> {
  const knowsNoise = sensor.calibration.noise !== undefined;
  const knowsSaturation = saturationOf(sensor) !== undefined;
  if (!knowsNoise && !knowsSaturation) return {};
  const model = cellModel(plan, sensor, signal);
  const knots = Array.from({ length: Math.min(KNOTS, plan.samples) }, (_, i) => i);
  const sampleOf = (knot: number): number =>
    Math.round((knot * (plan.samples - 1)) / Math.max(1, knots.length - 1));
  const cells = Array.from({ length: plan.bands }, (_, band) =>
    knots.map((knot) => model(sampleOf(knot), band)),
  );
  const steps = cells.map((band) => finiteQuantile(band.map((cell) => cell.step)));
  const factors = knots.map((knot) =>
    finiteQuantile(cells.map((band, b) => band[knot].step / steps[b])),
  );
  const typical = (term: keyof CellNoise, power: number, quantile?: number): number[] =>
    cells.map((band) =>
      finiteQuantile(
        band.map((cell, knot) => cell[term] / factors[knot] ** power),
        quantile,
      ),
    );
  const limits = typical('saturation', 1, SATURATION_QUANTILE).map(
    (limit) => limit * SATURATION_MARGIN,
  );
  const terms = {
    zero: typical('zero', 0),
    floor: knowsNoise && typical('floor', 2),
    slope: knowsNoise && typical('slope', 1),
    saturation: knowsSaturation && limits,
    albedo: plan.albedo,
    slit_factors: factors,
    keystone:
      plan.mixing &&
      keystoneKnots(plan.samples).flatMap((sample) =>
        keystoneKnots(plan.bands).map((band) => mixingAt(plan, sample, band).shift),
      ),
  };
  const metadata: Record<string, MetadataValue> = {
    noise_version: NOISE_VERSION,
    noise_units: format.units ?? '',
    noise_shape: [plan.samples, plan.bands],
  };
  if (format.wavelengthsNm)
    metadata.noise_wavelengths = format.wavelengthsNm.map((nm) => Number(nm.toFixed(3)));
  for (const [name, values] of Object.entries(terms)) {
    if (!values) continue;
    const list = brief(values);
    // One number stands for all, which keeps the header of a raw recording short.
    metadata[`noise_${name}`] = list.every((value) => value === list[0]) ? list[0] : list;
  }
  return metadata;
}

export const withoutNoiseModel = (
  metadata: CubeHeader['metadata'] = {},
): Record<string, MetadataValue> =>
  Object.fromEntries(Object.entries(metadata).filter(([key]) => !key.startsWith('noise_')));

export interface SpectrumUncertainty {
  /** One standard deviation in each band, or NaN where the calibration has no noise model. */
  readonly sigma: Float32Array;
  /** The bands that are at or near the sensor's limit. */
  readonly saturated: boolean[];
}

/** Each band's place in the model, if the cube still has the bands that the model was made for. */
function modelBands(header: CubeHeader, bands: number): number[] | undefined {
  const known = numbersIn(header.metadata?.noise_wavelengths);
  if (known.length === 0) return header.bands === bands ? [...Array(bands).keys()] : undefined;
  const places = header.wavelengthsNm?.map((nm) => {
    const i = known.length > 1 ? intervalOf(known, nm) : 0;
    return [i, i + 1].find((place) => Math.abs(known[place] - nm) < SAME_WAVELENGTH_NM) ?? -1;
  });
  return places?.includes(-1) ? undefined : places;
}

interface StoredModel {
  readonly samples: number;
  readonly bands: number;
  /** Of each of the cube's bands, in the model. */
  readonly places: readonly number[];
  readonly term: (name: string) => (band: number) => number;
  /** Whether the cube's samples are still the model's. */
  readonly hasSlit: boolean;
  readonly factorAt: (sample: number | undefined) => number;
}

function storedModel(header: CubeHeader): StoredModel | undefined {
  const { metadata = {} } = header;
  if (Number(metadata.noise_version) !== NOISE_VERSION || metadata.noise_units !== header.units)
    return undefined;
  const [samples, bands] = numbersIn(metadata.noise_shape);
  const places = modelBands(header, bands);
  if (!places) return undefined;
  const term = (name: string): ((band: number) => number) => {
    const list = numbersIn(metadata[`noise_${name}`]);
    return (band) => list[list.length === 1 ? 0 : places[band]] ?? 0;
  };
  const factors = numbersIn(metadata.noise_slit_factors);
  const hasSlit = header.samples === samples && samples > 1;
  const factorAt = (sample = NaN): number =>
    (hasSlit && sample >= 0 && valueAt(factors, (sample * (factors.length - 1)) / (samples - 1))) ||
    1;
  return { samples, bands, places, term, hasSlit, factorAt };
}

/** The value from which a pixel of a corrected line, [sample][band], is saturated, if that is known. */
export function saturationLimits(header: CubeHeader): ((pixel: number) => number) | undefined {
  const model = storedModel(header);
  if (!model) return undefined;
  const [zero, limit, albedo] = ['zero', 'saturation', 'albedo'].map(model.term);
  const factors = Array.from({ length: header.samples }, (_, sample) => model.factorAt(sample));
  return (pixel) => {
    const band = pixel % header.bands;
    const top = zero(band) + factors[(pixel - band) / header.bands] * limit(band);
    return limit(band) > 0 ? top / (1 + albedo(band) * top) : Infinity;
  };
}

/**
 * The error band and the saturated bands of a spectrum of a corrected cube, or `undefined` if its
 * header has no model that fits. `pixels` is how many pixels `values` is the mean of.
 */
export function spectrumUncertainty(
  header: CubeHeader,
  values: ArrayLike<number>,
  { sample, pixels = 1 }: { sample?: number; pixels?: number } = {},
): SpectrumUncertainty | undefined {
  const model = storedModel(header);
  if (model?.places.length !== values.length) return undefined;
  const { samples, bands, places } = model;
  const [zero, floor, slope, limit, albedo] = [
    'zero',
    'floor',
    'slope',
    'saturation',
    'albedo',
  ].map(model.term);
  const placed = sample !== undefined && model.hasSlit;
  const f = model.factorAt(sample);
  const shifts = placed && pixels === 1 ? numbersIn(header.metadata?.noise_keystone) : [];
  const sigma = new Float32Array(values.length);
  const saturated = Array.from(values, (value, band) => {
    const damping = 1 - albedo(band) * value;
    const above = value / damping - zero(band);
    const variance = f * f * floor(band) + f * slope(band) * Math.max(0, above);
    const share =
      shifts.length > 1
        ? smoothingOf(shifts, [samples, bands], sample ?? 0, places[band])
        : 1 / pixels;
    sigma[band] = slope(band) > 0 ? Math.sqrt(variance * share) * damping ** 2 : NaN;
    return limit(band) > 0 && above >= f * limit(band);
  });
  return { sigma, saturated };
}

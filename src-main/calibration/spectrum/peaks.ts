import { clamp, extent, quantile } from '../../numerics/statistics.js';

export interface Peak {
  /** Sub-pixel index of its centre. */
  readonly position: number;
  /** Above the higher of the valleys on its two sides. */
  readonly prominence: number;
  /** Above the lower of them. */
  readonly height: number;
  /** Full width at half the prominence. */
  readonly width: number;
}

export interface PeakSearch {
  /** The most prominent first. */
  readonly peaks: readonly Peak[];
  /** That of a single line. */
  readonly width: number;
  /** Of one sample, where the signal is low. */
  readonly noise: number;
  /** The signal without its one-pixel spikes. */
  readonly values: Float64Array;
}

const SIGNIFICANCE = 7;
/** Weaker peaks than this share of the tallest are mostly ghosts. */
const DYNAMIC_RANGE = 3e-4;
/** Even a line 1.2 pixels wide gives one of its neighbours this share of its height. */
const LEAST_SPILL = 0.16;
/** The lower quartile of |N(0, 1)|. */
const LOWER_QUARTILE = 0.3186;

/** From the quieter second differences, so that lines do not count as noise. */
export function noiseOf(values: ArrayLike<number>): number {
  const bends = new Float64Array(Math.max(0, values.length - 2)).map((_, i) =>
    Math.abs(values[i] - 2 * values[i + 1] + values[i + 2]),
  );
  const noise = quantile(bends, 0.25) / (LOWER_QUARTILE * Math.sqrt(6));
  // Whole counts hide noise of less than a step.
  const rounding = bends.every(Number.isInteger) ? 0.4 : 0;
  return Math.max(noise, rounding, 1e-7 * extent(bends)[1], Number.MIN_VALUE);
}

function withoutSpikes(raw: ArrayLike<number>, noise: number): Float64Array {
  const values = Float64Array.from(raw);
  for (let i = 2; i < values.length - 2; i++) {
    const excess = raw[i] - Math.max(raw[i - 1], raw[i + 1]);
    const spill = Math.max(Math.abs(raw[i - 1] - raw[i - 2]), Math.abs(raw[i + 1] - raw[i + 2]));
    if (excess > 5 * noise && spill < LEAST_SPILL * excess)
      values[i] = (raw[i - 1] + raw[i + 1]) / 2;
  }
  return values;
}

export function smoothed(values: ArrayLike<number>, sigma: number): Float64Array {
  const reach = Math.ceil(3 * sigma);
  const taps = Array.from({ length: reach + 1 }, (_, k) => Math.exp(-0.5 * (k / sigma) ** 2));
  return new Float64Array(values.length).map((_, i) => {
    let total = 0;
    let weight = 0;
    for (let j = Math.max(0, i - reach); j <= Math.min(values.length - 1, i + reach); j++) {
      total += taps[Math.abs(j - i)] * values[j];
      weight += taps[Math.abs(j - i)];
    }
    return total / weight;
  });
}

/** Where the signal first falls to `level`, going from `start` in steps of ±1; NaN if it never does. */
export function crossing(
  values: ArrayLike<number>,
  start: number,
  step: number,
  level: number,
): number {
  for (let i = start; values[i + step] !== undefined; i += step) {
    if (values[i + step] <= level)
      return i + (step * (values[i] - level)) / (values[i] - values[i + step]);
  }
  return NaN;
}

/**
 * The top of the signal after smoothing by a Gaussian of `sigma`: the centre of any symmetric
 * line, saturated or not, on any level background. NaN if there is none near `start`.
 */
export function centreNear(values: ArrayLike<number>, start: number, sigma: number): number {
  let centre = start;
  for (let pass = 0; pass < 12; pass++) {
    const first = Math.max(0, Math.ceil(centre - 4.5 * sigma));
    const last = Math.min(values.length - 1, Math.floor(centre + 4.5 * sigma));
    const base = Math.min(values[first], values[last]);
    let slope = 0;
    let curvature = 0;
    for (let i = first; i <= last; i++) {
      const z = (i - centre) / sigma;
      const weighted = (values[i] - base) * Math.exp(-0.5 * z * z);
      slope += weighted * z;
      curvature += weighted * (1 - z * z);
    }
    const step =
      sigma * (curvature > 0 ? clamp(slope / curvature, -0.7, 0.7) : 0.7 * Math.sign(slope));
    centre += step;
    if (!(Math.abs(centre - start) <= 3 * sigma + 0.5)) return NaN;
    if (Math.abs(step) < 1e-3) return curvature > 0 ? centre : NaN;
  }
  return NaN;
}

/** The smoothing under which `centreNear` measures a line of this width. */
export const centringSigma = (width: number): number => Math.max(0.85, 0.35 * width);

function localMaxima(values: Float64Array, reach: number, threshold: number): Peak[] {
  const peaks: Peak[] = [];
  for (let top = 1; top < values.length - 1; top++) {
    if (!(values[top] > values[top - 1] && values[top] >= values[top + 1])) continue;
    const [left, right] = [-1, 1].map((step) => {
      let lowest = values[top];
      // Of two equal tops, the first is the peak.
      for (let i = top + step; Math.abs(i - top) <= reach && values[i] <= values[top]; i += step) {
        if (step < 0 && values[i] === values[top]) break;
        lowest = Math.min(lowest, values[i]);
      }
      return lowest;
    });
    const prominence = values[top] - Math.max(left, right);
    const height = values[top] - Math.min(left, right);
    if (prominence <= threshold) continue;
    const [[from, to], [topFrom, topTo]] = [0.5, 0.15].map((fall) =>
      [-1, 1].map((step) => crossing(values, top, step, values[top] - fall * prominence)),
    );
    // A line on a broad band is as wide as its own top says, and not as the band.
    const width = Math.min(to - from, 3 * (topTo - topFrom) + 1);
    peaks.push({
      position: width < to - from ? (topFrom + topTo) / 2 : (from + to) / 2,
      prominence,
      height,
      width,
    });
  }
  return peaks.sort((a, b) => b.prominence - a.prominence);
}

/** Blends and saturation only widen a peak, so the narrower of the tall ones are single lines. */
function singleLineWidth(peaks: readonly Peak[]): number {
  const tall = peaks.filter(({ prominence }) => prominence > 0.08 * peaks[0].prominence);
  const apart = tall.filter(({ prominence, height }) => prominence > 0.6 * height);
  return quantile(
    (apart.length > 0 ? apart : tall).slice(0, 12).map(({ width }) => width),
    0.3,
  );
}

/** Finds emission lines without being told their width, their height or the noise. */
export function findPeaks(signal: ArrayLike<number>, noise = noiseOf(signal)): PeakSearch {
  const values = withoutSpikes(signal, noise);
  const roughSigma = 0.6;
  const rough = localMaxima(
    smoothed(values, roughSigma),
    Math.max(12, values.length / 25),
    SIGNIFICANCE * noise,
  );
  if (rough.length === 0) return { peaks: [], width: NaN, noise, values };
  const unsmoothed = (width: number, sigma: number): number =>
    Math.sqrt(Math.max(1.4, width ** 2 - (2.355 * sigma) ** 2));
  const width = unsmoothed(singleLineWidth(rough), roughSigma);

  const sigma = Math.max(0.4, 0.13 * width);
  const smoothedNoise = noise / Math.sqrt(Math.max(1, 2 * sigma));
  const threshold = Math.max(SIGNIFICANCE * smoothedNoise, DYNAMIC_RANGE * rough[0].prominence);
  const peaks: Peak[] = [];
  for (const found of localMaxima(smoothed(values, sigma), 4 * width + 2, threshold)) {
    const isSlight = found.prominence < 0.05 * found.height;
    const crowded = peaks.some(
      (other) =>
        Math.abs(other.position - found.position) <
        0.6 * Math.max(width, isSlight ? other.width : 0),
    );
    const isRipple = found.width < 0.45 * width && found.prominence > 0.5 * found.height;
    if (crowded || isRipple) continue;
    const ownWidth = unsmoothed(found.width, sigma);
    const centre = centreNear(values, found.position, centringSigma(ownWidth));
    const position = Math.abs(centre - found.position) < 0.3 * width ? centre : found.position;
    if (peaks.push({ ...found, position, width: ownWidth }) === 400) break;
  }
  return { peaks, width, noise, values };
}

// One guess at which peak is which line. It carries a quartic of wavelength against position and
// that quartic's covariance, and takes in one peak at a time, as a Kalman filter does. Its score is
// the log of how much better it explains the peaks than chance.
import { polynomial, polynomialSlope } from '../maths/regression.js';
import { lowerBound } from '../../numerics/statistics.js';
import type { Features } from './features.js';

const TERMS = 5;
const GATE = 3.5;

/** Positions are in units that run from -1 to 1 across the sensor. */
export interface Sighting {
  /** In the list of peaks. */
  readonly index: number;
  readonly at: number;
  /** 1, at, at², ... */
  readonly terms: readonly number[];
  readonly sigma: number;
  /** The log of the density of peaks here, were they strewn by chance. */
  readonly logChance: number;
  /** How likely a peak of this rank is to be no listed line. */
  readonly strayShare: number;
}

export interface Match {
  readonly peak: number;
  readonly nm: number;
  readonly earlier: Match | undefined;
}

export interface Setting {
  readonly features: Features;
  /** Of the outermost peaks, with a margin. */
  readonly from: number;
  readonly to: number;
}

/** A curve that turns back on itself must not hide the lines that it has passed. */
function weightInView(
  { features, from, to }: Setting,
  curve: readonly number[],
  latest: Match | undefined,
): number {
  const [one, other] = [polynomial(curve, from), polynomial(curve, to)];
  let low = Math.min(one, other);
  let high = Math.max(one, other);
  for (let match = latest; match; match = match.earlier) {
    low = Math.min(low, match.nm);
    high = Math.max(high, match.nm + 1e-9);
  }
  return features.weightBetween(low, high);
}

export class Hypothesis {
  readonly score: number;

  private constructor(
    readonly setting: Setting,
    readonly curve: readonly number[],
    private readonly covariance: readonly number[],
    readonly latest: Match | undefined,
    readonly count: number,
    private readonly gains: number,
    private readonly inView = weightInView(setting, curve, latest),
  ) {
    // Each match shares its probability with every other line that should be in view.
    this.score = count === 0 ? gains : gains - count * Math.log(inView || Infinity);
  }

  /** A straight line, with `bends` as the likely size of each higher term over the slope. */
  static start(
    setting: Setting,
    centreNm: number,
    slope: number,
    bends: readonly number[],
    logPrior: number,
  ): Hypothesis {
    const covariance = new Array<number>(TERMS * TERMS).fill(0);
    for (let k = 0; k < TERMS; k++)
      covariance[k * TERMS + k] = (slope * (k < 2 ? 3 : bends[k - 2])) ** 2;
    return new Hypothesis(
      setting,
      [centreNm, slope, 0, 0, 0],
      covariance,
      undefined,
      0,
      logPrior,
      1,
    );
  }

  /** Takes a peak to be at `nm`. `logDensity` is that of the wavelength, times the line's weight. */
  matched(peak: Sighting, nm: number, lineVariance: number, logDensity: number): Hypothesis {
    const { curve, covariance } = this;
    const slope = Math.abs(polynomialSlope(curve, peak.at));
    const leverage = this.leverage(peak);
    let variance = lineVariance + (slope * peak.sigma) ** 2;
    for (let i = 0; i < TERMS; i++) variance += leverage[i] * peak.terms[i];
    const surprise = (nm - polynomial(curve, peak.at)) / variance;
    const [nextCurve, nextCovariance] = [curve.slice(), covariance.slice()];
    for (let i = 0; i < TERMS; i++) {
      nextCurve[i] += leverage[i] * surprise;
      const share = leverage[i] / variance;
      for (let j = 0; j < TERMS; j++) nextCovariance[i * TERMS + j] -= share * leverage[j];
    }
    const gain = logDensity + Math.log(slope * (1 - peak.strayShare)) - peak.logChance;
    const latest = { peak: peak.index, nm, earlier: this.latest };
    return new Hypothesis(
      this.setting,
      nextCurve,
      nextCovariance,
      latest,
      this.count + 1,
      this.gains + gain,
    );
  }

  /** The ways to go on: the peak as each of its `most` likeliest lines, or as none. */
  successors(peak: Sighting, most: number): Hypothesis[] {
    const { setting, curve, covariance, latest, count, inView } = this;
    const { features } = setting;
    const next = [
      new Hypothesis(
        setting,
        curve,
        covariance,
        latest,
        count,
        this.gains + Math.log(peak.strayShare),
        inView,
      ),
    ];
    const slope = polynomialSlope(curve, peak.at);
    if (slope * curve[1] <= 0) return next;
    const expected = polynomial(curve, peak.at);
    const leverage = this.leverage(peak);
    let variance = (slope * peak.sigma) ** 2;
    for (let i = 0; i < TERMS; i++) variance += leverage[i] * peak.terms[i];
    const reach = GATE * Math.sqrt(variance + (4 * slope * peak.sigma) ** 2);
    const options: { line: number; density: number }[] = [];
    for (
      let line = lowerBound(features.nm, expected - reach);
      features.nm[line] < expected + reach;
      line++
    ) {
      const total = variance + features.variance[line];
      const squared = (features.nm[line] - expected) ** 2 / total;
      if (squared > GATE * GATE || this.uses(features.nm[line])) continue;
      options.push({
        line,
        density: (features.weight[line] * Math.exp(-squared / 2)) / Math.sqrt(2 * Math.PI * total),
      });
    }
    if (options.length > most) options.sort((a, b) => b.density - a.density).length = most;
    for (const { line, density } of options) {
      next.push(this.matched(peak, features.nm[line], features.variance[line], Math.log(density)));
    }
    return next;
  }

  /** Wavelength by peak index. */
  matches(): Map<number, number> {
    const found = new Map<number, number>();
    for (let match = this.latest; match; match = match.earlier) found.set(match.peak, match.nm);
    return found;
  }

  private uses(nm: number): boolean {
    for (let match = this.latest; match; match = match.earlier) if (match.nm === nm) return true;
    return false;
  }

  private leverage({ terms }: Sighting): number[] {
    const leverage = [0, 0, 0, 0, 0];
    for (let i = 0; i < TERMS; i++) {
      for (let j = 0; j < TERMS; j++) leverage[i] += this.covariance[i * TERMS + j] * terms[j];
    }
    return leverage;
  }
}

/** The `width` best hypotheses after every one of `peaks` has been taken in. */
export function grow(start: Hypothesis, peaks: readonly Sighting[], width: number): Hypothesis[] {
  let beam = [start];
  for (const peak of peaks) {
    beam = beam.flatMap((hypothesis) => hypothesis.successors(peak, 3));
    beam.sort((a, b) => b.score - a.score).length = Math.min(beam.length, width);
  }
  return beam;
}

/** Takes the likeliest step each time, and gives up once the score has fallen by `patience`. */
export function probe(start: Hypothesis, peaks: readonly Sighting[], patience: number): number {
  let best = start;
  for (const peak of peaks) {
    const [stray, matched] = best.successors(peak, 1);
    best = matched && matched.score > stray.score ? matched : stray;
    if (best.score < start.score - patience) return -Infinity;
  }
  return best.score;
}

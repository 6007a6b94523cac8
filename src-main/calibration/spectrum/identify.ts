// Which peak is which line? Every likely pairing of two tall peaks with two lines is a seed, and
// the promising seeds are grown outwards over all the peaks.
import type { Lamp } from '../lamps/lamps.js';
import { polynomial, powers, toUnit } from '../maths/regression.js';
import { extent, nearest, sum } from '../../numerics/statistics.js';
import { PRISM_AXIS, type WavelengthAxis } from './axis.js';
import { featureCache, type Features, prominentPairs } from './features.js';
import { grow, Hypothesis, probe, type Sighting } from './hypothesis.js';
import type { PeakSearch } from './peaks.js';
import { shapeEvidence } from './shapes.js';

/** The likely quadratic, cubic and quartic terms of the dispersion, over its linear term. */
export const GRATING_BENDS = [0.06, 0.025, 0.006] as const;
export const PRISM_BENDS = [0.25, 0.1, 0.04] as const;

/** Up to this many peaks, no pattern can be very unlikely by chance. */
export const FEW_PEAKS = 9;

const MAX_PEAKS = 48;
const SEED_PEAKS = 10;
const PROBED_PEAKS = 7;
const SEEDS_GROWN = 10;
const BEAM = 8;
const SPAN_LIMITS_NM = [8, 3000] as const;
/** A score that no wrong answer comes near, at which the search can stop early. */
const BEYOND_DOUBT = 30;

export interface SearchOptions {
  /** At the first and last pixel, roughly, in either order. */
  readonly rangeNm?: readonly [number, number];
  readonly bends?: readonly number[];
}

export interface Identification {
  /** Wavelength by index of the peak; doubtful matches are left out. */
  readonly matches: ReadonlyMap<number, number>;
  /** Wavelength as a polynomial in `toUnit(position)`. */
  readonly curve: readonly number[];
  /** The scale on which the dispersion is nearly even; a grating's unless given. */
  readonly axis?: WavelengthAxis;
  /** Log odds against peaks strewn by chance. */
  readonly evidence: number;
  /** Log odds against the best answer that is wholly different. */
  readonly margin: number;
  /** The share of the tall peaks that are lines of the lamp. */
  readonly explained: number;
}

function sightingsOf({ peaks: all, width, values }: PeakSearch): Sighting[] {
  const peaks = all.slice(0, MAX_PEAKS);
  const places = peaks.map(({ position }) => toUnit(position, values.length));
  const [first, last] = extent(places);
  const span = last - first;
  const blur = span / 12;
  return peaks.map((peak, index) => {
    const at = places[index];
    // Chance is given the peaks' own clustering, so that matching cluster to cluster earns nothing.
    const crowd = sum(places.map((other) => Math.exp(-0.5 * ((other - at) / blur) ** 2))) - 1;
    const density = crowd / ((peaks.length - 1) * blur * Math.sqrt(2 * Math.PI));
    const isTall = index < 16 && peak.prominence > 0.03 * peaks[0].prominence;
    const sigmaPx = Math.hypot(0.1, (isTall ? 0.07 : 0.1) * Math.max(width, peak.width));
    return {
      index,
      at,
      terms: powers(at, 4),
      sigma: (2 * sigmaPx) / values.length,
      logChance: Math.log(0.5 / span + 0.5 * density),
      strayShare: isTall ? 0.04 : 0.3,
    };
  });
}

/** Log density of the wavelengths at the two ends of the sensor, before any peak is seen. */
function logPriorOfEnds(
  lowNm: number,
  highNm: number,
  rangeNm?: readonly [number, number],
): number {
  const span = highNm - lowNm;
  if (!rangeNm) {
    const [least, most] = SPAN_LIMITS_NM;
    if (span < least || span > most || lowNm < 0) return -Infinity;
    return -Math.log(2 * Math.max(1000, highNm) * span * Math.log(most / least));
  }
  const [low, high] = extent(rangeNm);
  const [lowSigma, highSigma] = [low, high].map((end) => Math.max(0.14 * (high - low), 0.07 * end));
  const squared = ((lowNm - low) / lowSigma) ** 2 + ((highNm - high) / highSigma) ** 2;
  if (squared > 14 || span < 0.2 * (high - low)) return -Infinity;
  return -squared / 2 - Math.log(4 * Math.PI * lowSigma * highSigma);
}

class Search {
  readonly sightings: Sighting[];
  readonly #featuresAt: (widthNm: number) => Features;
  readonly #width: number;
  readonly #from: number;
  readonly #to: number;

  constructor(
    private readonly found: PeakSearch,
    readonly lamp: Lamp,
    private readonly options: SearchOptions,
  ) {
    this.sightings = sightingsOf(found);
    this.#featuresAt = featureCache(lamp);
    this.#width = (2 * found.width) / found.values.length;
    const [first, last] = extent(this.sightings.map(({ at }) => at));
    [this.#from, this.#to] = [first - 2 * this.#width, last + 2 * this.#width];
  }

  get isSparse(): boolean {
    return this.sightings.length <= FEW_PEAKS;
  }

  /** Pairs of tall peaks that lie near each other, the tallest first. */
  seedPeaks(): [Sighting, Sighting][] {
    const tall = this.sightings.slice(0, SEED_PEAKS).sort((a, b) => a.at - b.at);
    const pairs = tall.flatMap((a, i) =>
      tall
        .slice(i + 1)
        .filter((b) => b.at - a.at > 4 * this.#width)
        .slice(0, 3)
        .map((b): [Sighting, Sighting] => [a, b]),
    );
    return pairs.sort(([a, b], [c, d]) => a.index + b.index - c.index - d.index);
  }

  start(a: Sighting, aNm: number, b: Sighting, bNm: number, logPrior: number): Hypothesis {
    const slope = (bNm - aNm) / (b.at - a.at);
    const setting = {
      features: this.#featuresAt(Math.abs(slope) * this.#width),
      from: this.#from,
      to: this.#to,
    };
    return Hypothesis.start(
      setting,
      aNm - slope * a.at,
      slope,
      this.options.bends ?? GRATING_BENDS,
      logPrior,
    );
  }

  seed(a: Sighting, aLine: number, b: Sighting, bLine: number): Hypothesis | undefined {
    const [aNm, bNm] = [this.lamp.lines[aLine].nm, this.lamp.lines[bLine].nm];
    const slope = (bNm - aNm) / (b.at - a.at);
    const [centre, half] = [aNm - slope * a.at, Math.abs(slope)];
    const logPrior = logPriorOfEnds(centre - half, centre + half, this.options.rangeNm);
    if (logPrior === -Infinity) return undefined;
    const { ledBy, nm, variance, weight } = this.#featuresAt(half * this.#width);
    const [i, j] = [ledBy[aLine], ledBy[bLine]];
    if (i < 0 || j < 0) return undefined;
    return this.start(a, aNm, b, bNm, logPrior + Math.log(2 / (b.at - a.at)))
      .matched(a, nm[i], variance[i], Math.log(weight[i]))
      .matched(b, nm[j], variance[j], Math.log(weight[j]));
  }

  /** The other peaks, from the seed outwards. */
  outwards(seeds: readonly Sighting[], among = MAX_PEAKS): Sighting[] {
    const others = this.sightings.slice(0, among).filter((peak) => !seeds.includes(peak));
    return nearest(others, among, ({ at }) =>
      Math.min(...seeds.map((seed) => Math.abs(at - seed.at))),
    );
  }

  conclude(hypotheses: Hypothesis[]): Identification {
    const ranked = hypotheses
      .map((hypothesis) => ({
        hypothesis,
        score: hypothesis.score + (this.isSparse ? shapeEvidence(hypothesis, this.found) : 0),
      }))
      .sort((a, b) => b.score - a.score);
    const [{ hypothesis: best, score: bestScore }] = ranked;
    const chosen = best.matches();
    const toleranceNm = 0.7 * this.#width * Math.abs(best.curve[1]);
    const support = new Map<number, number>();
    const seen = new Set<string>();
    let [total, margin] = [0, Infinity];
    for (const { hypothesis, score } of ranked) {
      const matches = hypothesis.matches();
      const agreed = [...chosen]
        .filter(([peak, nm]) => Math.abs((matches.get(peak) ?? 0) - nm) < toleranceNm)
        .map(([peak]) => peak);
      const apart = [...chosen].filter(
        ([peak, nm]) =>
          Math.abs(polynomial(hypothesis.curve, this.sightings[peak].at) - nm) > 2 * toleranceNm,
      );
      if (apart.length > chosen.size / 2) {
        margin = Math.min(margin, bestScore - score);
        continue;
      }
      const key = `${agreed} ${matches.size}`;
      if (seen.has(key)) continue;
      seen.add(key);
      const weight = Math.exp(score - bestScore);
      total += weight;
      for (const peak of agreed) support.set(peak, (support.get(peak) ?? 0) + weight);
    }
    const tall = this.sightings.filter(({ strayShare }) => strayShare < 0.1);
    const size = ({ index }: Sighting): number => Math.sqrt(this.found.peaks[index].prominence);
    return {
      matches: new Map([...chosen].filter(([peak]) => (support.get(peak) ?? 0) > 0.85 * total)),
      curve: best.curve,
      evidence: bestScore,
      margin,
      explained: sum(tall.filter(({ index }) => chosen.has(index)).map(size)) / sum(tall.map(size)),
    };
  }
}

/** The best reading of the peaks as lines of `lamp`, however poor; none if nothing can be paired. */
export function identify(
  found: PeakSearch,
  lamp: Lamp,
  options: SearchOptions = {},
): Identification | undefined {
  const search = new Search(found, lamp, options);
  // A long list needs a shorter reach, or the seeds would run into millions.
  const linePairs = prominentPairs(lamp, lamp.lines.length > 700 ? 3 : 7);
  const hypotheses: Hypothesis[] = [];
  for (const [tried, [a, b]] of search.seedPeaks().entries()) {
    const close = search.outwards([a, b], 20).slice(0, PROBED_PEAKS);
    const promising: { seed: Hypothesis; score: number }[] = [];
    for (const [aLine, bLine] of linePairs) {
      const seed = search.seed(a, aLine, b, bLine);
      const score = seed ? probe(seed, close, 5.5) : -Infinity;
      if (seed && score > -25) promising.push({ seed, score });
    }
    const order = search.outwards([a, b]);
    for (const { seed } of nearest(
      promising,
      (search.isSparse ? 8 : 1) * SEEDS_GROWN,
      ({ score }) => -score,
    )) {
      hypotheses.push(...grow(seed, order, BEAM));
    }
    if (tried >= 3 && hypotheses.some(({ score }) => score > BEYOND_DOUBT)) {
      const result = search.conclude(hypotheses);
      if (result.explained > 0.9) return result;
    }
  }
  return hypotheses.length > 0 ? search.conclude(hypotheses) : undefined;
}

/** As `identify`, for the very uneven dispersion of a prism. */
export function identifyThroughPrism(found: PeakSearch, lamp: Lamp): Identification | undefined {
  const { warp, unwarp, unwarpCurve } = PRISM_AXIS;
  const lines = lamp.lines.map((line) => ({
    ...line,
    nm: warp(line.nm),
    uncertaintyNm: line.uncertaintyNm && warp(line.nm + line.uncertaintyNm) - warp(line.nm),
  }));
  const warped = identify(found, { ...lamp, lines }, { bends: PRISM_BENDS });
  if (!warped) return undefined;
  const matches = new Map([...warped.matches].map(([peak, at]) => [peak, unwarp(at)]));
  return { ...warped, matches, curve: unwarpCurve(warped.curve), axis: PRISM_AXIS };
}

/** Spreads out from two or more peaks whose wavelengths are given, by index of the peak. */
export function identifyFrom(
  found: PeakSearch,
  lamp: Lamp,
  given: ReadonlyMap<number, number>,
): Identification | undefined {
  const search = new Search(found, lamp, {});
  const known = search.sightings
    .filter(({ index }) => given.has(index))
    .sort((a, b) => a.at - b.at);
  const nm = known.map(({ index }) => given.get(index) as number);
  const last = known.length - 1;
  if (last < 1 || nm[0] === nm[last]) return undefined;
  const start = known.reduce(
    (hypothesis, peak, i) => hypothesis.matched(peak, nm[i], 0, 0),
    search.start(known[0], nm[0], known[last], nm[last], 0),
  );
  const grown = grow(start, search.outwards(known), 2 * BEAM).filter(
    ({ score }) => score > -Infinity,
  );
  if (grown.length > 0) return search.conclude(grown);
  return { matches: given, curve: start.curve, evidence: 0, margin: Infinity, explained: 0 };
}

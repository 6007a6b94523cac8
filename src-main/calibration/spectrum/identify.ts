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

// The figures below are our own choices, held by the tests on real and simulated arcs. A score is a
// natural log of odds, and a width is that of a line.

/** Only the most prominent peaks are identified. */
const MAX_PEAKS = 48;

/** A peak is tall, and so expected to be a listed line, within this rank and share of the tallest. */
const TALL = { rank: 16, share: 0.03 };
/** How often a peak is no listed line. */
const STRAY_SHARE = { tall: 0.04, faint: 0.3 };
/** The error of a peak's position: a floor in pixels, and a share of its width. */
const POSITION_ERROR = { floorPx: 0.1, tall: 0.07, faint: 0.1 };
/** Peaks count as clustered within about this fraction of the stretch that they all cover. */
const CLUSTERS_IN_SPAN = 12;

/** What a sensor may span, when no range is given. */
const SPAN_LIMITS_NM = [8, 3000] as const;
/** How wrong an end of a given range may be: a share of its span or of that end, whichever is more. */
const RANGE_ERROR = { ofSpan: 0.14, ofEnd: 0.07 };
/** The chi-squared of the two ends that one right range in a thousand exceeds. */
const RANGE_GATE = 14;
const LEAST_SHARE_OF_RANGE = 0.2;

/** Each of the tallest `peaks` is paired with its next `partners` that are `widthsApart`, to give a slope. */
const SEEDS = { peaks: 10, partners: 3, widthsApart: 4 };
/** How many stronger lines may lie between a seed's two. A long list would give millions of seeds. */
const LINES_BETWEEN = { usual: 7, inLongList: 3, longList: 700 };
/**
 * A seed is first tried on the nearest `peaks` among the `tallest`. It is dropped once its score has
 * fallen by `patience`, or if it ends below `leastScore`.
 */
const PROBE = { peaks: 7, tallest: 20, patience: 5.5, leastScore: -25 };
/** For each pair of peaks. Few peaks tell seeds apart less well, and cost less. */
const SEEDS_GROWN = { usual: 10, sparse: 80 };
/** Hypotheses kept at each step of growing a seed. */
const BEAM = 8;
/** The search stops early at a score that no wrong answer comes near, once this much is explained. */
const BEYOND_DOUBT = { score: 30, explained: 0.9, pairsTried: 4 };

/** Two answers agree on a peak within this many widths, and are apart on it beyond twice that. */
const AGREEMENT_WIDTHS = 0.7;
/** A match is kept if the answers that agree on it hold this share of the odds. */
const LEAST_SUPPORT = 0.85;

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
  const blur = span / CLUSTERS_IN_SPAN;
  return peaks.map((peak, index) => {
    const at = places[index];
    // Peaks strewn by chance are taken to lie half evenly and half where the others crowd. Otherwise
    // any cluster of lines laid over a cluster of peaks would count as evidence.
    const crowd = sum(places.map((other) => Math.exp(-0.5 * ((other - at) / blur) ** 2))) - 1;
    const density = crowd / ((peaks.length - 1) * blur * Math.sqrt(2 * Math.PI));
    const isTall = index < TALL.rank && peak.prominence > TALL.share * peaks[0].prominence;
    const kind = isTall ? 'tall' : 'faint';
    const sigmaPx = Math.hypot(
      POSITION_ERROR.floorPx,
      POSITION_ERROR[kind] * Math.max(width, peak.width),
    );
    return {
      index,
      at,
      terms: powers(at, 4),
      sigma: (2 * sigmaPx) / values.length,
      logChance: Math.log(0.5 / span + 0.5 * density),
      strayShare: STRAY_SHARE[kind],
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
    // Either direction, a centre anywhere up to 1000 nm or more, and a span that is even in its log.
    return -Math.log(2 * Math.max(1000, highNm) * span * Math.log(most / least));
  }
  const [low, high] = extent(rangeNm);
  const [lowSigma, highSigma] = [low, high].map((end) =>
    Math.max(RANGE_ERROR.ofSpan * (high - low), RANGE_ERROR.ofEnd * end),
  );
  const squared = ((lowNm - low) / lowSigma) ** 2 + ((highNm - high) / highSigma) ** 2;
  if (squared > RANGE_GATE || span < LEAST_SHARE_OF_RANGE * (high - low)) return -Infinity;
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
    const tall = this.sightings.slice(0, SEEDS.peaks).sort((a, b) => a.at - b.at);
    const pairs = tall.flatMap((a, i) =>
      tall
        .slice(i + 1)
        .filter((b) => b.at - a.at > SEEDS.widthsApart * this.#width)
        .slice(0, SEEDS.partners)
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
    const toleranceNm = AGREEMENT_WIDTHS * this.#width * Math.abs(best.curve[1]);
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
    const tall = this.sightings.filter(({ strayShare }) => strayShare === STRAY_SHARE.tall);
    const size = ({ index }: Sighting): number => Math.sqrt(this.found.peaks[index].prominence);
    return {
      matches: new Map(
        [...chosen].filter(([peak]) => (support.get(peak) ?? 0) > LEAST_SUPPORT * total),
      ),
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
  const isLong = lamp.lines.length > LINES_BETWEEN.longList;
  const linePairs = prominentPairs(lamp, LINES_BETWEEN[isLong ? 'inLongList' : 'usual']);
  const hypotheses: Hypothesis[] = [];
  for (const [tried, [a, b]] of search.seedPeaks().entries()) {
    const close = search.outwards([a, b], PROBE.tallest).slice(0, PROBE.peaks);
    const promising: { seed: Hypothesis; score: number }[] = [];
    for (const [aLine, bLine] of linePairs) {
      const seed = search.seed(a, aLine, b, bLine);
      const score = seed ? probe(seed, close, PROBE.patience) : -Infinity;
      if (seed && score > PROBE.leastScore) promising.push({ seed, score });
    }
    const order = search.outwards([a, b]);
    for (const { seed } of nearest(
      promising,
      SEEDS_GROWN[search.isSparse ? 'sparse' : 'usual'],
      ({ score }) => -score,
    )) {
      hypotheses.push(...grow(seed, order, BEAM));
    }
    if (
      tried + 1 >= BEYOND_DOUBT.pairsTried &&
      hypotheses.some(({ score }) => score > BEYOND_DOUBT.score)
    ) {
      const result = search.conclude(hypotheses);
      if (result.explained > BEYOND_DOUBT.explained) return result;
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

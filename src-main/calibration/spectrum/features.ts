// What a lamp looks like at a given resolution: lines closer than a width make one feature.
import type { Lamp } from '../lamps/lamps.js';
import { lowerBound } from '../../numerics/statistics.js';

/** Strengths are only a guide, so a line 100 times as strong is only 10 times as likely to be seen. */
const likelihoodOf = (strength: number): number => Math.sqrt(strength);
const RESOLUTION_STEP = Math.log(1.2);

export class Features {
  /** Ascending. */
  readonly nm: number[] = [];
  /** Of the position, in nm², from not knowing the heights within a blend. */
  readonly variance: number[] = [];
  /** The variance in nm² of the lines that may widen it, which include barely resolved ones. */
  readonly spread: number[] = [];
  readonly weight: number[] = [];
  /** For each of the lamp's lines, the feature in which it is the strongest, or -1. */
  readonly ledBy: Int32Array;
  readonly #weightBefore = [0];
  /** How far out of view a feature can be listed and still be seen. */
  readonly #marginNm: number;

  constructor({ lines }: Lamp, widthNm: number) {
    const wavelengths = lines.map(({ nm }) => nm);
    const taken = new Uint8Array(lines.length);
    const found: {
      leader: number;
      nm: number;
      variance: number;
      spread: number;
      strength: number;
    }[] = [];
    for (const leader of [...lines.keys()].sort((a, b) => lines[b].strength - lines[a].strength)) {
      if (taken[leader]) continue;
      const main = lines[leader];
      let [strength, moment, spread, variance] = [0, 0, 0, (main.uncertaintyNm ?? 0) ** 2];
      const end = lowerBound(wavelengths, main.nm + 1.5 * widthNm);
      for (let i = lowerBound(wavelengths, main.nm - 1.5 * widthNm); i < end; i++) {
        const offset = lines[i].nm - main.nm;
        const apart = Math.abs(offset) / widthNm;
        const share = lines[i].strength / (lines[i].strength + main.strength);
        const pull = apart < 0.85 ? 1 : Math.exp(-6 * (apart - 0.85) ** 2);
        variance += (0.7 * pull * offset * Math.min(share, 0.4)) ** 2;
        if (apart < 0.85 || share > 0.25) spread += share * (1 - share) * offset ** 2;
        if (taken[i] || apart > (share < 0.1 ? 1.3 : 0.85)) continue;
        taken[i] = 1;
        if (apart > 0.85) continue;
        strength += lines[i].strength;
        moment += lines[i].strength * offset;
      }
      found.push({ leader, nm: main.nm + moment / strength, variance, spread, strength });
    }
    this.#marginNm = 3 * Math.max(...lines.map(({ uncertaintyNm = 0 }) => uncertaintyNm));
    this.ledBy = new Int32Array(lines.length).fill(-1);
    found
      .sort((a, b) => a.nm - b.nm)
      .forEach(({ leader, nm, variance, spread, strength }, index) => {
        this.ledBy[leader] = index;
        this.nm.push(nm);
        this.variance.push(variance);
        this.spread.push(spread);
        this.weight.push(likelihoodOf(strength));
        this.#weightBefore.push(this.#weightBefore[index] + likelihoodOf(strength));
      });
  }

  weightBetween(lowNm: number, highNm: number): number {
    const before = this.#weightBefore;
    const from = lowerBound(this.nm, lowNm - this.#marginNm);
    return before[lowerBound(this.nm, highNm + this.#marginNm)] - before[from];
  }
}

/** Gives the features at any line width, sharing them between nearly equal widths. */
export function featureCache(lamp: Lamp): (widthNm: number) => Features {
  const made = new Map<number, Features>();
  return (widthNm) => {
    const step = Math.round(Math.log(widthNm) / RESOLUTION_STEP);
    let features = made.get(step);
    if (!features)
      made.set(step, (features = new Features(lamp, Math.exp(step * RESOLUTION_STEP))));
    return features;
  };
}

/** Pairs of line indices with at most `between` stronger lines lying between the two. */
export function prominentPairs({ lines }: Lamp, between: number): [number, number][] {
  const pairs: [number, number][] = [];
  lines.forEach(({ strength }, weaker) => {
    for (const step of [-1, 1]) {
      for (let i = weaker + step, passed = 0; lines[i] && passed <= between; i += step) {
        if (lines[i].strength < strength) continue;
        passed++;
        if (step > 0 || lines[i].strength > strength) pairs.push([weaker, i], [i, weaker]);
      }
    }
  });
  return pairs;
}

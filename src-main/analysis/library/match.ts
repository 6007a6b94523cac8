import type { SpectraSet } from '../../formats/spectra/index.js';
import { dot } from '../../numerics/linalg/index.js';
import { sum } from '../../numerics/statistics.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { countTo } from '../pixels/basis.js';
import { type BandGrid, ontoGrid } from './align.js';

/** An entry must cover this share of what the best-covering one does, or its score is not comparable. */
const MIN_SHARED = 0.5;
const MIN_BANDS = 3;

export const MATCH_MEASURES = ['angle', 'correlation', 'divergence', 'rmse'] as const;
export type MatchMeasure = (typeof MATCH_MEASURES)[number];

/** `angle` is in radians; `divergence` is the spectral information divergence (Chang 2000). */
export interface LibraryMatch extends Record<MatchMeasure, number> {
  readonly name: string;
  readonly sharedBands: number;
  /** The entry on the bands of the query. */
  readonly values: Float64Array;
}

export interface MatchOptions extends TaskOptions {
  /** What to rank by; `angle` by default. */
  readonly measure?: MatchMeasure;
  /** How many to return; 10 by default. */
  readonly count?: number;
}

const scaled = (values: number[], divisor: number): number[] => values.map((v) => v / divisor);
const unit = (values: number[]): number[] => scaled(values, Math.sqrt(dot(values, values)));
const distance = (a: number[], b: number[]): number =>
  Math.sqrt(sum(a.map((v, i) => (v - b[i]) ** 2)));

function centred(values: number[]): number[] {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}

function divergence(a: number[], b: number[]): number {
  const positive = (_: number, i: number): boolean => a[i] > 0 && b[i] > 0;
  const [p, q] = [a, b].map((all) => all.filter(positive)).map((kept) => scaled(kept, sum(kept)));
  return p.length < MIN_BANDS ? NaN : sum(p.map((v, i) => (v - q[i]) * Math.log(v / q[i])));
}

function compare(name: string, query: ArrayLike<number>, values: Float64Array): LibraryMatch {
  const shared = countTo(values.length).filter((band) =>
    Number.isFinite(query[band] + values[band]),
  );
  const [a, b] = [query, values].map((spectrum) => shared.map((band) => spectrum[band]));
  return {
    name,
    values,
    sharedBands: shared.length,
    angle: 2 * Math.asin(Math.min(1, distance(unit(a), unit(b)) / 2)),
    correlation: dot(unit(centred(a)), unit(centred(b))),
    divergence: divergence(a, b),
    rmse: distance(a, b) / Math.sqrt(shared.length),
  };
}

/** The library's entries that are most like a spectrum of physical values, best first. */
export function matchSpectrum(
  query: Omit<BandGrid, 'bands'> & { readonly values: ArrayLike<number> },
  library: readonly SpectraSet[],
  { measure = 'angle', count = 10, onWarning }: MatchOptions = {},
): LibraryMatch[] {
  const grid = { ...query, bands: query.values.length };
  const all = library.flatMap((set) =>
    ontoGrid(set, grid).values.map((values, i) => compare(set.names[i], query.values, values)),
  );
  const widest = all.reduce((most, { sharedBands }) => Math.max(most, sharedBands), 0);
  const needed = Math.max(MIN_BANDS, MIN_SHARED * widest);
  const ranked = all.filter(
    (match) => match.sharedBands >= needed && Number.isFinite(match[measure]),
  );
  if (ranked.length === 0) {
    const problem = `No library spectrum can be compared: ${MIN_BANDS} shared bands that are not all zero are needed`;
    throw new SpectrabenchError('input', problem);
  }
  if (ranked.length < all.length) {
    const left = `${all.length - ranked.length} of the library's ${all.length} spectra`;
    onWarning?.(`Left out ${left}: they are flat, or cover too little of the range`);
  }
  const sign = measure === 'correlation' ? -1 : 1;
  return ranked.sort((a, b) => sign * (a[measure] - b[measure])).slice(0, count);
}

/** One set, on the bands of the first. A repeated name gets a number. */
export function mergeSpectra(sets: readonly SpectraSet[], task: TaskOptions = {}): SpectraSet {
  if (sets.length === 0) throw new SpectrabenchError('input', 'There are no spectra');
  const [{ wavelengthsNm, fwhmNm, units, values }] = sets;
  const parts = sets.map((set) =>
    ontoGrid(set, { bands: values[0].length, wavelengthsNm, fwhmNm }),
  );
  if (parts.some(({ resampled }) => resampled)) {
    task.onWarning?.("Resampled the added spectra to the library's bands");
  }
  const names = new Set<string>();
  for (const name of sets.flatMap((set) => set.names)) {
    let free = name;
    for (let copy = 2; names.has(free); copy++) free = `${name} (${copy})`;
    names.add(free);
  }
  const merged = parts.flatMap((part) => part.values);
  const empty = merged.findIndex((spectrum) => !spectrum.some(Number.isFinite));
  if (empty >= 0) {
    throw new SpectrabenchError('input', `"${[...names][empty]}" lies outside the library's bands`);
  }
  return { names: [...names], values: merged, wavelengthsNm, fwhmNm, units };
}

// Tells gaps in a list of wavelengths from detectors that overlap.

/** A step this many times those around it is a gap, such as a removed water band. */
const GAP = 3.5;
/** Steps on each side that show whether a long one recurs, as it does where detectors interleave. */
const REACH = 6;
/** A step this many times shorter than both beside it goes from one detector to another. */
const INTERLEAVED = 1.5;

/** Splits `bands` where one is skipped, or where `positions` jump or turn back. */
export function unbrokenRuns(bands: readonly number[], positions?: readonly number[]): number[][] {
  const follows = (i: number): boolean => Math.abs(bands[i] - bands[i - 1]) === 1;
  const stepTo = (i: number): number =>
    positions && i > 0 && i < bands.length ? positions[bands[i]] - positions[bands[i - 1]] : NaN;
  const recurs = (i: number): boolean => {
    let alike = 0;
    for (let other = i - REACH; other <= i + REACH; other++)
      if (other !== i && follows(other) && GAP * (stepTo(other) / stepTo(i)) >= 1) alike++;
    // One other may be a second gap.
    return alike >= 2;
  };
  const runs: number[][] = [];
  bands.forEach((band, i) => {
    const beside = [stepTo(i - 1), stepTo(i + 1)].filter((step) => !Number.isNaN(step));
    const step = stepTo(i);
    const isLong =
      beside.length > 0 && beside.every((other) => Math.abs(step) > GAP * Math.abs(other));
    const turns = beside.length === 2 && beside.every((other) => step * other < 0);
    if (!follows(i) || turns || (isLong && !recurs(i))) runs.push([]);
    runs[runs.length - 1].push(band);
  });
  return runs;
}

/**
 * The `usable` bands by rising wavelength, whatever the file's order, split at each gap or bad band
 * that no other detector covers.
 */
export function coveredRuns(usable: readonly number[], nm: readonly number[]): number[][] {
  const rising = [...nm.keys()].sort((a, b) => nm[a] - nm[b]);
  const rankOf = new Uint32Array(nm.length);
  rising.forEach((band, rank) => (rankOf[band] = rank));
  const ranksOf = (bands: readonly number[]): number[] =>
    bands.map((band) => rankOf[band]).sort((a, b) => a - b);
  const ranks = ranksOf(usable);
  const sortedNm = rising.map((band) => nm[band]);
  const reaches = new Uint32Array(nm.length);
  for (const run of [...unbrokenRuns(ranks, sortedNm), ...unbrokenRuns(usable, nm).map(ranksOf)])
    reaches[run[0]] = Math.max(reaches[run[0]], run.at(-1)!);
  const runs: number[][] = [];
  let reached = -1;
  for (const rank of ranks) {
    if (rank > reached) runs.push([]);
    runs[runs.length - 1].push(rising[rank]);
    reached = Math.max(reached, reaches[rank]);
  }
  return runs;
}

/** Each band's distance to the nearest band beside it. */
export function nearestSpacings(nm: readonly number[]): number[] {
  const apart = (a: number, b: number): number => Math.abs(nm[a] - (nm[b] ?? Infinity));
  return nm.map((_, i) => (nm.length > 1 ? Math.min(apart(i, i - 1), apart(i, i + 1)) : 0));
}

/** For a sensor that states no widths: its bands' spacing, without the steps between two detectors. */
export function likelyWidths(nm: readonly number[]): number[] {
  const widths = nearestSpacings(nm);
  for (const run of unbrokenRuns([...nm.keys()], nm)) {
    const stepTo = (i: number): number => Math.abs(nm[run[i]] - nm[run[i - 1]]);
    for (let i = 2; i < run.length - 1; i++) {
      if (INTERLEAVED * stepTo(i) < Math.min(stepTo(i - 1), stepTo(i + 1))) {
        widths[run[i - 1]] = stepTo(i - 1);
        widths[run[i]] = stepTo(i + 1);
      }
    }
  }
  return widths;
}

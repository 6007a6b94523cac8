// Loggers write rows faster than their clock or their receiver changes, and repeat the last value.
import { upperMedian } from '../../../numerics/statistics.js';
import { wrapDegrees } from '../rotation.js';

/** The first row of each run of equal rows, and then `count`. */
function runStarts(count: number, isSame: (row: number) => boolean): Uint32Array {
  const starts = new Uint32Array(count + 1);
  let runs = 0;
  for (let row = 0; row <= count; row++)
    if (row === 0 || row === count || !isSame(row)) starts[runs++] = row;
  return starts.subarray(0, runs);
}

const lengthsOf = (starts: Uint32Array): Uint32Array =>
  starts.subarray(1).map((end, run) => end - starts[run]);

/** Spreads the rows of each whole second evenly over it; `undefined` if the clock is finer. */
export function spreadOverSeconds(times: Float64Array): Float64Array | undefined {
  if (times.some((time) => time % 1000 !== 0)) return undefined;
  const starts = runStarts(times.length, (row) => times[row] === times[row - 1]);
  const lengths = lengthsOf(starts);
  const usual = upperMedian(lengths);
  if (lengths.length < 3 || usual < 2) return undefined;
  const spread = times.slice();
  lengths.forEach((length, run) => {
    // The log starts and ends in the middle of a second.
    const isEnd = run === 0 || run === lengths.length - 1;
    const rate = isEnd ? Math.max(usual, length) : length;
    const missed = run === 0 ? rate - length : 0;
    for (let at = 0; at < length; at++) spread[starts[run] + at] += (1000 * (missed + at)) / rate;
  });
  return spread;
}

/**
 * Replaces, in place, positions that only repeat the last fix by ones between the fixes: left as
 * they are, they would make the flight stop and jump. Gives the usual rows to a fix, if over 1.
 */
export function bridgeHeldFixes(
  times: Float64Array,
  [latitudes, longitudes, heights]: readonly Float64Array[],
): number | undefined {
  const isHeld = (values: Float64Array, row: number): boolean => values[row] === values[row - 1];
  const starts = runStarts(
    times.length,
    (row) => isHeld(latitudes, row) && isHeld(longitudes, row),
  );
  const lengths = lengthsOf(starts);
  const usual = upperMedian(lengths);
  if (lengths.length < 4 || usual < 2) return undefined;
  const fixes = starts.subarray(0, -1);
  // A barometer's height changes between fixes.
  const holdsHeight = fixes.every((row, run) => heights[row] === heights[starts[run + 1] - 1]);
  const hasFix = Array.from(fixes, (row) => Boolean(latitudes[row] || longitudes[row]));
  // A much longer run is a halt.
  const isMoving = (run: number): boolean => hasFix[run] && lengths[run] <= 2 * usual;
  for (const values of [latitudes, longitudes, ...(holdsHeight ? [heights] : [])]) {
    const fixed = Float64Array.from(fixes, (row) => values[row]);
    lengths.forEach((_, run) => {
      // The first run began before the log did, and the last has no fix after it.
      const from = Math.min(Math.max(run, 1), fixes.length - 2);
      const [start, end] = [times[fixes[from]], times[fixes[from + 1]]];
      if (!isMoving(run) || !isMoving(from) || !hasFix[from + 1] || !(end > start)) return;
      const change = fixed[from + 1] - fixed[from];
      const rate = (values === longitudes ? wrapDegrees(change) : change) / (end - start);
      for (let row = starts[run]; row < starts[run + 1]; row++) {
        const value = fixed[from] + rate * (times[row] - start);
        values[row] = values === longitudes ? wrapDegrees(value) : value;
      }
    });
  }
  return usual;
}

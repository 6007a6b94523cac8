import type { SensorMap } from '../../correction/calibration.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { clamp, extent, quantile } from '../../numerics/statistics.js';
import { crossing, noiseOf, smoothed } from '../spectrum/peaks.js';
import { type Span, stripsOf } from './frame.js';

export interface Slit {
  /** The rows that are fully lit at every wavelength. */
  readonly rows: Span;
  /** Where the light has fallen to half; the frame's own edge where the slit runs past it. */
  readonly edges: readonly [number, number];
  /** The mean count of each row. */
  readonly profile: Float64Array;
}

interface Ends {
  readonly half: number[];
  readonly full: number[];
}

/** Vignetting loses at most about four times its depth over the slit's length; an end is steeper. */
const END_STEEPNESS = 7;
const LIT = 0.12;
const FULLY_LIT = 0.92;

/** The longest run above `level`, with gaps as short as a speck of dust's shadow bridged. */
function longestRun(profile: Float64Array, level: number): [number, number] {
  let best: [number, number] = [0, 0];
  let [start, last] = [0, -Infinity];
  profile.forEach((value, row) => {
    if (value < level) return;
    if (row - last > 2 + 0.04 * profile.length) start = row;
    last = row;
    if (last - start > best[1] - best[0]) best = [start, last];
  });
  return best;
}

function endsOf(profile: Float64Array): Ends {
  const rows = profile.length;
  const at = (row: number): number => profile[clamp(row, 0, rows - 1)];
  const [floor, top] = [extent(profile)[0], quantile(profile, 0.97)];
  const whole = { half: [-0.5, rows - 0.5], full: [0, rows - 1] };
  if (top - floor < Math.max(12 * noiseOf(profile), 0.02 * Math.abs(top))) return whole;
  const reach = Math.max(4, Math.round(0.025 * rows));
  const stride = Math.max(1, Math.round(0.004 * rows));
  const ends = longestRun(profile, floor + LIT * (top - floor)).map((row, side) => {
    const outwards = side === 0 ? -1 : 1;
    const steps = Array.from(
      { length: reach },
      (_, i) => at(row - outwards * (i + stride)) - at(row - outwards * (i - stride)),
    );
    if (Math.max(...steps) / (2 * stride) < (END_STEEPNESS * (top - floor)) / rows)
      return [whole.half[side], whole.full[side]];
    const inside = clamp(row - outwards * reach, 0, rows - 1);
    const plateau = quantile(
      Array.from({ length: reach }, (_, i) => at(inside + outwards * (i - (reach >> 1)))),
      0.6,
    );
    // Searched from outside, so that dust near the end is not taken for it.
    const negated = profile.map((value) => -value);
    const start = clamp(row + outwards, 0, rows - 1);
    return [0.5, FULLY_LIT].map((share) => {
      const level = floor + share * (plateau - floor);
      return profile[start] >= level ? start : crossing(negated, start, -outwards, -level);
    });
  });
  return ends.flat().every(Number.isFinite)
    ? { half: ends.map(([half]) => half), full: ends.map(([, full]) => full) }
    : whole;
}

function rowMeans({ rows, columns, data }: SensorMap<NumberArray>): Float64Array {
  const means = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    let total = 0;
    for (let pixel = row * columns; pixel < (row + 1) * columns; pixel++) total += data[pixel];
    means[row] = total / columns;
  }
  return means;
}

/** Finds the slit's image in any lit frame. Its ends are measured in strips, since they may lean. */
export function findSlit(frame: SensorMap<NumberArray>): Slit {
  const profile = rowMeans(frame);
  const overall = endsOf(smoothed(profile, 0.5));
  const strips = stripsOf(frame, 'columns', [0, frame.columns], 8).map(({ values }) =>
    smoothed(values, 0.5),
  );
  const contrasts = strips.map((values) => quantile(values, 0.97) - extent(values)[0]);
  const sure = strips
    .filter(
      (values, i) => contrasts[i] > Math.max(0.15 * Math.max(...contrasts), 60 * noiseOf(values)),
    )
    .map(endsOf)
    .filter(({ half }) =>
      half.every((row, side) => Math.abs(row - overall.half[side]) < 0.04 * frame.rows + 2),
    );
  const all = [overall, ...sure];
  return {
    rows: [
      Math.ceil(Math.max(...all.map(({ full }) => full[0]))),
      Math.floor(Math.min(...all.map(({ full }) => full[1]))) + 1,
    ],
    edges: [overall.half[0], overall.half[1]],
    profile,
  };
}

import { SpectrabenchError } from '../../platform/errors.js';
import { indexOf } from './curves.js';
import { type Binning, TAP_GROUP } from './kernel.js';
import { finiteRun } from './sensor.js';

/** A bad pixel is bridged from good ones at most this many columns away. */
const BRIDGE_REACH = 4;
/** A band that runs off the sensor is scaled up from the rest, if this much of it is left. */
const LEAST_COVERAGE = 0.5;
/** Overlaps below this are rounding errors of the map. */
const SLIVER = 1e-4;
const MAX_WEIGHTS = 2 ** 27;

export interface RowBins {
  /** The edges of the bands, in columns from `origin`. */
  readonly edges: Float64Array;
  /** Where the row's column 0 is in `bad` and `gain`. */
  readonly origin: number;
  /** The columns [first, end) that may be used. */
  readonly first: number;
  readonly end: number;
}

export interface PixelTraits {
  readonly bad?: Uint8Array;
  /** Each pixel is divided by this before it is added. */
  readonly divisor?: Float32Array;
}

/** Where wavelength edges fall in one row of a wavelength map. */
export function binsOfMapRow(
  row: Float32Array | Float64Array,
  edgesNm: Float64Array,
  origin: number,
): RowBins {
  const { first, values } = finiteRun(row);
  const edges = edgesNm.map((nm) => first + 0.5 + indexOf(values, nm));
  return { edges, origin, first, end: first + values.length };
}

/** Moves a bad pixel's weight to the good ones on either side, as a straight line between them. */
function bridge(weights: Float64Array, column: number, bins: RowBins, bad: Uint8Array): boolean {
  const distance = (step: number): number => {
    for (let gap = 1; gap <= BRIDGE_REACH; gap++) {
      const at = column + gap * step;
      if (at >= bins.first && at < bins.end && !bad[bins.origin + at]) return gap;
    }
    return 0;
  };
  const [left, right] = [distance(-1), distance(1)];
  const weight = weights[column];
  weights[column] = 0;
  if (left) weights[column - left] += right ? (weight * right) / (left + right) : weight;
  if (right) weights[column + right] += left ? (weight * left) / (left + right) : weight;
  return left + right > 0;
}

/**
 * Gives each band the share of each pixel that lies inside it, so that no count is lost or made.
 * One row stands for all when `rows` has one entry and `shared` is set.
 */
export function buildBinning(
  rows: readonly RowBins[],
  shared: boolean,
  { bad, divisor }: PixelTraits,
): Binning {
  const bands = rows[0].edges.length - 1;
  const scratch = new Float64Array(rows.reduce((most, row) => Math.max(most, row.end), 1));
  const starts = new Uint32Array(rows.length * bands);

  /** Leaves one band's weights in `scratch` from its start on, and returns how many there are. */
  const weigh = (bins: RowBins, band: number, cell: number): number => {
    const low = Math.min(bins.edges[band], bins.edges[band + 1]);
    const high = Math.max(bins.edges[band], bins.edges[band + 1]);
    const from = Math.max(low, bins.first);
    const to = Math.min(high, bins.end);
    let start = Math.floor(from + SLIVER);
    let end = Math.ceil(to - SLIVER);
    if (!(to - from >= LEAST_COVERAGE * (high - low) && end > start)) return 0;
    const stretch = (high - low) / (to - from);
    let flawed = false;
    for (let column = start; column < end; column++) {
      scratch[column] = (Math.min(to, column + 1) - Math.max(from, column)) * stretch;
      if (bad?.[bins.origin + column]) flawed = true;
    }
    if (bad && flawed) {
      const [inner, innerEnd] = [start, end];
      start = Math.max(bins.first, inner - BRIDGE_REACH);
      end = Math.min(bins.end, innerEnd + BRIDGE_REACH);
      scratch.fill(0, start, inner).fill(0, innerEnd, end);
      for (let column = inner; column < innerEnd; column++) {
        if (bad[bins.origin + column] && !bridge(scratch, column, bins, bad)) return 0;
      }
      while (scratch[start] === 0) start++;
      while (scratch[end - 1] === 0) end--;
    }
    starts[cell] = start;
    return end - start;
  };

  let widest = 1;
  rows.forEach((bins, row) => {
    for (let band = 0; band < bands; band++) {
      widest = Math.max(widest, weigh(bins, band, row * bands + band));
    }
  });
  const taps = Math.ceil(widest / TAP_GROUP) * TAP_GROUP;
  if (starts.length * taps > MAX_WEIGHTS) {
    const message = `This correction needs ${starts.length * taps} weights; the limit is ${MAX_WEIGHTS}. Use wider bands or a smaller window`;
    throw new SpectrabenchError('limit', message);
  }
  const weights = new Float32Array(starts.length * taps);
  rows.forEach((bins, row) => {
    for (let band = 0, cell = row * bands; band < bands; band++, cell++) {
      const count = weigh(bins, band, cell);
      if (count === 0) weights[cell * taps] = NaN;
      for (let i = 0, column = starts[cell]; i < count; i++, column++) {
        const weight = scratch[column];
        weights[cell * taps + i] =
          divisor && weight ? weight / divisor[bins.origin + column] : weight;
      }
    }
  });
  return { taps, shared, starts, weights };
}

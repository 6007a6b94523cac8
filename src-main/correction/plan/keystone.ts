import { SpectrabenchError } from '../../platform/errors.js';
import type { Mixing } from './kernel.js';

const MAX_KEYSTONE_ROWS = 64;
const SLIVER = 1e-4;

/** For one band: the edges of the samples, in rows, where row i spans i to i + 1. */
function sampleEdges(
  samples: number,
  keystoneAt: (row: number) => number,
  into: Float64Array,
): void {
  const places = new Float64Array(samples);
  for (let row = 0; row < samples; row++) {
    const keystone = keystoneAt(row) || 0;
    places[row] = row - keystone;
    if (Math.abs(keystone) > MAX_KEYSTONE_ROWS || places[row] <= places[row - 1]) {
      const message = `"keystone_map" holds ${keystone.toPrecision(3)} rows in lit row ${row}; it must be smooth and within ${MAX_KEYSTONE_ROWS} rows`;
      throw new SpectrabenchError('input', message, { field: 'calibration' });
    }
  }
  for (let edge = 0, row = 0; edge <= samples; edge++) {
    while (row < samples - 2 && places[row + 1] <= edge - 0.5) row++;
    into[edge] = row + 0.5 + (edge - 0.5 - places[row]) / (places[row + 1] - places[row]);
  }
}

/**
 * Shares each binned row among the samples that it overlaps. The first and last lit rows stand in
 * for what lies beyond them.
 */
export function buildMixing(
  samples: number,
  bands: number,
  keystoneAt: (row: number, band: number) => number,
): Mixing | undefined {
  if (samples < 2) return undefined;
  const edges = Array.from({ length: bands }, (_, band) => {
    const list = new Float64Array(samples + 1);
    sampleEdges(samples, (row) => keystoneAt(row, band), list);
    return list;
  });
  const inside = (row: number): number => Math.max(0, Math.min(samples - 1, row));
  const firsts = new Uint32Array(samples);
  const counts = new Uint32Array(samples);
  for (let sample = 0; sample < samples; sample++) {
    let [low, high] = [Infinity, -Infinity];
    for (const list of edges) {
      low = Math.min(low, list[sample]);
      high = Math.max(high, list[sample + 1]);
    }
    firsts[sample] = inside(Math.floor(low + SLIVER));
    counts[sample] = Math.max(0, inside(Math.ceil(high - SLIVER) - 1) - firsts[sample]) + 1;
  }
  const taps = counts.reduce((a, b) => Math.max(a, b));
  const weights = new Float32Array(samples * taps * bands);
  for (let sample = 0; sample < samples; sample++) {
    for (let band = 0; band < bands; band++) {
      const from = edges[band][sample];
      const to = edges[band][sample + 1];
      for (let row = Math.floor(from + SLIVER); row < to - SLIVER; row++) {
        const tap = inside(row) - firsts[sample];
        weights[(sample * taps + tap) * bands + band] +=
          Math.min(to, row + 1) - Math.max(from, row);
      }
    }
  }
  return { taps, firsts, counts, weights };
}

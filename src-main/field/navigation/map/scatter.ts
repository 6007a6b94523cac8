// Each pixel of the scan is a quadrilateral on the ground. The map pixels whose centres lie inside it
// take its spectrum unchanged, so there are no holes and no mixed spectra.
import type { Cube } from '../../../cube/index.js';
import { allocate, bytesOf, bytesPerValue } from '../../../numerics/dtype.js';
import { checkpoint, type TaskOptions } from '../../../platform/task.js';
import { type FlightLine, MAX_OFF_NADIR_DEG } from './flight-line.js';
import type { MapGrid } from './grid.js';
import { type Painter, Resampler, type Swath } from './resampler.js';

/** Across the map's rows, a block's length is that of each write, and long writes are cheaper. */
const BLOCK_BYTES = 64 * 2 ** 20;
const MAX_BLOCK_LINES = 128;

/** Each pixel of a thinned cube stands for this many lines and samples of the flight. */
export interface Thinning {
  readonly lines: number;
  readonly samples: number;
}

/** Reads the cube once, in order, and hands its spectra to their places on the map. */
export async function scatter(
  cube: Cube,
  flight: FlightLine,
  grid: MapGrid,
  paint: Painter,
  task: TaskOptions,
  thinning: Thinning = { lines: 1, samples: 1 },
): Promise<void> {
  const { header, scan } = flight;
  const lineValues = cube.samples * cube.bands;
  const valueBytes = bytesPerValue(cube.dtype);
  const fitting = Math.floor(BLOCK_BYTES / (lineValues * valueBytes));
  const blockLines = Math.max(1, Math.min(MAX_BLOCK_LINES, cube.lines, fitting));
  // While one block is painted, the next is read and traced.
  const memories = [0, 1].map(() => allocate(cube.dtype, blockLines * lineValues));
  const resampler = new Resampler(grid, cube.bands * valueBytes, paint);
  const positions = Float64Array.from({ length: cube.samples + 1 }, (_, at) =>
    Math.min(header.samples, at * thinning.samples),
  );
  const edges = new Map<number, Float64Array>();
  let traced = 0;

  async function swathsOf(first: number, count: number): Promise<Swath[]> {
    const spans = Array.from({ length: count }, (_, at) => {
      const line = (first + at) * thinning.lines;
      return [scan.span(line)[0], scan.span(Math.min(header.lines, line + thinning.lines) - 1)[1]];
    });
    // The edge shared with the block before is kept, not traced again over another patch of ground.
    for (const time of edges.keys()) if (time !== spans[0][0]) edges.delete(time);
    const times = [...new Set(spans.flat())].filter(
      (time) => !Number.isNaN(time) && !edges.has(time),
    );
    for (const [index, edge] of (await flight.trace(times, positions)).entries())
      edges.set(times[index], edge);
    return spans.flatMap(([start, end], at) => {
      const [from, to] = [edges.get(start), edges.get(end)];
      return from && to ? { from, to, firstSource: at * cube.samples } : [];
    });
  }

  try {
    for (let first = 0; first < cube.lines; first += blockLines) {
      await checkpoint(task, first / cube.lines);
      const count = Math.min(blockLines, cube.lines - first);
      const into = memories[(first / blockLines) % 2].subarray(0, count * lineValues);
      const lines = { start: first, count, step: 1 };
      const [swaths] = await Promise.all([
        swathsOf(first, count),
        cube.read({ lines }, { order: 'bip', into, signal: task.signal }),
      ]);
      traced += swaths.length * cube.samples;
      await resampler.add(swaths, bytesOf(into), task);
    }
  } finally {
    // Whoever is told of a failure closes the file next.
    await resampler.finish();
  }
  if (resampler.missed === 0) return;
  const causes = `beyond the elevation model, in its holes, or over ${MAX_OFF_NADIR_DEG}° from straight down`;
  task.onWarning?.(
    `${Number(((100 * resampler.missed) / traced).toPrecision(2))} % of the pixels were left out: they lie ${causes}`,
  );
}

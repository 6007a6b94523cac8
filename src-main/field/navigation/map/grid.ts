import type { MapPlacement } from '../../../cube/header.js';
import { upperMedian } from '../../../numerics/statistics.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import { checkpoint, type TaskOptions } from '../../../platform/task.js';
import type { FlightLine } from './flight-line.js';

const STRETCH_LINES = 64;
const OUTLINE_PARTS = 8;
const MAX_SIDE = 2_000_000;
const MAX_PIXELS = 2 ** 33;
const MAX_MAGNIFICATION = 20;

/** What a flight covers, in metres on the map. */
export interface Footprint {
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
  /** The usual size of a pixel on the ground, across the track and along it. */
  readonly acrossM: number;
  readonly alongM: number;
}

/** North-up square pixels. */
export interface MapGrid {
  readonly width: number;
  readonly height: number;
  readonly pixelSize: number;
  readonly map: MapPlacement;
}

export const evenPositions = (samples: number, parts: number): Float64Array =>
  Float64Array.from({ length: parts + 1 }, (_, at) => (samples * at) / parts);

/** Traces a few rays of every line, and all of them at the flight's two ends. */
export async function surveyFlight(flight: FlightLine, task: TaskOptions = {}): Promise<Footprint> {
  const { lines, samples } = flight.header;
  const box = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
  const [across, along]: number[][] = [[], []];
  for (let first = 0; first < lines; first += STRETCH_LINES) {
    await checkpoint(task, first / lines);
    const count = Math.min(STRETCH_LINES, lines - first);
    const parts = first === 0 || first + count === lines ? samples : OUTLINE_PARTS;
    const spans = Array.from({ length: count }, (_, at) => flight.scan.span(first + at));
    const times = [...new Set(spans.flat())];
    const edges = await flight.trace(times, evenPositions(samples, parts));
    for (const edge of edges) {
      for (let at = 0; at < edge.length; at += 3) {
        if (edge[at] < box.west) box.west = edge[at];
        if (edge[at] > box.east) box.east = edge[at];
        if (edge[at + 1] < box.south) box.south = edge[at + 1];
        if (edge[at + 1] > box.north) box.north = edge[at + 1];
      }
    }
    const known = [...edges.keys()].filter((index) => edges[index].some(Number.isFinite));
    const periods = (times[known.at(-1)!] - times[known[0]]) / flight.scan.period;
    for (
      let at = 0;
      known.length > 1 && at < 3 * parts;
      at += 3 * Math.ceil(parts / OUTLINE_PARTS)
    ) {
      const [start, end] = [edges[known[0]], edges[known.at(-1)!]];
      const [dx, dy] = [start[at + 3] - start[at], start[at + 4] - start[at + 1]];
      const width = Math.hypot(dx, dy);
      // Only the motion at right angles to the slit covers new ground.
      const advance =
        Math.abs(dx * (end[at + 1] - start[at + 1]) - dy * (end[at] - start[at])) / width;
      if (width > 0) across.push((width * parts) / samples);
      if (advance >= 0) along.push(advance / periods);
    }
  }
  if (across.length === 0) throw flight.missedGround();
  return { ...box, acrossM: upperMedian(across), alongM: upperMedian(along) ?? 0 };
}

/** As fine as the samples, unless the lines are so far apart that the map would only repeat them. */
export const naturalPixelSize = ({ acrossM, alongM }: Footprint): number =>
  Number(Math.max(acrossM, Math.sqrt(acrossM * alongM)).toPrecision(2));

/** Edges lie on multiples of the pixel size, so that maps of neighbouring flight lines line up. */
export function gridOver(
  footprint: Footprint,
  epsg: number,
  pixelSize = naturalPixelSize(footprint),
): MapGrid {
  const [left, top] = [
    Math.floor(footprint.west / pixelSize),
    Math.ceil(footprint.north / pixelSize),
  ];
  const width = Math.max(1, Math.ceil(footprint.east / pixelSize) - left);
  const height = Math.max(1, top - Math.floor(footprint.south / pixelSize));
  const natural = naturalPixelSize(footprint);
  if (!(pixelSize >= natural / MAX_MAGNIFICATION)) {
    const problem = `A pixel size of ${pixelSize} m is more than ${MAX_MAGNIFICATION} times finer than the scan's ${natural} m`;
    throw new SpectrabenchError('input', problem, { field: 'pixelSize' });
  }
  if (Math.max(width, height) > MAX_SIDE || width * height > MAX_PIXELS) {
    const problem = `The map would be ${width} x ${height} pixels of ${pixelSize} m. Look for a wild position in the log, or choose larger pixels`;
    throw new SpectrabenchError('limit', problem, { field: 'pixelSize' });
  }
  const [x, y] = [left, top].map((edge) => Number((edge * pixelSize).toPrecision(15)));
  return {
    width,
    height,
    pixelSize,
    map: { transform: [x, pixelSize, 0, y, 0, -pixelSize], epsg },
  };
}

import { runNative } from '../../../numerics/addon.js';
import { alignedBytes } from '../../../numerics/aligned.js';
import { awaitedLater, type TaskOptions } from '../../../platform/task.js';
import type { MapGrid } from './grid.js';

/** Small enough to stay in the processor's cache until it is written. */
const PIECE_BYTES = 4 * 2 ** 20;
const FIRST_ROOM_CELLS = 2 ** 18;

/** A scan line's two edges on the ground, and the index of its first pixel in its block. */
export interface Swath {
  readonly from: Float64Array;
  readonly to: Float64Array;
  readonly firstSource: number;
}

/** Neighbouring pixels of one row of the map, and where their bytes are. */
export interface PixelRun {
  readonly row: number;
  readonly column: number;
  readonly place: number;
  readonly length: number;
}

/** The runs are in the map's order. `bytes` is valid until the promise settles. */
export type Painter = (runs: readonly PixelRun[], bytes: Uint8Array) => Promise<void> | void;

/** Map pixels, in order, and the scan pixel that each takes. */
interface Cover {
  readonly cells: Float64Array;
  readonly sources: Uint32Array;
}

const emptyCover = (room: number): Cover => ({
  cells: new Float64Array(room),
  sources: new Uint32Array(room),
});

function runsOf(cells: Float64Array, width: number, pixelBytes: number): PixelRun[] {
  const runs: PixelRun[] = [];
  for (let at = 0, count; at < cells.length; at += count) {
    const column = cells[at] % width;
    const longest = Math.min(width - column, cells.length - at);
    for (count = 1; count < longest && cells[at + count] === cells[at] + count;) count++;
    const row = (cells[at] - column) / width;
    runs.push({ row, column, place: at * pixelBytes, length: count * pixelBytes });
  }
  return runs;
}

/** Puts blocks of spectra in the map's order. Where two scan pixels hit one map pixel, the later wins. */
export class Resampler {
  /** Scan pixels that met no ground. */
  missed = 0;
  /** One is gathered while the other is painted. */
  readonly #pieces: Uint8Array[];
  #free = emptyCover(FIRST_ROOM_CELLS);
  #busy = emptyCover(FIRST_ROOM_CELLS);
  #gathering: Promise<void> | undefined;
  #painting: Promise<void> | undefined;

  constructor(
    private readonly grid: MapGrid,
    private readonly pixelBytes: number,
    private readonly paint: Painter,
  ) {
    this.#pieces = [0, 1].map(() => alignedBytes(Math.ceil(PIECE_BYTES / pixelBytes) * pixelBytes));
  }

  /** Settles when the block before is gathered. Leave `spectra` alone until the next call settles. */
  async add(swaths: readonly Swath[], spectra: Uint8Array, task: TaskOptions): Promise<void> {
    const { width, height, pixelSize, map } = this.grid;
    const grid = { width, height, pixelSize, west: map.transform[0], north: map.transform[3] };
    const counts = new Float64Array(3);
    let done = 0;
    do {
      const cover = this.#free;
      const args = { ...grid, ...cover, swaths: swaths.slice(done), counts };
      await runNative('coverCells', args, { signal: task.signal });
      const [taken, count, missed] = counts;
      if (taken === 0 && swaths.length > 0) {
        this.#free = emptyCover(2 * cover.cells.length);
        continue;
      }
      done += taken;
      this.missed += missed;
      await this.#gathering;
      [this.#free, this.#busy] = [this.#busy, cover];
      this.#gathering = awaitedLater(this.#paintCover(cover, count, spectra));
    } while (done < swaths.length);
  }

  async finish(): Promise<void> {
    await this.#gathering?.finally(() => this.#painting);
  }

  async #paintCover({ cells, sources }: Cover, count: number, from: Uint8Array): Promise<void> {
    const { pixelBytes } = this;
    const most = this.#pieces[0].length / pixelBytes;
    for (let first = 0; first < count; first += most) {
      const end = Math.min(count, first + most);
      this.#pieces.reverse();
      const to = this.#pieces[0].subarray(0, (end - first) * pixelBytes);
      const part = sources.subarray(first, end);
      const gathering = runNative('gatherPixels', { sources: part, from, to, pixelBytes });
      const runs = runsOf(cells.subarray(first, end), this.grid.width, pixelBytes);
      await gathering;
      await this.#painting;
      this.#painting = awaitedLater(Promise.resolve(this.paint(runs, to)));
    }
  }
}

import { type Run, writeRuns } from '../../../formats/raw/store.js';
import type { FileHandle } from '../../../platform/files.js';
import { checkpoint, type TaskOptions } from '../../../platform/task.js';
import type { PixelRun } from './resampler.js';

const CLEARED_BYTES_PER_CHECKPOINT = 64 * 2 ** 20;

export interface MapLayout {
  /** Of the first value, in bytes. */
  readonly offset: number;
  readonly rows: number;
  readonly rowBytes: number;
  readonly pixelBytes: number;
  /** Whole pixels of "no data"; empty if that is zeros, which the file holds anyway. */
  readonly blank: Uint8Array;
}

/** Fills a map's file. Each row's written part is kept in one piece, so that few bytes are written twice. */
export class MapWriter {
  readonly #starts: Float64Array;
  readonly #ends: Float64Array;

  constructor(
    private readonly file: FileHandle,
    private readonly layout: MapLayout,
  ) {
    [this.#starts, this.#ends] = [new Float64Array(layout.rows), new Float64Array(layout.rows)];
  }

  async paint(pixels: readonly PixelRun[], bytes: Uint8Array): Promise<void> {
    const [starts, ends] = [this.#starts, this.#ends];
    const [gaps, runs]: Run[][] = [[], []];
    for (const { row, column, place, length } of pixels) {
      const start = column * this.layout.pixelBytes;
      const end = start + length;
      if (ends[row] === 0) starts[row] = ends[row] = start;
      this.#addGap(gaps, row, end, starts[row]);
      this.#addGap(gaps, row, ends[row], start);
      runs.push([this.#positionOf(row, start), length, place]);
      starts[row] = Math.min(starts[row], start);
      ends[row] = Math.max(ends[row], end);
    }
    // A later run may lie in an earlier one's gap.
    await writeRuns(this.file, this.layout.blank, gaps);
    await writeRuns(this.file, bytes, runs);
  }

  async clearRest(task: TaskOptions): Promise<void> {
    const { rows, rowBytes, blank } = this.layout;
    const stretch = Math.ceil(CLEARED_BYTES_PER_CHECKPOINT / rowBytes);
    for (let first = 0; first < rows; first += stretch) {
      await checkpoint(task, first / rows);
      const gaps: Run[] = [];
      for (let row = first; row < Math.min(rows, first + stretch); row++) {
        this.#addGap(gaps, row, 0, this.#starts[row]);
        this.#addGap(gaps, row, this.#ends[row], rowBytes);
      }
      await writeRuns(this.file, blank, gaps);
    }
  }

  #positionOf(row: number, within: number): number {
    return this.layout.offset + row * this.layout.rowBytes + within;
  }

  #addGap(gaps: Run[], row: number, from: number, to: number): void {
    const { length } = this.layout.blank;
    for (let at = from; at < to && length > 0; at += length)
      gaps.push([this.#positionOf(row, at), Math.min(length, to - at), 0]);
  }
}

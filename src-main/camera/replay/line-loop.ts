import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Cube } from '../../cube/cube.js';
import { openCube, writeCube } from '../../formats/index.js';
import { allocate, bytesPerValue, type NumberArray } from '../../numerics/dtype.js';
import { removePath } from '../../platform/files.js';
import { confinedRoot } from '../../platform/root.js';
import { statePath } from '../../platform/state.js';
import { awaitedLater, type TaskOptions } from '../../platform/task.js';
import type { FrameDType } from '../camera.js';

/** A cube up to this size is held in memory. */
const MEMORY_BYTES = 80e6;
const BLOCK_BYTES = 4e6;
const BLOCKS_AHEAD = 3;

interface Pending {
  readonly buffer: NumberArray;
  readonly filled: Promise<NumberArray>;
}

/** Lines that are a file's fastest axis would cost a pass over it each, so it is turned once. */
async function spool(cube: Cube, folder: string, task: TaskOptions): Promise<Cube> {
  const path = join(folder, 'lines.hdr');
  await writeCube(cube, path, {
    signal: task.signal,
    onProgress: task.onProgress,
    interleave: 'bip',
  });
  return openCube(path);
}

/** A cube's lines, [sample][band], over and over, read a little ahead in bounded memory. */
export class LineLoop {
  readonly #cube: Cube;
  readonly #lineLength: number;
  readonly #blockLines: number;
  readonly #spoolFolder: string | undefined;
  readonly #queue: Pending[] = [];
  #block!: NumberArray;
  #taken = 0;
  #nextToRead = 0;

  static async open(cube: Cube, task: TaskOptions, memoryBytes = MEMORY_BYTES): Promise<LineLoop> {
    const lineBytes = cube.samples * cube.bands * bytesPerValue(cube.dtype);
    const fits = cube.lines * lineBytes <= memoryBytes;
    const blockLines = fits
      ? cube.lines
      : Math.ceil(Math.min(BLOCK_BYTES, memoryBytes / 8) / lineBytes);
    const name = `spectrabench-replay-${randomBytes(6).toString('hex')}`;
    const folder =
      fits || cube.header.order[2] !== 'lines'
        ? undefined
        : confinedRoot()
          ? statePath(name)
          : join(tmpdir(), name);
    try {
      const loop = new LineLoop(
        folder ? await spool(cube, folder, task) : cube,
        blockLines,
        folder,
      );
      loop.#block = await loop.#queue[0].filled;
      return loop;
    } finally {
      // An open file outlives its name, so a kill leaves nothing behind. Windows waits for `close`.
      if (folder) await removePath(folder).catch(() => undefined);
    }
  }

  private constructor(cube: Cube, blockLines: number, spoolFolder: string | undefined) {
    this.#cube = cube;
    this.#lineLength = cube.samples * cube.bands;
    this.#blockLines = blockLines;
    this.#spoolFolder = spoolFolder;
    for (let count = blockLines === cube.lines ? 1 : BLOCKS_AHEAD; count > 0; count--) {
      this.#readInto(allocate(cube.dtype as FrameDType, blockLines * this.#lineLength));
    }
  }

  /** The first lines, until `next` is called. */
  get sample(): NumberArray {
    return this.#block;
  }

  /** Valid until the next call. */
  async next(): Promise<NumberArray> {
    if (this.#taken === this.#block.length) {
      if (this.#queue.length > 1) this.#readInto(this.#queue.shift()!.buffer);
      this.#block = await this.#queue[0].filled;
      this.#taken = 0;
    }
    return this.#block.subarray(this.#taken, (this.#taken += this.#lineLength));
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#queue.map(({ filled }) => filled));
    if (!this.#spoolFolder) return;
    await this.#cube.close();
    await removePath(this.#spoolFolder);
  }

  #readInto(buffer: NumberArray): void {
    const start = this.#nextToRead;
    const end = Math.min(this.#cube.lines, start + this.#blockLines);
    this.#nextToRead = end % this.#cube.lines;
    const into = buffer.subarray(0, (end - start) * this.#lineLength);
    const filled = this.#cube
      .read({ lines: [start, end] }, { order: 'bip', into })
      .then(() => into);
    this.#queue.push({ buffer, filled: awaitedLater(filled) });
  }
}

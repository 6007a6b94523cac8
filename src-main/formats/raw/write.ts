import { stridesOf } from '../../cube/block.js';
import type { Cube } from '../../cube/cube.js';
import { type AxisOrder, type CubeHeader, valueCount } from '../../cube/header.js';
import { bytesPerValue } from '../../numerics/dtype.js';
import { openFile } from '../../platform/files.js';
import { writeWhole } from '../../platform/output.js';
import type { TaskOptions } from '../../platform/task.js';
import type { WriteOptions } from '../format.js';
import { type Encoding, encodeValues } from './encoding.js';
import { stretchesOf } from './plan.js';
import { reserve, type Run, writeAt, writeRuns } from './store.js';

export interface RawFile extends Omit<Encoding, 'type'> {
  readonly order: AxisOrder;
  readonly before?: Uint8Array;
  readonly after?: Uint8Array;
}

const BLOCK_BYTES = 8 * 2 ** 20;
/** A block that is turned goes to many places, and longer writes are cheaper. */
const TURNED_BLOCK_BYTES = 16 * 2 ** 20;
const NO_GAPS = { maxGap: -1, maxPicked: 0, maxLength: Infinity };

export const dataBytes = (header: CubeHeader): number =>
  valueCount(header) * bytesPerValue(header.dtype);

/** Takes the cube in its own cheapest order, and puts each block at its place in the file. */
export async function fillRawFile(
  cube: Cube,
  path: string,
  layout: RawFile,
  task: TaskOptions,
): Promise<void> {
  const { order, before = new Uint8Array(0), after = new Uint8Array(0) } = layout;
  const { signal, onProgress, onWarning } = task;
  const width = bytesPerValue(cube.dtype);
  const strides = stridesOf(cube.shape, order);
  const file = await openFile(path, 'w');
  try {
    await reserve(file, before.length + dataBytes(cube.header));
    await writeAt(file, before, 0);
    const blocks = cube.blocks({
      order,
      maxBytes: order[0] === cube.header.order[0] ? BLOCK_BYTES : TURNED_BLOCK_BYTES,
      anyOrder: true,
      reuse: true,
      signal,
      onProgress,
      onWarning,
    });
    for await (const { data, region } of blocks) {
      const runs = Array.from(
        stretchesOf(region, order, strides, NO_GAPS),
        ({ start, length, target }): Run => [
          before.length + start * width,
          length * width,
          target * width,
        ],
      );
      await writeRuns(file, encodeValues(data, layout), runs);
    }
    await writeAt(file, after, before.length + dataBytes(cube.header));
  } finally {
    await file.close();
  }
}

/** The same for a format of one file, which appears whole or not at all. */
export const writeRawFile = (
  cube: Cube,
  path: string,
  layout: RawFile,
  options: WriteOptions,
): Promise<void> =>
  writeWhole([path], options, ([draft]) => fillRawFile(cube, draft, layout, options));

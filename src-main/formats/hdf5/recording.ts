import { reorderBlock } from '../../cube/block.js';
import type { CubeHeader } from '../../cube/header.js';
import { toSpectrabenchError } from '../../platform/errors.js';
import { freeBytes, openFile } from '../../platform/files.js';
import { COMPLETE_VARIABLE, CUBE_VARIABLE, LOST_VARIABLE } from '../arrays/names.js';
import { NO_TIME } from '../arrays/times.js';
import type { LineSink } from '../recording.js';
import { explain } from './library.js';
import {
  addFrameDescription,
  addSampleNumbers,
  countUp,
  DIMENSIONS,
  LINE_LISTS,
  OPENHSI_ORDER,
} from './openhsi.js';
import { type Hdf5Writer, openWriter } from './writer.js';

const LIST_CHUNK = 512;
/** With many more waiting, the library would write parts of the index by itself, in any order. */
const FLUSHED_LINES = 512;
/** Room kept for the file's index: a write that failed half way through it could spoil the file. */
const RESERVE_BYTES = 2 ** 20;
const LIST_TYPES = {
  y: 'int64',
  time: 'int64',
  temperature: 'float32',
  [LOST_VARIABLE]: 'uint32',
} as const;

function layOut(file: Hdf5Writer, header: CubeHeader): void {
  const { bands, samples, dtype } = header;
  const attributes = addFrameDescription(file, header);
  addSampleNumbers(file, samples);
  for (const [name, listType] of Object.entries(LIST_TYPES)) {
    file.allocate(name, {
      ...LINE_LISTS[name as keyof typeof LIST_TYPES],
      dtype: listType,
      shape: [0],
      chunks: [LIST_CHUNK],
      growing: 0,
    });
  }
  const dimensions = OPENHSI_ORDER.map((axis) => DIMENSIONS[axis]);
  file.allocate(CUBE_VARIABLE, {
    dtype,
    shape: [bands, samples, 0],
    chunks: [bands, samples, 1],
    growing: 2,
    dimensions,
    attributes,
  });
  file.add(COMPLETE_VARIABLE, {
    data: BigInt64Array.of(0n),
    shape: [],
    attributes: { long_name: 'lines that are known to be whole' },
  });
  file.flush();
}

/** Each line is a chunk. The count of whole lines is raised only once they are all in the file. */
export async function openSink(path: string, header: CubeHeader): Promise<LineSink> {
  const { bands, samples, order } = header;
  const file = await openWriter(path, 'w');
  const guarded = (change: () => void): void => {
    try {
      change();
    } catch (error) {
      file.abandon();
      isOpen = false;
      throw explain(error, path, 'written');
    }
  };
  let isOpen = true;
  guarded(() => layOut(file, header));
  const handle = await openFile(path, 'r+');
  return {
    async append(batch, first, count) {
      if ((await freeBytes(path)) < batch.data.byteLength + RESERVE_BYTES)
        throw toSpectrabenchError({ code: 'ENOSPC' }, path);
      const { data } = reorderBlock(
        { data: batch.data, shape: { lines: count, samples, bands }, order },
        'bil',
      );
      const lists = {
        y: countUp(first, count),
        time: batch.timesNs ?? new BigInt64Array(count).fill(NO_TIME),
        temperature: batch.temperaturesC ?? new Float32Array(count).fill(NaN),
        [LOST_VARIABLE]: batch.lostBefore ?? new Uint32Array(count),
      };
      guarded(() => {
        const size = samples * bands;
        file.resize(CUBE_VARIABLE, [bands, samples, first + count]);
        for (let at = 0; at < count; at++) {
          file.write(
            CUBE_VARIABLE,
            [0, 0, first + at],
            [bands, samples, 1],
            data.subarray(at * size, (at + 1) * size),
          );
          if ((at + 1) % FLUSHED_LINES === 0) file.flush();
        }
        for (const [name, values] of Object.entries(lists)) {
          file.resize(name, [first + count]);
          file.write(name, [first], [count], values);
        }
        file.flush();
        file.write(COMPLETE_VARIABLE, [], [], BigInt64Array.of(BigInt(first + count)));
      });
    },
    sync: () => handle.datasync(),
    async close() {
      await handle.close();
      if (isOpen) guarded(() => file.close());
    },
  };
}

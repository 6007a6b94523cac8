import { reorderBlock } from '../../cube/block.js';
import type { CubeHeader } from '../../cube/header.js';
import { toSpectrabenchError } from '../../platform/errors.js';
import { freeBytes, openFile } from '../../platform/files.js';
import { permit } from '../../platform/root.js';
import { COMPLETE_VARIABLE, CUBE_VARIABLE, LOST_VARIABLE } from '../arrays/names.js';
import { NO_TIME } from '../arrays/times.js';
import type { Ending, LineSink } from '../recording.js';
import type { RecordingFiles } from '../recording-files.js';
import { STAGE_TO_KEY, STATE_KEY, STORED_STATES } from '../recording-state.js';
import { explain, loadLibrary } from './library.js';
import {
  addFrameDescription,
  addSampleNumbers,
  countUp,
  DIMENSIONS,
  LINE_LISTS,
  OPENHSI_ORDER,
} from './openhsi.js';
import { Hdf5Writer, openWriter } from './writer.js';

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

/** What changes is kept in single values: unlike an attribute, one is overwritten in a single write. */
function layOut(file: Hdf5Writer, header: CubeHeader, stageMm: number | undefined): void {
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
  file.add(STATE_KEY, {
    data: Int8Array.of(STORED_STATES.indexOf('unfinished')),
    shape: [],
    attributes: {
      long_name: 'how the recording ended',
      flag_values: Int8Array.from(STORED_STATES.keys()),
      flag_meanings: STORED_STATES.join(' '),
    },
  });
  if (stageMm !== undefined) {
    file.add(STAGE_TO_KEY, {
      data: Float64Array.of(stageMm),
      shape: [],
      attributes: { long_name: 'where the stage was at the last line', units: 'mm' },
    });
  }
  file.flush();
}

const noteState = (file: Hdf5Writer, { state }: Ending): void =>
  file.write(STATE_KEY, [], [], Int8Array.of(STORED_STATES.indexOf(state)));

/** Fills the file that is there, which is locked, where `openWriter` would make another. */
async function openInPlace(target: string, shownPath: string): Promise<Hdf5Writer> {
  const library = await loadLibrary();
  try {
    const file = new library.File(permit(target), 'w', { track_order: true });
    return new Hdf5Writer(shownPath, library, file);
  } catch (error) {
    throw explain(error, shownPath, 'written');
  }
}

/** Each line is a chunk. The count of whole lines is raised only once they are all in the file. */
export async function openSink(
  { paths: [path], targets: [target] }: RecordingFiles,
  header: CubeHeader,
): Promise<LineSink> {
  const { bands, samples, order } = header;
  const { [STAGE_TO_KEY]: given, ...others } = header.metadata ?? {};
  let stageMm = typeof given === 'number' ? given : undefined;
  let file = await openInPlace(target, path);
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
  const noteStage = (mm: number | undefined): void => {
    if (stageMm === undefined || mm === undefined) return;
    file.write(STAGE_TO_KEY, [], [], Float64Array.of(mm));
    stageMm = mm;
  };
  // Added last, so that the true value takes its very place. Adding one on closing would not survive a kill.
  guarded(() =>
    layOut(
      file,
      stageMm === undefined ? header : { ...header, metadata: { ...others, [STAGE_TO_KEY]: NaN } },
      stageMm,
    ),
  );
  const handle = await openFile(target, 'r+');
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
        noteStage(batch.stageMm);
      });
    },
    sync: () => handle.datasync(),
    async close(ending) {
      await handle.close();
      if (!ending) return isOpen ? guarded(() => file.close()) : undefined;
      // A failed write has left the file as it was last flushed.
      if (!isOpen) file = await openWriter(path, 'a');
      const hasRoom = isOpen && (await freeBytes(path).catch(() => 0)) >= RESERVE_BYTES;
      guarded(() => {
        noteStage(ending.stageMm);
        if (hasRoom && stageMm !== undefined) {
          file.setAttributes({ [STAGE_TO_KEY]: stageMm });
          file.flush();
        }
        noteState(file, ending);
        file.close();
      });
    },
  };
}

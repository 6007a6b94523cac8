import type { CubeHeader } from '../../cube/header.js';
import { bytesOf, bytesPerValue } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { type FileHandle, openFile } from '../../platform/files.js';
import { CacheTrimmer } from '../raw/cache-trimmer.js';
import { writeAt } from '../raw/store.js';
import type { LineSink } from '../recording.js';
import type { RecordingFiles } from '../recording-files.js';
import { STAGE_TO_KEY, STATE_KEY, STORED_STATES, type StoredState } from '../recording-state.js';
import { formatLineRows, LINE_TABLE_HEADING } from './line-table.js';
import { printHeader } from './print.js';

const COUNT_DIGITS = 12;
const padded = (count: number): string => String(count).padEnd(COUNT_DIGITS);

const STATE_LETTERS = Math.max(...STORED_STATES.map((state) => state.length));
/** The longest that JavaScript prints a number. */
const NUMBER_LETTERS = 25;

/** What changes while a recording runs. */
interface Progress {
  readonly lines: number;
  readonly lost: number;
  readonly state: StoredState;
  readonly stageMm?: number;
}

/** The header in two parts: a start that has the same length whatever the progress, and the rest. */
function splitHeader(header: CubeHeader): {
  start: (progress: Progress) => string;
  rest: string;
  stageMm?: number;
} {
  const { [STAGE_TO_KEY]: given, ...others } = header.metadata ?? {};
  const stageMm = typeof given === 'number' ? given : undefined;
  const fixed = stageMm === undefined ? header : { ...header, metadata: others };
  const text = printHeader(fixed, {}, { lines: padded(0), lostLines: padded(0) });
  const countsEnd = text.lastIndexOf(padded(0), text.indexOf('header offset')) + COUNT_DIGITS;
  const [before, between] = text.slice(0, countsEnd).split(padded(0));
  const start = (now: Progress): string =>
    [
      before + padded(now.lines) + between + padded(now.lost),
      `${STATE_KEY} = ${now.state.padEnd(STATE_LETTERS)}`,
      ...(stageMm === undefined
        ? []
        : [`${STAGE_TO_KEY} = ${String(now.stageMm).padEnd(NUMBER_LETTERS)}`]),
    ].join('\n');
  return { start, rest: text.slice(countsEnd), stageMm };
}

/**
 * Values go first, then their rows in the line table, and last the start of the header. That is
 * overwritten in place, in one write, which needs no room on the disk.
 */
export async function openSink({ targets }: RecordingFiles, header: CubeHeader): Promise<LineSink> {
  if (header.dtype === 'int8')
    throw new SpectrabenchError('input', 'ENVI has no int8: record as int16, or to NetCDF');
  const { start, rest, stageMm } = splitHeader(header);
  let progress: Progress = { lines: 0, lost: 0, state: 'unfinished', stageMm };

  const files: FileHandle[] = [];
  const closeAll = async (): Promise<void> =>
    void (await Promise.all(files.map((file) => file.close())));
  try {
    for (const name of targets) files.push(await openFile(name, 'r+'));
    await writeAt(files[2], Buffer.from(LINE_TABLE_HEADING), 0);
    await writeAt(files[0], Buffer.from(start(progress) + rest), 0);
  } catch (error) {
    await closeAll();
    throw error;
  }
  const [head, data, table] = files;
  const note = async (changes: Partial<Progress>): Promise<void> => {
    const next = { ...progress, ...changes, stageMm: changes.stageMm ?? progress.stageMm };
    await writeAt(head, Buffer.from(start(next)), 0);
    progress = next;
  };
  const trimmer = new CacheTrimmer(data);
  const lineBytes = header.samples * header.bands * bytesPerValue(header.dtype);
  let [dataBytes, tableBytes] = [0, LINE_TABLE_HEADING.length];
  return {
    async append(batch, first, count) {
      const lostBefore = batch.lostBefore ?? new Uint32Array(count);
      const rows = Buffer.from(
        formatLineRows(
          {
            lineTimesNs: batch.timesNs,
            lineTemperaturesC: batch.temperaturesC,
            linesLostBefore: lostBefore,
          },
          count,
        ),
      );
      await writeAt(data, bytesOf(batch.data), dataBytes);
      await writeAt(table, rows, tableBytes);
      const lost = lostBefore.reduce((sum, lines) => sum + lines, progress.lost);
      await note({ lines: first + count, lost, stageMm: batch.stageMm });
      dataBytes += count * lineBytes;
      tableBytes += rows.length;
      trimmer.follow(dataBytes);
    },
    async sync() {
      for (const file of files) await file.datasync();
    },
    async close(ending) {
      await trimmer.idle();
      // A failed append leaves a part of its lines behind.
      await Promise.allSettled([data.truncate(dataBytes), table.truncate(tableBytes)]);
      await note(ending ?? {}).finally(closeAll);
    },
  };
}

import { extname } from 'node:path';
import { LINE_FIELDS, without } from '../cube/derive-header.js';
import type { CubeHeader } from '../cube/header.js';
import { dtypeOf, type TypedArray } from '../numerics/dtype.js';
import {
  messageOf,
  SpectrabenchError,
  systemCodeOf,
  toSpectrabenchError,
} from '../platform/errors.js';
import type { OutputOptions } from '../platform/output.js';
import { Turns } from '../platform/turns.js';
import { lineTablePath } from './envi/line-table.js';
import { enviPaths } from './envi/locate.js';
import { checkShape } from './limits.js';
import { RecordingFiles } from './recording-files.js';
import { type RecordingEnd, withoutState } from './recording-state.js';
import { refuseOrphaning } from './write.js';
import { formatOfExtension } from './registry.js';

/** Whole lines in the recording's dtype and order, and one value a line in each list. */
export interface LineBatch {
  readonly data: TypedArray;
  readonly timesNs?: BigInt64Array;
  readonly temperaturesC?: Float32Array;
  readonly lostBefore?: Uint32Array;
  /** Where the stage was at the last of them. It replaces the `stage_to_mm` that the header began with. */
  readonly stageMm?: number;
}

export interface Ending {
  readonly state: RecordingEnd;
  /** Corrects the last batch's. */
  readonly stageMm?: number;
}

export interface LineSink {
  append(batch: LineBatch, firstLine: number, count: number): Promise<void>;
  /** Asks the system to put what was appended on the disk itself. */
  sync(): Promise<void>;
  /** Without an ending, the files are about to be removed. */
  close(ending?: Ending): Promise<void>;
}

const SYNC_INTERVAL_MS = 1000;

/** How a recording ends when `error` has kept lines from its file. */
export function endAfter(error: unknown): RecordingEnd {
  const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(systemCodeOf(error) ?? '');
  // The HDF5 library gives only the system's words.
  return isFull || /\((File too large|.*quota exceeded)\)$/i.test(messageOf(error))
    ? 'disk_full'
    : 'failed';
}

/**
 * A file that grows by lines. It opens at any moment, with every line whose `append` has resolved.
 * Until it is closed, it refuses other writers and says that it is unfinished.
 */
export class Recording {
  #lines = 0;
  readonly #turns = new Turns();
  #failure: SpectrabenchError | undefined;
  #syncing: Promise<void> | undefined;
  #syncedAt = performance.now();
  #closing: Promise<void> | undefined;

  /** The file to open, then those that belong to it. */
  readonly paths: readonly string[];

  constructor(
    private readonly files: RecordingFiles,
    private readonly header: CubeHeader,
    private readonly sink: LineSink,
  ) {
    this.paths = files.paths;
  }

  get lines(): number {
    return this.#lines;
  }

  /** Leave the arrays alone until it settles. After one failure, every later append fails too. */
  async append(batch: LineBatch): Promise<void> {
    const { samples, bands, dtype } = this.header;
    if (this.#closing)
      throw new SpectrabenchError('usage', `The recording ${this.paths[0]} is closed`);
    const count = batch.data.length / (samples * bands);
    const lists = [batch.timesNs, batch.temperaturesC, batch.lostBefore];
    if (
      dtypeOf(batch.data) !== dtype ||
      !Number.isInteger(count) ||
      lists.some((list) => list && list.length !== count)
    ) {
      throw new SpectrabenchError(
        'shape',
        `A batch must be whole lines of ${samples} samples x ${bands} bands of ${dtype}, with one time, temperature and loss for each`,
      );
    }
    await this.#turns.take(() => this.#write(batch, count));
  }

  async #write(batch: LineBatch, count: number): Promise<void> {
    if (this.#failure) throw this.#failure;
    if (count === 0) return;
    try {
      await this.sink.append(batch, this.#lines, count);
      if (this.#lines === 0) await this.files.keep();
    } catch (error) {
      throw (this.#failure = toSpectrabenchError(error, this.paths[0]));
    }
    this.#lines += count;
    if (!this.#syncing && performance.now() - this.#syncedAt > SYNC_INTERVAL_MS)
      this.#syncing = this.#sync();
  }

  /** Runs beside the appends, so that a slow disk does not hold them up. */
  async #sync(): Promise<void> {
    await this.sink.sync().catch((error: NodeJS.ErrnoException) => {
      // Some network disks cannot be asked to sync, which is no reason to stop recording.
      if (error.code !== 'EINVAL' && error.code !== 'ENOTSUP')
        this.#failure ??= toSpectrabenchError(error, this.paths[0]);
    });
    this.#syncedAt = performance.now();
    this.#syncing = undefined;
  }

  /**
   * Notes in the file how it ended: as `finished` unless given, or unless a write has failed.
   * A recording without a line removes its files, and leaves what it was to replace.
   */
  close(ending: Ending = { state: 'finished' }): Promise<void> {
    return (this.#closing ??= this.#close(ending).finally(() => this.files.release()));
  }

  async #close(ending: Ending): Promise<void> {
    await this.#turns.ended();
    await this.#syncing;
    if (this.#lines === 0) return this.sink.close();
    const reported = this.#failure;
    // The lines reach the disk before the word that they are all there.
    await this.#sync();
    await this.sink.close(this.#failure ? { state: endAfter(this.#failure) } : ending);
    if (this.#failure !== reported) throw this.#failure;
  }
}

/** The files that a recording to `path` consists of, the one to open first. */
export function recordingFiles(path: string): string[] {
  if (formatOfExtension(extname(path))?.name !== 'envi') return [path];
  const [header, data] = enviPaths(path);
  return [header, data, lineTablePath(header)];
}

/** Starts an ENVI or NetCDF file. The header's `lines` is not used; its order is BIL or BIP. */
export async function createRecording(
  path: string,
  given: CubeHeader,
  options: OutputOptions = {},
): Promise<Recording> {
  const format = formatOfExtension(extname(path))?.name;
  if (format !== 'envi' && format !== 'netcdf') {
    throw new SpectrabenchError(
      'input',
      `A recording is ENVI (.hdr) or NetCDF (.nc), which ${path} is not. Convert it afterwards.`,
      { field: 'output' },
    );
  }
  if (given.order[0] !== 'lines')
    throw new SpectrabenchError('usage', 'A recording takes lines in BIL or BIP order');
  const header = { ...withoutState(without(given, LINE_FIELDS)), lines: 1 };
  checkShape(path, header);
  if (format === 'envi') await refuseOrphaning(path);
  const { openSink } = await (format === 'envi'
    ? import('./envi/recording.js')
    : import('./hdf5/recording.js'));
  const files = await RecordingFiles.claim(recordingFiles(path), options);
  try {
    return new Recording(files, header, await openSink(files, header));
  } catch (error) {
    await files.release();
    throw toSpectrabenchError(error, path);
  }
}

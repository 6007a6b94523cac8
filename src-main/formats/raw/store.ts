import { readSync, type Stats, writeSync } from 'node:fs';
import { runNative } from '../../numerics/addon.js';
import { onBusyFile } from '../../platform/busy.js';
import { SpectrabenchError, toSpectrabenchError } from '../../platform/errors.js';
import { type FileHandle, openFile, statPath } from '../../platform/files.js';
import { isEditedCopy } from '../../platform/identity.js';
import { noteInput } from '../../platform/inputs.js';
import { badFile } from '../format.js';
import { checkUnpackedSize, describeShortfall } from '../limits.js';

/** Below this, handing a transfer to another thread costs more than making it. */
const SMALL_TRANSFER_BYTES = 128 * 1024;
const MAX_TRANSFER_BYTES = 2 ** 30;
const IDLE_MS = 2000;

/** Bytes of a store, and the place in memory that they go to. */
export type Run = readonly [position: number, length: number, place: number];

/** False if the runs are too small for that, or failed: Node's own calls then name the cause. */
async function transferNatively(
  entry: 'readRuns' | 'writeRuns',
  { fd }: FileHandle,
  bytes: Uint8Array,
  runs: readonly Run[],
): Promise<boolean> {
  if (runs.reduce((sum, [, length]) => sum + length, 0) < SMALL_TRANSFER_BYTES) return false;
  const table = new Float64Array(3 * runs.length);
  runs.forEach((run, at) => table.set(run, 3 * at));
  return runNative(entry, { descriptor: fd, runs: table, bytes }).then(
    () => true,
    () => false,
  );
}

/** Bytes that can be read at any position. */
export abstract class ByteStore {
  constructor(
    readonly path: string,
    readonly size: number,
  ) {}

  abstract fill(bytes: Uint8Array, position: number): Promise<void>;

  async fillRuns(bytes: Uint8Array, runs: readonly Run[]): Promise<void> {
    for (const [position, length, place] of runs)
      await this.fill(bytes.subarray(place, place + length), position);
  }

  async close(): Promise<void> {}

  require(position: number, length: number): void {
    if (!(position >= 0 && length >= 0))
      throw badFile(this.path, 'is damaged: it gives a negative size');
    if (position + length > this.size)
      throw badFile(this.path, describeShortfall(this.size, position + length));
  }

  /** Checks that the bytes exist before making room for them. */
  async read(position: number, length: number): Promise<Buffer> {
    this.require(position, length);
    checkUnpackedSize(`A part of ${this.path}`, length);
    const bytes = Buffer.allocUnsafeSlow(length);
    await this.fill(bytes, position);
    return bytes;
  }

  readUpTo(position: number, length: number): Promise<Buffer> {
    const start = Math.min(position, this.size);
    return this.read(start, Math.min(length, this.size - start));
  }
}

/** Bytes that are made, once, when they are first needed. */
export class MemoryStore extends ByteStore {
  #content: Promise<Uint8Array> | undefined;

  constructor(
    path: string,
    size: number,
    private readonly load: () => Promise<Uint8Array>,
  ) {
    super(path, size);
  }

  async fill(bytes: Uint8Array, position: number): Promise<void> {
    const content = await (this.#content ??= this.load());
    if (position + bytes.length > content.length) {
      throw badFile(this.path, describeShortfall(content.length, this.size));
    }
    bytes.set(content.subarray(position, position + bytes.length));
  }

  override async close(): Promise<void> {
    this.#content = undefined;
  }
}

const storesWithHandles = new Set<FileStore>();
onBusyFile(() => storesWithHandles.forEach((store) => void store.close()));

/** Holds its file open only while it is being read, so a cube that is never closed leaks nothing. */
export class FileStore extends ByteStore {
  #handle: Promise<FileHandle> | undefined;
  #readers = 0;
  #idle: NodeJS.Timeout | undefined;

  private constructor(
    path: string,
    private readonly identity: Stats,
    handle: FileHandle,
  ) {
    super(path, identity.size);
    this.#handle = Promise.resolve(handle);
    this.#closeWhenIdle();
  }

  static async open(path: string): Promise<FileStore> {
    const handle = await openFile(path);
    return new FileStore(path, await handle.stat(), handle);
  }

  /** A file that has only grown, as a recording does, is still the same file. */
  #requireSame(now: Stats | undefined): void {
    const { ino, size, birthtimeMs } = this.identity;
    // Some file systems keep no birth time, and give the time of the last change for it.
    const isBornAlike = now?.birthtimeMs === birthtimeMs || now?.birthtimeMs === now?.ctimeMs;
    if (now?.ino === ino && now.size >= size && isBornAlike) return;
    if (now && isEditedCopy(this.identity, now)) return;
    throw new SpectrabenchError(
      'io',
      `${this.path} has been replaced or cut since it was opened. Open it again.`,
    );
  }

  async requireUnchanged(): Promise<void> {
    noteInput(this.path);
    this.#requireSame(await statPath(this.path));
  }

  async #reopen(): Promise<FileHandle> {
    await this.requireUnchanged();
    const handle = await openFile(this.path);
    try {
      this.#requireSame(await handle.stat());
    } catch (error) {
      await handle.close();
      throw error;
    }
    return handle;
  }

  #closeWhenIdle(): void {
    storesWithHandles.add(this);
    this.#idle = this.#idle?.refresh() ?? setTimeout(() => void this.close(), IDLE_MS).unref();
  }

  async #withHandle(use: (handle: FileHandle) => Promise<void>): Promise<void> {
    this.#readers++;
    noteInput(this.path);
    try {
      await use(await (this.#handle ??= this.#reopen()));
    } catch (error) {
      throw toSpectrabenchError(error, this.path);
    } finally {
      if (--this.#readers === 0) this.#closeWhenIdle();
    }
  }

  /** Many runs are shared out among the native threads. */
  override fillRuns(bytes: Uint8Array, runs: readonly Run[]): Promise<void> {
    return this.#withHandle(async (handle) => {
      if (await transferNatively('readRuns', handle, bytes, runs)) return;
      for (const [position, length, place] of runs)
        await this.#readAt(handle, bytes.subarray(place, place + length), position);
    });
  }

  fill(bytes: Uint8Array, position: number): Promise<void> {
    return this.fillRuns(bytes, [[position, bytes.length, 0]]);
  }

  async #readAt(handle: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const length = Math.min(bytes.length - done, MAX_TRANSFER_BYTES);
      const count =
        length < SMALL_TRANSFER_BYTES
          ? readSync(handle.fd, bytes, done, length, position + done)
          : (await handle.read(bytes, done, length, position + done)).bytesRead;
      if (count === 0) throw badFile(this.path, 'has become shorter since it was opened');
      done += count;
    }
  }

  override async close(): Promise<void> {
    if (this.#readers > 0) return;
    storesWithHandles.delete(this);
    clearTimeout(this.#idle);
    const handle = this.#handle;
    this.#handle = this.#idle = undefined;
    await handle?.then((file) => file.close()).catch(() => undefined);
  }
}

/** Lets `read` parse a file. The store stays usable afterwards: it opens again on demand. */
export async function withStore<T>(
  path: string,
  read: (store: FileStore) => Promise<T>,
): Promise<T> {
  const store = await FileStore.open(path);
  try {
    return await read(store);
  } finally {
    await store.close();
  }
}

export async function writeAt(
  file: FileHandle,
  bytes: Uint8Array,
  position: number,
): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    const length = Math.min(bytes.length - done, MAX_TRANSFER_BYTES);
    done +=
      length < SMALL_TRANSFER_BYTES
        ? writeSync(file.fd, bytes, done, length, position + done)
        : (await file.write(bytes, done, length, position + done)).bytesWritten;
  }
}

export async function writeRuns(
  file: FileHandle,
  bytes: Uint8Array,
  runs: readonly Run[],
): Promise<void> {
  if (await transferNatively('writeRuns', file, bytes, runs)) return;
  for (const [position, length, place] of runs)
    await writeAt(file, bytes.subarray(place, place + length), position);
}

/** Where the system can, sets a new file's room aside: writes are faster, and a full disk shows at once. */
export async function reserve({ fd }: FileHandle, length: number): Promise<void> {
  const isFull = new Uint8Array(1);
  await runNative('reserveRoom', { descriptor: fd, length, isFull });
  if (isFull[0]) throw Object.assign(new Error('The disk is full'), { code: 'ENOSPC' });
}

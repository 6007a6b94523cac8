// The HDF5 library, compiled to WebAssembly, and what it takes to keep it within bounds.
import type * as H5 from 'h5wasm/node';
import { messageOf, SpectrabenchError, toSpectrabenchError } from '../../platform/errors.js';
import { permit } from '../../platform/root.js';
import { badFile } from '../format.js';
import { type HeldWrite, inSafeOrder, NODE_START } from './flush-order.js';
import { fromLibraryPath, toLibraryPath, withSlashes } from './library-paths.js';

export type Library = typeof H5;

interface Stream {
  readonly path: string;
  position: number;
  /** Only on a file that is kept in memory. */
  readonly stream_ops?: object;
}

type Transfer = (
  stream: Stream,
  heap: Int8Array | Buffer,
  at: number,
  length: number,
  position?: number,
) => number;

/** The part of Emscripten's file system through which the library reaches the disk. */
export interface FileSystem {
  open(path: string, flags: number, mode: number): Stream;
  createStream(fields: object): Stream;
  unlink(path: string): void;
  fstat(descriptor: number): { ino: number };
  stat(path: string): object;
  lstat(path: string): object;
  read: Transfer;
  write: Transfer;
  ftruncate(descriptor: number, length: number): void;
  ErrnoError: new (code: number) => Error;
}

export interface ObservedRead {
  readonly length: number;
  readonly path: string;
  readonly position: number;
}

/** Emscripten's number for "permission denied". */
const EACCES = 2;
/** The library words each error in a new file of this name, and crashes if it cannot. */
const ERROR_TEXT_FILE = /^\/tmp\/tmpfile_\w+$/;
const ONLY_IF_NEW = 0o200;
const REGULAR_FILE = 0o100600;

let loading: Promise<Library> | undefined;
let onRead: ((read: ObservedRead) => void) | undefined;
/** Sees the bytes of each read before the library does, and may fail it. */
let acceptsRead: ((bytes: Uint8Array) => boolean) | undefined;
/** Takes the library's writes in place of the disk. */
let divertWrite: ((stream: Stream, write: HeldWrite) => void) | undefined;
let disk: Pick<FileSystem, 'read' | 'write'>;

/** Stands in for the error's file: Windows has no /tmp, and a full disk is one of the errors. */
function openInMemory(system: FileSystem, path: string, flags: number): Stream {
  let content = Buffer.alloc(0);
  const read: Transfer = (_, heap, at, length, position = 0) => {
    const bytes = content.subarray(position, position + length);
    heap.set(bytes, at);
    return bytes.length;
  };
  const write: Transfer = (_, heap, at, length) => {
    content = Buffer.concat([content, Buffer.from(heap.subarray(at, at + length))]);
    return length;
  };
  // The text is written in order, rewound and read.
  const llseek = (_: Stream, position: number): number => position;
  const file = { path, flags, position: 0, seekable: true, node: { mode: REGULAR_FILE } };
  return system.createStream({ ...file, stream_ops: { read, write, llseek } });
}

function supervise(system: FileSystem): void {
  const { open, unlink, stat, fstat, read, write } = system;
  disk = { read, write };
  // Links, virtual datasets and external storage make the library open further files by itself.
  system.open = (name, flags, mode) => {
    if (ERROR_TEXT_FILE.test(name) && flags & ONLY_IF_NEW) return openInMemory(system, name, flags);
    const path = fromLibraryPath(name);
    try {
      permit(path);
    } catch {
      throw new system.ErrnoError(EACCES);
    }
    return Object.assign(open(withSlashes(path), flags, mode), { path });
  };
  system.stat = (name) => stat(fromLibraryPath(name));
  system.unlink = (path) => (ERROR_TEXT_FILE.test(path) ? undefined : unlink(path));
  // The library shares one cache between all openings of an inode, and an error can leave an opening
  // behind for good. Each therefore looks like a file of its own, and sees what is on disk now.
  let lastInode = 0;
  system.fstat = (descriptor) => Object.assign(fstat(descriptor), { ino: ++lastInode });
  // Given a link, it would compare that number with the true one, and refuse the file.
  system.lstat = (path) => system.stat(path);
  system.read = (stream, heap, at, length, position) => {
    onRead?.({ path: stream.path, length, position: Number(position ?? stream.position) });
    const count = read(stream, heap, at, length, position);
    if (acceptsRead?.(new Uint8Array(heap.buffer, heap.byteOffset + at, count)) === false)
      throw new system.ErrnoError(EACCES);
    return count;
  };
  system.write = (stream, heap, at, length, position) => {
    if (!divertWrite || stream.stream_ops) return write(stream, heap, at, length, position);
    const bytes = Buffer.from(heap.subarray(at, at + length));
    divertWrite(stream, { position: Number(position ?? stream.position), bytes });
    if (position === undefined) stream.position += length;
    return length;
  };
}

export const loadLibrary = (): Promise<Library> =>
  (loading ??= import('h5wasm/node').then(async (library) => {
    const module = await library.ready;
    module.activate_throwing_error_handler();
    supervise(module.FS as unknown as FileSystem);
    const File = new Proxy(library.File, {
      construct: (Class, [path, ...more]) => new Class(toLibraryPath(path), ...more),
    });
    return { ...library, File };
  }));

/** The last read from disk that `action` caused. The library has no other way to tell where data lies. */
export function lastReadOf(action: () => void): ObservedRead | undefined {
  let last: ObservedRead | undefined;
  onRead = (read) => (last = read);
  try {
    action();
  } finally {
    onRead = undefined;
  }
  return last;
}

/** Runs `action`, but stops it at the first read from disk in which `inspect` finds a fault. */
export function withInspectedReads<T>(
  inspect: (bytes: Uint8Array) => Error | undefined,
  action: () => T,
): T {
  let fault: Error | undefined;
  acceptsRead = (bytes) => !(fault ??= inspect(bytes));
  try {
    return action();
  } catch (error) {
    throw fault ?? error;
  } finally {
    acceptsRead = undefined;
  }
}

/** Closes a file after a failure, leaving it on disk as it was last flushed. */
export function abandon(file: H5.File): void {
  divertWrite = () => undefined;
  try {
    file.close();
  } catch {
    // The failure that led here is the one to report.
  } finally {
    divertWrite = undefined;
  }
}

/** Flushes a file that only grows, so that a kill half way loses nothing that was flushed before. */
export function flushSafely(file: H5.File): void {
  const held: HeldWrite[] = [];
  let target: Stream;
  divertWrite = (stream, write) => {
    target = stream;
    held.push(write);
  };
  try {
    file.flush();
  } finally {
    divertWrite = undefined;
  }
  const holdsNode = (position: number): boolean => {
    const start = Buffer.alloc(NODE_START.length);
    disk.read(target, start, 0, start.length, position);
    return start.equals(NODE_START);
  };
  for (const { position, bytes } of inSafeOrder(held, holdsNode)) {
    for (let done = 0; done < bytes.length;)
      done += disk.write(target!, bytes, done, bytes.length - done, position + done);
  }
}

/** Lends `action` memory inside the library. */
export function withHeap<T>({ Module }: Library, bytes: number, action: (pointer: number) => T): T {
  const pointer = Module._malloc(Math.max(1, bytes)) >>> 0;
  if (pointer === 0) throw new SpectrabenchError('limit', 'The HDF5 library has run out of memory');
  try {
    return action(pointer);
  } finally {
    Module._free(pointer);
  }
}

/** The library reports its whole call stack; the innermost call names the cause. */
export function explain(
  error: unknown,
  path: string,
  doing: 'read' | 'written',
): SpectrabenchError {
  if (error instanceof SpectrabenchError) return error;
  const text = messageOf(error);
  const sizes = /truncated file: eof = (\d+).*?stored_eof = (\d+)/.exec(text);
  if (sizes) return badFile(path, `is cut short: it has ${sizes[1]} of its ${sizes[2]} bytes`);
  if (/No space left/i.test(text)) return toSpectrabenchError({ code: 'ENOSPC' }, path);
  if (/Permission denied/i.test(text)) return toSpectrabenchError({ code: 'EACCES' }, path);
  const causes = [...text.matchAll(/#\d+: .*? in \w+\(\): (.*)/g)];
  const cause = (/error message = '(.*?)'/.exec(text)?.[1] ?? causes.at(-1)?.[1] ?? text).slice(
    0,
    160,
  );
  const problem =
    doing === 'read'
      ? 'is damaged or uses a feature of HDF5 that is not read'
      : 'could not be written';
  return new SpectrabenchError(
    doing === 'read' ? 'format' : 'io',
    `${path} ${problem} (${cause})`,
    { cause: error },
  );
}

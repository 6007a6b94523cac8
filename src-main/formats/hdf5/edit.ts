// The library changes a file by many writes, between which it cannot be read. So its writes are held
// back in memory, and go to the disk as one patch.
import { statPath } from '../../platform/files.js';
import { type Patch, patchFile } from '../../platform/patch.js';
import { permit } from '../../platform/root.js';
import { explain, type FileSystem, type Library, loadLibrary } from './library.js';
import { isLibraryError, requireHdf5 } from './reader.js';
import { Hdf5Writer } from './writer.js';

/** What `action` would do to the file. It reads back its own writes, and the disk sees none. */
function rehearse(library: Library, path: string, size: number, action: () => void): Patch {
  const system = library.Module.FS as unknown as FileSystem;
  const { read, write, ftruncate } = system;
  const writes: Patch['writes'][number][] = [];
  let length = size;
  system.write = (stream, heap, at, count, given) => {
    if (stream.path !== path) return write(stream, heap, at, count, given);
    const position = Number(given ?? stream.position);
    writes.push({ position, bytes: Buffer.from(heap.subarray(at, at + count)) });
    length = Math.max(length, position + count);
    if (given === undefined) stream.position += count;
    return count;
  };
  system.read = (stream, heap, at, wanted, given) => {
    if (stream.path !== path) return read(stream, heap, at, wanted, given);
    const start = Number(given ?? stream.position);
    const count = Math.max(0, Math.min(wanted, length - start));
    heap.fill(0, at + read(stream, heap, at, count, start), at + count);
    for (const { position, bytes } of writes) {
      const from = Math.max(start, position);
      const to = Math.min(start + count, position + bytes.length);
      if (from < to) heap.set(bytes.subarray(from - position, to - position), at + from - start);
    }
    if (given === undefined) stream.position += count;
    return count;
  };
  system.ftruncate = (_descriptor, wanted) => void (length = wanted);
  try {
    action();
  } finally {
    Object.assign(system, { read, write, ftruncate });
  }
  return { writes, length };
}

/** Changes a file so that a kill leaves the old one or the new. `change` may be called again. */
export async function editHdf5(path: string, change: (file: Hdf5Writer) => void): Promise<void> {
  await requireHdf5(path);
  const library = await loadLibrary();
  const absolute = permit(path);
  const edit = (): void => {
    const opened = new library.File(absolute, 'a', { track_order: true });
    const file = new Hdf5Writer(path, library, opened);
    try {
      change(file);
      file.close();
    } catch (error) {
      file.abandon();
      throw error;
    }
  };
  await patchFile(path, async () => {
    const size = (await statPath(path))?.size ?? 0;
    try {
      return rehearse(library, absolute, size, edit);
    } catch (error) {
      throw isLibraryError(error) ? explain(error, path, 'written') : error;
    }
  });
}

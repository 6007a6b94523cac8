import { promisify } from 'node:util';
import { constants, inflateSync, unzip, unzipSync, type ZlibOptions } from 'node:zlib';
import { messageOf, type SpectrabenchError } from '../../platform/errors.js';
import { badFile } from '../format.js';
import { checkUnpackedSize, MAX_DEFLATE_RATIO } from '../limits.js';
import { type ByteStore, MemoryStore } from './store.js';

/** Below this, handing the work to another thread costs more than doing it. */
const SMALL_BYTES = 256 * 1024;
/** In the low half of the first byte of zlib data. */
const DEFLATE_METHOD = 8;

export const damagedData = (path: string, reason: string): SpectrabenchError =>
  badFile(path, `has damaged compressed data (${reason})`);

/** One piece of memory takes the whole output, so that none is copied. */
const within = (packed: Uint8Array, maxBytes: number): ZlibOptions => ({
  maxOutputLength: Math.max(1, maxBytes),
  chunkSize: Math.min(maxBytes, packed.length * MAX_DEFLATE_RATIO) + constants.Z_MIN_CHUNK,
});

/** Unpacks zlib or gzip data to at most `maxBytes`. With `isPartial`, the data may end early. */
export async function inflate(
  packed: Uint8Array,
  maxBytes: number,
  path: string,
  isPartial = false,
): Promise<Buffer> {
  try {
    return await (maxBytes < SMALL_BYTES ? unzipSync : promisify(unzip))(packed, {
      ...within(packed, maxBytes),
      finishFlush: isPartial ? constants.Z_SYNC_FLUSH : constants.Z_FINISH,
    });
  } catch (error) {
    const isLong = error instanceof RangeError;
    throw damagedData(path, isLong ? 'there is more than its header says' : messageOf(error));
  }
}

/** How long zlib data is when unpacked: Infinity past `maxBytes`, `undefined` if it is not such data. */
export function inflatedLength(packed: Uint8Array, maxBytes: number): number | undefined {
  if ((packed[0] & 15) !== DEFLATE_METHOD) return undefined;
  try {
    return inflateSync(packed, within(packed, maxBytes)).length;
  } catch (error) {
    return error instanceof RangeError ? Infinity : undefined;
  }
}

/** A compressed stretch of a file, which is unpacked whole when it is first read. */
export function inflatedStore(
  file: ByteStore,
  start: number,
  length: number,
  size: number,
): ByteStore {
  if (size > length * MAX_DEFLATE_RATIO) {
    throw badFile(file.path, `claims ${size} bytes in ${length} compressed ones, which cannot be`);
  }
  checkUnpackedSize(`Unpacking ${file.path}`, size);
  return new MemoryStore(file.path, size, async () => {
    const packed = await file.read(start, length);
    await file.close();
    return inflate(packed, size, file.path);
  });
}

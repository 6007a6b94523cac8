import { checkUnpackedSize } from '../limits.js';
import { swapBytes, viewAs } from '../raw/encoding.js';
import { damagedData, inflate } from '../raw/inflate.js';

export const UNCOMPRESSED = 1;
const [LZW, DEFLATE, OLD_DEFLATE, PACKBITS, ZSTD] = [5, 8, 32_946, 32_773, 50_000];
export const COMPRESSIONS = [UNCOMPRESSED, LZW, DEFLATE, OLD_DEFLATE, PACKBITS, ZSTD];

const [CLEAR, END, FIRST_CODE, MAX_CODES] = [256, 257, 258, 4096];

/** Each code stands for a stretch that is already in the output, so the table holds only places. */
function unpackLzw(packed: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  const [starts, lengths] = [new Int32Array(MAX_CODES), new Int32Array(MAX_CODES)];
  let [written, next, width, previous, bits, held, read] = [0, FIRST_CODE, 9, -1, 0, 0, 0];
  while (written < size) {
    for (; held < width && read < packed.length; held += 8)
      bits = ((bits << 8) | packed[read++]) & 0xffffff;
    const code = held < width ? END : (bits >>> (held -= width)) & ((1 << width) - 1);
    if (code === CLEAR) {
      [next, width, previous] = [FIRST_CODE, 9, -1];
      continue;
    }
    if (previous >= 0 && next < MAX_CODES) {
      starts[next] = previous;
      lengths[next++] = written - previous + 1;
      if (next + 1 >= 1 << width && width < 12) width++;
    }
    if (code === END || code >= next) break;
    previous = written;
    if (code < CLEAR) output[written++] = code;
    else
      for (
        let from = starts[code], left = Math.min(lengths[code], size - written);
        left > 0;
        left--
      )
        output[written++] = output[from++];
  }
  return output.subarray(0, written);
}

function unpackBits(packed: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let written = 0;
  for (let read = 0; read < packed.length - 1 && written < size;) {
    const code = packed[read++];
    if (code < 128) {
      const literal = packed.subarray(read, (read += code + 1)).subarray(0, size - written);
      output.set(literal, written);
      written += literal.length;
    } else if (code > 128) output.fill(packed[read++], written, (written += 257 - code));
  }
  return output.subarray(0, written);
}

/** The decoder's memory, which holds the data before and after, ends at 2 GB. */
const MAX_ZSTD_BYTES = 2e9;

/** In one call, which cannot write past `size`. It gives nothing for damaged data, and no cause. */
async function unpackZstd(packed: Uint8Array, size: number, path: string): Promise<Uint8Array> {
  checkUnpackedSize(`One strip or tile of ${path}`, packed.length + size, MAX_ZSTD_BYTES);
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  const bytes = decoder.decode(packed, size);
  if (bytes.length === 0)
    throw damagedData(path, `a strip or tile is broken, or has more than its ${size} bytes`);
  return bytes;
}

/** No method more than doubles its data, so nothing past this belongs to a piece of `size` bytes. */
export const mostPackedBytes = (size: number): number => 2 * size + 1024;

/** At most `size` bytes, which may be changed in place. */
export async function unpack(
  packed: Uint8Array,
  compression: number,
  size: number,
  path: string,
): Promise<Uint8Array> {
  if (compression === UNCOMPRESSED) return packed;
  if (compression === LZW) return unpackLzw(packed, size);
  if (compression === PACKBITS) return unpackBits(packed, size);
  return (compression === ZSTD ? unpackZstd : inflate)(packed, size, path);
}

export interface RowLayout {
  readonly valuesPerRow: number;
  readonly valuesPerPixel: number;
  readonly width: number;
}

function accumulate(
  values: Uint8Array | Uint16Array | Uint32Array,
  rowLength: number,
  step: number,
): void {
  for (let row = 0; row < values.length; row += rowLength) {
    for (let at = row + step; at < row + rowLength; at++) values[at] += values[at - step];
  }
}

/** Undoes differencing along each row, and leaves little-endian values. */
export function undoPredictor(
  bytes: Uint8Array,
  predictor: number,
  bigEndian: boolean,
  { valuesPerRow, valuesPerPixel, width }: RowLayout,
): void {
  if (predictor !== 3) {
    if (bigEndian) swapBytes(bytes, width);
    // The same additions serve bigints.
    if (predictor === 2)
      accumulate(
        viewAs(`uint${8 * width}` as 'uint32', bytes) as Uint32Array,
        valuesPerRow,
        valuesPerPixel,
      );
    return;
  }
  // For floats, a row holds every value's top byte, then every second byte, and so on.
  const rowBytes = valuesPerRow * width;
  accumulate(bytes, rowBytes, valuesPerPixel);
  const planes = new Uint8Array(rowBytes);
  for (let row = 0; row < bytes.length; row += rowBytes) {
    planes.set(bytes.subarray(row, row + rowBytes));
    for (let byte = 0; byte < width; byte++) {
      for (let at = 0; at < valuesPerRow; at++)
        bytes[row + at * width + width - 1 - byte] = planes[byte * valuesPerRow + at];
    }
  }
}

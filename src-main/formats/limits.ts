import { describeShape } from '../cube/region.js';
import { AXES, type Shape } from '../cube/header.js';
import { SpectrabenchError } from '../platform/errors.js';
import { formatBytes } from '../platform/files.js';
import { badFile } from './format.js';

export const MAX_BANDS = 1_000_000;
export const MAX_AXIS_LENGTH = 2 ** 31 - 1;
export const MAX_HEADER_BYTES = 100_000_000;
/** Of one compressed piece once unpacked, and of any array that is read whole. */
export const MAX_UNPACKED_BYTES = 2 ** 31 - 1;
/** Of one open file's unpacked tiles or chunks. */
export const TILE_MEMORY_BYTES = 192 * 2 ** 20;
/** Variables, pages or extensions in one file. */
export const MAX_ENTRIES = 100_000;
/** Deflate cannot pack more tightly than this. */
export const MAX_DEFLATE_RATIO = 1032;
const MAX_UNBACKED_BYTES = 10e9;

export function checkShape(path: string, shape: Shape): void {
  for (const axis of AXES) {
    const length = shape[axis];
    if (length === 0) throw badFile(path, `is empty: it holds ${describeShape(shape)}`);
    if (!Number.isInteger(length) || length < 0) throw badFile(path, `claims ${length} ${axis}`);
    const limit = axis === 'bands' ? MAX_BANDS : MAX_AXIS_LENGTH;
    if (length > limit) {
      throw new SpectrabenchError(
        'limit',
        `${path} claims ${length} ${axis}; the limit is ${limit}`,
      );
    }
  }
}

export function checkUnpackedSize(
  subject: string,
  bytes: number,
  limit = MAX_UNPACKED_BYTES,
): void {
  if (bytes <= limit) return;
  const sizes = `${formatBytes(bytes)} of memory at once; the limit is ${formatBytes(limit)}`;
  throw new SpectrabenchError('limit', `${subject} would take ${sizes}`);
}

/** For formats that may store less than an array's size. A claim far past the file's is not believed. */
export function checkClaim(path: string, claimed: number, fileBytes: number): void {
  if (claimed <= Math.max(MAX_UNBACKED_BYTES, fileBytes * MAX_DEFLATE_RATIO)) return;
  throw badFile(
    path,
    `claims ${formatBytes(claimed)} of values, but the whole file has only ${formatBytes(fileBytes)}`,
  );
}

export function describeShortfall(actual: number, expected: number): string {
  const rounded = expected >= 1e6 ? ` (${formatBytes(expected)})` : '';
  return `is cut short: it has ${actual} of the ${expected} bytes${rounded} that its header describes`;
}

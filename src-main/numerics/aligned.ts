import { callNative } from './addon.js';

const CACHE_LINE_BYTES = 64;

/** Zeroed memory that starts on a cache line, so that no vector load or store straddles two. */
export function alignedBytes(length: number): Uint8Array<ArrayBuffer> {
  const [array, low] = [new Uint8Array(length + CACHE_LINE_BYTES), new Uint8Array(1)];
  callNative('lowAddress', { array, low });
  return new Uint8Array(array.buffer, -low[0] & (CACHE_LINE_BYTES - 1), length);
}

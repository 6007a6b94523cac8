import { range } from '../../cube/region.js';
import type { Range } from '../../cube/source.js';

/** Cuts 0 to `count` into runs of `size`. */
export const runsOf = (count: number, size: number): Range[] =>
  Array.from({ length: Math.ceil(count / size) }, (_, i) =>
    range(i * size, Math.min(size, count - i * size)),
  );

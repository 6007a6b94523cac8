import { alignedBytes } from '../numerics/aligned.js';
import { ARRAY_TYPES, bytesPerValue, type DType } from '../numerics/dtype.js';
import { allocateValues, type View, viewOf } from './block.js';
import { type AxisOrder, type Shape, valueCount } from './header.js';

/** Fresh memory costs a page fault every 4 kB, so this much is kept for use again. */
const POOL_BYTES = 96 * 2 ** 20;
const SMALLEST_POOLED_BYTES = 2 ** 16;

type Memory = Uint8Array<ArrayBuffer>;

const pool: Memory[] = [];

const totalBytes = (buffers: readonly Memory[]): number =>
  buffers.reduce((sum, { byteLength }) => sum + byteLength, 0);

function takeFromPool(bytes: number): Memory | undefined {
  const found = pool.findLastIndex(
    ({ byteLength }) => byteLength >= bytes && byteLength <= 2 * bytes,
  );
  return found < 0 ? undefined : pool.splice(found, 1)[0];
}

/** Working memory, not zeroed. A lease that is never released is left to the garbage collector. */
export class Lease {
  readonly #held: Memory[] = [];

  take(dtype: DType, shape: Shape, order: AxisOrder): View {
    const count = valueCount(shape);
    const bytes = count * bytesPerValue(dtype);
    if (bytes < SMALLEST_POOLED_BYTES || bytes > POOL_BYTES / 2)
      return viewOf({ data: allocateValues(dtype, shape), shape, order });
    const memory = takeFromPool(bytes) ?? alignedBytes(bytes);
    this.#held.push(memory);
    const data = new ARRAY_TYPES[dtype](memory.buffer, memory.byteOffset, count);
    return viewOf({ data, shape, order });
  }

  get bytes(): number {
    return totalBytes(this.#held);
  }

  /** Takes over what another lease holds. */
  absorb(other: Lease): void {
    this.#held.push(...other.#held.splice(0));
  }

  release(): void {
    pool.push(...this.#held.splice(0));
    while (totalBytes(pool) > POOL_BYTES) pool.shift();
  }
}

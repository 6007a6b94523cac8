import { ARRAY_TYPES, bytesPerValue, type NumberArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { formatBytes } from '../../platform/files.js';
import type { LineFormat } from './line-format.js';

const MIN_LINES = 4;
const MAX_LINES = 65_536;
const MAX_BYTES = 2 ** 30;
const UNPINNED = -1n;
const [HEAD, PIN, PENDING_LOST, TOTAL_LOST, LAST_BREAK] = [0, 1, 2, 3, 4];
const COUNTERS = 5;
const STAMP_LENGTH = 4;

export interface LineStamp {
  /** The camera's own count. */
  readonly sequence: number;
  readonly timeMs: number;
  /** NaN when the camera has no thermometer. */
  readonly temperatureC: number;
  readonly lostBefore: number;
}

/** What another thread needs to see the same ring. */
export interface SharedRing {
  readonly dtype: LineFormat['dtype'];
  readonly lineLength: number;
  readonly capacity: number;
  readonly counters: SharedArrayBuffer;
  readonly stamps: SharedArrayBuffer;
  readonly values: SharedArrayBuffer;
}

/**
 * The newest lines, in memory that threads share without locks. One thread writes. Any may look,
 * and must check `holds` afterwards. One may pin a line: nothing from there on is overwritten.
 */
export class LineRing {
  readonly shared: SharedRing;
  readonly capacity: number;
  readonly #counters: BigInt64Array;
  readonly #stamps: Float64Array;
  readonly #values: NumberArray;

  static create(
    { samples, bands, dtype }: Pick<LineFormat, 'samples' | 'bands' | 'dtype'>,
    bytes: number,
  ): LineRing {
    const lineLength = samples * bands;
    const lineBytes = lineLength * bytesPerValue(dtype);
    if (MIN_LINES * lineBytes > MAX_BYTES) {
      const sizes = `${formatBytes(lineBytes)}; the limit is ${formatBytes(MAX_BYTES / MIN_LINES)}`;
      throw new SpectrabenchError('limit', `One line is ${sizes}`);
    }
    const fitting = Math.floor(Math.min(bytes, MAX_BYTES) / lineBytes);
    const capacity = Math.min(MAX_LINES, Math.max(MIN_LINES, fitting));
    const ring = new LineRing({
      dtype,
      lineLength,
      capacity,
      counters: new SharedArrayBuffer(8 * COUNTERS),
      stamps: new SharedArrayBuffer(8 * STAMP_LENGTH * capacity),
      values: new SharedArrayBuffer(lineBytes * capacity),
    });
    ring.unpin();
    return ring;
  }

  constructor(shared: SharedRing) {
    const View = ARRAY_TYPES[shared.dtype] as new (buffer: SharedArrayBuffer) => NumberArray;
    this.shared = shared;
    this.capacity = shared.capacity;
    this.#counters = new BigInt64Array(shared.counters);
    this.#stamps = new Float64Array(shared.stamps);
    this.#values = new View(shared.values);
  }

  /** The number of lines written so far, which is the index of the next. */
  get head(): number {
    return this.#load(HEAD);
  }

  /** The slot before this one may be half overwritten. */
  get oldest(): number {
    return Math.max(0, this.head - this.capacity + 1);
  }

  /** Lines lost since the last one written. */
  get pendingLost(): number {
    return this.#load(PENDING_LOST);
  }

  get totalLost(): number {
    return this.#load(TOTAL_LOST);
  }

  /** The first line after the last `markBreak`. */
  get lastBreak(): number {
    return this.#load(LAST_BREAK);
  }

  /** How many pinned lines wait to be read. */
  get backlog(): number {
    const pin = this.#load(PIN);
    return pin < 0 ? 0 : this.head - pin;
  }

  get isFull(): boolean {
    return this.backlog >= this.capacity - 1;
  }

  holds(line: number): boolean {
    return line >= this.oldest && line < this.head;
  }

  /** A view of `count` lines, or fewer where the ring wraps. The writer fills `lines(head)`. */
  lines(first: number, count = 1): NumberArray {
    const slot = first % this.capacity;
    const { lineLength } = this.shared;
    return this.#values.subarray(
      slot * lineLength,
      Math.min(this.capacity, slot + count) * lineLength,
    );
  }

  stamp(line: number): LineStamp {
    const at = STAMP_LENGTH * (line % this.capacity);
    const [sequence, timeMs, temperatureC, lostBefore] = this.#stamps.subarray(
      at,
      at + STAMP_LENGTH,
    );
    return { sequence, timeMs, temperatureC, lostBefore };
  }

  /** Publishes the line at `head`, marked with the lines lost since the last. */
  commit(sequence: number, timeMs: number, temperatureC = NaN): void {
    const lostBefore = Number(Atomics.exchange(this.#counters, PENDING_LOST, 0n));
    const at = STAMP_LENGTH * (this.head % this.capacity);
    this.#stamps.set([sequence, timeMs, temperatureC, lostBefore], at);
    Atomics.add(this.#counters, HEAD, 1n);
  }

  lose(count: number): void {
    Atomics.add(this.#counters, PENDING_LOST, BigInt(count));
    Atomics.add(this.#counters, TOTAL_LOST, BigInt(count));
  }

  /** The lines so far do not go with those to come: the camera was stopped, set or shown a reference. */
  markBreak(): void {
    Atomics.store(this.#counters, LAST_BREAK, BigInt(this.head));
  }

  /** Pins `line`, or the first after it that is still whole, and gives that line. */
  pin(line: number): number {
    let first = line;
    do {
      first = Math.max(first, this.oldest);
      Atomics.store(this.#counters, PIN, BigInt(first));
    } while (first < this.oldest);
    return first;
  }

  /** Moves the pin on to a line that has not been read yet. */
  release(upTo: number): void {
    Atomics.store(this.#counters, PIN, BigInt(upTo));
  }

  unpin(): void {
    Atomics.store(this.#counters, PIN, UNPINNED);
  }

  #load(counter: number): number {
    return Number(Atomics.load(this.#counters, counter));
  }
}

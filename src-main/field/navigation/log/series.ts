// A log's readings lie in typed arrays: as objects they would take many times the size of their file.

/** Values at rising times. */
export interface Series<Value> {
  readonly times: Float64Array;
  readonly values: readonly Value[];
}

/** A value as a few numbers. */
export interface Packing<Value> {
  readonly width: number;
  pack(value: Value): readonly number[];
  unpack(numbers: Float64Array, at: number): Value;
}

class PackedSeries<Value> implements Series<Value> {
  /** Made when first asked for. */
  declare readonly values: readonly Value[];
  readonly #at: (index: number) => Value;

  constructor(
    readonly times: Float64Array,
    at: (index: number) => Value,
  ) {
    this.#at = at;
    let values: Value[] | undefined;
    // A property of its own, so that a copy or JSON has it.
    Object.defineProperty(this, 'values', {
      enumerable: true,
      get: () => (values ??= Array.from(times, (_, index) => at(index))),
    });
  }

  at(index: number): Value {
    return this.#at(index);
  }
}

/** `series.values[index]`, without making all the others. */
export const valueOf = <Value>(series: Series<Value>, index: number): Value =>
  series instanceof PackedSeries ? (series as PackedSeries<Value>).at(index) : series.values[index];

const ROWS_PER_PAGE = 4096;

/** Takes values in any order. Of two at one time, the one added later is kept. */
export class SeriesBuilder<Value> {
  /** Rows of a time and its value. Pages are added and never copied. */
  readonly #pages: Float64Array[] = [];
  #count = 0;

  constructor(private readonly packing: Packing<Value>) {}

  add(time: number, value: Value): void {
    const stride = 1 + this.packing.width;
    const at = (this.#count++ % ROWS_PER_PAGE) * stride;
    if (at === 0) this.#pages.push(new Float64Array(ROWS_PER_PAGE * stride));
    const page = this.#pages[this.#pages.length - 1];
    page[at] = time;
    page.set(this.packing.pack(value), at + 1);
  }

  finish(): Series<Value> {
    const { packing } = this;
    const pageOf = (row: number): Float64Array => this.#pages[Math.floor(row / ROWS_PER_PAGE)];
    const placeOf = (row: number): number => (row % ROWS_PER_PAGE) * (1 + packing.width);
    const timeOf = (row: number): number => pageOf(row)[placeOf(row)];
    const rows = Uint32Array.from({ length: this.#count }, (_, row) => row);
    if (rows.some((row) => row > 0 && timeOf(row) < timeOf(row - 1)))
      rows.sort((a, b) => timeOf(a) - timeOf(b) || a - b);
    let length = 0;
    rows.forEach((row, at) => {
      if (at + 1 === rows.length || timeOf(row) !== timeOf(rows[at + 1])) rows[length++] = row;
    });
    return new PackedSeries(
      Float64Array.from({ length }, (_, at) => timeOf(rows[at])),
      (at) => packing.unpack(pageOf(rows[at]), placeOf(rows[at]) + 1),
    );
  }
}

import type { CameraSetting, IndexRange } from '../../settings.js';
import { type Axis, writeNearest } from './sensor.js';

const MAX_BIN = 16;

const NAMES = {
  rows: { range: 'crop', rangeLabel: 'Slit crop', bin: 'binRows', binLabel: 'Slit binning' },
  columns: {
    range: 'bandRanges',
    rangeLabel: 'Band range',
    bin: 'binColumns',
    binLabel: 'Band binning',
  },
} as const;

/** The window along one axis, as a range of sensor pixels, so that binning does not move it. */
export class WindowAxis {
  readonly #axis: Axis;
  readonly #name: keyof typeof NAMES;
  /** In binned pixels. */
  #length = 0;
  /** Binned, the camera's steps can hide the last pixels. A mirrored range counts from the true end. */
  #unbinnedLength = 0;

  /** Reads the lengths of a sensor that was left binned, and sets it as it was. */
  static measureUnbinned(axes: readonly WindowAxis[]): void {
    if (axes.every((axis) => axis.bin === 1 || axis.#axis.isFixed)) return;
    const [bins, ranges] = [axes.map(({ bin }) => bin), axes.map(({ range }) => range)];
    const setAll = (binOf: (at: number) => number): void => {
      axes.forEach((axis, at) => axis.setBin(binOf(at)));
      axes.forEach((axis, at) => axis.place(ranges[at]));
    };
    try {
      setAll(() => 1);
    } catch {
      // A camera that always bins has only its binned length.
    }
    setAll((at) => bins[at]);
  }

  constructor(name: keyof typeof NAMES, axis: Axis) {
    [this.#name, this.#axis] = [name, axis];
    this.place(this.range);
  }

  get bin(): number {
    return this.#axis.bin?.read() ?? 1;
  }

  get offset(): number {
    return this.#axis.offset?.read() ?? 0;
  }

  get size(): number {
    return this.#axis.size.read();
  }

  get range(): IndexRange {
    const { bin, offset, size } = this;
    return [offset * bin, (offset + size) * bin - 1];
  }

  /** Many sensors bin both ways at once, and refuse to be told the second. */
  setBin(bin: number): void {
    if (!this.#axis.isFixed) this.#axis.offset?.write(0);
    if (bin !== this.bin) this.#axis.bin?.write(bin);
  }

  /** Widens the range to the camera's steps. The largest size is only known at offset 0. */
  place([first, last]: IndexRange): void {
    const { size, offset, isFixed } = this.#axis;
    if (isFixed) return;
    const { bin } = this;
    offset?.write(0);
    this.#length = size.limits().max;
    if (bin === 1) this.#unbinnedLength = this.#length;
    const step = offset?.limits().step ?? 1;
    const onStep = (index: number): number => (offset ? index - (index % step) : 0);
    const from = onStep(Math.floor(first / bin));
    writeNearest(size, Math.min(this.#length, Math.ceil((last + 1) / bin)) - from, Math.ceil);
    offset?.write(onStep(Math.min(from, this.#length - this.size)));
  }

  describe(): CameraSetting[] {
    const names = NAMES[this.#name];
    const value = this.bin;
    const range: CameraSetting = {
      type: 'ranges',
      key: names.range,
      label: names.rangeLabel,
      hint: `First and last of the sensor's ${this.#name}, widened to the camera's steps`,
      value: [this.range],
      length: Math.max(this.#unbinnedLength, this.#length * value),
      grid: 1,
      maxRanges: 1,
    };
    const ranges = this.#axis.isFixed ? [] : [range];
    const knob = this.#axis.bin;
    if (!knob) return ranges;
    const { min, max } = knob.limits();
    const choices =
      knob.choices?.() ??
      Array.from({ length: MAX_BIN }, (_, i) => i + 1).filter((bin) => bin >= min && bin <= max);
    return [...ranges, { type: 'choice', key: names.bin, label: names.binLabel, value, choices }];
  }
}

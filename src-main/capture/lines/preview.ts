import { type CubeHeader, INTERLEAVES } from '../../cube/header.js';
import type { Block } from '../../cube/source.js';
import { allocate, type NumberArray } from '../../numerics/dtype.js';
import { bandsInSpan, meanChannels, type Triple, usualRgb } from './channels.js';
import type { LineFormat } from './line-format.js';
import type { ByReference, ReferenceLine } from '../acquisition/references.js';
import type { LineRing } from './ring.js';

const MAX_WIDTH = 1280;
/** Each colour is the mean over this far on both sides of its wavelength. */
const HALF_SPAN_NM = 5;

export interface WaterfallRequest {
  /** The last answer. Without it, or in a new epoch, the newest lines that the buffer holds. */
  readonly after?: Pick<WaterfallRows, 'epoch' | 'next'>;
  readonly maxLines: number;
  /** Wavelengths, or band numbers when there are none. */
  readonly rgb?: Triple<number>;
  readonly reflectance?: boolean;
}

export interface WaterfallRows {
  /** Changes when the lines change their meaning and start again from 0. */
  readonly epoch: number;
  readonly first: number;
  readonly next: number;
  readonly width: number;
  /** A pixel of the waterfall is every `step`th sample. */
  readonly step: number;
  readonly rgb: Triple<number>;
  /** [line][pixel][red, green, blue]. */
  readonly values: Float32Array;
  readonly lostBefore: Uint32Array;
  /** When the newest of the lines came. */
  readonly timeMs?: number;
}

export interface LiveSpectrum {
  readonly line: number;
  readonly sample: number;
  readonly values: Float32Array;
  readonly isReflectance: boolean;
}

const divisorOf = (white: ReferenceLine): Float32Array => white.usable ?? white.values;

/** Turns values into reflectance, in place; NaN where the white is no brighter than the dark. */
function divideByWhite(values: Float32Array, white: Float32Array, dark?: Float32Array): void {
  for (let i = 0; i < values.length; i++) {
    const at = i % white.length;
    const floor = dark ? dark[at] : 0;
    values[i] = white[at] > floor ? (values[i] - floor) / (white[at] - floor) : NaN;
  }
}

/** Looks at the ring without holding up its writer: what has been overwritten is skipped. */
export class LivePreview {
  static #epochs = 0;
  readonly epoch = ++LivePreview.#epochs;
  readonly ring: LineRing;
  format: LineFormat;
  references: ByReference<ReferenceLine> = {};

  constructor(ring: LineRing, format: LineFormat) {
    this.ring = ring;
    this.format = format;
  }

  waterfall({
    after,
    maxLines,
    rgb = usualRgb(this.format),
    reflectance,
  }: WaterfallRequest): WaterfallRows {
    const { ring, format, epoch } = this;
    const next = ring.head;
    const from = after?.epoch === epoch ? after.next : 0;
    const start = Math.min(next, Math.max(from, next - maxLines, ring.oldest));
    const step = Math.ceil(format.samples / MAX_WIDTH);
    const width = Math.ceil(format.samples / step);
    const reach = format.wavelengthsNm ? HALF_SPAN_NM : 0;
    const channels = rgb.map((nm) => bandsInSpan(format, [nm - reach, nm + reach]));
    const colours = (
      line: NumberArray,
      into: Float32Array = new Float32Array(3 * width),
    ): Float32Array => {
      meanChannels(line, format.bands, channels, into, step);
      return into;
    };
    const all = new Float32Array(3 * width * (next - start));
    const lost = new Uint32Array(next - start);
    for (let line = start; line < next; line++) {
      colours(ring.lines(line), all.subarray(3 * width * (line - start)));
      lost[line - start] = ring.stamp(line).lostBefore;
    }
    const first = Math.min(next, Math.max(start, ring.oldest));
    const values = first === start ? all : all.slice(3 * width * (first - start));
    const { dark, white } = this.references;
    if (reflectance && white)
      divideByWhite(values, colours(white.values), dark && colours(dark.values));
    const timeMs = next > first ? ring.stamp(next - 1).timeMs : undefined;
    return {
      epoch,
      first,
      next,
      width,
      step,
      rgb,
      values,
      lostBefore: lost.slice(first - start),
      timeMs,
    };
  }

  /** Of `line` while the buffer holds it, and otherwise of the newest line. */
  spectrum(at: {
    line?: number;
    sample?: number;
    reflectance?: boolean;
  }): LiveSpectrum | undefined {
    const { ring, format } = this;
    if (ring.head === 0) return undefined;
    const line = at.line !== undefined && ring.holds(at.line) ? at.line : ring.head - 1;
    const sample = Math.min(format.samples - 1, at.sample ?? format.samples >> 1);
    const pixel = <T extends NumberArray>(values: T): T =>
      values.subarray(sample * format.bands, (sample + 1) * format.bands) as T;
    const values = Float32Array.from(pixel(ring.lines(line)));
    if (!ring.holds(line)) return this.spectrum({ ...at, line: undefined });
    const { dark, white } = at.reflectance ? this.references : {};
    if (white) divideByWhite(values, pixel(divisorOf(white)), dark && pixel(dark.values));
    return { line, sample, values, isReflectance: white !== undefined };
  }

  /** A copy of the newest lines from `from` on, as a cube's header and block. */
  newest(
    from: number,
    maxLines: number,
    reflectance = false,
  ): { header: CubeHeader; block: Block; next: number } | undefined {
    const { ring, format } = this;
    const next = ring.head;
    const first = Math.max(from, next - Math.min(maxLines, ring.capacity >> 1));
    if (first >= next) return undefined;
    const { dark, white } = reflectance ? this.references : {};
    const dtype = white ? 'float32' : format.dtype;
    const { lineLength } = ring.shared;
    const data = allocate(dtype, (next - first) * lineLength);
    for (let line = first; line < next; line++)
      data.set(ring.lines(line), (line - first) * lineLength);
    if (!ring.holds(first)) return undefined;
    if (white) divideByWhite(data as Float32Array, divisorOf(white), dark?.values);
    const shape = { lines: next - first, samples: format.samples, bands: format.bands };
    const order = INTERLEAVES.bip;
    const header = {
      ...format,
      ...shape,
      dtype,
      order,
      units: white ? 'reflectance' : format.units,
    };
    return { header, block: { data, shape, order }, next };
  }
}

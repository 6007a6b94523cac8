import type { NumberArray } from '../../numerics/dtype.js';
import { bandsInSpan, meanChannels, type SpanNm, usualRgb } from './channels.js';
import type { LineFormat } from './line-format.js';

const MAX_SIDE = 1024;
/** OpenHSI's red, green and blue. */
const SPANS_NM: readonly SpanNm[] = [[640, 670], [530, 590], [450, 510]]; // prettier-ignore
const RANKED_VALUES = 16_384;

/** Replaces each value by its rank among all, from 0 to 255; black where it is not finite. */
function equalise(values: Float32Array): Uint8Array {
  // A stride that shares no factor with 3 meets every channel.
  const stride = 3 * Math.floor(values.length / RANKED_VALUES / 3) + 1;
  const sample = new Float32Array(Math.ceil(values.length / stride)).map(
    (_, i) => values[i * stride],
  );
  const sorted = sample.filter(Number.isFinite).sort();
  const levels = new Float32Array(256).map(
    (_, level) => sorted[Math.floor((level * sorted.length) / 256)],
  );
  const pixels = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    let level = 0;
    for (let half = 128; half > 0; half >>= 1)
      level += values[i] >= levels[level + half] ? half : 0;
    pixels[i] = level;
  }
  return pixels;
}

/** An RGB picture of a scan of any length, in fixed memory: a long one keeps ever fewer lines. */
export class Thumbnail {
  readonly #bands: number;
  readonly #channels: number[][];
  readonly #step: number;
  readonly #rowLength: number;
  readonly #values: Float32Array;
  #stride: number;
  #seen = 0;
  #rows = 0;

  constructor(format: LineFormat, expectedLines = 1) {
    this.#stride = Math.ceil(expectedLines / MAX_SIDE);
    const usual = usualRgb(format);
    const isTrueColour = format.wavelengthsNm && usual[0] === SPANS_NM[0][0];
    const spans = isTrueColour ? SPANS_NM : usual.map((at): SpanNm => [at, at]);
    this.#bands = format.bands;
    this.#channels = spans.map((span) => bandsInSpan(format, span));
    this.#step = Math.ceil(format.samples / MAX_SIDE);
    this.#rowLength = 3 * Math.ceil(format.samples / this.#step);
    this.#values = new Float32Array(MAX_SIDE * this.#rowLength);
  }

  add(line: NumberArray): void {
    if (this.#seen++ % this.#stride !== 0) return;
    const length = this.#rowLength;
    if (this.#rows === MAX_SIDE) {
      this.#rows /= 2;
      this.#stride *= 2;
      for (let row = 1; row < this.#rows; row++) {
        this.#values.copyWithin(row * length, 2 * row * length, (2 * row + 1) * length);
      }
    }
    meanChannels(
      line,
      this.#bands,
      this.#channels,
      this.#values.subarray(this.#rows++ * length),
      this.#step,
    );
  }

  picture(): { width: number; height: number; channels: 3; data: Uint8Array } {
    const data = equalise(this.#values.subarray(0, this.#rows * this.#rowLength));
    return { width: this.#rowLength / 3, height: this.#rows, channels: 3, data };
  }
}

import type { CaptureConditions, DarkModel, SensorMap } from '../../correction/calibration.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { evenlySpaced, extent } from '../../numerics/statistics.js';
import { clippingLevel } from '../spectrum/fit.js';

/** Counts, [row along the slit, column along the spectrum]; usually the mean of several frames. */
export interface CalibrationFrame extends SensorMap<NumberArray> {
  /** How many frames were averaged. */
  readonly count?: number;
  /** Of each pixel, over those frames. */
  readonly variance?: Float32Array;
  readonly conditions?: CaptureConditions;
}

/** [first, end). */
export type Span = readonly [number, number];

const LEAST_SIZE = { rows: 8, columns: 32 };
export const MAX_FRAME_PIXELS = 2 ** 26;
/** A mean this near the top of the scale holds some frames that reached it. */
const SATURATION_MARGIN = 0.985;

/** `like` is a frame that it must match in size. */
export function checkFrame(
  frame: CalibrationFrame,
  role: string,
  like?: SensorMap<NumberArray>,
): void {
  const { rows, columns, data } = frame;
  const size = `The ${role} frame is ${rows} x ${columns}`;
  if (data.length !== rows * columns)
    throw new SpectrabenchError('shape', `${size} but has ${data.length} values`);
  if (rows < LEAST_SIZE.rows || columns < LEAST_SIZE.columns || data.length > MAX_FRAME_PIXELS) {
    throw new SpectrabenchError(
      'limit',
      `${size}; it needs ${LEAST_SIZE.rows} rows and ${LEAST_SIZE.columns} columns or more, and at most ${MAX_FRAME_PIXELS} pixels`,
    );
  }
  if (like && (like.rows !== rows || like.columns !== columns)) {
    throw new SpectrabenchError(
      'shape',
      `${size}, but the others are ${like.rows} x ${like.columns}: take them all with one window and binning`,
    );
  }
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (Number.isFinite(data[pixel])) continue;
    throw new SpectrabenchError(
      'input',
      `The ${role} frame holds ${data[pixel]} at row ${Math.floor(pixel / columns)}, column ${pixel % columns}`,
    );
  }
}

/** From the bit depth if that is known, else from a top value that many pixels share. */
export function saturationOf({ data, conditions }: CalibrationFrame): number {
  const bitDepth = conditions?.bitDepth;
  const top = extent(data)[1];
  if (bitDepth && top < 2 ** bitDepth) return SATURATION_MARGIN * (2 ** bitDepth - 1);
  return top < 200 ? Infinity : SATURATION_MARGIN * clippingLevel(data, 20);
}

export function withoutDark(
  frame: CalibrationFrame,
  dark: DarkModel | undefined,
): CalibrationFrame {
  if (!dark) return frame;
  const exposureMs = frame.conditions?.exposureMs ?? 0;
  const [bias, rate] = [dark.biasDn.data, dark.rateDnPerMs.data];
  const data = new Float32Array(frame.data.length);
  for (let i = 0; i < data.length; i++) data[i] = frame.data[i] - bias[i] - rate[i] * exposureMs;
  return { ...frame, data };
}

/** A profile averaged over a strip of the frame. */
export interface Strip {
  readonly span: Span;
  readonly centre: number;
  readonly values: Float64Array;
  /** The third largest count at each place: above a limit only where that is no lone hot pixel. */
  readonly tops: Float64Array;
}

/** Averages over a span of rows (or columns), without the extremes, which hot and dead pixels are. */
export function stripOf(
  { rows, columns, data }: SensorMap<NumberArray>,
  over: 'rows' | 'columns',
  span: Span,
): Strip {
  const [length, along, across] = over === 'rows' ? [columns, 1, columns] : [rows, columns, 1];
  const [first, end] = span;
  const count = end - first;
  const trimmed = count >= 10 ? 2 : count >= 3 ? 1 : 0;
  const values = new Float64Array(length);
  const tops = new Float64Array(length);
  for (let place = 0; place < length; place++) {
    let total = 0;
    let low = Infinity, nextLow = Infinity; // prettier-ignore
    let high = -Infinity, nextHigh = -Infinity, third = -Infinity; // prettier-ignore
    for (let i = first; i < end; i++) {
      const value = data[place * along + i * across];
      total += value;
      if (value < nextLow) {
        nextLow = Math.max(low, value);
        low = Math.min(low, value);
      }
      if (value > third) {
        third = Math.min(nextHigh, value);
        nextHigh = Math.max(nextHigh, Math.min(high, value));
        high = Math.max(high, value);
      }
    }
    if (trimmed > 0) total -= low + high;
    if (trimmed > 1) total -= nextLow + nextHigh;
    values[place] = total / (count - 2 * trimmed);
    tops[place] = count >= 3 ? third : high;
  }
  return { span, centre: (first + end - 1) / 2, values, tops };
}

/** Cuts a span into at most `most` strips, each five wide or more where the span allows. */
export function stripsOf(
  frame: SensorMap<NumberArray>,
  over: 'rows' | 'columns',
  [first, end]: Span,
  most: number,
): Strip[] {
  const count = Math.min(end - first, most, Math.max(5, Math.floor((end - first) / 5)));
  const edges = evenlySpaced(first, end, count + 1).map(Math.round);
  return edges.slice(1).map((edge, i) => stripOf(frame, over, [edges[i], edge]));
}

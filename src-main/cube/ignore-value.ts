// Headers print an ignore value with fewer digits than the data has: -3.40282e+38 for the lowest float.
import { integerRange } from '../numerics/dtype.js';
import { clamp } from '../numerics/statistics.js';
import type { CubeHeader } from './header.js';

/** The stored values that mean no data, both ends included. Without an ignore value, both are NaN. */
export type IgnoredRange = readonly [low: number, high: number];

/** C's %g, with which most programs print. */
const USUAL_DIGITS = 6;
/** No measurement is this large, so fewer printed digits can be trusted to be a rounding. */
const UNPHYSICAL = 1e30;
const FEWEST_DIGITS = 3;
/** Up to here float32 holds every whole number, so a whole ignore value is exact. */
const EXACT_INTEGERS = 2 ** 24;
/** A fraction below this may lie among the data, where nothing but itself may be masked. */
const AMONG_DATA = 100;
const FLOAT_MAX = { float32: 3.4028234663852886e38, float64: Number.MAX_VALUE };

export function ignoredRange({
  ignoreValue: value = NaN,
  dtype,
}: Pick<CubeHeader, 'ignoreValue' | 'dtype'>): IgnoredRange {
  const size = Math.abs(value);
  if (Number.isNaN(value) || (Number.isInteger(value) && size <= EXACT_INTEGERS))
    return [value, value];
  const isFloat = dtype === 'float32' || dtype === 'float64';
  const [mantissa, exponent] = size.toExponential().split('e');
  const digits = mantissa.replace('.', '').length;
  const lastPlace = (fewest: number): number =>
    10 ** (Number(exponent) + 1 - Math.max(digits, fewest));
  const ends = [value];

  // The end of the type's range may have been rounded or cut, even to a value beyond it.
  const limit = isFloat ? Math.sign(value) * FLOAT_MAX[dtype] : integerRange(dtype)[+(value > 0)];
  const place = size > EXACT_INTEGERS ? lastPlace(FEWEST_DIGITS) : 0;
  if (Math.abs(value - limit) < place || (isFloat && size > Math.abs(limit))) ends.push(limit);

  const isRounded =
    size > EXACT_INTEGERS ||
    (size > AMONG_DATA && digits >= USUAL_DIGITS && Math.fround(value) !== value);
  if (isFloat && isRounded && size < Infinity) {
    const half = lastPlace(size >= UNPHYSICAL ? FEWEST_DIGITS : USUAL_DIGITS) / 2;
    ends.push(value - half, value + half);
  }
  // Doubles that were once floats hold the float nearest to it.
  if (isFloat && size <= FLOAT_MAX.float32) ends.push(Math.fround(value));
  const stored = dtype === 'float32' ? ends.map(Math.fround) : ends;
  return [Math.min(...stored), Math.max(...stored)];
}

/** The one value of the cube's type that stands for all of `ignoredRange`. */
export function storedIgnoreValue({ ignoreValue = NaN, dtype }: CubeHeader): number {
  if (dtype.startsWith('float'))
    return dtype === 'float32' ? Math.fround(ignoreValue) : ignoreValue;
  return clamp(ignoreValue, ...integerRange(dtype));
}

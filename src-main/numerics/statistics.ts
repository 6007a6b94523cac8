/** The standard deviation of a normal distribution over its median absolute deviation. */
export const MAD_TO_DEVIATION = 1.4826;

/** NaN for no values. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = fraction * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

/** A median that is one of the values: of two in the middle, the larger. */
export const upperMedian = (values: ArrayLike<number>): number =>
  new Float64Array(values).sort()[values.length >> 1];

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length;

export const rootMeanSquare = (values: readonly number[]): number =>
  Math.sqrt(mean(values.map((value) => value * value)));

export function robustDeviation(values: ArrayLike<number>): number {
  const centre = median(values);
  return MAD_TO_DEVIATION * median(Float64Array.from(values, (value) => Math.abs(value - centre)));
}

/** The least and the greatest, NaN left out. */
export function extent(values: ArrayLike<number>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return [least, most];
}

export const clamp = (value: number, least: number, most: number): number =>
  Math.min(most, Math.max(least, value));

/** At most `count` indices below `length`, spread so that they favour no row or column of a frame. */
export function spreadIndices(length: number, count: number): number[] {
  if (length <= count) return Array.from({ length }, (_, index) => index);
  const golden = (Math.sqrt(5) - 1) / 2;
  return Array.from({ length: count }, (_, index) => Math.floor(((index * golden) % 1) * length));
}

/** `count` numbers in even steps from `first` to `last`. */
export const evenlySpaced = (first: number, last: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => first + ((last - first) * i) / Math.max(1, count - 1));

/** The first index of an ascending list whose value is `value` or more. */
export function lowerBound(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The `count` items for which `distance` is least. */
export const nearest = <T>(
  items: readonly T[],
  count: number,
  distance: (item: T) => number,
): T[] => [...items].sort((a, b) => distance(a) - distance(b)).slice(0, count);

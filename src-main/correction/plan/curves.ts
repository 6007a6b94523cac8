import { SpectrabenchError } from '../../platform/errors.js';

export type Curve = (x: number) => number;

/** The index i, from 0 to length - 2, of the interval of a rising or falling list that holds `x`. */
export function intervalOf(list: ArrayLike<number>, x: number): number {
  const rising = list[list.length - 1] >= list[0];
  let [low, high] = [0, list.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (list[middle] <= x === rising) low = middle;
    else high = middle;
  }
  return low;
}

/** The value at a fractional index, continued as a straight line past both ends. */
export function valueAt(list: ArrayLike<number>, index: number): number {
  if (list.length === 1) return list[0];
  const i = Math.max(0, Math.min(list.length - 2, Math.floor(index)));
  return list[i] + (index - i) * (list[i + 1] - list[i]);
}

/** The inverse of `valueAt`. */
export function indexOf(list: ArrayLike<number>, x: number): number {
  const i = intervalOf(list, x);
  return i + (x - list[i]) / (list[i + 1] - list[i]);
}

/** The middle of the finite values, or NaN. `fraction` picks another quantile. */
export function finiteQuantile(values: ArrayLike<number>, fraction = 0.5): number {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  return sorted.length === 0 ? NaN : sorted[Math.floor(fraction * (sorted.length - 1))];
}

export function requireCurve(xs: ArrayLike<number>, ys: ArrayLike<number>, subject: string): void {
  const refuse = (problem: string): never => {
    throw new SpectrabenchError('input', `${subject} ${problem}`);
  };
  if (xs.length !== ys.length) refuse(`has ${xs.length} wavelengths but ${ys.length} values`);
  if (xs.length < 2) refuse('needs at least two wavelengths');
  for (let i = 0; i < xs.length; i++) {
    if (!Number.isFinite(xs[i] + ys[i])) refuse(`holds no number at point ${i}`);
    if (i > 0 && xs[i] <= xs[i - 1]) refuse(`has wavelengths that do not ascend at ${xs[i]} nm`);
  }
}

/** Second derivatives at the points of a not-a-knot spline; a parabola's or a line's below four. */
function curvatures(xs: ArrayLike<number>, ys: ArrayLike<number>): Float64Array {
  const n = xs.length;
  const m = new Float64Array(n);
  const h = (i: number): number => xs[i + 1] - xs[i];
  const bend = (i: number): number => (ys[i + 1] - ys[i]) / h(i) - (ys[i] - ys[i - 1]) / h(i - 1);
  if (n < 4) return m.fill(n === 3 ? (2 * bend(1)) / (h(0) + h(1)) : 0);
  // The end conditions give m[0] and m[n - 1] from their neighbours, which leaves three diagonals.
  const [left, right] = [h(0) / h(1), h(n - 2) / h(n - 3)];
  const upper = new Float64Array(n);
  for (let i = 1; i < n - 1; i++) {
    let [below, diagonal, above] = [h(i - 1), 2 * (h(i - 1) + h(i)), h(i)];
    if (i === 1)
      [below, diagonal, above] = [0, diagonal + below * (1 + left), above - below * left];
    if (i === n - 2) {
      [below, diagonal, above] = [below - above * right, diagonal + above * (1 + right), 0];
    }
    const pivot = diagonal - below * upper[i - 1];
    upper[i] = above / pivot;
    m[i] = (6 * bend(i) - below * m[i - 1]) / pivot;
  }
  for (let i = n - 3; i >= 1; i--) m[i] -= upper[i] * m[i + 1];
  m[0] = m[1] + left * (m[1] - m[2]);
  m[n - 1] = m[n - 2] + right * (m[n - 2] - m[n - 3]);
  return m;
}

/** A not-a-knot cubic spline through ascending points; NaN outside them. */
export function cubicSpline(xs: ArrayLike<number>, ys: ArrayLike<number>): Curve {
  const m = curvatures(xs, ys);
  const last = xs.length - 1;
  let i = 0;
  return (x) => {
    if (!(x >= xs[0] && x <= xs[last])) return NaN;
    // Callers walk along a row, so the interval is nearly always the last one or its neighbour.
    if (x > xs[i + 1]) i++;
    if (x < xs[i] || x > xs[i + 1]) i = intervalOf(xs, x);
    const h = xs[i + 1] - xs[i];
    const t = (x - xs[i]) / h;
    const u = 1 - t;
    return (
      u * ys[i] + t * ys[i + 1] - ((h * h * t * u) / 6) * ((1 + u) * m[i] + (1 + t) * m[i + 1])
    );
  };
}

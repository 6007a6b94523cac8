// Measures one line among its neighbours. The neighbours' distances are known and their heights
// only roughly, so a blend that the data cannot untangle comes out with a large uncertainty.
import { type Observation, regress, type Regression } from '../maths/regression.js';
import { clamp, sum } from '../../numerics/statistics.js';

/** A value known to within one standard deviation. */
export type Belief = readonly [mean: number, sigma: number];

export interface LineGroup {
  readonly position: number;
  /** The line itself first; offsets are in pixels from it. */
  readonly components: readonly { readonly offset: number; readonly height: Belief }[];
  /** Full width at half maximum. */
  readonly width: Belief;
  /** Of the profile exp(-|x|^exponent): 2 is a Gaussian, more is the flat top of a wide slit. */
  readonly exponent: Belief;
  /** Pixels to each side that are fitted. */
  readonly reach: number;
  /** The least error of a pixel: noise, and how far real profiles stray from the model. */
  readonly noise: number;
}

export interface LineMeasurement {
  readonly position: number;
  readonly sigma: number;
  readonly width: number;
  readonly exponent: number;
  /** The error of a pixel, as the residuals show it. */
  readonly misfit: number;
}

const [POSITION, WIDTH, EXPONENT, LEVEL, TILT, HEIGHTS] = [0, 1, 2, 3, 4, 5];
/** Two-point Gauss quadrature over a pixel. */
const SUBPIXELS = [-0.2887, 0.2887];
const PASSES = 14;
/** Shot noise is largest on the line's flanks, which decide its position. */
const FLANK_NOISE = 1.4;

/** The model at one pixel, and its derivative by each parameter. */
function linearise(
  group: LineGroup,
  state: readonly number[],
  pixel: number,
): { value: number; terms: number[] } {
  const [position, width, exponent, level, tilt] = state;
  const along = (pixel - group.position) / group.reach;
  const terms = [0, 0, 0, 1, along];
  let value = level + tilt * along;
  group.components.forEach(({ offset }, k) => {
    let shape = 0;
    for (const subpixel of SUBPIXELS) {
      const distance = pixel + subpixel - position - offset || 1e-9;
      const logScaled = Math.log((2 * Math.abs(distance)) / width);
      const power = Math.LN2 * Math.exp(exponent * logScaled);
      const part = Math.exp(-power) / 2;
      const change = state[HEIGHTS + k] * part * power;
      shape += part;
      terms[POSITION] += (change * exponent) / distance;
      terms[WIDTH] += (change * exponent) / width;
      terms[EXPONENT] -= change * logScaled;
    }
    terms.push(shape);
    value += state[HEIGHTS + k] * shape;
  });
  return { value, terms };
}

/** Neighbouring residuals of one sign say less than independent ones would. */
function effectiveError(residuals: readonly number[], unknowns: number, width: number): number {
  const squares = sum(residuals.map((value) => value * value));
  const lagged = sum(residuals.map((value, i) => value * (residuals[i + 1] ?? 0)));
  const correlation = clamp(lagged / (squares || 1), 0, 0.95);
  const run = Math.min(Math.max(1, width), (1 + correlation) / (1 - correlation));
  return Math.sqrt((run * squares) / Math.max(1, residuals.length - unknowns));
}

/** Gauss-Newton steps with priors. `undefined` when too few pixels are left to fit. */
export function measureLine(
  values: Float64Array,
  saturated: Uint8Array,
  group: LineGroup,
): LineMeasurement | undefined {
  const pixels: number[] = [];
  const last = Math.min(values.length - 1, Math.round(group.position + group.reach));
  for (let i = Math.max(0, Math.round(group.position - group.reach)); i <= last; i++) {
    if (!saturated[i]) pixels.push(i);
  }
  if (pixels.length < 6) return undefined;
  const [[tall], [usualWidth]] = [group.components[0].height, group.width];
  const beliefs: Belief[] = [
    [group.position, usualWidth / 2],
    group.width,
    group.exponent,
    [Math.min(...pixels.map((i) => values[i])), tall],
    [0, 0.1 * tall],
    ...group.components.map(({ height }) => height),
  ];
  const priors = beliefs.map(([, sigma]) => sigma);
  let state = beliefs.map(([mean]) => mean);
  let fit: Regression | undefined;
  let misfit = 0;
  for (let pass = 0; pass < PASSES; pass++) {
    const model = pixels.map((pixel) => linearise(group, state, pixel));
    const residuals = model.map(({ value }, i) => values[pixels[i]] - value);
    misfit = effectiveError(residuals, Math.min(state.length, 7), usualWidth);
    const sigma = Math.max(group.noise, pass === 0 ? misfit / 4 : misfit);
    const departure = state.map((value, k) => value - beliefs[k][0]);
    fit = regress(
      model.map(({ terms }, i): Observation => ({
        terms,
        value: residuals[i] + sum(terms.map((term, k) => term * departure[k])),
        sigma,
      })),
      priors,
    );
    const { coefficients } = fit;
    const next = beliefs.map(([mean], k) => mean + coefficients[k]);
    const step = next[POSITION] - state[POSITION];
    next[POSITION] = state[POSITION] + clamp(step, -usualWidth / 5, usualWidth / 5);
    next[WIDTH] = clamp(next[WIDTH], 0.75 * state[WIDTH], 1.3 * state[WIDTH]);
    next[EXPONENT] = clamp(next[EXPONENT], 1.1, 8);
    state = next;
    if (pass > 4 && Math.abs(step) < 1e-4) break;
  }
  const variance = fit?.varianceAt(state.map((_, k) => Number(k === POSITION))) ?? NaN;
  if (!(state[HEIGHTS] > 0) || !(state[LEVEL] + state[TILT] < Infinity)) return undefined;
  const [position, width, exponent] = state;
  return { position, sigma: FLANK_NOISE * Math.sqrt(variance), width, exponent, misfit };
}

import { dot } from '../../numerics/linalg/index.js';
import { type Observation, regress, toUnit } from '../maths/regression.js';
import { clamp, extent, median, nearest } from '../../numerics/statistics.js';
import type { WavelengthFit } from '../spectrum/fit.js';
import { noiseOf } from '../spectrum/peaks.js';
import { measureLine } from '../spectrum/profile.js';

export interface StraightStrip {
  readonly across: number;
  /** With the smile taken out. */
  readonly values: Float64Array;
  /** Where a straightened column lies in `recorded`. */
  readonly recordedColumn: (column: number) => number;
  readonly recorded: Float64Array;
  readonly saturated: Uint8Array;
}

const STRIPS_MEASURED = 7;
const LINES_MEASURED = 14;

const termsAt = (y: number, x: number): number[] => [1, x, x * x, y, y * y, x * y];

/**
 * Full width at half maximum in columns, before the pixels integrate it. For a place along the
 * slit it gives a quadratic in `toUnit(column)`, which holds within `within`.
 */
export function fitLineWidth(
  strips: readonly StraightStrip[],
  fit: WavelengthFit,
): { at: (across: number) => number[]; within: [number, number] } {
  const columns = fit.wavelengthsNm.length;
  const sharp = fit.lines.filter((line) => line.sharp);
  const lines = nearest(
    sharp.length > 0 ? sharp : fit.lines.filter(({ status }) => status === 'used'),
    LINES_MEASURED,
    ({ counts }) => -counts,
  );
  const usual = median(lines.map(({ widthPx }) => widthPx));
  const stride = Math.max(1, Math.floor((strips.length - 1) / (STRIPS_MEASURED - 1)));
  let observations = strips
    .filter((_, index) => index % stride === 0)
    .flatMap(({ across, recorded, recordedColumn, saturated }) => {
      const noise = noiseOf(recorded);
      return lines.flatMap(({ column, widthPx }): Observation[] => {
        const position = recordedColumn(column);
        const reach = Math.max(3, 1.4 * widthPx);
        const [low, high] = extent(
          recorded.subarray(Math.max(0, position - reach), position + reach + 1),
        );
        if (!(high - low > 10 * noise)) return [];
        const line = measureLine(recorded, saturated, {
          position,
          reach,
          noise,
          width: [widthPx, 0.4 * widthPx],
          exponent: [2, 0.5],
          components: [{ offset: 0, height: [high - low, high - low] }],
        });
        if (!line) return [];
        const sigma = Math.hypot(0.02 * usual, 3 * line.sigma);
        return [
          { terms: termsAt(across, toUnit(position, columns)), value: line.width - usual, sigma },
        ];
      });
    });
  const priors = [1, 0.3, 0.3, 0.3, 0.3, 0.1].map((share) => share * usual);
  let surface = regress(observations, priors).coefficients;
  const strain = ({ terms, value, sigma }: Observation): number =>
    Math.abs(value - dot(surface, terms)) / sigma;
  const limit = Math.max(3, 4 * median(observations.map(strain)));
  observations = observations.filter((observation) => strain(observation) <= limit);
  surface = regress(observations, priors).coefficients;
  const [constant, byX, byXX, byY, byYY, byXY] = surface;
  const [first, last] = extent(lines.map(({ column }) => toUnit(column, columns)));
  return {
    at(across) {
      const y = clamp(across, -1, 1);
      return [usual + constant + byY * y + byYY * y * y, byX + byXY * y, byXX];
    },
    within: [first - 0.2, last + 0.2],
  };
}

import type { Cube } from '../../cube/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { findBasis, plural } from '../pixels/basis.js';
import { coveredRuns, likelyWidths, nearestSpacings } from './band-spacing.js';
import { type BandWeights, requireWavelengths, weighCube } from './band-weights.js';

const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);
const REACH_SIGMAS = 4;
/** The share of a band's response that the source must cover. */
const MIN_COVERAGE = 0.5;
const SAME_NM = 1e-3;

export interface SensorBands {
  readonly wavelengthsNm: readonly number[];
  /** By default the distance to the nearest band. */
  readonly fwhmNm?: readonly number[];
  readonly bandNames?: readonly string[];
}

interface Cell {
  readonly band: number;
  readonly centre: number;
  readonly width: number;
  readonly fwhm: number;
  /** The next band up, unless a gap comes first. */
  readonly next?: number;
}

function cellsOf(source: SensorBands, usable: readonly number[]): Cell[] {
  const nm = source.wavelengthsNm;
  const widths = source.fwhmNm ?? likelyWidths(nm);
  return coveredRuns(usable, nm).flatMap((run) =>
    run.map((band, i): Cell => {
      const [low, high] = [Math.max(0, i - 1), Math.min(run.length - 1, i + 1)];
      const width = high > low ? (nm[run[high]] - nm[run[low]]) / (high - low) : widths[band];
      return { band, centre: nm[band], width, fwhm: widths[band], next: run[i + 1] };
    }),
  );
}

/** The index of the first cell above `nm`. */
function firstAbove(cells: readonly Cell[], nm: number): number {
  let [low, high] = [0, cells.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cells[middle].centre > nm) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * A target band wider than the source's is a Gaussian response, less the width that the source
 * already has. Any other is interpolated linearly. Nothing is extrapolated or bridged over a gap.
 */
export function resamplingWeights(
  source: SensorBands,
  usable: readonly number[],
  target: SensorBands,
): BandWeights {
  const cells = cellsOf(source, usable);
  const widths = target.fwhmNm ?? nearestSpacings(target.wavelengthsNm);
  return target.wavelengthsNm.map((centre, index): BandWeights[number] => {
    const above = firstAbove(cells, centre + SAME_NM);
    const near = cells[Math.max(0, above - 1)];
    if (!near) return [];
    const sigma = Math.sqrt(Math.max(0, widths[index] ** 2 - near.fwhm ** 2)) / FWHM_PER_SIGMA;
    if (sigma > near.width / 2) {
      const reach = REACH_SIGMAS * sigma;
      const within = cells.slice(
        firstAbove(cells, centre - reach),
        firstAbove(cells, centre + reach),
      );
      const shares = within.map(
        (cell) => cell.width * Math.exp(-0.5 * ((cell.centre - centre) / sigma) ** 2),
      );
      const total = shares.reduce((sum, share) => sum + share, 0);
      if (total < MIN_COVERAGE * sigma * Math.sqrt(2 * Math.PI)) return [];
      return within.map(({ band }, i) => [band, shares[i] / total]);
    }
    if (Math.abs(near.centre - centre) <= SAME_NM) return [[near.band, 1]];
    if (above === 0 || near.next === undefined) return [];
    const share = (centre - near.centre) / (source.wavelengthsNm[near.next] - near.centre);
    return [
      [near.band, 1 - share],
      [near.next, share],
    ];
  });
}

export const describeRange = (nm: readonly number[]): string =>
  `${Number(Math.min(...nm).toFixed(1))} to ${Number(Math.max(...nm).toFixed(1))} nm`;

/** The cube as another sensor would see it. Bands that it does not cover are NaN and marked bad. */
export async function resampleBands(
  cube: Cube,
  target: SensorBands,
  task: TaskOptions = {},
): Promise<Cube> {
  const wavelengthsNm = requireWavelengths(cube.header, 'Resampling');
  const source = { wavelengthsNm, fwhmNm: cube.header.fwhmNm };
  const weights = resamplingWeights(source, (await findBasis(cube, task)).used, target);
  const missing = weights.filter(({ length }) => length === 0).length;
  if (missing === weights.length) {
    const ranges = `${describeRange(wavelengthsNm)}, and the new bands ${describeRange(target.wavelengthsNm)}`;
    throw new SpectrabenchError('input', `No new band is covered: the cube spans ${ranges}`);
  }
  if (missing > 0)
    task.onWarning?.(`Marked bad ${plural(missing, 'band')} that the cube does not cover`);
  const { fwhmNm, bandNames } = target;
  return weighCube(cube, weights, { wavelengthsNm: target.wavelengthsNm, fwhmNm, bandNames });
}

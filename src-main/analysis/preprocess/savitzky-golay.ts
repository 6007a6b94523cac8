import type { Cube } from '../../cube/index.js';
import { addScaled, dot } from '../../numerics/linalg/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { countTo, findBasis, plural } from '../pixels/basis.js';
import { unbrokenRuns } from './band-spacing.js';
import { type BandWeights, requireWavelengths, weighCube } from './band-weights.js';

export interface SavitzkyGolayOptions extends TaskOptions {
  /** An odd number of bands. */
  readonly window: number;
  readonly order: number;
  readonly derivative?: number;
  /** What the polynomial is fitted against, and so the unit of a derivative. `band` by default. */
  readonly per?: 'band' | 'nm';
}

/** The weights that give the fitted polynomial's derivative at offset zero. */
function weightsAt(offsets: readonly number[], order: number, derivative: number): Float64Array {
  const reach = Math.max(...offsets.map(Math.abs)) || 1;
  const weights = new Float64Array(offsets.length);
  // Polynomials orthonormal over the window, each as its values and its coefficients.
  const basis: { values: Float64Array; powers: Float64Array }[] = [];
  for (let degree = 0; degree <= order; degree++) {
    const values = Float64Array.from(offsets, (offset) => (offset / reach) ** degree);
    const powers = new Float64Array(order + 1);
    powers[degree] = 1;
    for (const earlier of [...basis, ...basis]) {
      const overlap = dot(values, earlier.values);
      addScaled(values, earlier.values, -overlap);
      addScaled(powers, earlier.powers, -overlap);
    }
    const length = Math.hypot(...values);
    const unit = { values: values.map((v) => v / length), powers: powers.map((p) => p / length) };
    basis.push(unit);
    addScaled(weights, unit.values, unit.powers[derivative]);
  }
  const factorial = countTo(derivative).reduce((product, i) => product * (i + 1), 1);
  return weights.map((weight) => (weight * factorial) / reach ** derivative);
}

function check({ window, order, derivative = 0 }: SavitzkyGolayOptions, bands: number): void {
  const refuse = (field: string, message: string): never => {
    throw new SpectrabenchError('input', message, { field });
  };
  if (window % 2 !== 1)
    refuse('window', `The window must be an odd number of bands, not ${window}`);
  if (window > bands) refuse('window', `The window is ${window} bands; the cube has ${bands}`);
  if (!Number.isInteger(order) || order < 0 || order >= window) {
    refuse('order', `The order must be a whole number below the window, ${window}`);
  }
  if (!Number.isInteger(derivative) || derivative < 0 || derivative > order) {
    refuse('derivative', `A polynomial of order ${order} has no derivative ${derivative}`);
  }
}

/**
 * Smooths or differentiates. No window reaches across a bad band or a gap, and the bands at each
 * end take the polynomial of the first or last window.
 */
export async function savitzkyGolay(cube: Cube, options: SavitzkyGolayOptions): Promise<Cube> {
  check(options, cube.bands);
  const { window, order, derivative = 0, per = 'band' } = options;
  const { header } = cube;
  const x = per === 'nm' ? requireWavelengths(header, 'A derivative per nm') : countTo(cube.bands);
  const weights: BandWeights = countTo(cube.bands).map(() => []);
  let lost = 0;
  for (const run of unbrokenRuns((await findBasis(cube, options)).used, header.wavelengthsNm)) {
    const size = Math.min(window, run.length);
    run.forEach((band, i) => {
      const first = Math.max(0, Math.min(i - (window >> 1), run.length - size));
      const members = run.slice(first, first + size);
      const offsets = members.map((member) => x[member] - x[band]);
      // Two detectors may share a wavelength.
      const places = new Set(offsets).size;
      if (places <= derivative) return void lost++;
      const fitted = weightsAt(offsets, Math.min(order, places - 1), derivative);
      weights[band] = members.map((member, k) => [member, fitted[k]]);
    });
  }
  if (lost > 0)
    options.onWarning?.(`Marked bad ${plural(lost, 'band')} too isolated for a derivative`);
  const power = derivative > 1 ? `^${derivative}` : '';
  const units = derivative > 0 ? `${header.units ?? '1'} / ${per}${power}` : header.units;
  return weighCube(cube, weights, { units });
}

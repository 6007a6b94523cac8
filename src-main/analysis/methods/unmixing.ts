import type { Cube } from '../../cube/index.js';
import type { SpectraSet } from '../../formats/spectra/index.js';
import {
  addScaled,
  dot,
  type Matrix,
  matrixFromRows,
  multiply,
  rowsOf,
  transpose,
} from '../../numerics/linalg/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { requireNonZero, warnOfScale, withTargets } from '../library/align.js';
import { probePixels } from '../pixels/basis.js';
import {
  mapToScores,
  nativeKernel,
  type PixelKernel,
  projectionOf,
  runKernel,
} from '../pixels/map.js';

/** An endmember this close to the span of the others leaves the abundances undetermined. */
const DEPENDENT = 1e-6;

export interface UnmixOptions extends TaskOptions {
  /** `nnls` (the default) keeps abundances non-negative; `fcls` also makes them sum to 1. */
  readonly method?: 'nnls' | 'fcls';
  /** Add a last band with the root-mean-square misfit. */
  readonly residual?: boolean;
}

/** What is left of `vector` outside the span of the orthonormal `basis`. */
export function outsideSpan(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  const rest = vector.slice();
  // The second pass removes what rounding left of the first.
  for (const unit of [...basis, ...basis]) addScaled(rest, unit, -dot(rest, unit));
  return rest;
}

function orthonormalBasis(members: Matrix, names: readonly string[]): Matrix {
  const basis: Float64Array[] = [];
  for (const member of rowsOf(members)) {
    const rest = outsideSpan(member, basis);
    const length = Math.hypot(...rest);
    if (length <= DEPENDENT * Math.hypot(...member)) {
      const problem = `The endmember "${names[basis.length]}" is a combination of those before it`;
      throw new SpectrabenchError('input', `${problem}, so abundances are not unique. Remove it.`);
    }
    basis.push(rest.map((value) => value / length));
  }
  return matrixFromRows(basis);
}

function abundanceKernel(
  members: Matrix,
  names: readonly string[],
  sumToOne: boolean,
): PixelKernel {
  const centre = new Float64Array(members.columns);
  let lifted = members;
  if (sumToOne) {
    // When abundances sum to 1, a constant band that pixel and endmembers share changes nothing,
    // and it lets a shade (zero) endmember, or one more endmember than bands, be told apart.
    const lift = Math.max(...rowsOf(members).map((member) => Math.hypot(...member))) || 1;
    lifted = matrixFromRows(rowsOf(members).map((member) => [...member, lift]));
  } else {
    requireNonZero(members, names);
  }
  const basis = orthonormalBasis(lifted, names);
  // The pixel's own value in that band would add a constant to the misfit, so it is left at zero.
  const weights = matrixFromRows(rowsOf(basis).map((row) => row.subarray(0, members.columns)));
  return nativeKernel('projectAbundances', {
    ...projectionOf(weights, centre),
    members: multiply(lifted, transpose(basis)).data,
    sumToOne,
  });
}

function withResidual(kernel: PixelKernel, { rows, columns, data }: Matrix): PixelKernel {
  return async (pixels, out, task) => {
    const count = pixels.length / columns;
    const abundances = await runKernel(kernel, pixels, count * rows, task);
    for (let pixel = 0; pixel < count; pixel++) {
      const mix = abundances.subarray(pixel * rows, (pixel + 1) * rows);
      let squares = 0;
      for (let band = 0; band < columns; band++) {
        let misfit = pixels[pixel * columns + band];
        for (let k = 0; k < rows; k++) misfit -= mix[k] * data[k * columns + band];
        squares += misfit * misfit;
      }
      out.set(mix, pixel * (rows + 1));
      out[pixel * (rows + 1) + rows] = Math.sqrt(squares / columns);
    }
  };
}

/** The abundance of each endmember in each pixel, solved exactly. */
export async function unmix(
  cube: Cube,
  endmembers: SpectraSet,
  options: UnmixOptions = {},
): Promise<Cube> {
  const { names } = endmembers;
  const { pixels, targets } = await withTargets(cube, endmembers, options);
  const sumToOne = options.method === 'fcls';
  if (targets.rows > targets.columns + Number(sumToOne)) {
    const sizes = `${targets.rows} endmembers cannot be told apart in ${targets.columns} bands`;
    throw new SpectrabenchError('input', sizes);
  }
  if (cube.lines !== Infinity) {
    warnOfScale(targets, await probePixels(pixels, options, 1), options);
  }
  const kernel = abundanceKernel(targets, names, sumToOne);
  return options.residual
    ? mapToScores(pixels, [...names, 'RMS residual'], withResidual(kernel, targets))
    : mapToScores(pixels, names, kernel);
}

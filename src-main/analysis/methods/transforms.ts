import { z } from 'zod';
import type { Cube } from '../../cube/index.js';
import {
  type Matrix,
  multiply,
  rowsOf,
  symmetricEigen,
  topRows,
  transpose,
  withPositivePeak,
} from '../../numerics/linalg/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { basisSchema, countTo, doubles, matrixSchema, onBasis, plural } from '../pixels/basis.js';
import { linearKernel, mapToScores } from '../pixels/map.js';
import { type SceneStatistics, sceneStatistics } from '../pixels/moments.js';
import { describeRedundant, whiten } from '../pixels/whitening.js';

export const DEFAULT_COMPONENTS = 10;

export const transformSchema = z.object({
  kind: z.enum(['pca', 'mnf']),
  basis: basisSchema,
  mean: doubles,
  /** All of them, largest first. */
  eigenvalues: doubles,
  /** One kept component a row, over the used bands. */
  loadings: matrixSchema,
});
export type SpectralTransform = z.output<typeof transformSchema>;

export interface TransformOptions extends TaskOptions {
  /** How many to keep: by default 10, or all if there are fewer. */
  readonly components?: number;
}

function leading(vectors: Matrix, { components, onWarning }: TransformOptions): Matrix {
  const wanted = components ?? Math.min(DEFAULT_COMPONENTS, vectors.rows);
  if (!Number.isInteger(wanted) || wanted < 1) {
    throw new SpectrabenchError('input', 'The number of components must be a whole number from 1');
  }
  if (wanted > vectors.rows) {
    onWarning?.(`There are only ${plural(vectors.rows, 'component')}, not ${wanted}`);
  }
  const kept = topRows(vectors, Math.min(wanted, vectors.rows));
  return { ...kept, data: kept.data.slice() };
}

const atLeastZero = (values: Float64Array): Float64Array =>
  values.map((value) => Math.max(0, value));

export function pcaOf(
  { basis, mean, covariance }: SceneStatistics,
  options: TransformOptions,
): SpectralTransform {
  const { values, vectors } = symmetricEigen(covariance);
  if (!(values[0] > 0)) options.onWarning?.('Every pixel is alike, so every component is zero');
  const loadings = leading(vectors, options);
  return { kind: 'pca', basis, mean, eigenvalues: atLeastZero(values), loadings };
}

/** Principal components of the covariance; bands are not standardised. */
export const fitPca = async (
  cube: Cube,
  options: TransformOptions = {},
): Promise<SpectralTransform> => pcaOf(await sceneStatistics(cube, options), options);

/** Minimum noise fraction (Green et al. 1988). Each component has a noise variance of 1. */
export async function fitMnf(
  cube: Cube,
  options: TransformOptions = {},
): Promise<SpectralTransform> {
  const statistics = await sceneStatistics(cube, { ...options, noise: true });
  const { basis, mean, covariance, noise } = statistics;
  const bands = basis.used.length;
  if (!noise || noise.count <= bands) {
    const found = `${plural(noise?.count ?? 0, 'pair')} of diagonal neighbours`;
    throw new SpectrabenchError(
      'input',
      `MNF estimates noise from ${found}, too few for ${bands} bands. Use a larger scene, fewer bands, or PCA.`,
    );
  }
  const whitening = whiten(noise.covariance);
  const rank = bands - whitening.redundant.length;
  if (rank === 0) {
    throw new SpectrabenchError('input', 'The cube has no noise for MNF to estimate. Use PCA.');
  }
  if (rank < bands) options.onWarning?.(`MNF left out ${describeRedundant(whitening)}`);
  const { matrix } = whitening;
  const { values, vectors } = symmetricEigen(
    multiply(multiply(matrix, covariance), transpose(matrix)),
  );
  const loadings = multiply(leading(topRows(vectors, rank), options), matrix);
  rowsOf(loadings).forEach(withPositivePeak);
  return { kind: 'mnf', basis, mean, eigenvalues: atLeastZero(values), loadings };
}

export const componentNames = ({ kind, loadings }: SpectralTransform): string[] =>
  countTo(loadings.rows).map((index) => `${kind === 'pca' ? 'PC' : 'MNF'} ${index + 1}`);

/** The scores of each pixel, a band a component. */
export const applyTransform = (
  cube: Cube,
  transform: SpectralTransform,
  task: TaskOptions = {},
): Cube =>
  mapToScores(
    onBasis(cube, transform.basis, task),
    componentNames(transform),
    linearKernel(transform.loadings, transform.mean),
    transform.kind === 'pca' ? cube.header.units : undefined,
  );

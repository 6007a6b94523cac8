// Scenes are band after band, and measurements shot after shot.
import { callNative, runNative } from '../../numerics/addon.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { LinearOperator } from '../solvers/operator.js';
import {
  blurPlanes,
  mixPlanes,
  planeOf,
  type PlaneSize,
  type SeparableKernel,
  type StackSize,
  transposedKernel,
} from '../solvers/planes.js';
import { MAX_BANDS } from '../../schema/simulators/cassi.js';
import { settingError } from './design.js';
import { MAX_CUBE_VALUES, requireRoomFor } from './diagnose.js';
import { cropCentre, type Image, type Stack } from './images.js';
import type { Optics } from './optics.js';
import { filteringCube, requireSize, transferOf } from './projection.js';

export interface CassiOperator extends LinearOperator {
  readonly scene: StackSize;
  readonly detector: PlaneSize;
  readonly shots: number;
}

type Geometry = Pick<CassiOperator, 'scene' | 'detector' | 'shots'>;

const withSizes = ({
  scene,
  detector,
  shots,
}: Geometry): Omit<CassiOperator, 'forward' | 'adjoint'> => ({
  scene: { rows: scene.rows, columns: scene.columns, bands: scene.bands },
  detector: { rows: detector.rows, columns: detector.columns },
  shots,
  sceneSize: scene.rows * scene.columns * scene.bands,
  measurementSize: shots * detector.rows * detector.columns,
});

function shearOperator(
  geometry: Geometry,
  coding: { masks: Float32Array; maskPerBand: boolean; gains: Float32Array; shifts: Float64Array },
): CassiOperator {
  const {
    scene: { rows, columns },
    detector,
    shots,
  } = geometry;
  const args = { ...coding, rows, columns, shots, detectorColumns: detector.columns };
  return {
    ...withSizes(geometry),
    forward: (scene, measurement) =>
      callNative('cassiShear', { ...args, scene, measurement, adjoint: false }),
    adjoint: (measurement, scene) =>
      callNative('cassiShear', { ...args, scene, measurement, adjoint: true }),
  };
}

/**
 * The model of most published data: the scene is multiplied by a mask, one for each shot, and each
 * band lands `step` columns to the right of the one before. The step may be negative or fractional.
 */
export function shiftOperator(masks: Stack, bands: number, step: number): CassiOperator {
  if (!Number.isInteger(bands) || bands < 1 || bands > MAX_BANDS) {
    throw settingError(
      'bands',
      `The number of bands must be a whole number from 1 to ${MAX_BANDS}; got ${bands}`,
    );
  }
  if (!Number.isFinite(step)) throw settingError('step', `The step must be a number; got ${step}`);
  const { rows, columns, bands: shots } = masks;
  requireRoomFor(rows * columns * bands, `A cube of ${rows} x ${columns} x ${bands}`, 'bands');
  // Rounded so that 10 x 0.3 needs three columns, not four.
  const shifts = Float64Array.from({ length: bands }, (_, band) =>
    Number((Math.abs(step) * (step < 0 ? bands - 1 - band : band)).toFixed(9)),
  );
  const detector = { rows, columns: columns + Math.ceil(Math.max(...shifts)) };
  return shearOperator(
    { scene: { rows, columns, bands }, detector, shots },
    {
      masks: new Float32Array(masks.values),
      maskPerBand: false,
      gains: new Float32Array(bands).fill(1),
      shifts,
    },
  );
}

function blurred(sharp: CassiOperator, psf: SeparableKernel): CassiOperator {
  const [spread, transposed] = [new Float32Array(sharp.measurementSize), transposedKernel(psf)];
  return {
    ...sharp,
    forward(scene, measurement) {
      sharp.forward(scene, measurement);
      blurPlanes(measurement, sharp.detector, psf);
    },
    adjoint(measurement, scene) {
      spread.set(measurement);
      blurPlanes(spread, sharp.detector, transposed);
      sharp.adjoint(spread, scene);
    },
  };
}

export interface OperatorOptions extends TaskOptions {
  readonly psf?: SeparableKernel;
  /** For a single disperser whose scene is smaller than its mask. */
  readonly sceneSize?: PlaneSize;
  /** For a double disperser: a filtering cube that was saved or measured, in place of the traced one. */
  readonly filteringCubeOf?: (shot: number) => Promise<Stack>;
}

async function doubleDisperser(
  optics: Optics,
  patterns: readonly Image[],
  options: OperatorOptions,
): Promise<CassiOperator> {
  const { detector, bands } = optics;
  const { signal, filteringCubeOf = (shot) => filteringCube(optics, patterns[shot], { signal }) } =
    options;
  const [shots, values] = [patterns.length, detector.rows * detector.columns * bands];
  requireRoomFor((shots * values) / 2, `${shots} filtering cubes`, 'pattern.number of patterns');
  const masks = new Float32Array(shots * values);
  for (let shot = 0; shot < shots; shot++)
    masks.set((await filteringCubeOf(shot)).values, shot * values);
  const coding = {
    masks,
    maskPerBand: true,
    gains: new Float32Array(optics.bandWeights),
    shifts: new Float64Array(bands),
  };
  return shearOperator({ scene: { ...detector, bands }, detector, shots }, coding);
}

/** Each band's weights from mask cells to detector pixels: counted first, then stored. */
async function traceLinks(
  optics: Optics,
  size: PlaneSize,
  { signal }: TaskOptions,
): Promise<object[]> {
  const counts = new Float64Array(optics.bands);
  const trace = async (): Promise<object[]> => {
    const links = Array.from(counts, (count) => ({
      cells: new Uint32Array(count),
      pixels: new Uint32Array(count),
      weights: new Float32Array(count),
    }));
    await runNative(
      'cassiLinks',
      { ...transferOf(optics, size, 'light'), links, counts },
      { signal },
    );
    return links;
  };
  await trace();
  const total = counts.reduce((a, b) => a + b);
  if (total > MAX_CUBE_VALUES) {
    throw new SpectrabenchError(
      'limit',
      `This system's operator has ${total} weights; the limit is ${MAX_CUBE_VALUES}. Use fewer pixels or bands.`,
    );
  }
  return trace();
}

async function singleDisperser(
  optics: Optics,
  patterns: readonly Image[],
  options: OperatorOptions,
): Promise<CassiOperator> {
  const { detector, bands } = optics;
  const lit = patterns.map((pattern) => cropCentre(pattern, options.sceneSize ?? optics.mask));
  const masks = lit.map(({ values }) => new Float32Array(values));
  const pixels = detector.rows * detector.columns;
  const args = {
    links: await traceLinks(optics, lit[0], options),
    gains: new Float32Array(optics.bandWeights),
    pixels,
  };
  const [landed, ones] = [new Float32Array(bands * pixels), new Float32Array(bands).fill(1)];
  return {
    ...withSizes({ scene: { ...lit[0], bands }, detector, shots: patterns.length }),
    forward(scene, measurement) {
      masks.forEach((mask, shot) => {
        callNative('cassiApplyLinks', { ...args, mask, scene, detector: landed, adjoint: false });
        mixPlanes(ones, bands, landed, planeOf(measurement, shot, pixels), pixels);
      });
    },
    adjoint(measurement, scene) {
      scene.fill(0);
      masks.forEach((mask, shot) => {
        const plane = planeOf(measurement, shot, pixels);
        callNative('cassiApplyLinks', { ...args, mask, scene, detector: plane, adjoint: true });
      });
    },
  };
}

/** What `acquire` computes, without the noise, as an operator with an exact adjoint. */
export async function systemOperator(
  optics: Optics,
  patterns: readonly Image[],
  options: OperatorOptions = {},
): Promise<CassiOperator> {
  if (patterns.length === 0)
    throw new SpectrabenchError('input', 'An operator needs at least one pattern');
  for (const pattern of patterns) requireSize(pattern, optics.mask, 'The pattern');
  const sharp = await (optics.isSingleDisperser ? singleDisperser : doubleDisperser)(
    optics,
    patterns,
    options,
  );
  return options.psf ? blurred(sharp, options.psf) : sharp;
}

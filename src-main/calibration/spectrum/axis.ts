// A prism spreads blue light ten times as widely as red, which no low polynomial follows. On a
// warped scale of wavelength it is nearly as even as a grating, and the same fits serve.
import { leastSquares, matrixFromRows } from '../../numerics/linalg/index.js';
import { polynomial, powers } from '../maths/regression.js';
import { evenlySpaced } from '../../numerics/statistics.js';

export interface WavelengthAxis {
  /** Both rise with their argument. */
  readonly warp: (nm: number) => number;
  readonly unwarp: (warped: number) => number;
  /** A polynomial on the warped scale as one in nm, over positions from -1 to 1. */
  readonly unwarpCurve: (curve: readonly number[]) => readonly number[];
}

export const GRATING_AXIS: WavelengthAxis = {
  warp: (nm) => nm,
  unwarp: (nm) => nm,
  unwarpCurve: (curve) => curve,
};

const UNWARPED_DEGREE = 18;
const unwarpPrism = (warped: number): number =>
  400 * (1000 / Math.max(10, 4000 - warped)) ** (1 / 1.5);

export const PRISM_AXIS: WavelengthAxis = {
  warp: (nm) => 4000 - 1000 * (400 / nm) ** 1.5,
  unwarp: unwarpPrism,
  unwarpCurve(curve) {
    const places = evenlySpaced(0, Math.PI, 4 * UNWARPED_DEGREE).map(Math.cos);
    const design = matrixFromRows(places.map((place) => powers(place, UNWARPED_DEGREE)));
    return [
      ...leastSquares(
        design,
        places.map((place) => unwarpPrism(polynomial(curve, place))),
      ).solution,
    ];
  },
};

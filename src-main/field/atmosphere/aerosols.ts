import { indexOf, valueAt } from '../../correction/plan/curves.js';
import { legendre, MOMENTS } from './directions.js';
import type { Aerosol } from './scenario.js';
import { RADIANS } from './sun.js';
import { readRows } from './tables.js';

/** The scattering angles at which the phase functions are tabulated. */
export const PHASE_ANGLES_DEG = [
  4, 10, 20, 30, 45, 60, 80, 100, 115, 130, 140, 150, 160, 170, 180,
] as const;

export interface AerosolOptics {
  /** As a share of that at 550 nm. */
  readonly depth: number;
  readonly scatteringAlbedo: number;
  /** Legendre moments 0 to MOMENTS of the phase function. */
  readonly moments: Float64Array;
  /** Its mean over the sphere is 1. */
  readonly phase: (angleDeg: number) => number;
}

const STEP_DEG = 0.5;

/** What the table misses lies in the forward peak, where every Legendre polynomial is 1. */
function momentsOf(phase: (angleDeg: number) => number): Float64Array {
  const moments = new Float64Array(MOMENTS + 1).fill(1);
  for (let angle = STEP_DEG / 2; angle < 180; angle += STEP_DEG) {
    const share = 0.5 * phase(angle) * Math.sin(angle * RADIANS) * STEP_DEG * RADIANS;
    const polynomials = legendre(0, Math.cos(angle * RADIANS), MOMENTS + 1);
    for (let l = 0; l <= MOMENTS; l++) moments[l] -= share * (1 - polynomials[l]);
  }
  return moments;
}

let rows: string[][] | undefined;
const known = new Map<string, AerosolOptics>();

function interpolate(aerosol: Aerosol, wavelengthNm: number): AerosolOptics {
  rows ??= readRows('aerosols.csv');
  const logs = rows
    .filter(([name]) => name === aerosol)
    .map((cells) => cells.slice(1).map((cell) => Math.log(Number(cell))));
  const column = (index: number): number[] => logs.map((row) => row[index]);
  const at = indexOf(column(0), Math.log(wavelengthNm));
  const [, depth, albedo, ...logPhase] = logs[0].map((_, index) => valueAt(column(index), at));
  const phase = (angleDeg: number): number =>
    Math.exp(valueAt(logPhase, indexOf(PHASE_ANGLES_DEG, angleDeg)));
  return {
    depth: Math.exp(depth),
    scatteringAlbedo: Math.min(1, Math.exp(albedo)),
    moments: momentsOf(phase),
    phase,
  };
}

/** Kept once computed: the model asks at a few fixed wavelengths. */
export function aerosolOptics(aerosol: Aerosol, wavelengthNm: number): AerosolOptics {
  const key = `${aerosol} ${wavelengthNm}`;
  const optics =
    known.get(key) ?? interpolate(aerosol === 'none' ? 'continental' : aerosol, wavelengthNm);
  known.set(key, optics);
  return optics;
}

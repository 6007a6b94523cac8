import { SpectrabenchError } from '../../../platform/errors.js';

/** A line of sight on the map. After falling by d metres it is at x + d dx, y + d dy, z - d. */
export interface Ray {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly dx: number;
  readonly dy: number;
}

/** A part of an elevation model, as native/kernels/map/rays.h describes it. */
export type Terrain = { readonly heights: Float32Array } & Readonly<
  Record<'width' | 'height' | 'highest' | 'stepAcross' | 'stepDown', number> &
    Record<'x0' | 'y0' | 'u0' | 'v0' | 'ux' | 'uy' | 'vx' | 'vy', number>
>;

/** The ground under a stretch of the flight. Without terrain it is flat. */
export interface Patch {
  readonly lowestM: number;
  readonly terrain?: Terrain;
}

export interface Ground {
  /** A patch that holds whatever lies between these rays, if anything does. */
  under(rays: readonly Ray[]): Promise<Patch | undefined>;
}

export function requireAbove(cameraM: number, groundM: number): void {
  if (!(cameraM <= groundM)) return;
  throw new SpectrabenchError(
    'input',
    `The camera, at ${cameraM.toFixed(1)} m, is not above the ground, at ${groundM.toFixed(1)} m. ` +
      'Both heights must be counted from the same level, not one of them from the take-off point',
    { field: 'groundHeight' },
  );
}

export const flatGround = (heightM: number): Ground => ({
  under: async () => ({ lowestM: heightM }),
});

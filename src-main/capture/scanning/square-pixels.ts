import { z } from 'zod';
import { validate } from '../../platform/validate.js';

const positive = z.number().positive();

/** Lengths in any one unit, and speeds in that unit per second. */
export const scanGeometrySchema = z
  .object({
    samples: z.int().positive(),
    /** The width that the slit sees; or give `distance` and `fovDeg`. */
    swath: positive.optional(),
    distance: positive.optional(),
    fovDeg: positive.lt(180).optional(),
    lineRate: positive.optional(),
    speed: positive.optional(),
  })
  .refine(({ swath, distance, fovDeg }) => swath ?? (distance && fovDeg), {
    path: ['swath'],
    error: 'give the swath, or the distance and the field of view',
  });

export type ScanGeometry = z.input<typeof scanGeometrySchema>;

export interface SquarePixels {
  readonly pixelSize: number;
  /** For the given speed. */
  readonly lineRate?: number;
  readonly maxExposureMs?: number;
  /** For the given line rate. */
  readonly speed?: number;
  /** A pixel's length over its width, with both as given. */
  readonly aspect?: number;
}

/** Pixels are square when the scene moves by one pixel's width in each line. */
export function squarePixels(geometry: ScanGeometry): SquarePixels {
  const { samples, swath, distance, fovDeg, lineRate, speed } = validate(
    scanGeometrySchema,
    geometry,
    'Square pixels',
  );
  const pixelSize = (swath ?? 2 * distance! * Math.tan((fovDeg! * Math.PI) / 360)) / samples;
  return {
    pixelSize,
    lineRate: speed && speed / pixelSize,
    maxExposureMs: speed && (1000 * pixelSize) / speed,
    speed: lineRate && lineRate * pixelSize,
    aspect: speed && lineRate && speed / lineRate / pixelSize,
  };
}

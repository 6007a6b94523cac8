import { z } from 'zod';
import { recordLimitsSchema } from '../../capture/recording/recording-types.js';
import { pathSchema as path } from '../../schema/path.js';

const MAX_AVERAGED_FRAMES = 10_000;
const numbers = z.union([
  z.array(z.number()),
  z.instanceof(Float64Array),
  z.instanceof(Float32Array),
]);

export const frameCount = z.int().min(1).max(MAX_AVERAGED_FRAMES);

export const settingValues = z.record(
  z.string(),
  z
    .union([
      z.number(),
      z.string(),
      z.boolean(),
      z
        .array(z.tuple([z.number(), z.number()]).readonly())
        .max(256)
        .readonly(),
    ])
    .optional(),
);

export const processingInput = z.object({
  settingsFile: path.optional(),
  calibrationFile: path.optional(),
  wavelengthFile: path.optional(),
  wavelengthPolynomial: z.array(z.number()).min(2).max(10).readonly().optional(),
  level: z.int().min(-1).max(8).optional(),
  sphereLuminance: z.number().positive().optional(),
  /** For levels 6 and 8, in place of the calibration's white radiance. */
  illumination: z
    .object({
      wavelengthsNm: numbers,
      gain: numbers,
      path: numbers.optional(),
      albedo: numbers.optional(),
      description: z.string().max(4096).optional(),
    })
    .optional(),
});

export const openInput = processingInput.extend({
  camera: path,
  driverOptions: z.record(z.string(), z.unknown()).optional(),
  settings: settingValues.optional(),
  bufferMegabytes: z.number().min(1).max(1000).optional(),
});

export const recordInput = recordLimitsSchema.extend({
  output: path.optional(),
  folder: path.optional(),
  prefix: z.string().optional(),
  suffix: z.string().optional(),
  format: z.enum(['hdr', 'nc']).optional(),
  overwrite: z.boolean().optional(),
  preview: z.boolean().optional(),
  metadata: z
    .record(z.string(), z.union([z.string(), z.number(), z.array(z.string()), z.array(z.number())]))
    .optional(),
});

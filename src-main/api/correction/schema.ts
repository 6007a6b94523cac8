import { z } from 'zod';
import { pathSchema as path } from '../../schema/path.js';
const references = {
  dark: path.optional(),
  white: path.optional(),
  whiteReflectance: z.number().positive().optional(),
};

export const levelRequest = z.object({
  raw: path,
  settings: path,
  calibration: path.optional(),
  level: z.int().optional(),
  steps: z.array(z.string()).optional(),
  exposureMs: z.number().positive().optional(),
  sphereLuminance: z.number().positive().optional(),
  /** A table of path radiance, gain and albedo. */
  illumination: path.optional(),
  wholePixel: z.boolean().optional(),
  maskSaturated: z.boolean().optional(),
  ...references,
});

/** A reference that is left out is looked for beside the capture; `skipDark` stops that for the dark. */
export const reflectanceRequest = z.object({
  raw: path,
  skipDark: z.boolean().optional(),
  ...references,
});

export const outputRequest = {
  output: path,
  overwrite: z.boolean().optional(),
  interleave: z.enum(['bip', 'bil', 'bsq']).optional(),
};

export type LevelRequest = z.output<typeof levelRequest>;
export type ReflectanceRequest = z.output<typeof reflectanceRequest>;
export type OutputRequest = z.output<z.ZodObject<typeof outputRequest>>;

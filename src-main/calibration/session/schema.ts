import { z } from 'zod';

export const SESSION_VERSION = 1;
export const MAX_SHOTS = 200;
export const FRAME_ROLES = ['dark', 'flat', 'lamp', 'stripes', 'sphere'] as const;
export type FrameRole = (typeof FRAME_ROLES)[number];

const path = z.string();
const positive = z.number().positive();
const pair = z.tuple([z.number(), z.number()]).readonly();

/** What the user decides, apart from the frames. An empty path is no file. */
export const choicesSchema = z.object({
  /** A lamp's name or a file of wavelengths. */
  lines: path.min(1).optional(),
  vacuum: z.boolean().optional(),
  rangeNm: z
    .tuple([positive, positive])
    .readonly()
    .refine(([a, b]) => a !== b, 'its two ends must differ')
    .optional(),
  assignments: z
    .array(z.object({ column: z.number(), nm: positive.nullable() }))
    .max(400)
    .readonly()
    .optional(),
  certificateFile: path.optional(),
  certificateLuminance: positive.optional(),
  settingsFile: path.optional(),
  previousFile: path.optional(),
});

export type CalibrationChoices = z.output<typeof choicesSchema>;

/** An averaged frame. `<id>.f32` holds its means, then its variances, as little-endian float32. */
const shotSchema = z.object({
  id: z.string().regex(/^[\w-]{1,64}$/),
  role: z.enum(FRAME_ROLES),
  rows: z.int().positive(),
  columns: z.int().positive(),
  count: z.int().positive(),
  luminance: positive.optional(),
  /** The camera's name, or the file. */
  source: z.string(),
  /** Taken of the simulated camera's own sphere, whose certificate is built in. */
  simulated: z.boolean().optional(),
  conditions: z.object({
    cameraId: z.string().optional(),
    exposureMs: z.number().optional(),
    gainDb: z.number().optional(),
    bitDepth: z.number().optional(),
    frameSize: pair.optional(),
    windowOffset: pair.optional(),
    binning: pair.optional(),
    orientation: z.string().optional(),
    temperatureC: z.number().optional(),
    takenAt: z.string().optional(),
  }),
});

export type Shot = z.output<typeof shotSchema>;

export const sessionSchema = z.object({
  formatVersion: z.literal(SESSION_VERSION),
  shots: z.array(shotSchema).max(MAX_SHOTS),
  choices: choicesSchema,
});

export type SessionState = z.output<typeof sessionSchema>;

// The notes are the JSON in which a written file keeps the header fields that its format has no
// place for. Whatever the format does have a place for is stored there alone, so that another
// program's edits hold.
import { z } from 'zod';
import { BAND_FIELDS, LINE_FIELDS } from '../cube/derive-header.js';
import type { CubeHeader, Provenance, Shape } from '../cube/header.js';
import { VERSION } from '../platform/package.js';
import type { TaskOptions } from '../platform/task.js';
import { refuseNewer } from '../platform/versions.js';
import { defined } from './format.js';
import { parseJson } from './text/structured.js';

const NOTES_VERSION = 1;

export type Notes = Partial<Omit<CubeHeader, keyof Shape | 'dtype' | 'order'>>;

// JSON has no NaN or infinity, so they are written as words.
const real = z.union([z.number(), z.enum(['NaN', 'Infinity', '-Infinity']).transform(Number)]);
const reals = z.array(real);

const provenance: z.ZodType<Provenance> = z.lazy(() =>
  z.object({
    formatVersion: z.literal(1),
    version: z.string(),
    operation: z.string(),
    parameters: z.record(z.string(), z.unknown()),
    inputs: z.array(
      z.object({
        role: z.string(),
        path: z.string(),
        bytes: z.number(),
        fingerprint: z.string(),
        provenance: provenance.optional(),
      }),
    ),
  }),
);

const schema = z
  .object({
    wavelengthsNm: reals,
    fwhmNm: reals,
    bandNames: z.array(z.string()),
    goodBands: z.array(z.boolean()),
    gains: reals,
    offsets: reals,
    lineTimesNs: z
      .array(z.string().regex(/^-?\d{1,19}$/))
      .transform((times) => BigInt64Array.from(times, BigInt)),
    lineTemperaturesC: reals.transform((values) => Float32Array.from(values)),
    linesLostBefore: reals.transform((values) => Uint32Array.from(values)),
    units: z.string(),
    scale: real,
    ignoreValue: real,
    description: z.string(),
    map: z.object({
      transform: z.tuple([real, real, real, real, real, real]),
      epsg: z.int().optional(),
      wkt: z.string().optional(),
    }),
    classes: z.array(
      z.object({
        name: z.string(),
        colour: z
          .string()
          .regex(/^#[\da-f]{6}$/i)
          .optional(),
      }),
    ),
    provenance,
    metadata: z.record(z.string(), z.union([z.string(), real, z.array(z.string()), reals])),
  })
  .partial();

function jsonValue(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

/** The header's fields other than `stored`, as ASCII. */
export function formatNotes(header: CubeHeader, stored: readonly (keyof Notes)[] = []): string {
  const keys = (Object.keys(schema.shape) as (keyof Notes)[]).filter(
    (key) => !stored.includes(key),
  );
  const fields = Object.fromEntries(keys.map((key) => [key, header[key]]));
  return JSON.stringify(
    { formatVersion: NOTES_VERSION, version: VERSION, ...fields },
    jsonValue,
  ).replace(
    /[\u007f-\uffff]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function tryJson(text: string, path: string): { formatVersion?: unknown } | null | undefined {
  try {
    return parseJson(text, path) as object;
  } catch {
    return undefined;
  }
}

/** Damaged notes, and lists that another program's cropping has outdated, are left out with a warning. */
export function parseNotes(
  text: string | undefined,
  shape: Shape,
  path: string,
  { onWarning }: TaskOptions,
): Notes {
  if (text === undefined) return {};
  const json = tryJson(text, path);
  refuseNewer(path, json?.formatVersion, NOTES_VERSION);
  const parsed = schema.safeParse(json);
  if (!parsed.success) {
    onWarning?.(`The Spectrabench notes in ${path} are damaged and were left out`);
    return {};
  }
  const notes = parsed.data;
  for (const [fields, axis] of [
    [BAND_FIELDS, 'bands'],
    [LINE_FIELDS, 'lines'],
  ] as const) {
    for (const field of fields) {
      const length = notes[field]?.length ?? shape[axis];
      if (length === shape[axis]) continue;
      onWarning?.(`${path} has ${shape[axis]} ${axis} but ${length} ${field}, which were left out`);
      notes[field] = undefined;
    }
  }
  return defined(notes);
}

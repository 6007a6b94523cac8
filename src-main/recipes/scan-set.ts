// A set of scans to fit a model on, as a file.
import { dirname, isAbsolute, parse, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import { readJsonOrYaml } from '../formats/text/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import { type OutputOptions, writeWholeFile } from '../platform/output.js';
import { permit } from '../platform/root.js';
import type { TaskOptions } from '../platform/task.js';
import { validate } from '../platform/validate.js';
import { formatVersionOf, refuseNewer } from '../platform/versions.js';
import { pathSchema } from '../schema/path.js';
import { labelsSchema } from './fields.js';

const FORMAT = 'spectrabench-scans';
const VERSION = 1;
const MAX_SCANS = 10_000;
const PATH_KEYS = ['cube', 'labels', 'white', 'dark'] as const;

/** YAML reads an unquoted 12 as a number. */
const word = z.union([z.string().min(1), z.number().transform(String)]);

const entrySchema = z.strictObject({
  cube: pathSchema,
  /** On the grid of `cube`. For `pls` without `values`, an image of the known values. */
  labels: labelsSchema,
  /** For `pls`: the known value of each class of this scan, by rising label. */
  values: z.array(z.number()).min(1).optional(),
  /** In place of those that the steps name, or find beside the scan. */
  white: pathSchema.optional(),
  dark: pathSchema.optional(),
  name: word.optional(),
  /** Scans of one group are held out together. */
  group: word.optional(),
});
export type ScanEntry = z.output<typeof entrySchema>;

const setSchema = z.object({
  format: z.literal(FORMAT).default(FORMAT),
  formatVersion: z.literal(VERSION).default(VERSION),
  scans: z.array(entrySchema).min(1).max(MAX_SCANS),
});
export type ScanSet = Pick<z.output<typeof setSchema>, 'scans'>;

/** Where labels are asked for, such a file is a set of scans. */
export const isScanSetPath = (value: unknown): value is string =>
  typeof value === 'string' && /\.(json|ya?ml)$/i.test(value);

function withPaths(entry: ScanEntry, change: (path: string) => string): ScanEntry {
  const changed = PATH_KEYS.flatMap((key) =>
    typeof entry[key] === 'string' ? [[key, change(entry[key])]] : [],
  );
  return { ...entry, ...Object.fromEntries(changed) };
}

export const filesOfScans = ({ scans }: ScanSet): string[] =>
  scans.flatMap((entry) => PATH_KEYS.map((key) => entry[key])).filter((v) => typeof v === 'string');

/** Each scan's own name, or its file's, or its path where files share a name. */
export function namesOfScans({ scans }: ScanSet): string[] {
  const names = scans.map(({ name, cube }) => name ?? parse(cube).name);
  return names.map((name, at) =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : scans[at].cube,
  );
}

/** Reads JSON or YAML, in which paths are relative to the file. */
export async function readScanSet(path: string, task: TaskOptions = {}): Promise<ScanSet> {
  const json = await readJsonOrYaml(path, { onWarning: task.onWarning });
  refuseNewer(path, formatVersionOf(json), VERSION);
  const beside = (named: string): string => resolve(dirname(permit(path)), named);
  const scans = validate(setSchema, json, path).scans.map((entry) => withPaths(entry, beside));
  const seen = new Set<string>();
  for (const { cube } of scans) {
    if (seen.has(cube))
      throw new SpectrabenchError('input', `${path} lists ${cube} twice, so it cannot be held out`);
    seen.add(cube);
  }
  return { scans };
}

/**
 * Writes the set with relative paths, so that it can be moved with its scans.
 *
 * @example
 * await writeScanSet('set.json', { scans: days.map((day) => ({ cube: `${day}.hdr`, labels: `${day}.png` })) });
 * await applyRecipe(cube, { steps: [{ type: 'classify', parameters: { training: 'set.json' } }] });
 */
export async function writeScanSet(
  path: string,
  set: ScanSet,
  options: OutputOptions = {},
): Promise<void> {
  if (!isScanSetPath(path))
    throw new SpectrabenchError('input', `A set's name ends in .json, which ${path} does not`);
  const fromFile = (named: string): string => {
    const way = relative(dirname(permit(path)), permit(named));
    // There is no relative way to another drive.
    return isAbsolute(way) ? way : way.replaceAll(sep, '/');
  };
  const checked = validate(setSchema, set, 'The set of scans');
  const scans = checked.scans.map((entry) => withPaths(entry, fromFile));
  await writeWholeFile(path, `${JSON.stringify({ ...checked, scans }, null, 2)}\n`, options);
}

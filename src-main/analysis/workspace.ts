import { dirname, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import { statCube } from '../formats/open.js';
import { drawnRegionSchema, regionClassesSchema } from './regions/model.js';
import { readJson } from '../formats/text/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import { formatBytes } from '../platform/files.js';
import { type OutputOptions, writeWholeFile } from '../platform/output.js';
import { permit } from '../platform/root.js';
import type { TaskOptions } from '../platform/task.js';
import { validate } from '../platform/validate.js';
import { refuseNewer } from '../platform/versions.js';
import { pathSchema as path } from '../schema/path.js';

const FORMAT = 'spectrabench-workspace';
const FORMAT_VERSION = 1;
const MAX_BYTES = 64e6;

const band = z.int().min(0);

const displaySchema = z.object({
  mode: z.enum(['true-colour', 'false-colour', 'band', 'classes']),
  band,
  rgb: z.tuple([band, band, band]),
  colourMap: z.string().max(40),
  /** The percentage cut from each end of the histogram, unless `limits` were set by hand. */
  clipPercent: z.number().min(0).max(49),
  limits: z
    .array(z.tuple([z.number(), z.number()]))
    .max(3)
    .optional(),
});

export type Display = z.infer<typeof displaySchema>;

/** What cubes of one piece of ground share. */
const sceneSchema = z.object({
  id: z.int(),
  regions: z.array(drawnRegionSchema),
  pins: z.array(
    z.object({
      line: z.int().min(0),
      sample: z.int().min(0),
      colour: z.string().regex(/^#[0-9a-f]{6}$/i),
    }),
  ),
  /** A label image drawn over the picture. */
  overlay: path.optional(),
});

export const workspaceSchema = z
  .object({
    views: z.array(
      z.object({ id: z.int(), path, name: z.string(), scene: z.int(), display: displaySchema }),
    ),
    /** The views on the screen, from the left. */
    shown: z.array(z.int()).max(2),
    active: z.int().optional(),
    scenes: z.array(sceneSchema),
    classes: regionClassesSchema,
    /** The state of other panels, such as the recipe. */
    sections: z.record(z.string(), z.unknown()),
  })
  .refine(
    ({ views, scenes }) => views.every((view) => scenes.some(({ id }) => id === view.scene)),
    'a view has no scene',
  )
  .refine(
    ({ scenes, classes }) =>
      scenes.every(({ regions }) => regions.every(({ label }) => label <= classes.length)),
    'a region has a label with no class',
  );

export type Workspace = z.infer<typeof workspaceSchema>;

export const storedWorkspace = (workspace: Workspace): object => ({
  format: FORMAT,
  formatVersion: FORMAT_VERSION,
  ...workspace,
});

export function parseWorkspace(stored: unknown, name: string): Workspace {
  const { format, formatVersion } = (stored ?? {}) as Record<string, unknown>;
  if (format !== FORMAT || typeof formatVersion !== 'number') {
    throw new SpectrabenchError('format', `${name} is not a Spectrabench workspace`);
  }
  refuseNewer(name, formatVersion, FORMAT_VERSION);
  return validate(workspaceSchema, stored, name);
}

export async function saveWorkspace(
  file: string,
  workspace: Workspace,
  options: OutputOptions,
): Promise<void> {
  const folder = dirname(permit(file));
  const text = JSON.stringify({ ...storedWorkspace(workspace), folder, separator: sep });
  if (Buffer.byteLength(text) > MAX_BYTES) {
    throw new SpectrabenchError(
      'limit',
      `A workspace holds at most ${formatBytes(MAX_BYTES)}: remove large masks`,
    );
  }
  await writeWholeFile(file, `${text}\n`, options);
}

function replaceTexts(value: unknown, replacements: ReadonlyMap<string, string>): unknown {
  if (typeof value === 'string') return replacements.get(value) ?? value;
  if (Array.isArray(value)) return value.map((item) => replaceTexts(item, replacements));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      replacements.get(key) ?? key,
      replaceTexts(item, replacements),
    ]),
  );
}

/** A workspace that was moved or copied together with its cubes opens those that came with it. */
export async function readWorkspace(file: string, task: TaskOptions = {}): Promise<Workspace> {
  const stored = await readJson(file, { ...task, maxBytes: MAX_BYTES });
  const workspace = parseWorkspace(stored, file);
  const { folder, separator } = stored as Record<string, unknown>;
  if (typeof folder !== 'string') return workspace;
  const portable = (text: string): string =>
    separator === '\\' ? text.replaceAll('\\', '/') : text;
  const moved = new Map<string, string>();
  const paths = [
    ...workspace.views.map((view) => view.path),
    ...workspace.scenes.flatMap(({ overlay }) => overlay ?? []),
  ];
  for (const old of paths) {
    const here = resolve(dirname(permit(file)), relative(portable(folder), portable(old)));
    if (await statCube(here).catch(() => undefined)) moved.set(old, here);
  }
  return replaceTexts(workspace, moved) as Workspace;
}

import { z } from 'zod';
import type { TaskOptions } from '../../platform/task.js';
import { pathSchema as path } from '../../schema/path.js';
import {
  type Design,
  parseDesign,
  readDesign,
  withSetting,
} from '../../simulation/cassi/design.js';

export const method = z.enum(['gap-tv', 'best']).default('gap-tv');

/** A design is given as data or as SIMCA's files. `changes` then sets keys by their dotted paths. */
export const designInput = z.object({
  settings: z.unknown().optional(),
  files: z
    .object({ system: path, pattern: path.optional(), acquisition: path.optional() })
    .optional(),
  changes: z.record(z.string(), z.unknown()).default({}),
  compatible: z.boolean().default(false),
});

export type DesignInput = z.output<typeof designInput>;

export async function designOf(
  { settings, files, changes }: DesignInput,
  task: TaskOptions,
): Promise<Design> {
  const design = files ? await readDesign(files, task) : parseDesign(settings, task);
  return Object.entries(changes).reduce(
    (changed, [key, value]) => (value === undefined ? changed : withSetting(changed, key, value)),
    design,
  );
}

export const secondsSince = (start: number): number => (performance.now() - start) / 1000;

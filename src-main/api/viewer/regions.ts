import { basename } from 'node:path';
import { z } from 'zod';
import {
  classStatistics,
  exportRegions,
  growRegion,
  labelCube,
  type RegionSet,
  regionSetSchema,
  thresholdRegion,
} from '../../analysis/regions/index.js';
import { checkLabelImage, className } from '../../analysis/regions/labels.js';
import { masksOfLabels } from '../../analysis/regions/select.js';
import type { Cube } from '../../cube/index.js';
import { makeProvenance } from '../../formats/provenance.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { permit } from '../../platform/root.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';
import { withCube } from './open-cubes.js';
import { windowSchema } from './pictures.js';
import { WORKSPACE_EXTENSION } from './schema.js';
import { readWorkspace } from '../../analysis/workspace.js';

/** Drawn regions, or the path of a label image or of a workspace. */
const labels = z.union([path, regionSetSchema]);

/** Those drawn on this cube, or else the only ones that the workspace has. */
async function regionsInWorkspace(file: string, cubePath: string): Promise<RegionSet> {
  const { views, scenes, classes } = await readWorkspace(file);
  const drawnOn = scenes.filter(({ regions }) => regions.length > 0);
  const own = drawnOn.filter(({ id }) =>
    views.some((view) => view.scene === id && view.path === permit(cubePath)),
  );
  const [scene, other] = own.length > 0 ? own : drawnOn;
  if (scene && !other) return { classes, regions: scene.regions };
  const problem = scene
    ? `has regions on several cubes, and none on ${cubePath}`
    : 'has no regions';
  throw new SpectrabenchError('input', `${file} ${problem}`);
}

function withLabels<T>(
  input: { path: string; labels: z.infer<typeof labels> },
  use: (cube: Cube, labels: Cube) => Promise<T>,
): Promise<T> {
  const given = input.labels;
  return withCube(input.path, async (cube) => {
    if (typeof given !== 'string') return use(cube, labelCube(given, cube.header));
    if (!given.toLowerCase().endsWith(WORKSPACE_EXTENSION))
      return withCube(given, (image) => use(cube, image));
    return use(cube, labelCube(await regionsInWorkspace(given, input.path), cube.header));
  });
}

export const regionCommands = {
  /** The labels at every `step`th pixel of a window. */
  labelTile: defineCommand({
    kind: 'query',
    input: windowSchema.extend({ path, labels }),
    run: (input, { signal }) =>
      withLabels(input, (cube, image) => {
        checkLabelImage(image, cube);
        const window = image.slice({ lines: input.lines, samples: input.samples });
        return window.physical().toArray({ dtype: 'float32', order: 'bip', signal });
      }),
  }),

  classStatistics: defineCommand({
    kind: 'query',
    input: z.object({ path, labels }),
    run: (input, task) => withLabels(input, (cube, image) => classStatistics(cube, image, task)),
  }),

  threshold: defineCommand({
    kind: 'job',
    input: z.object({
      path,
      limits: z
        .array(
          z.object({
            band: z.int().min(0),
            min: z.number().optional(),
            max: z.number().optional(),
          }),
        )
        .min(1)
        .max(8),
    }),
    title: () => 'Selecting pixels',
    run: (input, task) => withCube(input.path, (cube) => thresholdRegion(cube, input.limits, task)),
  }),

  grow: defineCommand({
    kind: 'job',
    input: z.object({
      path,
      line: z.int().min(0),
      sample: z.int().min(0),
      maxAngle: z.number().min(0).max(Math.PI),
    }),
    title: () => 'Growing a region',
    run: (input, task) => withCube(input.path, (cube) => growRegion(cube, input, task)),
  }),

  /** A label image as one mask a class, ready to edit. */
  importLabels: defineCommand({
    kind: 'job',
    input: z.object({ path, labels: path }),
    title: () => 'Reading labels',
    run: (input, task) =>
      withLabels(input, async (cube, image) => {
        checkLabelImage(image, cube);
        return [...(await masksOfLabels(image, task))].map(([label, shape]) => ({
          label,
          name: className(image.header, label),
          colour: image.header.classes?.[label]?.colour,
          shape,
        }));
      }),
  }),

  exportRegions: defineCommand({
    kind: 'job',
    input: z.object({
      path,
      labels,
      output: path,
      table: z.enum(['statistics', 'means', 'pixels']).optional(),
      overwrite: z.boolean().optional(),
    }),
    title: ({ output }) => `Writing ${basename(output)}`,
    async run({ output, table, overwrite, ...input }, task) {
      const labels = typeof input.labels === 'string' ? input.labels : undefined;
      const provenance = await makeProvenance('regions', {}, { cube: input.path, labels });
      await withLabels(input, (cube, image) =>
        exportRegions(cube, image.withHeader({ provenance }), output, {
          ...task,
          table,
          overwrite,
        }),
      );
      return { output };
    },
  }),
};

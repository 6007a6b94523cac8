import { z } from 'zod';
import type { TaskOptions } from '../../platform/task.js';
import { pathSchema as path } from '../../schema/path.js';
import { checkConfig, KINDS, readConfig, type SpectSystem } from '../../simulation/spect/config.js';
import { writeMatrix } from '../../simulation/spect/matrix-file.js';
import { defineCommand } from '../define.js';
import { submission } from '../slurm/index.js';
import { previews, settings } from './previews.js';

const matrix = z.object({
  /** The settings, or the path of their file. */
  config: z.union([path, settings]),
  kind: z.enum(KINDS).optional(),
  compatible: z.boolean().optional(),
  centred: z.boolean().optional(),
  shards: z.int().min(1).max(100_000).optional(),
  output: path,
  overwrite: z.boolean().optional(),
});

async function systemOf(
  { config, kind, compatible, centred }: z.output<typeof matrix>,
  task: TaskOptions,
): Promise<{ system: SpectSystem; configPath?: string }> {
  const options = { ...task, kind, compatible, centred };
  if (typeof config !== 'string') return checkConfig(config, options);
  return { ...(await readConfig(config, options)), configPath: config };
}

export const commands = {
  ...previews,

  simulate: defineCommand({
    kind: 'job',
    input: matrix,
    title: () => 'Computing the SPECT system matrix',
    async run(input, task) {
      const start = performance.now();
      const { system, configPath } = await systemOf(input, task);
      const written = await writeMatrix(system, input.output, { ...input, ...task, configPath });
      return { ...written, seconds: (performance.now() - start) / 1000 };
    },
  }),

  submit: defineCommand({
    kind: 'query',
    input: matrix.extend(submission.shape),
    async run(input, task) {
      const { system, configPath } = await systemOf(input, task);
      const { submitMatrix } = await import('../../cluster/plans.js');
      return submitMatrix(system, input.output, { ...input, configPath });
    },
  }),
};

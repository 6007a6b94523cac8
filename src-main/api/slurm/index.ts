import { z } from 'zod';
import { CampaignFolder } from '../../cluster/campaign.js';
import { runMerge, runTask } from '../../cluster/node-side.js';
import { cancelSlurm, slurmStatus, waitForSlurm } from '../../cluster/status.js';
import { resubmitSlurm } from '../../cluster/submit.js';
import { permit } from '../../platform/root.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';

const run = z.object({ output: path });
export const submission = run.extend({
  sbatch: z.array(z.string()).optional(),
  maxTasks: z.int().min(1).optional(),
});
const overwrite = z.boolean().optional();

export const commands = {
  submitBatch: defineCommand({
    kind: 'query',
    input: submission.extend({
      recipe: path,
      inputs: z.array(path).min(1),
      extension: z
        .string()
        .regex(/^\.?\w+$/)
        .optional(),
      reports: z.boolean().optional(),
      overwrite,
    }),
    async run({ recipe, inputs, output, ...options }, task) {
      const [{ submitBatch }, { readRecipe }] = await Promise.all([
        import('../../cluster/plans.js'),
        import('../../recipes/files.js'),
      ]);
      return submitBatch(await readRecipe(recipe, task), inputs, output, { ...options, ...task });
    },
  }),
  status: defineCommand({ kind: 'call', input: run, run: ({ output }) => slurmStatus(output) }),
  wait: defineCommand({
    kind: 'call',
    input: run,
    run: ({ output }, task) => waitForSlurm(output, task),
  }),
  cancel: defineCommand({
    kind: 'call',
    input: run,
    run: ({ output }, task) => cancelSlurm(output, task),
  }),
  resubmit: defineCommand({
    kind: 'call',
    input: submission,
    run: (input) => resubmitSlurm(input.output, input),
  }),

  /** On a node: one task of the array, or without `task` the merge. Says whether it succeeded. */
  work: defineCommand({
    kind: 'job',
    input: z.object({ folder: path, task: z.int().min(0).optional() }),
    run(input, context) {
      const folder = new CampaignFolder(permit(input.folder));
      return input.task === undefined
        ? runMerge(folder, context)
        : runTask(folder, input.task, context);
    },
  }),
};

import { SpectrabenchError } from '../platform/errors.js';
import type { OutputOptions } from '../platform/output.js';
import { planBatch, type PlanOptions } from '../recipes/batch/plan.js';
import type { Recipe } from '../recipes/recipe.js';
import { isRegistered } from '../recipes/registry.js';
import { activeSteps } from '../recipes/run.js';
import { permit } from '../platform/root.js';
import type { SpectSystem } from '../simulation/spect/config.js';
import { checkOutput, type WriteMatrixOptions } from '../simulation/spect/matrix-file.js';
import { planShards, shardFolderOf } from '../simulation/spect/shards.js';
import type { MatrixWork, RecipeWork } from './kinds.js';
import type { SlurmStatus } from './status.js';
import { type SlurmOptions, submitCampaign } from './submit.js';

/** `runBatch` as a job array, a file to a task. Returns once it is queued. */
export async function submitBatch(
  recipe: Pick<Recipe, 'steps'>,
  paths: readonly string[],
  folder: string,
  options: SlurmOptions & PlanOptions & OutputOptions = {},
): Promise<SlurmStatus> {
  if (activeSteps(recipe).length === 0)
    throw new SpectrabenchError('input', 'The recipe has no steps');
  const own = activeSteps(recipe).find(isRegistered);
  if (own) {
    const problem = `"${own.type}" is this program's own step, which Slurm's nodes would not know`;
    throw new SpectrabenchError('usage', `${problem}. Have your own jobs call runBatchUnit.`);
  }
  const work: RecipeWork = { recipe: { steps: recipe.steps }, overwrite: options.overwrite };
  return submitCampaign(
    folder,
    { kind: 'recipe', work, units: await planBatch(paths, folder, { ...options, recipe }) },
    options,
  );
}

/** `spect.writeMatrix` as a job array, a shard to a task. Returns once it is queued. */
export async function submitMatrix(
  system: SpectSystem,
  path: string,
  options: SlurmOptions & WriteMatrixOptions & { readonly shards?: number } = {},
): Promise<SlurmStatus> {
  const [output, { overwrite, configPath }] = [permit(path), options];
  const plan = planShards(system, shardFolderOf(output), options);
  await checkOutput(plan, output, options);
  const work: MatrixWork = {
    plan,
    output,
    options: { overwrite, configPath },
    submittedAtMs: Date.now(),
  };
  const units = Array.from({ length: plan.shards }, (_, shard) => shard);
  return submitCampaign(output, { kind: 'spect', work, units }, options);
}

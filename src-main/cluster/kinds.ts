import type { BatchUnit } from '../recipes/batch/plan.js';
import type { UnitOutcome } from '../recipes/batch/unit.js';
import type { Recipe } from '../recipes/recipe.js';
import type { TaskOptions } from '../platform/task.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { WriteMatrixOptions } from '../simulation/spect/matrix-file.js';
import type { ShardPlan } from '../simulation/spect/shards.js';
import type { Campaign, Outcome } from './campaign.js';

/** Work that splits into units. The same functions run it on one machine. */
export interface Kind<Work = never, Unit = never> {
  name(unit: Unit): string;
  /** Safe to repeat. */
  run(work: Work, unit: Unit, task: TaskOptions): Promise<Outcome>;
  /** Every unit has an outcome here, though it may be an error. */
  merge(work: Work, units: Unit[], outcomes: Outcome[], task: TaskOptions): Promise<object>;
}

export interface RecipeWork {
  readonly recipe: Pick<Recipe, 'steps'>;
  readonly overwrite?: boolean;
}

const recipe: Kind<RecipeWork, BatchUnit> = {
  name: ({ input }) => input,
  async run({ recipe, overwrite }, unit, task) {
    const { runBatchUnit } = await import('../recipes/batch/unit.js');
    const result = await runBatchUnit(recipe, unit, { ...task, overwrite });
    return { result, error: result.error };
  },
  async merge({ overwrite }, units, outcomes, task) {
    const { finishBatch } = await import('../recipes/batch/run-batch.js');
    const files = outcomes.map(
      ({ result, error }, at): UnitOutcome =>
        (result as UnitOutcome) ?? { ...units[at], status: 'failed', error, warnings: [] },
    );
    return finishBatch(files, { ...task, overwrite });
  },
};

export interface MatrixWork {
  readonly plan: ShardPlan;
  readonly output: string;
  readonly options: Pick<WriteMatrixOptions, 'overwrite' | 'configPath'>;
  readonly submittedAtMs: number;
}

const spect: Kind<MatrixWork, number> = {
  name: (shard) => `Shard ${shard}`,
  async run({ plan }, shard, task) {
    const { computeShard } = await import('../simulation/spect/shards.js');
    return { result: { wasThere: !(await computeShard(plan, shard, task)) } };
  },
  async merge({ plan, output, options, submittedAtMs }, _shards, outcomes, task) {
    const failed = outcomes.filter(({ error }) => error).length;
    if (failed > 0)
      throw new SpectrabenchError('missing', `${failed} of ${plan.shards} shards are missing`);
    const { completeMatrix } = await import('../simulation/spect/matrix-file.js');
    const written = await completeMatrix(plan, output, { ...options, ...task });
    const resumed = outcomes.filter(
      ({ result }) => (result as { wasThere: boolean }).wasThere,
    ).length;
    return { ...written, resumed, seconds: (Date.now() - submittedAtMs) / 1000 };
  },
};

export const KINDS: Record<Campaign['kind'], Kind> = { recipe, spect };

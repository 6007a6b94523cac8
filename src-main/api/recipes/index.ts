import { basename } from 'node:path';
import { z } from 'zod';
import { runBatch } from '../../recipes/batch/run-batch.js';
import { commandFor } from '../../recipes/command-line.js';
import { readRecipe, writeRecipe } from '../../recipes/files.js';
import { MAX_STEPS, recipeStepSchema } from '../../recipes/recipe.js';
import { describeSteps } from '../../recipes/registry.js';
import { writeRecipeReport } from '../../recipes/report-page.js';
import { evaluateSteps, exportResult, readReportedRun } from '../../recipes/results.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';
import { live } from './live.js';

export type { FieldDescription, LabelsValue, SpectraValue } from '../../recipes/fields.js';
export type { RecipeStep } from '../../recipes/recipe.js';
export type { StepReport } from '../../recipes/report.js';
export type { StepDescription } from '../../recipes/step.js';

const overwrite = z.boolean().optional();
const steps = z.array(recipeStepSchema).max(MAX_STEPS);

export const commands = {
  steps: defineCommand({ kind: 'call', input: z.object({}), run: describeSteps }),

  /** Each outcome's `path` opens in the viewer like any cube, unless it is a table. */
  evaluate: defineCommand({
    kind: 'query',
    input: z.object({ source: path, steps }),
    async run({ source, steps }, context) {
      const { outcomes, failure } = await evaluateSteps(source, steps, context);
      return {
        failure,
        outcomes: outcomes.map((outcome) => ({
          ...outcome,
          command: commandFor(source, steps.slice(0, outcome.index + 1), outcome.path),
        })),
      };
    },
  }),

  /** From a recipe file or an earlier output. */
  read: defineCommand({
    kind: 'query',
    input: z.object({ path }),
    run: ({ path }, context) => readRecipe(path, context),
  }),

  /** Writes the recipe of a result or an output, with its trained models. */
  save: defineCommand({
    kind: 'query',
    input: z.object({ result: path, output: path, overwrite }),
    run: async ({ result, output, overwrite }, context) =>
      writeRecipe(output, await readRecipe(result, context), { overwrite }),
  }),

  /** Writes the reports of results, which are those of a recipe's steps in order, as HTML. */
  saveReport: defineCommand({
    kind: 'query',
    input: z.object({ results: z.array(path).min(1).max(MAX_STEPS), output: path, overwrite }),
    run: async ({ results, output, overwrite }) =>
      writeRecipeReport(output, await readReportedRun(results), { overwrite }),
  }),

  /** Computes all of a result into a file. */
  export: defineCommand({
    kind: 'job',
    input: z.object({ result: path, output: path, overwrite }),
    title: ({ output }) => `Writing ${basename(output)}`,
    run: ({ result, output, overwrite }, context) =>
      exportResult(result, output, { ...context, overwrite }),
  }),

  live,

  run: defineCommand({
    kind: 'job',
    input: z.object({
      recipe: path,
      inputs: z.array(path).min(1),
      folder: path,
      extension: z
        .string()
        .regex(/^\.?\w+$/)
        .optional(),
      jobs: z.int().min(1).max(1024).optional(),
      reports: z.boolean().optional(),
      overwrite,
    }),
    title: () => 'Running the recipe',
    run: async ({ recipe, inputs, folder, ...options }, context) =>
      runBatch(await readRecipe(recipe, context), inputs, folder, { ...context, ...options }),
  }),
};

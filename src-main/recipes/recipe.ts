import { z } from 'zod';
import { validate } from '../platform/validate.js';
import { formatVersionOf, refuseNewer } from '../platform/versions.js';

export const RECIPE_VERSION = 1;
export const MAX_STEPS = 100;

export const recipeStepSchema = z.strictObject({
  type: z.string().max(100),
  parameters: z.record(z.string(), z.unknown()).optional(),
  /** Stays in the list and does nothing. */
  disabled: z.boolean().optional(),
  /** Store the fit to this scene, and apply it to other cubes instead of fitting each. */
  keepFit: z.boolean().optional(),
  /** When it is there, the step uses it and fits nothing. */
  model: z.record(z.string(), z.unknown()).optional(),
});
export type RecipeStep = z.output<typeof recipeStepSchema>;

const recipeSchema = z.object({
  format: z.literal('spectrabench-recipe').default('spectrabench-recipe'),
  formatVersion: z.literal(RECIPE_VERSION).default(RECIPE_VERSION),
  steps: z.array(recipeStepSchema).max(MAX_STEPS),
});
/** JSON throughout. */
export type Recipe = z.output<typeof recipeSchema>;

export const recipeOf = (steps: readonly RecipeStep[]): Recipe => ({
  format: 'spectrabench-recipe',
  formatVersion: RECIPE_VERSION,
  steps: [...steps],
});

export function parseRecipe(json: unknown, subject = 'The recipe'): Recipe {
  refuseNewer(subject, formatVersionOf(json), RECIPE_VERSION);
  return validate(recipeSchema, json, subject);
}

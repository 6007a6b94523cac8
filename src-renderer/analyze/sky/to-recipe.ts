import { useSession } from '../session.js';
import { useRecipe } from '../steps/store.js';

/** Puts a step in the recipe, in place of an earlier one of its type, and shows the recipe. */
export function putInRecipe(type: string, parameters: Record<string, unknown>): void {
  const recipe = useRecipe();
  if (!recipe.steps.some((step) => step.type === type)) recipe.add(type);
  const index = recipe.steps.findIndex((step) => step.type === type);
  recipe.change(index, { parameters });
  recipe.selected = index;
  useSession().panel = 'recipe';
}

import type {
  FieldDescription,
  RecipeStep,
  StepDescription,
} from '../../../src-main/api/recipes/index.js';
import { applies } from '../../../src-main/schema/field-description.js';
import type { ResultOf } from '../../api/index.js';

export type { FieldDescription, RecipeStep, StepDescription };
export type Evaluation = ResultOf<'recipes.evaluate'>;
export type Outcome = Evaluation['outcomes'][number];

/** In the window, a labels or spectra setting that is left out stands for the drawn regions. */
const drawnKeys = ({ fields }: StepDescription): string[] =>
  Object.keys(fields).filter((key) => ['labels', 'spectra'].includes(fields[key].kind));

export const usesDrawn = (step: RecipeStep, about: StepDescription): boolean =>
  drawnKeys(about).some((key) => step.parameters?.[key] === undefined);

export function withRegions(step: RecipeStep, about: StepDescription, regions: object): RecipeStep {
  const parameters = { ...step.parameters };
  for (const key of drawnKeys(about)) {
    parameters[key] ??= about.fields[key].kind === 'labels' ? regions : { meansOf: regions };
  }
  return { ...step, parameters };
}

/** The step as it is before any fit. Regions that came with its model belong to another cube. */
export function unfitted({ model, ...step }: RecipeStep, about?: StepDescription): RecipeStep {
  if (!model) return step;
  const kept = Object.entries(step.parameters ?? {}).filter(
    ([key, value]) => about?.fields[key]?.kind !== 'labels' || typeof value === 'string',
  );
  return { ...step, parameters: Object.fromEntries(kept) };
}

export function isFieldShown(
  field: FieldDescription,
  step: RecipeStep,
  about: StepDescription,
): boolean {
  return applies(field, (key) => step.parameters?.[key] ?? about.fields[key].initial);
}

/** What a step still lacks, in words, before it is worth sending to the engine. */
export function lacking(
  step: RecipeStep,
  about: StepDescription,
  hasRegions: boolean,
): string | undefined {
  if (usesDrawn(step, about) && !hasRegions)
    return 'Draw regions on the picture, or choose a file.';
  const empty = Object.entries(about.fields).find(([key, { kind, required, initial }]) => {
    const value = step.parameters?.[key];
    const mayBeDrawn = kind === 'labels' || kind === 'spectra';
    return value === '' || (required && !mayBeDrawn && (value ?? initial) === undefined);
  });
  return empty && `Fill in “${empty[1].label}”.`;
}

/** A field that names an earlier result, as a list of those that the steps `before` it give. */
export function earlierChoices(
  { label, hint, placeholder }: FieldDescription,
  before: readonly RecipeStep[],
  titleOf: (step: RecipeStep) => string,
): FieldDescription {
  const choices: Record<string, string> = { input: 'The input as it is' };
  const active = before.filter(({ disabled }) => !disabled);
  for (const step of active) {
    const alike = active.filter(({ type }) => type === step.type);
    const name = alike.length > 1 ? `${step.type}#${alike.indexOf(step) + 1}` : step.type;
    choices[name] = `${before.indexOf(step) + 1}. ${titleOf(step)}`;
  }
  return { kind: 'choice', label, hint, placeholder, choices };
}

import { z } from 'zod';
import { foldName } from '../formats/text/index.js';
import { isRecord, respell } from '../formats/text/respell.js';
import { SpectrabenchError } from '../platform/errors.js';
import { validate } from '../platform/validate.js';
import { descriptionsOf, group } from '../schema/field.js';
import type { RecipeStep } from './recipe.js';
import type { StepDefinition, StepDescription } from './step.js';
import { ATMOSPHERE_STEPS } from './steps/atmosphere.js';
import { CORRECTION_STEPS } from './steps/correction.js';
import { LEARNING_STEPS } from './steps/learning.js';
import { METHOD_STEPS } from './steps/methods.js';
import { SELECTION_STEPS } from './steps/selection.js';
import { SPECTRAL_STEPS } from './steps/spectral.js';
import { TABLE_STEPS } from './steps/tables.js';

/** Listed here, a step has its form in the window and runs in batches and on the command line. */
const STEPS: readonly StepDefinition[] = [
  ...CORRECTION_STEPS,
  ...ATMOSPHERE_STEPS,
  ...SELECTION_STEPS,
  ...SPECTRAL_STEPS,
  ...METHOD_STEPS,
  ...LEARNING_STEPS,
  ...TABLE_STEPS,
];
/** A program's own. They are functions, so only the thread that registered them has them. */
const registered = new Set<StepDefinition>();
const allSteps = (): StepDefinition[] => [...STEPS, ...registered];

/**
 * Adds a program's own step to this thread's recipes. Gives a function that removes it again.
 *
 * @example
 * registerStep(scale);
 * await runBatch({ steps: [{ type: 'scale', parameters: { by: 100 } }] }, ['scans'], 'percent');
 */
export function registerStep(step: StepDefinition): () => void {
  if (!/^[a-z][a-z\d-]{0,99}$/.test(step.type ?? '') || step.type === 'input') {
    const rule = 'small letters, digits and hyphens, and is not "input"';
    throw new SpectrabenchError('usage', `A step's type is ${rule}; this one is "${step.type}"`);
  }
  if (typeof step.apply !== 'function' || !isRecord(step.fields))
    throw new SpectrabenchError('usage', `The step "${step.type}" needs fields and apply`);
  const rival = allSteps().find(({ type }) => foldName(type) === foldName(step.type));
  if (rival) throw new SpectrabenchError('usage', `There is already a step "${rival.type}"`);
  registered.add(step);
  return () => void registered.delete(step);
}

/** Whether another thread or process would not know this step. */
export const isRegistered = ({ type }: RecipeStep): boolean => registered.has(findStep(type));

export function findStep(type: string): StepDefinition {
  const found = allSteps().find((step) => foldName(step.type) === foldName(type));
  if (found) return found;
  const known = allSteps()
    .map((step) => step.type)
    .join(', ');
  throw new SpectrabenchError('input', `There is no step "${type}". The steps are ${known}.`);
}

export const describeSteps = (): StepDescription[] =>
  allSteps().map((step) => ({
    type: step.type,
    title: step.title,
    group: step.group,
    summary: step.summary,
    fields: descriptionsOf(step.fields),
    fitsFrom: step.fit?.from,
    takes: step.takes,
    gives: step.gives,
    earlier: Object.keys(step.fields).filter((key) => 'isEarlier' in step.fields[key]),
  }));

/** The limits of a number whose field states none. */
const sensibleNumbers = z.record(
  z.string(),
  z.number().min(-Number.MAX_SAFE_INTEGER).max(Number.MAX_SAFE_INTEGER),
);

/** The settings with their defaults filled in. A misspelt one is refused, not passed over. */
export function checkParameters(
  step: StepDefinition,
  parameters: Readonly<Record<string, unknown>> = {},
): Record<string, unknown> {
  const unknown = Object.keys(parameters).find((key) => !Object.hasOwn(step.fields, key));
  if (unknown !== undefined) {
    const known = Object.keys(step.fields).join(', ') || 'none';
    throw new SpectrabenchError(
      'input',
      `${step.title} has no setting "${unknown}"; it has ${known}`,
    );
  }
  const values = validate(group(step.fields).schema, parameters, step.title);
  const numbers = Object.entries(values).filter(([, value]) => typeof value === 'number');
  validate(sensibleNumbers, Object.fromEntries(numbers), step.title);
  return values;
}

/** A step as a person typed it, in our spelling. What is not known is left for the checks to name. */
export function respellStep({ parameters, ...step }: RecipeStep): RecipeStep {
  const { type, fields } = findStep(step.type);
  const settings = Object.entries(parameters ?? {}).map(([given, value]): [string, unknown] => {
    const key = Object.keys(fields).find((known) => foldName(known) === foldName(given));
    if (key === undefined || (key !== given && Object.hasOwn(parameters ?? {}, key))) {
      return [given, value];
    }
    return [key, isRecord(value) ? value : respell(value, fields[key].schema, () => undefined)];
  });
  return { ...step, type, ...(parameters && { parameters: Object.fromEntries(settings) }) };
}

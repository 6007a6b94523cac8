import { meanSpectra } from '../analysis/learning/train.js';
import { labelCube } from '../analysis/regions/labels.js';
import type { Cube } from '../cube/index.js';
import { openCube } from '../formats/index.js';
import { physicalSpectra, readSpectra, type SpectraSet } from '../formats/spectra/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import { subtask, type TaskOptions } from '../platform/task.js';
import { validate } from '../platform/validate.js';
import type { Report } from '../schema/report.js';
import { type LabelsValue, type ListedSpectra, MAX_SPECTRA, type SpectraValue } from './fields.js';
import { pack, unpack } from './packing.js';
import { parseRecipe, type Recipe, recipeOf, type RecipeStep } from './recipe.js';
import { checkParameters, findStep } from './registry.js';
import { asStepReport, type StepReport } from './report.js';
import type { StepContext, StepDefinition } from './step.js';

export interface RecipeOptions extends TaskOptions {
  /** The file that the cube came from, for steps that look beside it. */
  readonly sourcePath?: string;
}

export interface RecipeResult {
  /** Lazy: steps have been fitted, and values are computed as they are read. */
  readonly cube: Cube;
  /** One for each step that is not disabled. */
  readonly reports: readonly StepReport[];
  /** With spectra and trained models inside, so that it needs no other file. */
  readonly recipe: Recipe;
  /** The dark and white files that steps read. */
  readonly references: readonly string[];
}

const keysOfKind = ({ fields }: StepDefinition, ...kinds: string[]): string[] =>
  Object.keys(fields).filter((key) => kinds.includes(fields[key].description.kind));

/** Gives the step with each path that it names replaced. */
export function mapPaths(step: RecipeStep, change: (path: string) => string): RecipeStep {
  const parameters = { ...step.parameters };
  for (const key of keysOfKind(findStep(step.type), 'file', 'labels', 'spectra')) {
    const value = parameters[key];
    const labels = (value as { meansOf?: unknown } | null | undefined)?.meansOf;
    if (typeof value === 'string') parameters[key] = change(value);
    else if (typeof labels === 'string') parameters[key] = { meansOf: change(labels) };
  }
  return { ...step, parameters };
}

/** The files that a step names and will read. One with a model reads none. */
export function filesOf(step: RecipeStep): string[] {
  const paths: string[] = [];
  if (!step.model) mapPaths(step, (path) => (paths.push(path), path));
  return paths;
}

/**
 * Drops the fits that each cube should have afresh. Those before a trained model or reference
 * spectra stay, since these mean something only in the space that those fits made.
 */
export function portable(fitted: readonly RecipeStep[]): Recipe {
  const definitions = fitted.map(({ type }) => findStep(type));
  const lastAnchor = definitions.findLastIndex(
    (definition, index) =>
      !fitted[index].disabled &&
      (definition.fit?.from === 'labels' ||
        fitted[index].keepFit ||
        keysOfKind(definition, 'spectra').length > 0),
  );
  return recipeOf(
    fitted.map(({ model, ...step }, index) => {
      const kept = step.keepFit || index < lastAnchor || definitions[index].fit?.from !== 'scene';
      return kept && model ? { ...step, model } : step;
    }),
  );
}

/** A recipe being applied, a step at a time. */
export class RecipeRun {
  cube: Cube;
  /** So far, each with its defaults, its spectra and its model. */
  readonly steps: RecipeStep[] = [];
  /** Some were found by a step, and are in no setting. */
  readonly framesRead = new Set<string>();
  readonly #source: Cube;
  readonly #sourcePath: string | undefined;
  readonly #regrids: ((image: Cube) => Cube)[] = [];

  constructor(source: Cube, sourcePath?: string) {
    this.cube = this.#source = source;
    this.#sourcePath = sourcePath;
  }

  async add(step: RecipeStep, task: TaskOptions = {}): Promise<StepReport> {
    const definition = findStep(step.type);
    const values = checkParameters(definition, step.parameters);
    const opened: Cube[] = [];
    const context: StepContext = {
      signal: task.signal,
      onProgress: task.onProgress,
      onWarning: task.onWarning,
      sourcePath: this.#sourcePath,
      image: (value) => this.#image(value, opened, task),
      frames: async (path) => {
        const frames = await openCube(path, { ...task, planeAs: 'frame' });
        opened.push(frames);
        this.framesRead.add(path);
        return frames;
      },
      spectra: (value) => this.#spectra(value, context),
    };
    try {
      for (const key of keysOfKind(definition, 'spectra')) {
        values[key] = await listed(values[key] as SpectraValue, context);
      }
      const { model, report } = await this.#fit(definition, step, values, context);
      const explanation = definition.explain?.(this.cube.header, values);
      this.cube = await definition.apply(this.cube, values, model, context);
      if (definition.regrid)
        this.#regrids.push((image) => definition.regrid?.(image, values) ?? image);
      this.steps.push({
        type: step.type,
        parameters: pack(values) as RecipeStep['parameters'],
        ...((step.keepFit || (step.model && definition.fit?.from === 'scene')) && {
          keepFit: true,
        }),
        ...(definition.fit && { model: step.model ?? (pack(model) as RecipeStep['model']) }),
      });
      return asStepReport({ title: definition.title, ...(report ?? explanation) });
    } finally {
      await Promise.all(opened.map((cube) => cube.close()));
    }
  }

  /** Moves an image on the source's grid to that of the result so far. */
  regrid(image: Cube): Cube {
    return this.#regrids.reduce((moved, regrid) => regrid(moved), image);
  }

  async #fit(
    { fit, title }: StepDefinition,
    step: RecipeStep,
    values: Record<string, unknown>,
    context: StepContext,
  ): Promise<{ model?: unknown; report?: Report }> {
    if (!fit) return {};
    if (step.model)
      return { model: validate(fit.schema, unpack(step.model), `The model of ${title}`) };
    if (this.cube.lines === Infinity && fit.from !== 'file') {
      throw new SpectrabenchError(
        'input',
        `${title} cannot be fitted on lines that never end. Fit it on a scan with "Keep this fit" on, and save the recipe again.`,
      );
    }
    return fit.run(this.cube, values, context);
  }

  async #image(value: LabelsValue, opened: Cube[], task: TaskOptions): Promise<Cube> {
    const isFile = typeof value === 'string';
    const image = isFile
      ? await openCube(value, { ...task, paletteAs: 'labels' })
      : labelCube(value, this.#source.header);
    opened.push(image);
    const onSource = image.lines === this.#source.lines && image.samples === this.#source.samples;
    return onSource ? this.regrid(image) : image;
  }

  async #spectra(value: SpectraValue, context: StepContext): Promise<SpectraSet> {
    if (typeof value === 'string') return physicalSpectra(await readSpectra(value, context));
    if ('meansOf' in value)
      return meanSpectra(this.cube, await context.image(value.meansOf), context);
    const values = value.values.map((spectrum) => Float64Array.from(spectrum, (v) => v ?? NaN));
    return { ...value, values };
  }
}

async function listed(value: SpectraValue, context: StepContext): Promise<ListedSpectra> {
  if (typeof value === 'object' && 'names' in value) return value;
  const from = typeof value === 'string' ? value : 'class means';
  const { names, values, wavelengthsNm, fwhmNm } = await context.spectra(value);
  if (names.length > MAX_SPECTRA) {
    const problem = `${from} holds ${names.length} spectra; a step takes at most ${MAX_SPECTRA}`;
    throw new SpectrabenchError('limit', problem);
  }
  return {
    names: [...names],
    values: values.map((spectrum) => Array.from(spectrum, (v) => (Number.isFinite(v) ? v : null))),
    wavelengthsNm: wavelengthsNm && [...wavelengthsNm],
    fwhmNm: fwhmNm && [...fwhmNm],
    from,
  };
}

/** The steps that will run, after refusing any whose name or settings are wrong. */
export function activeSteps(recipe: Pick<Recipe, 'steps'>): RecipeStep[] {
  const steps = parseRecipe(recipe).steps.filter(({ disabled }) => !disabled);
  for (const { type, parameters } of steps) checkParameters(findStep(type), parameters);
  return steps;
}

/** Fits each step that has no model, in order, and describes the result. */
export async function applyRecipe(
  cube: Cube,
  recipe: Pick<Recipe, 'steps'>,
  options: RecipeOptions = {},
): Promise<RecipeResult> {
  const steps = activeSteps(recipe);
  const run = new RecipeRun(cube, options.sourcePath);
  const reports: StepReport[] = [];
  for (const [index, step] of steps.entries()) {
    const { title } = findStep(step.type);
    const part = subtask(options, index / steps.length, (index + 1) / steps.length, title);
    reports.push(await run.add(step, part));
  }
  return { cube: run.cube, reports, recipe: portable(run.steps), references: [...run.framesRead] };
}

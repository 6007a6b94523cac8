import { meanSpectra } from '../analysis/learning/train.js';
import { labelCube } from '../analysis/regions/labels.js';
import { loneScan } from '../analysis/learning/scans.js';
import { Cube } from '../cube/index.js';
import { openCube } from '../formats/index.js';
import { physicalSpectra, readSpectra, type SpectraSet } from '../formats/spectra/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import { subtask, type TaskOptions } from '../platform/task.js';
import { validate } from '../platform/validate.js';
import type { Report } from '../schema/report.js';
import { Table } from '../table/index.js';
import { EarlierResults } from './earlier.js';
import { type LabelsValue, type ListedSpectra, MAX_SPECTRA, type SpectraValue } from './fields.js';
import { pack, unpack } from './packing.js';
import { parseRecipe, type Recipe, recipeOf, type RecipeStep } from './recipe.js';
import { checkParameters, findStep } from './registry.js';
import { asStepReport, type StepReport } from './report.js';
import { filesOfScans, isScanSetPath, readScanSet } from './scan-set.js';
import type { StepContext, StepDefinition, StepResult } from './step.js';
import { trainingScans } from './training-scans.js';

export interface RecipeOptions extends TaskOptions {
  /** The file that the cube came from, for steps that look beside it. */
  readonly sourcePath?: string;
}

export interface RecipeResult {
  /** Lazy: steps have been fitted, and values are computed as they are read. */
  readonly cube: Cube;
  /** If the input or a step gave one. `cube` then has a line a row, and closing it closes no file. */
  readonly table?: Table;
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

/** The files that a step will read, with those of a set of scans. One with a model reads none. */
export async function filesOf(step: RecipeStep): Promise<string[]> {
  const paths: string[] = [];
  if (!step.model) mapPaths(step, (path) => (paths.push(path), path));
  const labels = keysOfKind(findStep(step.type), 'labels').map((key) => step.parameters?.[key]);
  for (const set of step.model ? [] : labels.filter(isScanSetPath))
    paths.push(...filesOfScans(await readScanSet(set)));
  return paths;
}

export const givesTable = (steps: readonly RecipeStep[]): boolean =>
  steps.some(({ type }) => findStep(type).gives === 'table');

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

/** A table as the steps after it see it: its spectra, or else its numbers. */
function cubeOf(table: Table): Cube {
  if (table.spectra) return table.toCube();
  const numbers = table.columns.filter((column) => column.type === 'number');
  const values = Float64Array.from(numbers.flatMap((column) => [...column.values]));
  const bandNames = numbers.map(({ name }) => name);
  return Cube.fromArray(values, {
    lines: table.rows,
    samples: 1,
    bands: numbers.length,
    bandNames,
    order: 'bsq',
  });
}

/** A recipe being applied, a step at a time. */
export class RecipeRun {
  cube: Cube;
  /** The result so far, once it is a table. */
  table?: Table;
  /** So far, each with its defaults, its spectra and its model. */
  readonly steps: RecipeStep[] = [];
  /** Some were found by a step, and are in no setting. */
  framesRead = new Set<string>();
  readonly #source: Cube;
  readonly #sourcePath: string | undefined;
  readonly #earlier: EarlierResults;
  /** The last table that was given whole. Spectral steps keep its columns and replace its spectra. */
  #given?: Table;

  constructor(source: Cube | Table, sourcePath?: string) {
    if (source instanceof Table) this.table = this.#given = source;
    this.cube = this.#source = source instanceof Table ? cubeOf(source) : source;
    this.#sourcePath = sourcePath;
    this.#earlier = new EarlierResults(this.cube);
  }

  /** A run on another scan, whose references count as this one's. */
  another(source: Cube, sourcePath: string): RecipeRun {
    return Object.assign(new RecipeRun(source, sourcePath), { framesRead: this.framesRead });
  }

  /** Closes the source. */
  close(): Promise<void> {
    return this.#source.close();
  }

  async add(step: RecipeStep, task: TaskOptions = {}): Promise<StepReport> {
    const definition = findStep(step.type);
    const values = checkParameters(definition, step.parameters);
    this.#checkInput(definition);
    const opened: Cube[] = [];
    const context: StepContext = {
      signal: task.signal,
      onProgress: task.onProgress,
      onWarning: task.onWarning,
      sourcePath: this.#sourcePath,
      table: this.table,
      image: async (value) => {
        opened.push(await this.openImage(value, task));
        return opened[opened.length - 1];
      },
      scans: async (value) =>
        isScanSetPath(value)
          ? trainingScans(value, this, task)
          : loneScan(this.cube, await context.image(value)),
      earlier: (name) => this.#earlier.find(name),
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
      const result = await definition.apply(this.cube, values, model, context);
      await this.#take(result, definition, task);
      this.#earlier.add(definition, values, this.cube);
      this.steps.push({
        type: step.type,
        parameters: pack(values) as RecipeStep['parameters'],
        ...((step.keepFit || (step.model && definition.fit?.from === 'scene')) && {
          keepFit: true,
        }),
        ...(definition.fit && { model: step.model ?? (pack(model) as RecipeStep['model']) }),
      });
      return asStepReport({
        title: definition.title,
        ...(report ?? explanation),
        ...('report' in result && result.report),
      });
    } finally {
      await Promise.all(opened.map((cube) => cube.close()));
    }
  }

  /** Moves an image on the source's grid to that of the result so far. */
  regrid(image: Cube): Cube {
    return this.#earlier.regrid(image);
  }

  #checkInput({ title, takes, spatial }: StepDefinition): void {
    if (takes === 'table' && !this.table)
      throw new SpectrabenchError(
        'input',
        `${title} needs a table. Put a step such as "measure" before it.`,
      );
    if (!this.#given || takes === 'table') return;
    if (spatial)
      throw new SpectrabenchError(
        'input',
        `${title} needs a picture: a table's rows are not neighbours`,
      );
    this.#given.requireSpectra();
  }

  async #take(
    result: StepResult,
    { title, gives }: StepDefinition,
    task: TaskOptions,
  ): Promise<void> {
    const made = 'table' in result ? result.table : result;
    if (made instanceof Table !== (gives === 'table')) {
      const rule = "a step has gives: 'table' if it gives a Table, and only then";
      throw new SpectrabenchError('usage', `${title} is not as it is described: ${rule}`);
    }
    if (made instanceof Table) {
      this.table = this.#given = made;
      this.cube = cubeOf(made);
      return;
    }
    if (this.#given && made.lines !== this.#given.rows)
      throw new SpectrabenchError(
        'input',
        `On a table, ${title} may change the bands but not the rows`,
      );
    this.table = await this.#given?.withCube(made, task);
    this.cube = made;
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

  /** A label image on the grid of the result so far, for the caller to close. */
  async openImage(value: LabelsValue, task: TaskOptions): Promise<Cube> {
    const isFile = typeof value === 'string';
    const image = isFile
      ? await openCube(value, { ...task, paletteAs: 'labels' })
      : labelCube(value, this.#source.header);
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
  input: Cube | Table,
  recipe: Pick<Recipe, 'steps'>,
  options: RecipeOptions = {},
): Promise<RecipeResult> {
  const steps = activeSteps(recipe);
  const run = new RecipeRun(input, options.sourcePath);
  const reports: StepReport[] = [];
  for (const [index, step] of steps.entries()) {
    const { title } = findStep(step.type);
    const part = subtask(options, index / steps.length, (index + 1) / steps.length, title);
    reports.push(await run.add(step, part));
  }
  const { cube, table } = run;
  return {
    cube,
    ...(table && { table }),
    reports,
    recipe: portable(run.steps),
    references: [...run.framesRead],
  };
}

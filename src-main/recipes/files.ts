import { dirname, extname, resolve } from 'node:path';
import type { Provenance } from '../cube/header.js';
import {
  checkOutput,
  makeProvenance,
  openCube,
  readTable,
  writeCube,
  writeTable,
} from '../formats/index.js';
import { checkTableOutput, isTableName, tableProvenance } from '../formats/table/files.js';
import { readJsonOrYaml } from '../formats/text/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import { watchInputs } from '../platform/inputs.js';
import { type OutputOptions, writeWholeFile } from '../platform/output.js';
import { permit } from '../platform/root.js';
import { subtask, type TaskOptions } from '../platform/task.js';
import { Table } from '../table/index.js';
import { respellStep } from './registry.js';
import { recipeIn } from './provenance.js';
import { parseRecipe, type Recipe, recipeOf } from './recipe.js';
import type { StepReport } from './report.js';
import { isResultPath, MAX_RECIPE_BYTES, readResult } from './results.js';
import { activeSteps, applyRecipe, filesOf, givesTable, mapPaths, portable } from './run.js';

const TEXT_EXTENSIONS = ['.json', '.yaml', '.yml', '.recipe', '.txt'];

/** Reads a recipe file, in which paths are relative to it, or the recipe stored in an output. */
export async function readRecipe(path: string, task: TaskOptions = {}): Promise<Recipe> {
  if (isResultPath(path)) return portable((await readResult(path)).steps);
  if (TEXT_EXTENSIONS.includes(extname(path).toLowerCase())) {
    const json = await readJsonOrYaml(path, {
      onWarning: task.onWarning,
      maxBytes: MAX_RECIPE_BYTES,
    });
    const beside = (named: string): string => resolve(dirname(permit(path)), named);
    return recipeOf(
      parseRecipe(json, path).steps.map((step) => mapPaths(respellStep(step), beside)),
    );
  }
  return recipeIn(await provenanceOf(path, task), path);
}

/** How an output was made, be it a cube or a table. */
export async function provenanceOf(
  path: string,
  { signal }: TaskOptions = {},
): Promise<Provenance | undefined> {
  if (isTableName(path)) return tableProvenance(path);
  const cube = await openCube(path, { signal });
  await cube.close();
  return cube.header.provenance;
}

/** Indented, but with each list of numbers on one line. */
const recipeText = (recipe: Recipe): string =>
  JSON.stringify(recipe, null, 2).replace(/\[\n[-+\d.,enul \n]*\]/g, (list) =>
    list.replace(/\s/g, ''),
  );

export async function writeRecipe(
  path: string,
  recipe: Pick<Recipe, 'steps'>,
  options: OutputOptions = {},
): Promise<void> {
  checkRecipeName(path);
  await writeWholeFile(path, `${recipeText(parseRecipe(recipe))}\n`, options);
}

export function checkRecipeName(path: string): void {
  if (TEXT_EXTENSIONS.includes(extname(path).toLowerCase())) return;
  throw new SpectrabenchError('input', `A recipe's name ends in .json, which ${path} does not`);
}

export interface FileRun {
  readonly lines: number;
  readonly samples: number;
  readonly bands: number;
  /** If that is what was written. `lines` is then its rows. */
  readonly table?: Table;
  readonly reports: readonly StepReport[];
  /** As stored in the output. */
  readonly recipe: Recipe;
}

export interface FileRunOptions extends TaskOptions, OutputOptions {
  /** Stored beside the recipe in the output, for a batch to know its own work again. */
  readonly stamp?: string;
}

/** Applies a recipe to one cube or table, and writes the result with the recipe inside. */
export const runRecipe = (
  recipe: Pick<Recipe, 'steps'>,
  input: string,
  output: string,
  options: FileRunOptions = {},
): Promise<FileRun> => watchInputs('warn', options, () => run(recipe, input, output, options));

async function run(
  recipe: Pick<Recipe, 'steps'>,
  input: string,
  output: string,
  options: FileRunOptions,
): Promise<FileRun> {
  const { overwrite, stamp } = options;
  const steps = activeSteps(recipe).map((step) => mapPaths(step, permit));
  if (steps.length === 0) throw new SpectrabenchError('input', 'The recipe has no steps');
  const isTable = isTableName(input);
  await (isTable || givesTable(steps) ? checkTableOutput : checkOutput)(output, { overwrite });
  const reading = { signal: options.signal, onWarning: options.onWarning };
  const source = await (isTable ? readTable : openCube)(input, reading);
  try {
    const fitting = { ...subtask(options, 0, 0.5), sourcePath: input };
    const { cube, table, reports, references, ...made } = await applyRecipe(
      source,
      { steps },
      fitting,
    );
    const files = [...new Set([...(await Promise.all(steps.map(filesOf))).flat(), ...references])];
    const inputs = Object.fromEntries(files.map((file, index) => [`file ${index + 1}`, file]));
    const provenance = await makeProvenance(
      'recipe',
      { ...made, ...(stamp && { stamp }) },
      { [isTable ? 'table' : 'cube']: input, ...inputs },
    );
    const writing = { ...subtask(options, 0.5, 1, 'Writing'), overwrite, provenance };
    await (table ? writeTable(table, output, writing) : writeCube(cube, output, writing));
    return { ...cube.shape, ...(table && { table }), reports, ...made };
  } finally {
    if (!(source instanceof Table)) await source.close();
  }
}

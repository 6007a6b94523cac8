// A result file is how the window shows a step's output without computing all of it: the source's
// path and the fitted steps. Its name is a hash of what made it, so undo finds it again at once.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import type { Provenance } from '../cube/header.js';
import type { Cube } from '../cube/index.js';
import { makeProvenance, openCube, writeCube, writeTable } from '../formats/index.js';
import { identifyInput } from '../formats/provenance.js';
import { splitVariable } from '../formats/open.js';
import { type ErrorReport, reportError, SpectrabenchError } from '../platform/errors.js';
import { listFolder, readBytes, removePath, statPath } from '../platform/files.js';
import { type OutputOptions, writeOwnFile } from '../platform/output.js';
import { VERSION } from '../platform/package.js';
import { statePath } from '../platform/state.js';
import { subtask, type TaskOptions, throwIfCancelled } from '../platform/task.js';
import { validate } from '../platform/validate.js';
import { formatVersionOf, refuseNewer } from '../platform/versions.js';
import type { Report } from '../schema/report.js';
import { pack, unpack } from './packing.js';
import { RECIPE_VERSION, type RecipeStep, recipeStepSchema } from './recipe.js';
import { asStepReport, type StepReport } from './report.js';
import type { ReportedRun } from './report-page.js';
import { filesOf, portable, RecipeRun } from './run.js';
import { tableReport } from './table-report.js';

export const RESULT_EXTENSION = '.sbresult';
export const MAX_RECIPE_BYTES = 2 ** 27;
const MAX_CACHED_RESULTS = 500;
const MAX_CACHE_BYTES = 2 ** 29;

const resultSchema = z.object({
  format: z.literal('spectrabench-result'),
  formatVersion: z.literal(RECIPE_VERSION),
  source: z.string(),
  /** Every model is here. */
  steps: z.array(recipeStepSchema).min(1),
  report: z.record(z.string(), z.unknown()),
  warnings: z.array(z.string()),
});
type ResultFile = z.output<typeof resultSchema>;

export const isResultPath = (path: string): boolean => path.endsWith(RESULT_EXTENSION);

export async function readResult(path: string): Promise<ResultFile> {
  const text = (await readBytes(path, MAX_RECIPE_BYTES)).toString();
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw new SpectrabenchError('format', `${path} is damaged`, { cause });
  }
  refuseNewer(path, formatVersionOf(json), RECIPE_VERSION);
  return validate(resultSchema, json, path);
}

/** A result holds every step up to its own, but only its own report. */
export async function readReportedRun(paths: readonly string[]): Promise<ReportedRun> {
  const results = await Promise.all(paths.map(readResult));
  return {
    input: results[0].source,
    recipe: { steps: results.map(({ steps }) => steps[steps.length - 1]) },
    reports: results.map((result) => {
      const report = asStepReport(unpack(result.report) as StepReport);
      return { ...report, warnings: [...(report.warnings ?? []), ...result.warnings] };
    }),
  };
}

/** The result's steps, applied again. The caller closes the run. */
async function replay(
  path: string,
  { signal }: TaskOptions,
): Promise<{ run: RecipeRun; provenance: Provenance }> {
  const { source, steps } = await readResult(path);
  const run = new RecipeRun(await openCube(source, { signal }), source);
  try {
    for (const step of steps) await run.add(step, { signal });
    const recipe = portable(steps);
    return { run, provenance: await makeProvenance('recipe', { recipe }, { cube: source }) };
  } catch (error) {
    await run.close();
    throw error;
  }
}

/** As `openCube`, which it is for any other file. */
export async function openResult(path: string, task: TaskOptions = {}): Promise<Cube> {
  if (!isResultPath(path)) return openCube(path, task);
  const { run, provenance } = await replay(path, task);
  if (run.table) await run.close();
  return run.cube.withHeader({ provenance });
}

/** Computes all of a result into a file: a cube, or a table. */
export async function exportResult(
  path: string,
  output: string,
  options: TaskOptions & OutputOptions,
): Promise<void> {
  if (!isResultPath(path)) {
    const cube = await openCube(path, options);
    return writeCube(cube, output, options).finally(() => cube.close());
  }
  const { run, provenance } = await replay(path, options);
  const writing = { ...options, provenance };
  await (
    run.table ? writeTable(run.table, output, writing) : writeCube(run.cube, output, writing)
  ).finally(() => run.close());
}

export const hashOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

async function stampOf(name: string): Promise<unknown> {
  const { path, fingerprint } = await identifyInput('', name);
  return [path, fingerprint, (await statPath((await splitVariable(name)).path))?.mtimeMs];
}

export async function stampsOf(step: RecipeStep): Promise<unknown[]> {
  const stamps: unknown[] = [];
  // In turn, since a set may name more scans than can be open at once.
  for (const name of await filesOf(step)) stamps.push(await stampOf(name));
  return stamps;
}

async function prune(folder: string, inUse: readonly string[]): Promise<void> {
  const paths = (await listFolder(folder))
    .map(({ name }) => join(folder, name))
    .filter(isResultPath);
  const files = await Promise.all(
    paths.map(async (path) => ({ path, stats: await statPath(path) })),
  );
  files.sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
  let bytes = 0;
  for (const [rank, { path, stats }] of files.entries()) {
    bytes += stats?.size ?? 0;
    const surplus = rank >= MAX_CACHED_RESULTS || bytes > MAX_CACHE_BYTES;
    if (surplus && !inUse.includes(path)) await removePath(path);
  }
}

export interface StepOutcome {
  /** Its place in the list that was given. */
  readonly index: number;
  /** For `openResult`. */
  readonly path: string;
  readonly lines: number;
  readonly samples: number;
  readonly bands: number;
  readonly isLabels: boolean;
  /** If the result is a table: its size, and its first rows and spectra. */
  readonly table?: { readonly rows: number; readonly preview: Report };
  readonly report: StepReport;
  readonly warnings: readonly string[];
}

export interface Evaluation {
  /** Of the steps that are not disabled, up to the one that failed. */
  readonly outcomes: StepOutcome[];
  readonly failure?: ErrorReport & { readonly index: number };
}

/** Fits the step, or takes its fit from the result at `path`. */
async function advance(
  run: RecipeRun,
  step: RecipeStep,
  made: Pick<ResultFile, 'source' | 'steps'> & { path: string },
  task: TaskOptions,
): Promise<ResultFile> {
  const cached = await readResult(made.path).catch(() => undefined);
  if (cached) {
    await run.add(cached.steps[cached.steps.length - 1], { signal: task.signal });
    return cached;
  }
  const warnings = new Set<string>();
  const report = await run.add(step, { ...task, onWarning: (message) => warnings.add(message) });
  const result: ResultFile = {
    format: 'spectrabench-result',
    formatVersion: RECIPE_VERSION,
    source: made.source,
    steps: [...made.steps, run.steps[run.steps.length - 1]],
    report: pack({ ...report, plots: undefined }) as ResultFile['report'],
    warnings: [...warnings],
  };
  await writeOwnFile(made.path, JSON.stringify(result));
  return result;
}

/** Makes a result for each step. A step that fails ends the list, and the earlier ones stand. */
export async function evaluateSteps(
  source: string,
  steps: readonly RecipeStep[],
  task: TaskOptions = {},
): Promise<Evaluation> {
  const folder = statePath('results');
  const run = new RecipeRun(await openCube(source, { signal: task.signal }), source);
  const outcomes: StepOutcome[] = [];
  let index = 0;
  try {
    let key = hashOf([VERSION, await stampOf(source)]);
    let fitted: RecipeStep[] = [];
    for (; index < steps.length; index++) {
      const step = steps[index];
      if (step.disabled) continue;
      key = hashOf([key, step, await stampsOf(step)]);
      const path = join(folder, key + RESULT_EXTENSION);
      const part = subtask(task, index / steps.length, (index + 1) / steps.length);
      const result = await advance(run, step, { path, source, steps: fitted }, part);
      fitted = result.steps;
      const { lines, samples, bands, classes } = run.cube.header;
      const report = asStepReport(unpack(result.report) as StepReport);
      const table = run.table && { rows: run.table.rows, preview: tableReport(run.table) };
      const found = { report, warnings: result.warnings, ...(table && { table }) };
      outcomes.push({ index, path, lines, samples, bands, isLabels: !!classes, ...found });
    }
    return { outcomes };
  } catch (error) {
    throwIfCancelled(task);
    return { outcomes, failure: { ...reportError(error), index } };
  } finally {
    await run.close();
    if (outcomes.length > 0)
      await prune(
        folder,
        outcomes.map(({ path }) => path),
      );
  }
}

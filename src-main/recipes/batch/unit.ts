import { basename, dirname, join } from 'node:path';
import { findReference } from '../../correction/index.js';
import { outputFiles } from '../../formats/index.js';
import { splitVariable } from '../../formats/open.js';
import { identifyInput } from '../../formats/provenance.js';
import { checkReportOutput } from '../../formats/report/write.js';
import { isTableName, tableFiles } from '../../formats/table/files.js';
import { toSpectrabenchError } from '../../platform/errors.js';
import { readBytes, removePath, statPath } from '../../platform/files.js';
import { namesBeginning, sharingListings } from '../../platform/folders.js';
import { unwatched, watchInputsAfresh } from '../../platform/inputs.js';
import type { OutputOptions } from '../../platform/output.js';
import { settleSwaps } from '../../platform/swap.js';
import { type TaskOptions, throwIfCancelled } from '../../platform/task.js';
import { provenanceOf, runRecipe } from '../files.js';
import type { Recipe } from '../recipe.js';
import { writeRecipeReport } from '../report-page.js';
import { hashOf, stampsOf } from '../results.js';
import { activeSteps } from '../run.js';
import type { BatchUnit } from './plan.js';

const MAX_PAGE_BYTES = 2 ** 27;

export interface UnitOutcome extends BatchUnit {
  /** `skipped`: the output is already there, made from this input by this recipe. */
  readonly status: 'done' | 'skipped' | 'failed';
  readonly error?: string;
  readonly warnings: readonly string[];
}

const stampIn = async (output: string): Promise<unknown> =>
  (await provenanceOf(output).catch(() => undefined))?.parameters.stamp;

const filesOfOutput = (output: string): string[] =>
  isTableName(output) ? tableFiles(output) : outputFiles(output);

/** The references that the steps will find for themselves. */
export async function referencesBeside(steps: Recipe['steps'], input: string): Promise<string[]> {
  const references: string[] = [];
  for (const { type, parameters = {} } of steps) {
    for (const kind of type === 'reflectance' ? (['dark', 'white'] as const) : []) {
      if (parameters[kind] || (kind === 'dark' && parameters.skipDark)) continue;
      const found = await findReference(kind, (await splitVariable(input)).path);
      if (found) references.push(found);
    }
  }
  return references;
}

/** Changes with the input, the steps, and any file that they read. */
async function stampOf(steps: Recipe['steps'], input: string): Promise<string> {
  const fingerprints: string[] = [];
  for (const name of [input, ...(await referencesBeside(steps, input))])
    fingerprints.push((await identifyInput('', name)).fingerprint);
  return hashOf([steps, await Promise.all(steps.map(stampsOf)), ...fingerprints]);
}

/** Removes what a killed run of the first release left of this output. Says whether there was any. */
async function clearOldDrafts(output: string): Promise<boolean> {
  const drafts: string[] = [];
  for (const file of filesOfOutput(output)) {
    const prefix = `.${basename(file)}.`;
    const names = await namesBeginning(dirname(output), prefix).catch(() => []);
    drafts.push(...names.filter((name) => /^[\da-f]{8}\.part$/.test(name.slice(prefix.length))));
  }
  for (const name of drafts) await removePath(join(dirname(output), name));
  return drafts.length > 0;
}

/** A page of ours is replaced along with its output. Any other needs `overwrite`. */
async function checkReport(path: string, { overwrite }: OutputOptions): Promise<void> {
  const page = await readBytes(path, MAX_PAGE_BYTES).catch(() => undefined);
  await checkReportOutput(path, { overwrite: overwrite || page?.includes('Made by Spectrabench') });
}

/** Runs one file. It can be repeated safely, and throws only when it is cancelled. */
export async function runBatchUnit(
  recipe: Pick<Recipe, 'steps'>,
  unit: BatchUnit,
  options: TaskOptions & OutputOptions = {},
): Promise<UnitOutcome> {
  const { input, output, report } = unit;
  const warnings = new Set<string>();
  const outcome = (status: UnitOutcome['status'], error?: string): UnitOutcome => ({
    input,
    output,
    ...(report && status !== 'failed' && { report }),
    status,
    ...(error && { error }),
    warnings: [...warnings],
  });
  try {
    const steps = activeSteps(recipe);
    const stamp = await unwatched(() => stampOf(steps, input));
    await settleSwaps(filesOfOutput(output));
    const exists = (await statPath(output)) !== undefined;
    const isOwn = exists && (await unwatched(() => stampIn(output))) === stamp;
    // Only the work itself can tell what a missing report would have said.
    const lacksReport = report !== undefined && !(await statPath(report));
    if (isOwn && !lacksReport && !options.overwrite) return outcome('skipped');
    if (exists && !isOwn && !options.overwrite) {
      const problem = `${output} already exists, and was not made from this file by this recipe`;
      return outcome('failed', `${problem}. Choose another folder, or replace it with --force.`);
    }
    // With a draft but no header, the data file beside them is half of our own output.
    const overwrite = (await clearOldDrafts(output)) || isOwn || options.overwrite;
    if (report) await unwatched(() => checkReport(report, options));
    const onWarning = (message: string): void => void warnings.add(message);
    const run = await watchInputsAfresh('refuse', {}, () =>
      runRecipe({ steps }, input, output, { ...options, overwrite, stamp, onWarning }),
    );
    const told = { ...run, input, output, warnings: [...warnings] };
    if (report) await unwatched(() => writeRecipeReport(report, told, { overwrite: true }));
    return outcome('done');
  } catch (error) {
    throwIfCancelled(options);
    return outcome('failed', toSpectrabenchError(error).message);
  }
}

interface UnitWork extends OutputOptions {
  readonly recipe: Pick<Recipe, 'steps'>;
  readonly unit: BatchUnit;
}

export interface UnitRunner {
  run(work: UnitWork, task: TaskOptions): Promise<UnitOutcome>;
}

/** For one thread of a batch, whose units share their listings of folders. */
export function unitRunner(): UnitRunner {
  const withListings = sharingListings();
  return {
    run: ({ recipe, unit, overwrite }, task) =>
      withListings(() => runBatchUnit(recipe, unit, { ...task, overwrite })),
  };
}

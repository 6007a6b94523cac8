import { basename, dirname, extname, join, parse, relative, sep } from 'node:path';
import { filesOfCube, splitVariable } from '../../formats/open.js';
import { formatOfExtension, isCubeFileName } from '../../formats/registry.js';
import { isTableName, tableFiles } from '../../formats/table/files.js';
import { filesReplacedBy, outputFiles } from '../../formats/write.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { listFolder, statPath } from '../../platform/files.js';
import { sharingListings } from '../../platform/folders.js';
import { findRepeatedFile, foldFileName } from '../../platform/identity.js';
import { inputsSoFar, refuseInputs } from '../../platform/inputs.js';
import type { OutputOptions } from '../../platform/output.js';
import { permit } from '../../platform/root.js';
import { settleFolder } from '../../platform/swap.js';
import type { TaskOptions } from '../../platform/task.js';
import { isReferenceName } from '../provenance.js';
import type { Recipe } from '../recipe.js';
import { activeSteps, filesOf, givesTable } from '../run.js';
import { checkGathered, gatheredPath } from './gather.js';
import { referencesBeside } from './unit.js';

/** One file of a batch: plain data, so that any thread, process or machine can run it. */
export interface BatchUnit {
  readonly input: string;
  readonly output: string;
  /** Where its report is kept, if it is. */
  readonly report?: string;
}

const RAW_DATA = /\.(img|raw|dat|bin|bil|bip|bsq)$/i;
/** What lies beside scans and opens as a cube, but is none of them. */
const THUMBNAIL_OR_CALIBRATION = /\.png$|^calibration\.nc$/i;

/** Each cube once, by its header if it has one. What will not open is listed, to be reported. */
async function cubesIn(folder: string, task: TaskOptions): Promise<string[]> {
  await settleFolder(folder);
  const names = (await listFolder(folder))
    .filter(
      (entry) => !entry.isDirectory() && !entry.name.startsWith('.') && isCubeFileName(entry.name),
    )
    .map(({ name }) => name)
    .filter((name) => !THUMBNAIL_OR_CALIBRATION.test(name))
    .sort();
  const isHeader = (name: string): boolean => extname(name).toLowerCase() === '.hdr';
  const headed = new Set(names.filter(isHeader).map((name) => parse(name).name));
  const isData = (name: string): boolean =>
    headed.has(name) || (headed.has(parse(name).name) && RAW_DATA.test(name));
  const cubes = names.filter((name) => isHeader(name) || !isData(name));
  const references = cubes.filter((name) => isReferenceName(name));
  if (references.length > 0)
    task.onWarning?.(`Took as references, not scans: ${references.join(', ')}`);
  if (cubes.length === references.length) task.onWarning?.(`${folder} holds no cube`);
  return cubes.filter((name) => !isReferenceName(name)).map((name) => join(folder, name));
}

/** Each input with its files. An ENVI header and its data, as a shell's `*` gives them, are one cube. */
async function withoutRepeats(inputs: readonly string[]): Promise<Map<string, readonly string[]>> {
  const byCube = new Map<string, [string, readonly string[]]>();
  for (const input of inputs) {
    const format = formatOfExtension(extname(input))?.name ?? 'envi';
    const files = format === 'envi' ? await filesOfCube(input) : [input];
    const key = files.length > 1 ? files.map(permit).sort().join('\0') : input;
    if (!byCube.has(key)) byCube.set(key, [input, files]);
  }
  return new Map(byCube.values());
}

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  const holdsAll = (): boolean =>
    paths.every((path) => !relative(folder, path).startsWith(`..${sep}`));
  while (!holdsAll() && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** The input's own name; where two share one, their folders and then their extensions tell them apart. */
async function outputNames(inputs: readonly string[]): Promise<string[]> {
  const parts = await Promise.all(inputs.map((input) => splitVariable(input)));
  const top = commonFolder(parts.map(({ path }) => path));
  const choices = parts.map(({ path, variable }, index) => {
    const suffix = variable ? `_${variable.replace(/[^\w.-]+/g, '_')}` : '';
    // From another drive, the path comes back whole.
    const nested = relative(top, path)
      .replace(/^([a-z]):\\/i, '$1\\')
      .split(sep)
      .join('_');
    const names = [parse(basename(path)).name, parse(nested).name, nested.replaceAll('.', '_')];
    return [...names, `${names[2]}_${index}`].map((name) => name + suffix);
  });
  const levels = choices.map(() => 0);
  const nameOf = (index: number): string => choices[index][levels[index]];
  for (let round = 1; round < choices[0].length; round++) {
    // Some file systems do not tell letter case apart.
    const keys = choices.map((_, index) => foldFileName(nameOf(index)));
    const counts = new Map<string, number>();
    for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
    keys.forEach((key, index) => (levels[index] += Number(counts.get(key) !== 1)));
  }
  return choices.map((_, index) => nameOf(index));
}

export interface PlanOptions extends TaskOptions, OutputOptions {
  /** Chooses the outputs' format; by default `.hdr` (ENVI), or `.csv` for tables. */
  readonly extension?: string;
  /** Keep a page of HTML beside each output. By default that is done for tables only. */
  readonly reports?: boolean;
  /** The files that its steps read are kept from being outputs, as the inputs are. */
  readonly recipe?: Pick<Recipe, 'steps'>;
}

async function referenceFiles(recipe: Pick<Recipe, 'steps'>, inputs: string[]): Promise<string[]> {
  const steps = activeSteps(recipe);
  const names = new Set((await Promise.all(steps.map(filesOf))).flat());
  // An input whose references cannot be told fails by itself, later.
  for (const input of inputs)
    for (const name of await referencesBeside(steps, input).catch(() => [])) names.add(name);
  const files: string[] = [];
  for (const name of names) files.push(...(await filesOfCube(name)));
  return files;
}

function refuseSharedOutputs(outputs: readonly string[]): void {
  const claimed = outputs.flatMap((output) => {
    const files = filesReplacedBy(output);
    // A header named after the data file would be taken for its own.
    return files.length > 1 ? [...files, `${files[1]}.hdr`] : files;
  });
  const [first, again] = findRepeatedFile(claimed) ?? [];
  if (first === undefined) return;
  const problem =
    first === again ? `both need the name ${first}` : `are one file: ${first} and ${again}`;
  throw new SpectrabenchError('input', `Two outputs ${problem}. Choose another folder or format.`);
}

/** Pairs each file, and each cube directly in each folder, with its output in `folder`. */
export const planBatch = (
  paths: readonly string[],
  folder: string,
  options: PlanOptions = {},
): Promise<BatchUnit[]> => sharingListings()(() => plan(paths, folder, options));

async function plan(
  paths: readonly string[],
  folder: string,
  options: PlanOptions,
): Promise<BatchUnit[]> {
  const areTables =
    paths.some(isTableName) || givesTable(activeSteps(options.recipe ?? { steps: [] }));
  if (paths.some(isTableName) && !paths.every(isTableName))
    throw new SpectrabenchError('input', 'A batch takes cubes or tables, not both');
  const extension = `.${(options.extension ?? (areTables ? 'csv' : 'hdr')).replace(/^\./, '')}`;
  if ((await statPath(folder))?.isFile()) {
    throw new SpectrabenchError('input', `${folder} is a file; the outputs need a folder`);
  }
  // Refuses a format that is not written.
  (areTables ? tableFiles : outputFiles)(join(folder, `output${extension}`));
  const listed: string[][] = [];
  for (const path of paths.map(permit)) {
    const isFolder = (await statPath(path).catch(() => undefined))?.isDirectory();
    listed.push(isFolder ? await cubesIn(path, options) : [path]);
  }
  const cubes = await withoutRepeats(listed.flat());
  const inputs = [...cubes.keys()];
  if (inputs.length === 0)
    throw new SpectrabenchError('input', 'There is no cube to run the recipe on');
  const names = await outputNames(inputs);
  const units = inputs.map((input, i) => ({
    input,
    output: join(permit(folder), names[i] + extension),
    ...((options.reports ?? areTables) && { report: join(permit(folder), `${names[i]}.html`) }),
  }));
  const gathered = gatheredPath(units);
  const outputs = [...units.map(({ output }) => output), ...(gathered ? [gathered] : [])];
  refuseInputs(outputs.flatMap(filesReplacedBy), [
    ...[...cubes.values()].flat(),
    ...(options.recipe ? await referenceFiles(options.recipe, inputs) : []),
    // The recipe may come from an output of this very batch, which a run that resumes leaves alone.
    ...(options.overwrite ? inputsSoFar() : []),
  ]);
  refuseSharedOutputs(outputs);
  if (gathered) await checkGathered(gathered, options);
  return units;
}

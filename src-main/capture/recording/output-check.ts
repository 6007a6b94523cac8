// What a recording would write over, judged before it begins.
import { basename, dirname, extname } from 'node:path';
import type { InputIdentity } from '../../cube/header.js';
import { filesOfCube } from '../../formats/open.js';
import { recordingFiles } from '../../formats/recording.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { listFolder, statPath } from '../../platform/files.js';
import { findSameFile } from '../../platform/identity.js';
import { refuseHeld } from '../../platform/lock.js';
import { refuseExisting } from '../../platform/output.js';
import { partPath, referencePath, withEnding } from './file-names.js';
import type { RecorderJob } from './recorder.js';
import { REFERENCE_KINDS } from '../acquisition/references.js';

async function refuseInput(outputs: readonly string[], input: InputIdentity): Promise<void> {
  const [output] = findSameFile(outputs, await filesOfCube(input.path)) ?? [];
  if (output === undefined) return;
  const what = input.role === 'source' ? 'what the camera reads' : `in use for the ${input.role}`;
  throw new SpectrabenchError('input', `${output} is ${what}: record to another name`, {
    field: 'output',
  });
}

/** The first part's number, and those that any file in the folder has under this name. */
async function partNumbers(path: string): Promise<number[]> {
  const stem = `${basename(path, extname(path))}_`.toLowerCase();
  const entries = await listFolder(dirname(path)).catch(() => []);
  const found = entries.map(({ name }) =>
    Number(/^\d{3,}(?=\.)/.exec(name.toLowerCase().split(stem).at(-1)!)?.[0]),
  );
  return [...new Set([1, ...found.filter((part) => part > 0)])].sort((a, b) => a - b);
}

async function existing(paths: readonly string[]): Promise<string[]> {
  const found = await Promise.all(paths.map(statPath));
  return paths.filter((_, at) => found[at]);
}

/**
 * Refuses a recording that would write over one of its inputs, a file that is being recorded, or
 * without `overwrite` any cube. Gives the cubes, references and previews of the one that it replaces.
 */
export async function checkOutputs(
  job: RecorderJob,
  inputs: readonly InputIdentity[],
): Promise<string[]> {
  const { path, lines = Infinity, splitLines, overwrite, preview = true } = job;
  const parts = splitLines ? await partNumbers(path) : [];
  const cubes = splitLines ? parts.map((part) => partPath(path, part)) : [path];
  const reached = splitLines
    ? cubes.filter((_, at) => (parts[at] - 1) * splitLines < lines)
    : cubes;
  const kinds = REFERENCE_KINDS.filter((kind) => job.references[kind]);
  const cubeFiles = reached.flatMap(recordingFiles);
  // Without `overwrite`, a companion that exists is only left as it is.
  const companions = (overwrite ? reached : []).flatMap((cube) => [
    ...kinds.flatMap((kind) => recordingFiles(referencePath(cube, kind))),
    ...(preview ? [withEnding(cube, '.png')] : []),
  ]);
  for (const input of inputs) await refuseInput([...cubeFiles, ...companions], input);
  await refuseHeld(companions);
  await refuseExisting(cubeFiles, job);
  if (!(await statPath(cubes[0]))) return [];
  return existing(
    cubes.flatMap((cube) => [
      cube,
      ...REFERENCE_KINDS.map((kind) => referencePath(cube, kind)),
      withEnding(cube, '.png'),
    ]),
  );
}

import { extname, join } from 'node:path';
import { readSpectra, type SpectraSet } from '../../formats/spectra/index.js';
import { SpectrabenchError, toSpectrabenchError } from '../../platform/errors.js';
import { listFolder, statPath } from '../../platform/files.js';
import { checkpoint, type TaskOptions } from '../../platform/task.js';

const EXTENSIONS = ['.sli', '.csv', '.tsv', '.txt'];
/** A folder may hold thousands of files with the same trait. */
const MAX_TOLD = 5;

/** A file of spectra, or a folder of them, as ECOSTRESS and the USGS ship theirs: a set a file. */
export async function readLibrary(path: string, task: TaskOptions = {}): Promise<SpectraSet[]> {
  if (!(await statPath(path))?.isDirectory()) return [await readSpectra(path, task)];
  const names = (await listFolder(path))
    .map(({ name }) => name)
    .filter((name) => EXTENSIONS.includes(extname(name).toLowerCase()))
    .sort();
  const sets: SpectraSet[] = [];
  const problems: string[] = [];
  const guesses: string[] = [];
  const onWarning = (message: string): void => void guesses.push(message);
  for (const [index, name] of names.entries()) {
    await checkpoint(task, index / names.length);
    try {
      sets.push(await readSpectra(join(path, name), { signal: task.signal, onWarning }));
    } catch (error) {
      problems.push(toSpectrabenchError(error).message);
    }
  }
  for (const guess of guesses.slice(0, MAX_TOLD)) task.onWarning?.(guess);
  if (guesses.length > MAX_TOLD)
    task.onWarning?.(`The files of ${path} gave ${guesses.length - MAX_TOLD} more warnings`);
  if (problems.length > 0) {
    task.onWarning?.(
      `Left out ${problems.length} of the ${names.length} files. The first: ${problems[0]}`,
    );
  }
  if (sets.length === 0) throw new SpectrabenchError('input', `${path} holds no spectra`);
  return sets;
}

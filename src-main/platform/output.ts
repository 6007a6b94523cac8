import { randomBytes } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { SpectrabenchError, toSpectrabenchError } from './errors.js';
import { makeFolder, removePath, renamePath, statPath, writeBytes } from './files.js';

export interface OutputOptions {
  /** Replace files that exist. Without it they are an `exists` error. */
  readonly overwrite?: boolean;
}

/** Call before long work, so that a refusal comes first. */
export async function refuseExisting(
  paths: readonly string[],
  { overwrite }: OutputOptions,
): Promise<void> {
  for (const path of paths) {
    const found = await statPath(path);
    if (found?.isDirectory()) throw new SpectrabenchError('input', `${path} is a folder`);
    if (found && !overwrite) throw new SpectrabenchError('exists', `${path} already exists`);
  }
}

/**
 * Makes files appear whole or not at all. `write` fills a hidden draft of each path; the drafts
 * take their names, in order, only when it succeeds.
 */
export async function writeWhole<const Paths extends readonly string[], Result>(
  paths: Paths,
  options: OutputOptions,
  write: (drafts: { [Index in keyof Paths]: string }) => Promise<Result>,
): Promise<Result> {
  await refuseExisting(paths, options);
  for (const path of paths) await makeFolder(dirname(path));
  const tag = randomBytes(4).toString('hex');
  const draftOf = (path: string): string =>
    join(dirname(path), `.${basename(path).slice(-60)}.${tag}.part`);
  const drafts = paths.map(draftOf);
  try {
    const result = await write(drafts as { [Index in keyof Paths]: string });
    await refuseExisting(paths, options);
    for (const path of paths) await renamePath(draftOf(path), path);
    return result;
  } catch (error) {
    await Promise.allSettled(drafts.map(removePath));
    const { kind, message, field } = toSpectrabenchError(error, paths[0]);
    const named = drafts.reduce((text, draft, at) => text.split(draft).join(paths[at]), message);
    if (named === message) throw toSpectrabenchError(error, paths[0]);
    throw new SpectrabenchError(kind, named, { field, cause: error });
  }
}

export const writeWholeFile = (
  path: string,
  content: string | Uint8Array,
  options: OutputOptions = {},
): Promise<void> => writeWhole([path], options, ([draft]) => writeBytes(draft, content));

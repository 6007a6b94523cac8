// Every output is written through this module, which keeps four promises: it appears whole or not at
// all, and it replaces nothing unasked, no input unnoticed, and nothing that is being recorded.
import fs from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { isBusy, patiently } from './busy.js';
import { draftOf, newTag, tagOfDraft } from './drafts.js';
import { SpectrabenchError, systemCodeOf, toSpectrabenchError } from './errors.js';
import { isTaken, makeFolder, openFile, removePath, statPath, writeBytes } from './files.js';
import { checkAgainstInputs, noteOutputs, unwatched, watchInputs } from './inputs.js';
import { HeldError, refuseHeld } from './lock.js';
import { permit } from './root.js';
import { settleSwaps, type Swap, swapIn, UnsettledSwap } from './swap.js';
import type { TaskOptions } from './task.js';
import { tidyFolder } from './tidy.js';
import { refuseWindowsName } from './windows.js';

export interface OutputOptions {
  /** Replace files that exist. Without it they are an `exists` error. */
  readonly overwrite?: boolean;
}

/** The options of a write that changes what a file held. */
export interface Revision extends OutputOptions {
  /** Called while other writers are kept out. Throws if the file has changed since it was read. */
  readonly requireCurrent?: () => Promise<void>;
}

type Drafts<Paths extends readonly string[]> = { [Index in keyof Paths]: string };

/** Outlasts the lock of a writer who is putting files in place. A recording's lock is refused. */
const LOCK_PATIENCE_MS = 500;

/** Runs `attempt`, which takes or asks for a lock, once more if another writer holds it briefly. */
export const awaitingLocks = <Result>(attempt: () => Promise<Result>): Promise<Result> =>
  patiently(attempt, (error) => error instanceof HeldError, LOCK_PATIENCE_MS);

/** A link to nothing is replaced like a file. */
async function existingOf(paths: readonly string[]): Promise<string[]> {
  const existing = paths.filter(isTaken);
  for (const path of existing) {
    const found = await statPath(path);
    if (!found || found.isFile()) continue;
    const what = found.isDirectory() ? 'a folder' : 'not a regular file';
    throw new SpectrabenchError('input', `${path} is ${what}`);
  }
  return existing;
}

function requireConsent(existing: readonly string[], { overwrite }: OutputOptions): void {
  checkAgainstInputs(existing);
  if (existing.length > 0 && !overwrite)
    throw new SpectrabenchError('exists', `${existing[0]} already exists`);
}

/** Call before long work, so that a refusal comes first. It also tidies what killed writers left. */
export async function refuseExisting(
  paths: readonly string[],
  options: OutputOptions,
): Promise<void> {
  for (const path of paths) refuseWindowsName(path);
  await settleSwaps(paths);
  for (const folder of new Set(paths.map((path) => dirname(path)))) await tidyFolder(folder);
  const existing = await existingOf(paths);
  await awaitingLocks(() => refuseHeld(existing));
  requireConsent(existing, options);
}

/** For a file that no copy could restore after a power cut. */
async function syncToDisk(path: string): Promise<void> {
  const file = await openFile(path, 'r+');
  await file.sync().finally(() => file.close());
}

const place = (swap: Swap, check: () => Promise<void>): Promise<void> =>
  patiently(
    async () => {
      await settleSwaps(swap.paths);
      await awaitingLocks(() => swapIn(swap, check));
    },
    // With EEXIST, another writer took a free name first, and `check` will judge that file.
    (error) => isBusy(error) || systemCodeOf(error) === 'EEXIST',
  );

/** Finished work outlives a name that cannot be had. A prefix keeps a header with its data. */
async function keepDrafts({ paths, tag }: Swap, error: unknown): Promise<SpectrabenchError> {
  const kept: string[] = [];
  for (const path of paths) {
    const draft = permit(draftOf(path, tag));
    if (!isTaken(draft)) continue;
    const beside = join(dirname(path), `new-${tag.slice(-4)}-${basename(path)}`);
    // What holds a draft against a rename still lets it be read.
    await fs
      .rename(draft, permit(beside))
      .catch(() => fs.copyFile(draft, permit(beside), fs.constants.COPYFILE_EXCL))
      .then(
        () => kept.push(beside),
        () => kept.push(draft),
      );
  }
  if (kept.length === 0) return toSpectrabenchError(error);
  const { kind, message } = toSpectrabenchError(error);
  return new SpectrabenchError(kind, `${message}. The result was saved as ${kept.at(-1)}`, {
    cause: error,
  });
}

function explainBusy(error: unknown): SpectrabenchError {
  const known = toSpectrabenchError(error);
  if (!['EPERM', 'EACCES'].includes(systemCodeOf(error) ?? '')) return known;
  const message = `${known.message}. It may be open in another program, or write-protected`;
  return new SpectrabenchError(known.kind, message, { cause: error });
}

/** Removes the drafts, and gives the error with the outputs' names in place of theirs. */
async function discardDrafts({ paths, tag }: Swap, error: unknown): Promise<SpectrabenchError> {
  const drafts = paths.map((path) => draftOf(path, tag));
  await Promise.allSettled(drafts.map(removePath));
  const known = toSpectrabenchError(error, paths[0]);
  const { kind, message, field } = known;
  const named = drafts.reduce((text, draft, at) => text.split(draft).join(paths[at]), message);
  return named === message ? known : new SpectrabenchError(kind, named, { field, cause: error });
}

/**
 * Makes files of one folder appear whole or not at all. `write` fills a hidden draft of each path,
 * and the drafts take their names together when it succeeds. Name the largest file first, and the one
 * by which the others are found last. But for the first, a file whose draft is not made is removed.
 */
export async function writeWhole<const Paths extends readonly string[], Result>(
  paths: Paths,
  options: Revision & Pick<Swap, 'isOwn'> & Pick<TaskOptions, 'onWarning'>,
  write: (drafts: Drafts<Paths>) => Promise<Result>,
): Promise<Result> {
  // A writer that is handed another's draft needs none of its own.
  if (paths.every((path) => tagOfDraft(basename(path)))) return write(paths as Drafts<Paths>);
  return watchInputs('warn', options, async () => {
    await refuseExisting(paths, options);
    await makeFolder(dirname(paths[0]));
    const swap = { paths, tag: newTag(), isOwn: options.isOwn };
    const drafts = paths.map((path) => draftOf(path, swap.tag));
    let result: Result, warnOfInput: (() => void) | undefined;
    try {
      result = await write(drafts as Drafts<Paths>);
      warnOfInput = checkAgainstInputs(await existingOf(paths));
      if (warnOfInput ?? options.requireCurrent)
        for (const draft of drafts.filter(isTaken)) await syncToDisk(draft);
    } catch (error) {
      // Gives the room back even if a library has failed to close the file.
      await Promise.allSettled(drafts.map((draft) => fs.truncate(permit(draft))));
      throw await discardDrafts(swap, error);
    }
    try {
      await place(swap, async () => {
        await options.requireCurrent?.();
        requireConsent(await existingOf(paths), options);
      });
    } catch (error) {
      if (error instanceof UnsettledSwap) throw error;
      const isRefusal = ['exists', 'input'].includes(toSpectrabenchError(error).kind);
      const isWorthKeeping = !isRefusal && !options.requireCurrent && !options.isOwn;
      throw await (isWorthKeeping ? keepDrafts : discardDrafts)(swap, explainBusy(error));
    }
    noteOutputs(paths);
    warnOfInput?.();
    return result;
  });
}

export const writeWholeFile = (
  path: string,
  content: string | Uint8Array,
  options: OutputOptions = {},
): Promise<void> => writeWhole([path], options, ([draft]) => writeBytes(draft, content));

/** For a file that the app keeps for itself, which the same work may well have read. */
export const writeOwnFile = (path: string, content: string | Uint8Array): Promise<void> =>
  unwatched(() =>
    writeWhole([path], { overwrite: true, isOwn: true }, ([draft]) => writeBytes(draft, content)),
  );

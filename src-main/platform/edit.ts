// Changes to a file that exists. A kill leaves the old file or the new, and of two changes made at
// once the later one is made again on top of the earlier, so that both stay.
import fs from 'node:fs/promises';
import { SpectrabenchError, toSpectrabenchError } from './errors.js';
import { unwatched } from './inputs.js';
import { HeldError } from './lock.js';
import { type OutputOptions, refuseExisting, type Revision, writeWhole } from './output.js';
import { destinationOf, permit } from './root.js';
import { settleSwaps } from './swap.js';
import type { TaskOptions } from './task.js';

const MAX_ATTEMPTS = 50;

const versionOf = (path: string): Promise<string | undefined> =>
  fs.stat(permit(path), { bigint: true }).then(
    ({ ino, size, mtimeNs, birthtimeNs }) => [ino, size, mtimeNs, birthtimeNs].join(),
    () => undefined,
  );

/**
 * Runs `work`, which reads `path` if it exists and writes it anew with the options that it is given.
 * It runs again if another writer changed the file meanwhile.
 */
export async function revise<Result>(
  path: string,
  work: (options: OutputOptions, exists: boolean) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    await settleSwaps([path]);
    const version = await versionOf(path);
    const isCurrent = async (): Promise<boolean> => (await versionOf(path)) === version;
    const revision: Revision = {
      overwrite: version !== undefined,
      async requireCurrent() {
        if (await isCurrent()) return;
        throw new SpectrabenchError('io', `${path} keeps being changed by another writer`);
      },
    };
    try {
      return await unwatched(() => work(revision, version !== undefined));
    } catch (error) {
      if (attempt === MAX_ATTEMPTS || error instanceof HeldError || (await isCurrent()))
        throw error;
    }
  }
}

/** Where the file lies, if it may be changed now: an edit goes through a link, and leaves it a link. */
export async function editableFile(path: string): Promise<string> {
  const target = destinationOf(permit(path));
  await unwatched(() => refuseExisting([target], { overwrite: true }));
  await fs.access(target, fs.constants.W_OK).catch((error: unknown) => {
    throw toSpectrabenchError(error, path);
  });
  return target;
}

/** `edit` reads `path` and fills the draft that takes its place, with its owner and permissions. */
export async function editWhole<Result>(
  path: string,
  { onWarning }: TaskOptions,
  edit: (draft: string) => Promise<Result>,
): Promise<Result> {
  const target = await editableFile(path);
  const { mode, uid, gid, nlink } = await fs.stat(target);
  const result = await revise(target, (options) =>
    writeWhole([target], options, async ([draft]) => {
      const edited = await edit(draft);
      // Not every disk or user can set these.
      await fs.chown(draft, uid, gid).catch(() => fs.chown(draft, -1, gid).catch(() => undefined));
      await fs.chmod(draft, mode).catch(() => undefined);
      return edited;
    }),
  );
  if (nlink > 1)
    onWarning?.(`${path} had other names (hard links), which keep what it held before`);
  return result;
}

import { dirname } from 'node:path';
import { patiently } from '../platform/busy.js';
import { draftOf, newTag } from '../platform/drafts.js';
import { toSpectrabenchError } from '../platform/errors.js';
import { makeFolder, openFile, removePath } from '../platform/files.js';
import { type Lock, lockFiles } from '../platform/lock.js';
import { awaitingLocks, type OutputOptions, refuseExisting } from '../platform/output.js';
import { swapIn, UnsettledSwap } from '../platform/swap.js';

/** Makes an empty file, or gives false if the name is taken. Of two who try at once, one succeeds. */
export async function createIfFree(path: string): Promise<boolean> {
  try {
    await (await openFile(path, 'wx')).close();
    return true;
  } catch (error) {
    if (toSpectrabenchError(error).kind === 'exists') return false;
    throw error;
  }
}

/**
 * The files of one recording, locked from before its first line until `release`. Where it replaces
 * older files, it begins in drafts, and the old files stay whole until `keep`.
 */
export class RecordingFiles {
  /** Removed if the recording gets no line. */
  #made: string[] = [];
  /** Of the drafts, while there are any. */
  #tag: string | undefined;
  #locks: Lock[] = [];

  /** `paths` has the file to open first. */
  private constructor(readonly paths: readonly string[]) {}

  static async claim(paths: readonly string[], options: OutputOptions): Promise<RecordingFiles> {
    await refuseExisting(paths, options);
    await makeFolder(dirname(paths[0]));
    const files = new RecordingFiles(paths);
    try {
      await files.#claim(options);
    } catch (error) {
      await files.release();
      throw error;
    }
    return files;
  }

  /** The empty files to write to. */
  get targets(): readonly string[] {
    const tag = this.#tag;
    return tag ? this.paths.map((path) => draftOf(path, tag)) : this.paths;
  }

  async #claim({ overwrite }: OutputOptions): Promise<void> {
    for (const path of this.paths) {
      const isNew = await createIfFree(path);
      if (!isNew && !overwrite) throw toSpectrabenchError({ code: 'EEXIST' }, path);
      this.#locks.push(await lockFiles([path]));
      if (isNew) this.#made.push(path);
    }
    if (this.#made.length === this.paths.length) return;
    this.#tag = newTag();
    this.#made.push(...this.targets);
    for (const draft of this.targets) await createIfFree(draft);
  }

  /** Call when the first lines are written. A cube that is open on the old files keeps their values. */
  async keep(): Promise<void> {
    if (this.#tag) await this.#replaceOld(this.#tag);
    else this.#made = [];
  }

  /** The swap takes its own locks. Ours on the new header keeps writers out once that has its name. */
  async #replaceOld(tag: string): Promise<void> {
    const [header, ...others] = this.paths;
    const newLock = await lockFiles([this.targets[0]]);
    await this.#unlock();
    this.#locks = [newLock];
    const swap = { paths: [...others, header], tag };
    try {
      await patiently(() => awaitingLocks(() => swapIn(swap, async () => swap.paths)));
    } catch (error) {
      // Whoever settles the swap needs the drafts.
      if (error instanceof UnsettledSwap) this.#made = [];
      throw error;
    }
    this.#made = [];
    this.#locks.push(await awaitingLocks(() => lockFiles(others)));
  }

  async release(): Promise<void> {
    await Promise.allSettled(this.#made.splice(0).map(removePath));
    await this.#unlock();
  }

  async #unlock(): Promise<void> {
    await Promise.all(this.#locks.splice(0).map((lock) => lock.release()));
  }
}

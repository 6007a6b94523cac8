// Gives finished drafts their names. One file takes one rename. Several, such as an ENVI pair, go
// by these steps, so that no program ever finds an old file beside a new one:
//
// 1. A hidden journal names them.
// 2. All old files but the first step aside.
// 3. The first draft replaces the first file. Before this a swap is undone, and after it completed.
// 4. The other drafts take their names, and the old files and the journal are removed.
//
// After a kill, whoever next misses one of the files or writes to the folder settles the swap.
import fs from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { patiently } from './busy.js';
import { draftOf, hiddenBeside, writerState } from './drafts.js';
import { SpectrabenchError, systemCodeOf, toSpectrabenchError } from './errors.js';
import { isTaken, removePath, renamePath, statPath, writeBytes } from './files.js';
import { forgetListing, namesBeginning } from './folders.js';
import { isSameFile } from './identity.js';
import { lockFiles } from './lock.js';
import { permit } from './root.js';

const JOURNAL_VERSION = 1;
const JOURNAL_ENDING = 'spectrabench-swap';
const MAX_JOURNAL_BYTES = 100_000;
/** A swap takes milliseconds, or seconds with a busy file. One this old has no living owner. */
const ABANDONED_AFTER_MS = 120_000;

/** Files of one folder, and the tag of their drafts. */
export interface Swap {
  readonly paths: readonly string[];
  readonly tag: string;
  /** A name that only the app uses need not be claimed: the last writer wins. */
  readonly isOwn?: boolean;
}

const journalOf = (path: string): string => hiddenBeside(path, JOURNAL_ENDING);
const asideOf = (path: string, tag: string): string => hiddenBeside(path, `old.${tag}.part`);

async function renameOnce(from: string, to: string, shown: string): Promise<void> {
  await fs.rename(permit(from), permit(to)).catch((error: unknown) => {
    throw toSpectrabenchError(error, shown);
  });
}

/** Fails with EEXIST if another writer took the name first, on every disk that has hard links. */
async function claimName(draft: string, path: string): Promise<void> {
  try {
    await fs.link(permit(draft), permit(path));
  } catch (error) {
    if (systemCodeOf(error) !== 'EEXIST' && !isTaken(path)) return renameOnce(draft, path, path);
    throw toSpectrabenchError({ code: 'EEXIST' }, path);
  }
  // The file has its name. A second, hidden one is tidied later.
  await fs.unlink(permit(draft)).catch(() => undefined);
}

/** Completes a swap that has passed step 3, and undoes one that has not. */
async function conclude({ paths, tag }: Swap, isComplete: boolean): Promise<void> {
  for (const path of paths.slice(1)) {
    const source = (isComplete ? draftOf : asideOf)(path, tag);
    if (isTaken(source) && !isTaken(path)) await renamePath(source, path);
  }
  const spent = isComplete ? paths.slice(1).map((path) => asideOf(path, tag)) : [];
  await Promise.allSettled([...spent.filter(isTaken), journalOf(paths.at(-1)!)].map(removePath));
}

/** A swap that could be neither completed nor undone. Its drafts must stay where they are. */
export class UnsettledSwap extends SpectrabenchError {
  constructor(cause: unknown) {
    const { kind, message } = toSpectrabenchError(cause);
    super(
      kind,
      `${message}. Nothing is lost: start Spectrabench anew and open it, to set it right`,
    );
  }
}

async function concludeOwn(swap: Swap, isComplete: boolean): Promise<void> {
  try {
    // A recording that has just made one of these withdraws when it meets the lock on the first.
    await patiently(async () => {
      const taken = isComplete ? swap.paths.slice(1).find(isTaken) : undefined;
      if (taken !== undefined) throw stillSwapping(taken);
    });
    await conclude(swap, isComplete);
  } catch (error) {
    throw new UnsettledSwap(error);
  }
}

/** Whether step 3 is done. */
function isDecided({ paths: [first], tag }: Swap): boolean {
  const draft = draftOf(first, tag);
  return !isTaken(draft) || isSameFile(draft, first);
}

/**
 * One attempt. `check` runs while other writers are kept out, and may refuse.
 * A failure before step 3 leaves the old files and the drafts as they were.
 */
export async function swapIn(swap: Swap, check: () => Promise<unknown>): Promise<void> {
  const { paths, tag } = swap;
  const [first, ...others] = paths;
  const drafts = paths.map((path) => draftOf(path, tag));
  // The new first file stays locked until its companions have joined it.
  const newLock = await lockFiles(others.length > 0 ? [drafts[0]] : []);
  try {
    const locked = paths.filter(isTaken);
    const oldLock = await lockFiles(locked);
    let hasJournal = false;
    try {
      if (others.length > 0) await startJournal(swap);
      hasJournal = others.length > 0;
      await check();
      const existing = paths.filter(isTaken);
      const newcomer = existing.find((path) => !locked.includes(path));
      if (newcomer !== undefined) throw stillSwapping(newcomer);
      for (const path of existing)
        if (path !== first) await renameOnce(path, asideOf(path, tag), path);
      // There the lock's own handle would stop the rename, as that of a writer who follows us does.
      if (process.platform === 'win32') await oldLock.release();
      if (swap.isOwn || existing.includes(first)) await renameOnce(drafts[0], first, first);
      else await claimName(drafts[0], first);
    } catch (error) {
      if (hasJournal) await concludeOwn(swap, false);
      throw error;
    } finally {
      await oldLock.release();
    }
    if (hasJournal) await concludeOwn(swap, true);
  } finally {
    await newLock.release();
  }
}

async function startJournal({ paths, tag }: Swap): Promise<void> {
  const journal = journalOf(paths.at(-1)!);
  const draft = draftOf(journal, tag);
  const names = paths.map((path) => basename(path));
  try {
    await writeBytes(draft, JSON.stringify({ formatVersion: JOURNAL_VERSION, tag, names }));
    await claimName(draft, journal);
  } catch (error) {
    await removePath(draft);
    throw systemCodeOf(error) === 'EEXIST'
      ? stillSwapping(paths.at(-1)!)
      : toSpectrabenchError(toSpectrabenchError(error).cause ?? error, paths[0]);
  }
}

const stillSwapping = (path: string): SpectrabenchError =>
  new SpectrabenchError('denied', `${path} is being replaced by another writer: try again`, {
    cause: { code: 'EBUSY' },
  });

/** A folder may come from anyone, so a journal can name only files beside it. */
function parseJournal(journal: string, text: string): Swap | undefined {
  try {
    const { formatVersion, tag, names } = JSON.parse(text) as Record<string, unknown>;
    if (formatVersion !== JOURNAL_VERSION || typeof tag !== 'string' || !/^\w+$/.test(tag))
      return undefined;
    const paths = (names as string[]).map((name) => join(dirname(journal), basename(name)));
    return journalOf(paths.at(-1)!) === journal ? { paths, tag } : undefined;
  } catch {
    return undefined;
  }
}

async function settleOnce(journal: string, shown: string): Promise<void> {
  const stats = isTaken(journal) ? await statPath(journal) : undefined;
  if (!stats?.isFile() || stats.size > MAX_JOURNAL_BYTES) return;
  const read = (): Promise<string> => fs.readFile(permit(journal), 'utf8').catch(() => '');
  const text = await read();
  const swap = parseJournal(journal, text);
  const isOld = Math.abs(Date.now() - stats.mtimeMs) > ABANDONED_AFTER_MS;
  if (!isOld && (!swap || writerState(swap.tag) !== 'gone')) throw stillSwapping(shown);
  if (!swap) return removePath(journal);
  // Of two who find it, one settles it.
  const lock = await lockFiles([journal]).catch(() => Promise.reject(stillSwapping(shown)));
  try {
    if ((await read()) === text) await conclude(swap, isDecided(swap));
    forgetListing(dirname(journal));
  } finally {
    await lock.release();
  }
}

const settle = (journal: string, shown: string): Promise<void> =>
  patiently(
    () => settleOnce(journal, shown),
    // A folder that we may not change stays so, however long we wait.
    (error) => systemCodeOf(error) === 'EBUSY',
  );

/** Waits for a swap that is under way on these files, and settles one that a kill cut short. */
export async function settleSwaps(paths: readonly string[]): Promise<void> {
  for (const path of paths) await settle(journalOf(path), path);
}

/** The same for a whole folder. Says whether it found a swap, and whether one remains. */
export async function settleFolder(folder: string): Promise<'none' | 'settled' | 'unsettled'> {
  const hidden = await namesBeginning(folder, '.').catch(() => []);
  const journals = hidden.filter((name) => name.endsWith(`.${JOURNAL_ENDING}`));
  if (journals.length === 0) return 'none';
  const ends = await Promise.allSettled(journals.map((name) => settle(join(folder, name), folder)));
  return ends.every(({ status }) => status === 'fulfilled') ? 'settled' : 'unsettled';
}

// One writer a file. The lock is the system's and lies on the file itself, so every link and spelling
// shares it, and it ends with its process or thread, however that ends. Readers do not notice it.
// A disk that has no locks, as some network shares, refuses nobody.
import { setTimeout as sleep } from 'node:timers/promises';
import { loadAddon } from './addon-file.js';
import { SpectrabenchError, toSpectrabenchError } from './errors.js';
import { type FileHandle, openFile, statPath } from './files.js';
import { unwatched } from './inputs.js';

const ANSWERS = ['free', 'held', 'unknown'] as const;
/** `unknown` where the disk has no locks. */
export type LockState = (typeof ANSWERS)[number];

/** Two who try at the same moment may both step back. They try again after a random pause. */
const ATTEMPTS = 8;
const LONGEST_PAUSE_MS = 20;

export interface Lock {
  /** May be called twice. On Windows, call it before renaming another file over a locked one. */
  release(): Promise<void>;
}

interface Addon {
  start(entry: string, args: object, control: Int32Array): Promise<void>;
}

function addonIfAny(): Addon | undefined {
  try {
    return loadAddon() as Addon;
  } catch {
    // Whatever needs the addon for its work says why it is missing.
    return undefined;
  }
}

let addon: Addon | undefined;

async function tell(
  entry: 'takeLock' | 'askLock' | 'releaseLock',
  file: FileHandle,
): Promise<LockState> {
  const answer = Uint8Array.of(ANSWERS.indexOf('unknown'));
  await (addon ??= addonIfAny())?.start(entry, { descriptor: file.fd, answer }, new Int32Array(2));
  return ANSWERS[answer[0]];
}

/** `undefined` for what has no lock to take: nothing, a folder, a file that may not be read. */
async function openToLock(path: string): Promise<FileHandle | undefined> {
  if (!(await statPath(path))?.isFile()) return undefined;
  return unwatched(() => openFile(path)).catch((error: unknown) => {
    if (['missing', 'denied'].includes(toSpectrabenchError(error).kind)) return undefined;
    throw error;
  });
}

export class HeldError extends SpectrabenchError {}

const heldError = (path: string): SpectrabenchError =>
  new HeldError(
    'denied',
    `${path} is being recorded or changed: wait until that has ended, or use another name`,
  );

/** Whether a `lockFiles` holds the file now, in any process, this one included. */
export async function lockState(path: string): Promise<LockState> {
  const file = await openToLock(path);
  return file ? tell('askLock', file).finally(() => file.close()) : 'free';
}

export const isHeld = async (path: string): Promise<boolean> => (await lockState(path)) === 'held';

/** Call before long work, so that a refusal comes first. Only `lockFiles` keeps others out. */
export async function refuseHeld(paths: readonly string[]): Promise<void> {
  for (const path of paths) if (await isHeld(path)) throw heldError(path);
}

async function unlock(file: FileHandle): Promise<void> {
  // Closing alone is not prompt on Windows, nor while a child process is being started.
  await tell('releaseLock', file).finally(() => file.close());
}

async function isStillAt(path: string, file: FileHandle): Promise<boolean> {
  const [named, opened] = await Promise.all([statPath(path), file.stat()]);
  return named?.dev === opened.dev && named.ino === opened.ino;
}

async function lockOne(
  path: string,
  taken: readonly FileHandle[],
): Promise<FileHandle | undefined> {
  for (let attempt = 1; ; attempt++) {
    const file = await openToLock(path);
    if (!file) return undefined;
    try {
      const state = await tell('takeLock', file);
      // The last holder may have put another file under this name. Some shares never seem to agree.
      if (state !== 'held' && (attempt === ATTEMPTS || (await isStillAt(path, file)))) return file;
    } catch (error) {
      await file.close();
      throw error;
    }
    await unlock(file);
    for (const own of taken) if (await isStillAt(path, own)) return undefined;
    if (attempt === ATTEMPTS) throw heldError(path);
    await sleep(Math.random() * LONGEST_PAUSE_MS);
  }
}

/**
 * Takes those of `paths` that exist, all or none, and refuses if another holds one. Name every file
 * of a cube, such as an ENVI header and its data. A lock follows its file through a rename.
 *
 * @example
 * const lock = await lockFiles([header, data]);
 * await edit(header).finally(() => lock.release());
 */
export async function lockFiles(paths: readonly string[]): Promise<Lock> {
  const taken: FileHandle[] = [];
  const release = async (): Promise<void> => void (await Promise.all(taken.splice(0).map(unlock)));
  try {
    for (const path of paths) {
      const file = await lockOne(path, taken);
      if (file) taken.push(file);
    }
  } catch (error) {
    await release();
    throw error;
  }
  return { release };
}

// All file access goes through this module, so that --root holds and system errors read clearly.
import { type Dirent, lstatSync, type Stats } from 'node:fs';
import fs, { type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { patiently } from './busy.js';
import { SpectrabenchError, systemCodeOf, toSpectrabenchError } from './errors.js';
import { noteInput } from './inputs.js';
import { permit } from './root.js';

export type { FileHandle };

async function access<T>(path: string, action: (absolute: string) => Promise<T>): Promise<T> {
  try {
    return await action(permit(path));
  } catch (error) {
    throw toSpectrabenchError(error, path);
  }
}

/** `undefined` when there is nothing at `path`. */
export async function statPath(path: string): Promise<Stats | undefined> {
  try {
    return await access(path, (absolute) => fs.stat(absolute));
  } catch (error) {
    if (toSpectrabenchError(error).kind === 'missing') return undefined;
    throw error;
  }
}

/**
 * Whether anything has this name, a link to nothing included. It blocks: a write asks it many times of
 * its own folder, and handing each question to a thread would cost more than a small file does.
 */
export function isTaken(path: string): boolean {
  try {
    return lstatSync(permit(path), { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    const known = toSpectrabenchError(error, path);
    if (known.kind === 'missing') return false;
    throw known;
  }
}

/** A file may be missing only because it is being replaced, or was when its writer was killed. */
async function statToRead(absolute: string): Promise<Stats> {
  try {
    return await fs.stat(absolute);
  } catch (error) {
    if (systemCodeOf(error) !== 'ENOENT') throw error;
    await (await import('./swap.js')).settleFolder(dirname(absolute));
    return fs.stat(absolute);
  }
}

export function openFile(path: string, flags = 'r'): Promise<FileHandle> {
  return access(path, async (absolute) => {
    if (flags !== 'r') return fs.open(absolute, flags);
    // Opening a pipe to read would wait for ever, and opening a folder would succeed.
    const stats = await statToRead(absolute);
    if (!stats.isFile()) {
      const what = stats.isDirectory() ? 'is a folder, not a file' : 'is not a regular file';
      throw new SpectrabenchError('input', `${path} ${what}`);
    }
    noteInput(path);
    return fs.open(absolute, flags);
  });
}

/** A whole file, refused at once if it is longer than `maxBytes`. */
export async function readBytes(path: string, maxBytes: number): Promise<Buffer> {
  const file = await openFile(path);
  try {
    const { size } = await file.stat();
    if (size > maxBytes) {
      const sizes = `${formatBytes(size)}; the limit for this kind of file is ${formatBytes(maxBytes)}`;
      throw new SpectrabenchError('limit', `${path} is ${sizes}`);
    }
    return await file.readFile();
  } finally {
    await file.close();
  }
}

export const writeBytes = (path: string, content: string | Uint8Array): Promise<void> =>
  access(path, (absolute) => fs.writeFile(absolute, content));

export const listFolder = (path: string): Promise<Dirent[]> =>
  access(path, (absolute) => fs.readdir(absolute, { withFileTypes: true }));

const missingDisk = (root: string): SpectrabenchError =>
  new SpectrabenchError('missing', `The disk ${root} is not there`);

/**
 * Makes only the folders that are missing, one by one. Node's recursive call fails on a Windows
 * drive's root, and reports a read-only disk as a missing folder.
 */
export async function makeFolder(path: string): Promise<void> {
  const missing: string[] = [];
  let folder = permit(path);
  let found = await statPath(folder);
  for (; !found && folder !== dirname(folder); found = await statPath(folder)) {
    missing.unshift(folder);
    folder = dirname(folder);
  }
  if (!found) throw missingDisk(folder);
  if (!found.isDirectory())
    throw new SpectrabenchError('input', `${folder} is a file, so nothing can be saved inside it`);
  for (const each of missing) {
    await fs.mkdir(each).catch(async (error: unknown) => {
      if (systemCodeOf(error) !== 'EEXIST') throw toSpectrabenchError(error, path);
      // Another writer was quicker, unless this is a link to a disk that is not plugged in.
      if (!(await statPath(each)))
        throw new SpectrabenchError('missing', `${each} is a link to a folder that is not there`);
    });
  }
}

/** Waits a while for a file that is open elsewhere, which Windows will not rename or replace. */
export const renamePath = (from: string, to: string): Promise<void> =>
  access(to, (absolute) => patiently(() => fs.rename(permit(from), absolute)));

/** Removes a file or a whole folder; nothing there is no error. */
export const removePath = (path: string): Promise<void> =>
  access(path, (absolute) => fs.rm(absolute, { recursive: true, force: true, maxRetries: 4 }));

/** Where the disk can, the copy shares its room with the original. */
export const copyPath = (from: string, to: string): Promise<void> =>
  access(to, (absolute) => fs.copyFile(permit(from), absolute, fs.constants.COPYFILE_FICLONE));

/** Room left on the disk that holds `path`, which need not exist yet. */
export function freeBytes(path: string): Promise<number> {
  return access(path, async (absolute) => {
    let folder = absolute;
    for (; !(await statPath(folder)); folder = dirname(folder))
      if (folder === dirname(folder)) throw missingDisk(folder);
    const { bavail, bsize } = await fs.statfs(folder);
    return bavail * bsize;
  });
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${units[power]}`;
}

import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { SpectrabenchError, toSpectrabenchError } from './errors.js';

// Kept as environment data, which every worker thread started later inherits.
const ROOT_KEY = 'spectrabench.root';
const MAX_LINKS = 40;

/** The only folder that this process may reach, if there is one. */
export const confinedRoot = (): string | undefined =>
  getEnvironmentData(ROOT_KEY) as string | undefined;

/** Confines the process to `folder`; `undefined` lifts that. Call it before any worker starts. */
export function confineTo(folder: string | undefined): void {
  try {
    const root = folder === undefined ? undefined : realpathSync.native(folder);
    setEnvironmentData(ROOT_KEY, root as string);
  } catch (error) {
    throw toSpectrabenchError(error, folder);
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Where `path` leads once links are followed, even when its last parts do not exist yet. */
export function destinationOf(path: string, linksLeft = MAX_LINKS): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (path === dirname(path)) return path;
    const folder = destinationOf(dirname(path), linksLeft);
    const here = join(folder, basename(path));
    if (!isLink(here)) return here;
    if (linksLeft === 0) throw new SpectrabenchError('input', `${path} is a loop of links`);
    // Joined as text: normalising would fold a `..` that follows another link.
    const target = readlinkSync(here);
    return destinationOf(isAbsolute(target) ? target : folder + sep + target, linksLeft - 1);
  }
}

/**
 * Makes `path` absolute, and refuses it if it leads outside the confined root. Every path passes
 * through here before it is opened, also those that a library such as h5wasm opens for us.
 */
export function permit(path: string): string {
  if (path.includes('\0')) throw new SpectrabenchError('input', 'A file name cannot hold a NUL');
  const root = confinedRoot();
  if (root === undefined) return resolve(path);
  const absolute = resolve(root, path);
  const within = relative(root, destinationOf(absolute));
  if (within === '..' || within.startsWith(`..${sep}`) || isAbsolute(within)) {
    throw new SpectrabenchError('denied', `${path} is outside the served folder ${root}`);
  }
  return absolute;
}

// Where Windows differs in its names, shells and drives. Elsewhere each of these does nothing.
import { existsSync } from 'node:fs';
import fs from 'node:fs/promises';
import { join, parse, win32 } from 'node:path';
import { SpectrabenchError } from './errors.js';
import { foldFileName } from './identity.js';

const FORBIDDEN = /[<>:"|?*\p{Cc}]/u;
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/i;
const WILDCARD = /[*?]/;

const partsOf = (path: string): string[] =>
  path.slice(win32.parse(path).root.length).split(/[\\/]/);

function problemOf(name: string): string | undefined {
  if (FORBIDDEN.test(name)) return 'a name cannot hold any of < > : " | ? *';
  if (DEVICE.test(name)) return `${DEVICE.exec(name)![1]} is a device`;
  if (/[. ]$/.test(name) && !/^\.\.?$/.test(name)) return 'a name cannot end in a dot or a space';
  return undefined;
}

/**
 * Node would make most of these all the same: after a colon, as a hidden stream of another file,
 * and otherwise as a file that Explorer can neither open nor delete.
 */
export function refuseWindowsName(path: string, platform = process.platform): void {
  if (platform !== 'win32') return;
  for (const name of partsOf(path)) {
    const problem = problemOf(name);
    if (problem)
      throw new SpectrabenchError('input', `"${name}" cannot be made: on Windows, ${problem}`);
  }
}

async function matchesIn(folder: string, pattern: string): Promise<string[]> {
  if (!WILDCARD.test(pattern)) return [join(folder, pattern)];
  const source = foldFileName(pattern)
    .replace(/[$()+.[\]^{|}]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  const wanted = new RegExp(`^${source}$`, 'u');
  return (await fs.readdir(folder || '.').catch(() => []))
    .filter((name) => wanted.test(foldFileName(name)) && (name[0] !== '.' || pattern[0] === '.'))
    .sort()
    .map((name) => join(folder, name));
}

async function expand(word: string): Promise<string[]> {
  let found = [parse(word).root];
  for (const part of partsOf(word)) {
    found = (await Promise.all(found.map((folder) => matchesIn(folder, part)))).flat();
  }
  found = found.filter((path) => existsSync(path));
  return found.length > 0 ? found : [word];
}

/** For a command's list of files. Windows' shells leave `*` and `?` to the program. */
export async function expandWildcards(
  words: string[],
  platform = process.platform,
): Promise<string[]> {
  if (platform !== 'win32') return words;
  return (
    await Promise.all(words.map((word) => (WILDCARD.test(word) ? expand(word) : word)))
  ).flat();
}

/** The roots of the drives that may exist, from C: on. No folder lies above them to list them. */
export const driveRoots = (): string[] =>
  process.platform === 'win32'
    ? [...'CDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `${letter}:\\`)
    : [];

// A file is known by what it is, not by how its name is spelt.
import { type Stats, statSync } from 'node:fs';
import { destinationOf, permit } from './root.js';

/** Windows and macOS take names that differ only in case, or in how an accent is coded, as one. */
export const foldFileName = (name: string): string => name.normalize('NFC').toLowerCase();

function numberOf(absolute: string): string | undefined {
  try {
    const stats = statSync(absolute, { bigint: true, throwIfNoEntry: false });
    // Some network disks number no file.
    return stats?.ino ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    // Whoever opens the file reports why it cannot be reached.
    return undefined;
  }
}

/**
 * The same text for every name of one file: links, hard links, linked folders and letter case.
 * Names of files that are yet to be made are compared as the least discerning disk would.
 */
export function identityOf(path: string): string {
  const absolute = permit(path);
  return numberOf(absolute) ?? foldFileName(destinationOf(absolute));
}

export const isSameFile = (one: string, other: string): boolean =>
  identityOf(one) === identityOf(other);

/** The first of `paths` that is one of `others`, and that other. */
export function findSameFile(
  paths: Iterable<string>,
  others: Iterable<string>,
): [path: string, other: string] | undefined {
  const known = new Map(Array.from(others, (other) => [identityOf(other), other]));
  for (const path of paths) {
    const other = known.get(identityOf(path));
    if (other !== undefined) return [path, other];
  }
  return undefined;
}

/** The first two of `paths` that are one file. */
export function findRepeatedFile(
  paths: Iterable<string>,
): [first: string, again: string] | undefined {
  const seen = new Map<string, string>();
  for (const path of paths) {
    const identity = identityOf(path);
    const first = seen.get(identity);
    if (first !== undefined) return [first, path];
    seen.set(identity, path);
  }
  return undefined;
}

/** For each copy that took a file's place in an edit of its metadata, the file that it began as. */
const originals = new Map<string, string>();

const keyOf = ({ dev, ino, birthtimeMs }: Stats): string => [dev, ino, birthtimeMs].join();
const originalOf = (file: Stats): string => originals.get(keyOf(file)) ?? keyOf(file);

export const noteCopy = (original: Stats, copy: Stats): void =>
  void originals.set(keyOf(copy), originalOf(original));

/** Whether this thread made `now` from `before`, with every value where it was. */
export const isEditedCopy = (before: Stats, now: Stats): boolean =>
  originals.get(keyOf(now)) === originalOf(before);

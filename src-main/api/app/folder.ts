import { dirname, join } from 'node:path';
import { listFolder, statPath } from '../../platform/files.js';
import { confinedRoot, permit } from '../../platform/root.js';
import { driveRoots } from '../../platform/windows.js';

const MAX_ENTRIES = 20_000;

export interface FolderEntry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
  readonly bytes: number;
  readonly modifiedMs: number;
}

export interface FolderListing {
  readonly path: string;
  /** Absent at the top of what may be reached. */
  readonly parent?: string;
  /** Folders first, each kind in natural order; hidden names are left out. A drive's root lists the other drives. */
  readonly entries: FolderEntry[];
  readonly truncated: boolean;
}

async function describeEntry(path: string, name: string): Promise<FolderEntry[]> {
  // A broken link, or one that leads out of the root, is not offered.
  const stats = await statPath(path).catch(() => undefined);
  if (!stats) return [];
  return [
    { name, path, isFolder: stats.isDirectory(), bytes: stats.size, modifiedMs: stats.mtimeMs },
  ];
}

export async function describeFolder(wanted: string): Promise<FolderListing> {
  let path = permit(wanted);
  while (path !== dirname(path) && !(await statPath(path))?.isDirectory()) path = dirname(path);
  const names = (await listFolder(path))
    .map(({ name }) => name)
    .filter((name) => !name.startsWith('.'))
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  const described = names
    .slice(0, MAX_ENTRIES)
    .map((name) => describeEntry(join(path, name), name));
  const drives =
    path === dirname(path) ? driveRoots().filter((root) => root !== path.toUpperCase()) : [];
  const others = drives.map((root) => describeEntry(root, root.slice(0, 2)));
  const entries = (await Promise.all([...others, ...described])).flat();
  const atTop = path === dirname(path) || path === confinedRoot();
  return {
    path,
    parent: atTop ? undefined : dirname(path),
    entries: entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder)),
    truncated: names.length > MAX_ENTRIES,
  };
}

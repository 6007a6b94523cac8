import type { Cube } from '../../cube/index.js';
import { openCube, splitVariable, statCube } from '../../formats/open.js';

import { noteInput } from '../../platform/inputs.js';
import type { TaskOptions } from '../../platform/task.js';

const MAX_OPEN = 6;
const IDLE_MS = 60_000;

interface OpenCube {
  readonly cube: Promise<Cube>;
  readonly warnings: string[];
  users: number;
  idle?: NodeJS.Timeout;
}

/** This thread's open cubes, least recently used first. A picture asks for many tiles of one file. */
const open = new Map<string, OpenCube>();

/** The analysis steps load only for a result of theirs, so that a file's first picture does not wait for them. */
const openAny = async (path: string, task: TaskOptions): Promise<Cube> =>
  path.endsWith('.sbresult')
    ? (await import('../../recipes/results.js')).openResult(path, task)
    : openCube(path, task);

function release(key: string): void {
  const entry = open.get(key);
  if (!entry || entry.users > 0) return;
  clearTimeout(entry.idle);
  open.delete(key);
  entry.cube.then((cube) => cube.close()).catch(() => undefined);
}

/** Lends the cube at `path`, opened again if the file has changed. `warnings` are those of opening it. */
export async function withCube<T>(
  path: string,
  use: (cube: Cube, warnings: readonly string[]) => Promise<T> | T,
): Promise<T> {
  const stats = await statCube(path);
  // A cube that is open already may answer from memory, and still counts as read.
  noteInput((await splitVariable(path)).path);
  const key = [path, stats?.ino, stats?.size, stats?.mtimeMs].join('\n');
  const warnings: string[] = [];
  const task: TaskOptions = { onWarning: (message) => warnings.push(message) };
  const entry: OpenCube = open.get(key) ?? { cube: openAny(path, task), warnings, users: 0 };
  open.delete(key);
  open.set(key, entry);
  entry.users++;
  clearTimeout(entry.idle);
  try {
    const cube = await entry.cube.catch((error: unknown) => {
      open.delete(key);
      throw error;
    });
    return await use(cube, entry.warnings);
  } finally {
    entry.users--;
    clearTimeout(entry.idle);
    entry.idle = setTimeout(release, IDLE_MS, key).unref();
    [...open.keys()].slice(0, -MAX_OPEN).forEach(release);
  }
}

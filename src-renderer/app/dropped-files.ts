import { call } from '../api/client.js';
import { desktop } from '../api/connect.js';
import type { TaskHooks } from '../api/use-task.js';

const CHUNK_BYTES = 8 * 2 ** 20;

/** One path a cube: a header stands for the data file dropped with it. */
export function withoutCompanions(paths: readonly string[]): string[] {
  const stems = paths.filter((path) => /\.hdr$/i.test(path)).map((path) => path.slice(0, -4));
  const isCompanion = (path: string): boolean =>
    stems.includes(path) || stems.includes(path.replace(/\.(?!hdr$)[^./\\]*$/i, ''));
  return paths.filter((path) => !isCompanion(path));
}

/** Electron knows where dropped files lie; a browser has to send them to the engine. */
export async function pathsOfDropped(files: readonly File[], hooks: TaskHooks): Promise<string[]> {
  // A file out of an archive or a mail lies nowhere.
  const known = files.map((file) => desktop?.pathOfDroppedFile(file) ?? '');
  if (known.every(Boolean)) return known;
  const batch = new Date().toISOString().replace(/[:.]/g, '-');
  const total = files.reduce((sum, { size }) => sum + size, 1);
  const paths = new Set<string>();
  let sent = 0;
  for (const file of files) {
    for (let offset = 0; offset === 0 || offset < file.size; offset += CHUNK_BYTES) {
      const bytes = new Uint8Array(await file.slice(offset, offset + CHUNK_BYTES).arrayBuffer());
      const chunk = { batch, name: file.name, offset, bytes };
      paths.add((await call('app.upload', chunk, { signal: hooks.signal })).path);
      sent += bytes.length;
      hooks.onProgress(sent / total, `Copying ${file.name}`);
    }
  }
  return [...paths];
}

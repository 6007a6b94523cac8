import { SpectrabenchError } from '../../platform/errors.js';
import { formatBytes, readBytes, renamePath, statPath } from '../../platform/files.js';
import { writeOwnFile } from '../../platform/output.js';
import { permit } from '../../platform/root.js';
import { statePath } from '../../platform/state.js';
import type { TaskOptions } from '../../platform/task.js';
import { Turns } from '../../platform/turns.js';
import type { Service } from '../define.js';

const FORMAT_VERSION = 1;
const MAX_STATE_BYTES = 32e6;
const RECENT_KEY = 'recent-files';
const MAX_RECENT = 12;

const pathOf = (key: string): string => statePath(`${key}.json`);

async function readState(key: string, task: TaskOptions = {}): Promise<unknown> {
  const path = pathOf(key);
  if (!(await statPath(path))) return undefined;
  const text = (await readBytes(path, MAX_STATE_BYTES)).toString('utf8');
  try {
    const { formatVersion, value } = JSON.parse(text) as { formatVersion: number; value: unknown };
    if (formatVersion === FORMAT_VERSION) return value;
  } catch {
    // Damaged: set aside below, like a file of a newer version.
  }
  const kept = `${path}.${Date.now()}.unread`;
  await renamePath(path, kept);
  task.onWarning?.(`${path} is damaged or from a newer Spectrabench; it was kept as ${kept}`);
  return undefined;
}

async function writeState(key: string, value: unknown): Promise<void> {
  const text = Buffer.from(JSON.stringify({ formatVersion: FORMAT_VERSION, value }));
  if (text.length > MAX_STATE_BYTES) {
    const sizes = `${formatBytes(text.length)}; the limit is ${formatBytes(MAX_STATE_BYTES)}`;
    throw new SpectrabenchError('limit', `The state "${key}" is ${sizes}`);
  }
  await writeOwnFile(pathOf(key), text);
}

async function readRecent(): Promise<string[]> {
  const stored = await readState(RECENT_KEY);
  return Array.isArray(stored) ? stored.filter((path) => typeof path === 'string') : [];
}

async function stillThere(source: string): Promise<boolean> {
  const candidates = [source, source.replace(/#[^#]*$/, '')];
  const found = await Promise.all(candidates.map((path) => statPath(path).catch(() => undefined)));
  return found.some(Boolean);
}

/** What the app remembers between runs. One operation at a time, so that the last save wins. */
export class Memory implements Service {
  readonly #turns = new Turns();

  load(key: string, task: TaskOptions): Promise<unknown> {
    return this.#turns.take(() => readState(key, task));
  }

  save(key: string, value: unknown): Promise<void> {
    return this.#turns.take(() => writeState(key, value));
  }

  /** Newest first. A file on a disk that is unplugged is left out, not forgotten. */
  async recentFiles(): Promise<string[]> {
    const paths = await this.#turns.take(readRecent);
    const present = await Promise.all(paths.map(stillThere));
    return paths.filter((_path, index) => present[index]);
  }

  async rememberFile(source: string): Promise<string[]> {
    const path = permit(source);
    await this.#turns.take(async () => {
      const others = (await readRecent()).filter((other) => other !== path);
      await writeState(RECENT_KEY, [path, ...others].slice(0, MAX_RECENT));
    });
    return this.recentFiles();
  }

  async dispose(): Promise<void> {
    await this.#turns.ended();
  }
}

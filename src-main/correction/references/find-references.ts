import { basename, dirname, extname, join } from 'node:path';
import { SpectrabenchError } from '../../platform/errors.js';
import { namesBeginning, namesOfStem } from '../../platform/folders.js';
import type { TaskOptions } from '../../platform/task.js';

/** The files that open as a cube; an ENVI data file is found through its header. */
const CUBE_FILE = /\.(hdr|nc|h5|tiff?|mat|npy)$/i;

const stemOf = (name: string): string =>
  basename(name, extname(name))
    .replace(/\.(raw|img|dat|bil|bip|bsq)$/i, '')
    .toLowerCase();

/**
 * The dark or white saved beside a capture: Specim's DARKREF_NAME or WHITEREF_NAME, or else the only
 * file named like Headwall's darkReference.
 */
export async function findReference(
  kind: 'dark' | 'white',
  capture: string,
  task: TaskOptions = {},
): Promise<string | undefined> {
  const folder = dirname(capture);
  const stem = stemOf(capture);
  const pattern = new RegExp(`^${kind}[_ -]?ref`, 'i');
  const isOther = (name: string): boolean => CUBE_FILE.test(name) && stemOf(name) !== stem;
  const own = (await namesOfStem(folder, `${kind}ref_${stem}`))
    .sort()
    .find((name) => isOther(name) && stemOf(name) === `${kind}ref_${stem}`);
  if (own) return join(folder, own);
  const names = (await namesBeginning(folder, kind))
    .filter((name) => pattern.test(name) && isOther(name))
    .sort();
  if (names.length > 1) {
    const message = `Several files beside ${capture} could be its ${kind} (${names.slice(0, 5).join(', ')}): choose one (--${kind})`;
    throw new SpectrabenchError('input', message, { field: kind });
  }
  if (names.length === 0) return undefined;
  if (stemOf(names[0]).startsWith(`${kind}ref_`)) {
    task.onWarning?.(
      `${names[0]} is named for another capture, but is the only ${kind} here and is used`,
    );
  }
  return join(folder, names[0]);
}

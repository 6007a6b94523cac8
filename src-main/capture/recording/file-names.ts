import { basename, dirname, extname, join } from 'node:path';
import { createIfFree } from '../../formats/recording-files.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { makeFolder, removePath, statPath } from '../../platform/files.js';
import { permit } from '../../platform/root.js';
import { defaultDataFolder } from '../../platform/state.js';
import type { RecordRequest } from './recording-types.js';
import type { ReferenceKind } from '../acquisition/references.js';

const EXTENSIONS = ['.hdr', '.nc'];
const MAX_AFFIX_LENGTH = 80;

export const withEnding = (path: string, ending: string): string =>
  path.slice(0, path.length - extname(path).length) + ending;

/** Parts count from 1. */
export const partPath = (path: string, part: number): string =>
  withEnding(path, `_${String(part).padStart(3, '0')}${extname(path)}`);

/** As Specim's software names them, which is where `reflectance` looks. */
export const referencePath = (path: string, kind: ReferenceKind): string =>
  join(dirname(path), `${kind.toUpperCase()}REF_${basename(path)}`);

function affix(text: string, field: string): string {
  if (text.length <= MAX_AFFIX_LENGTH && !/[\\/:*?"<>|#\p{Cc}]/u.test(text)) return text;
  const message = `A ${field} has at most ${MAX_AFFIX_LENGTH} characters, and none of \\ / : * ? " < > | #`;
  throw new SpectrabenchError('input', message, { field });
}

/** The request's own file, or FOLDER/YYYY_MM_DD/<prefix>YYYY_MM_DD-HH_MM_SS<suffix> in UTC. */
export function wantedPath(request: RecordRequest, timeMs: number): string {
  const { output, folder, prefix = '', suffix = '', format = 'hdr' } = request;
  if (output !== undefined) {
    if (EXTENSIONS.includes(extname(output).toLowerCase())) return permit(output);
    const message = `${output}: a recording is ENVI (.hdr) or NetCDF (.nc); "convert" makes other formats from it`;
    throw new SpectrabenchError('input', message, { field: 'output' });
  }
  const [day, time] = new Date(timeMs).toISOString().slice(0, 19).replace(/[-:]/g, '_').split('T');
  const name = `${affix(prefix, 'prefix')}${day}-${time}${affix(suffix, 'suffix')}.${format}`;
  return permit(join(folder || defaultDataFolder(), day, name));
}

/** Recordings in either format, split or not, share the names of their previews and logs. */
async function isTaken(path: string): Promise<boolean> {
  const cubes = EXTENSIONS.map((extension) => withEnding(path, extension));
  const names = [...cubes, ...cubes.map((cube) => partPath(cube, 1)), withEnding(path, '.png')];
  return (await Promise.all(names.map(statPath))).some(Boolean);
}

/**
 * Has `create` make a recording's first file. A dated name that is taken gets -2, -3 and so on, and
 * a hidden marker keeps it from other processes until the file is there.
 */
export async function withRecordingPath(
  request: RecordRequest,
  timeMs: number,
  create: (path: string) => Promise<void>,
): Promise<void> {
  const wanted = wantedPath(request, timeMs);
  if (request.output !== undefined) return create(wanted);
  await makeFolder(dirname(wanted));
  for (let attempt = 1; ; attempt++) {
    const path = attempt > 1 ? withEnding(wanted, `-${attempt}${extname(wanted)}`) : wanted;
    const marker = join(dirname(path), `.${basename(withEnding(path, '.taken'))}`);
    if (!(await createIfFree(marker))) continue;
    try {
      if (!(await isTaken(path))) return await create(path);
    } finally {
      await removePath(marker).catch(() => undefined);
    }
  }
}

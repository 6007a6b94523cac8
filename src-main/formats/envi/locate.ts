// A header and its data file share a name, in any letter case: cube.hdr or cube.raw.hdr, and cube.raw.
import { basename, dirname, extname, join } from 'node:path';
import { statPath } from '../../platform/files.js';
import { namesOfStem } from '../../platform/folders.js';
import { foldFileName } from '../../platform/identity.js';
import { settleFolder } from '../../platform/swap.js';
import { isKnownExtension } from '../registry.js';

/** In order of preference. */
export const DATA_EXTENSIONS = [
  '.img',
  '',
  '.raw',
  '.dat',
  '.bil',
  '.bip',
  '.bsq',
  '.bin',
  '.sli',
  '.hyspex',
  '.cube',
  '.spec',
  '.float',
  '.flt',
  '.envi',
];
const NEVER_DATA =
  /^\.(hdr|txt|csv|json|xml|log|jpe?g|bmp|prj|sta|stx|enp|ovr|aux|roi|nav|lcf|times|md|pdf|zip|bak|ya?ml|html?|kml|kmz)$/;

export const stemOf = (path: string): string => path.slice(0, path.length - extname(path).length);

/** `stem` and the files beside it that add an ending to it, each with the rest of its name in lower case. */
async function siblings(stem: string): Promise<{ path: string; rest: string }[]> {
  const name = basename(stem);
  const names = await namesOfStem(dirname(stem), name).catch(() => []);
  return names
    .sort((a, b) => Number(b.startsWith(name)) - Number(a.startsWith(name)) || (a < b ? -1 : 1))
    .map((found) => ({
      path: join(dirname(stem), found),
      rest: foldFileName(found).slice(foldFileName(name).length),
    }));
}

/** The headers that are named for a data file, likeliest first. */
export async function findHeaders(dataPath: string): Promise<string[]> {
  const beside = await siblings(stemOf(dataPath));
  const ending = foldFileName(extname(dataPath));
  const isExact = ({ path }: { path: string }): number =>
    Number(basename(path).startsWith(basename(dataPath)));
  return [...new Set([`${ending}.hdr`, '.hdr'])].flatMap((wanted) =>
    beside
      .filter(({ rest }) => rest === wanted)
      .sort((a, b) => isExact(b) - isExact(a))
      .map(({ path }) => path),
  );
}

export async function findHeader(dataPath: string): Promise<string | undefined> {
  const [found] = await findHeaders(dataPath);
  if (found) return found;
  // It may be missing only because the pair is being replaced, or was when its writer was killed.
  await settleFolder(dirname(dataPath));
  return (await findHeaders(dataPath))[0];
}

export interface DataFile {
  readonly path: string;
  readonly size: number;
}

/** The files that may hold a header's data, likeliest first. */
export async function findDataFiles(
  headerPath: string,
  expectedBytes: number,
  interleave: string,
): Promise<DataFile[]> {
  const ranked: (DataFile & { rank: number })[] = [];
  const beside = await siblings(stemOf(headerPath));
  for (const { path, rest } of beside) {
    const known = [`.${interleave}`, ...DATA_EXTENSIONS].indexOf(
      rest === '.img' ? `.${interleave}` : rest,
    );
    const isPossible =
      known >= 0 || (/^\.[^.]+$/.test(rest) && !NEVER_DATA.test(rest) && !isKnownExtension(rest));
    const hasOwnHeader = rest !== '' && beside.some((other) => other.rest === `${rest}.hdr`);
    const stats = isPossible && !hasOwnHeader ? await statPath(path) : undefined;
    if (!stats?.isFile()) continue;
    const fits = stats.size === expectedBytes;
    // An unknown extension is believed only when the size is right.
    if (fits || known >= 0)
      ranked.push({
        path,
        size: stats.size,
        rank: (fits ? 0 : 100) + (known < 0 ? 50 : rest === '.img' ? -1 : known),
      });
  }
  return ranked.sort((a, b) => a.rank - b.rank);
}

/** The names under which a cube is written, from the name of either file. */
export const enviPaths = (path: string): [header: string, data: string] =>
  /\.hdr$/i.test(path) ? [path, `${stemOf(path)}.img`] : [`${stemOf(path)}.hdr`, path];

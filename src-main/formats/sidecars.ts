// The small files in which a GIS keeps what a raster has no place for.
import type { MapPlacement } from '../cube/header.js';
import { statPath } from '../platform/files.js';
import type { TaskOptions } from '../platform/task.js';
import { stemOf } from './envi/locate.js';
import { epsgOfWkt } from './envi/map-info.js';
import { defined } from './format.js';
import { MAX_HEADER_BYTES } from './limits.js';
import { readText } from './text/decode.js';
import { parseNumber } from './text/numbers.js';

export interface Sidecar {
  readonly path: string;
  readonly text: string;
}

export async function readSidecar(
  stem: string,
  endings: readonly string[],
  { onWarning }: TaskOptions,
): Promise<Sidecar | undefined> {
  for (const path of endings.flatMap((ending) => [stem + ending, stem + ending.toUpperCase()])) {
    if (!(await statPath(path).catch(() => undefined))?.isFile()) continue;
    return { path, text: await readText(path, { onWarning, maxBytes: MAX_HEADER_BYTES }) };
  }
  return undefined;
}

/** The map with the projection of the `.prj` beside `path`, if there is one. */
export async function withPrj(
  map: MapPlacement,
  path: string,
  task: TaskOptions,
): Promise<MapPlacement> {
  const prj = await readSidecar(stemOf(path), ['.prj'], task);
  const wkt = prj?.text.replace(/\n\s*/g, '').trim();
  if (wkt && /^[A-Z_]+\[/.test(wkt)) return defined({ ...map, wkt, epsg: epsgOfWkt(wkt) });
  if (prj)
    task.onWarning?.(`${prj.path} is not well-known text (WKT), so the projection is unknown`);
  return map;
}

/** The placement in the world file beside a TIFF, which gives the first pixel's centre. */
export async function readWorldFile(
  path: string,
  task: TaskOptions,
): Promise<MapPlacement | undefined> {
  const file = await readSidecar(stemOf(path), ['.tfw', '.tifw', '.wld'], task);
  if (!file) return undefined;
  const numbers = file.text
    .trim()
    .split(/\s+/)
    .map((word) => parseNumber(word.replace(',', '.')) ?? NaN);
  if (numbers.length !== 6 || !numbers.every(Number.isFinite)) {
    task.onWarning?.(`${file.path} does not hold six numbers, and was left out`);
    return undefined;
  }
  const [a, d, b, e, x, y] = numbers;
  return withPrj({ transform: [x - (a + b) / 2, a, b, y - (d + e) / 2, d, e] }, path, task);
}

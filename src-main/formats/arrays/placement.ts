// Where an array lies on the map, from its coordinates and its grid mapping.
import type { MapPlacement } from '../../cube/header.js';
import { epsgOfWkt } from '../envi/map-info.js';
import { defined } from '../format.js';
import type { Attributes } from './catalogue.js';
import { textOf } from './values.js';

type Transform = MapPlacement['transform'];

/** As shares of a pixel: how unevenly coordinates may lie, and how far rounding may move them. */
const [UNEVEN, ROUNDING] = [0.01, 1e-6];

/** The first pixel's edge and the pixel size, if the centres are evenly spaced. */
function spacingOf(centres: readonly number[], stated: number): [number, number] | undefined {
  const size = centres.length > 1 ? (centres.at(-1)! - centres[0]) / (centres.length - 1) : stated;
  const isEven = centres.every(
    (centre, at) => Math.abs(centre - centres[0] - at * size) < UNEVEN * Math.abs(size),
  );
  return centres.length > 0 && isEven ? [centres[0] - size / 2, size] : undefined;
}

/** Coordinates follow another program's cropping. GDAL's transform does not, but it is exact. */
function transformOf(
  mapping: Attributes,
  xs: readonly number[],
  ys: readonly number[],
): Transform | undefined {
  const numbers = String(mapping.GeoTransform).trim().split(/\s+/).map(Number);
  const isStated = numbers.length === 6 && numbers.every(Number.isFinite);
  const stated = isStated ? (numbers as unknown as Transform) : undefined;
  if (xs.length === 0 && ys.length === 0) return stated;
  const [x, y] = [spacingOf(xs, stated?.[1] ?? NaN), spacingOf(ys, stated?.[5] ?? NaN)];
  if (!x || !y) return undefined;
  const found: Transform = [x[0], x[1], 0, y[0], 0, y[1]];
  const isClose = (value: number, at: number): boolean =>
    Math.abs(value - found[at]) <= ROUNDING * Math.abs(x[1]);
  return stated?.every(isClose) ? stated : found;
}

export function placementOf(
  mapping: Attributes,
  xs: readonly number[],
  ys: readonly number[],
): MapPlacement | undefined {
  const transform = transformOf(mapping, xs, ys);
  const wkt = textOf(mapping.crs_wkt ?? mapping.spatial_ref);
  const code = /EPSG:+(\d+)$/i.exec(String(mapping.srid ?? mapping.epsg_code))?.[1];
  return (
    transform &&
    defined({ transform, wkt, epsg: epsgOfWkt(wkt) ?? (code ? Number(code) : undefined) })
  );
}

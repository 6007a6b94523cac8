// A map's coordinates and projection, as the CF conventions (5.6, appendix F) and GDAL look for them.
import type { MapPlacement, Shape } from '../../cube/header.js';
import type { TaskOptions } from '../../platform/task.js';
import { isGeographic, wktOfEpsg } from '../envi/map-info.js';
import type { Hdf5Writer, NewAttributes } from './writer.js';

const MAPPING_VARIABLE = 'crs';
const VALUES_AT_ONCE = 2 ** 18;
const DEGREE = Math.PI / 180;
const LENGTH_UNITS = { m: 1, km: 1000, ft: 0.3048, US_survey_foot: 1200 / 3937 };

const MERIDIAN = /^(central_meridian|longitude_of_cent(er|re))$/;
const ORIGIN = { latitude_of_projection_origin: /^latitude_of_(origin|cent(er|re))$/ };
const CONIC = {
  ...ORIGIN,
  longitude_of_central_meridian: MERIDIAN,
  standard_parallel: /^standard_parallel_[12]$/,
};
/** The conventions' name, the names in version 1 of WKT, and the same for each parameter. */
const PROJECTIONS: readonly (readonly [string, RegExp, Record<string, RegExp>])[] = [
  [
    'transverse_mercator',
    /^transverse_mercator$/i,
    {
      ...ORIGIN,
      longitude_of_central_meridian: MERIDIAN,
      scale_factor_at_central_meridian: /^scale_factor$/,
    },
  ],
  ['lambert_conformal_conic', /^lambert_conformal_conic_2sp$/i, CONIC],
  ['albers_conical_equal_area', /^albers(_conic_equal_area)?$/i, CONIC],
  [
    'lambert_azimuthal_equal_area',
    /^lambert_azimuthal_equal_area$/i,
    { ...ORIGIN, longitude_of_projection_origin: MERIDIAN },
  ],
];

/** The name and the numbers of each element of a WKT that has one of these keywords. */
const elementsOf = (wkt: string, keywords: string): [string, ...number[]][] =>
  Array.from(
    wkt.matchAll(new RegExp(`\\b(?:${keywords})\\["([^"]*)"([^[\\]A-DF-Z]*)`, 'g')),
    ([, name, numbers]) => [name.toLowerCase(), ...numbers.split(',').slice(1).map(parseFloat)],
  );

/** For programs that read no WKT. Nothing for a projection that the list above lacks. */
function parametersOf(map: MapPlacement, wkt: string): NewAttributes {
  const [[, radius, inverse] = []] = elementsOf(wkt, 'SPHEROID|ELLIPSOID');
  const [[, meridian] = []] = elementsOf(wkt, 'PRIMEM');
  const [[, angle = 0] = []] = elementsOf(wkt, 'UNIT|ANGLEUNIT');
  if (!radius || meridian || Math.abs(angle / DEGREE - 1) > 1e-9) return {};
  const earth = inverse
    ? { semi_major_axis: radius, inverse_flattening: inverse }
    : { earth_radius: radius };
  if (isGeographic(map)) return { grid_mapping_name: 'latitude_longitude', ...earth };
  const [[method = ''] = []] = elementsOf(wkt, 'PROJECTION');
  const [name, , own] = PROJECTIONS.find(([, pattern]) => pattern.test(method)) ?? [];
  if (!name) return {};
  const given = elementsOf(wkt, 'PARAMETER');
  const patterns = { ...own, false_easting: /^false_easting$/, false_northing: /^false_northing$/ };
  const parameters = Object.entries(patterns).map(([key, pattern]) => {
    const values = given.filter(([each]) => pattern.test(each)).map(([, value]) => value);
    return [key, values.length > 1 ? values : values[0]];
  });
  return { grid_mapping_name: name, ...Object.fromEntries(parameters), ...earth };
}

function coordinateAttributes(map: MapPlacement, wkt: string, axis: 'x' | 'y'): NewAttributes {
  if (isGeographic(map)) {
    const [name, units] =
      axis === 'x' ? ['longitude', 'degrees_east'] : ['latitude', 'degrees_north'];
    return { standard_name: name, long_name: name, units };
  }
  const metres = elementsOf(wkt, 'UNIT|LENGTHUNIT').at(-1)?.[1] ?? NaN;
  return {
    standard_name: `projection_${axis}_coordinate`,
    long_name: axis === 'x' ? 'easting' : 'northing',
    units: Object.entries(LENGTH_UNITS).find(([, size]) => Math.abs(metres / size - 1) < 1e-9)?.[0],
  };
}

/** Writes the pixels' centres and the projection, and gives the attributes for the cube's array. */
export function addGridMapping(
  file: Hdf5Writer,
  { lines, samples }: Shape,
  map: MapPlacement,
  { onWarning }: TaskOptions,
): NewAttributes {
  const { transform, epsg, wkt = wktOfEpsg(epsg) ?? '' } = map;
  const isRotated = transform[2] !== 0 || transform[4] !== 0;
  for (const axis of ['x', 'y'] as const) {
    const [corner, perSample, perLine] = transform.slice(axis === 'x' ? 0 : 3);
    const centreOf = (line: number, sample: number): number =>
      corner + (sample + 0.5) * perSample + (line + 0.5) * perLine;
    const attributes = coordinateAttributes(map, wkt, axis);
    if (!isRotated) {
      const data = Float64Array.from({ length: axis === 'x' ? samples : lines }, (_, at) =>
        centreOf(at, at),
      );
      file.add(axis, {
        data,
        dimensions: [axis],
        attributes: { ...attributes, axis: axis.toUpperCase() },
      });
      continue;
    }
    // A rotated grid needs both for each pixel. GDAL takes the transform, if x and y have no list.
    const rows = Math.min(lines, Math.ceil(VALUES_AT_ONCE / samples));
    const layout = { shape: [lines, samples], chunks: [rows, samples], dimensions: ['y', 'x'] };
    file.allocate(`${axis}c`, { ...layout, dtype: 'float64', attributes });
    for (let top = 0; top < lines; top += rows) {
      const data = new Float64Array(Math.min(rows, lines - top) * samples).map((_, at) =>
        centreOf(top + Math.floor(at / samples), at % samples),
      );
      file.write(`${axis}c`, [top, 0], [data.length / samples, samples], data);
    }
  }
  if (epsg && !wkt)
    onWarning?.(
      `The projection is written as its code alone, EPSG:${epsg}. GDAL reads that, but other programs may need its WKT.`,
    );
  const code = epsg ? `EPSG:${epsg}` : undefined;
  const attributes = {
    ...parametersOf(map, wkt),
    crs_wkt: wkt || undefined,
    // The names that GDAL reads: the first in its older versions.
    spatial_ref: wkt || undefined,
    srid: wkt ? undefined : code,
    epsg_code: code,
    GeoTransform: transform.join(' '),
  };
  file.add(MAPPING_VARIABLE, { data: Int32Array.of(0), shape: [], attributes });
  return { grid_mapping: MAPPING_VARIABLE, coordinates: isRotated ? 'yc xc' : undefined };
}

import type { Cube } from '../../cube/cube.js';
import { type CubeHeader, INTERLEAVES, type MapPlacement } from '../../cube/header.js';
import { CUBE_VARIABLE, LOST_VARIABLE } from '../arrays/names.js';
import { NO_TIME } from '../arrays/times.js';
import { wktOfEpsg } from '../envi/map-info.js';
import type { WriteOptions } from '../format.js';
import { addCubeArray, isPackable } from './cube-array.js';
import {
  addFrameDescription,
  addSampleNumbers,
  countUp,
  DIMENSIONS,
  LINE_LISTS,
  OLD_STYLE_ORDER,
  OPENHSI_ORDER,
} from './openhsi.js';
import { type Hdf5Writer, type NewAttributes, writeHdf5 } from './writer.js';

function addLineLists(
  file: Hdf5Writer,
  { lines, lineTimesNs, lineTemperaturesC, linesLostBefore }: CubeHeader,
): void {
  // OpenHSI does not open a file without times.
  file.add('time', {
    ...LINE_LISTS.time,
    data: lineTimesNs ?? new BigInt64Array(lines).fill(NO_TIME),
  });
  if (lineTemperaturesC)
    file.add('temperature', { ...LINE_LISTS.temperature, data: lineTemperaturesC });
  if (linesLostBefore)
    file.add(LOST_VARIABLE, { ...LINE_LISTS[LOST_VARIABLE], data: linesLostBefore });
}

/** Pixel centres on the map, and the projection as GDAL and the CF conventions look for it. */
function addMapCoordinates(
  file: Hdf5Writer,
  { lines, samples }: CubeHeader,
  { transform, epsg, wkt = wktOfEpsg(epsg) }: MapPlacement,
  { onWarning }: WriteOptions,
): NewAttributes {
  const axes = [
    ['x', samples, transform[0], transform[1]],
    ['y', lines, transform[3], transform[5]],
  ] as const;
  for (const [name, length, edge, size] of axes) {
    const data = Float64Array.from({ length }, (_, at) => edge + (at + 0.5) * size);
    file.add(name, {
      data,
      dimensions: [name],
      attributes: { long_name: `map ${name}`, axis: name.toUpperCase() },
    });
  }
  if (epsg && !wkt) {
    onWarning?.(
      `GDAL will not find EPSG:${epsg} in a NetCDF file without its WKT. GeoTIFF keeps it for others.`,
    );
  }
  const attributes = {
    crs_wkt: wkt,
    epsg_code: epsg ? `EPSG:${epsg}` : undefined,
    GeoTransform: transform.join(' '),
  };
  file.add('crs', { data: Int32Array.of(0), shape: [], attributes });
  return { grid_mapping: 'crs' };
}

export function write(cube: Cube, path: string, options: WriteOptions): Promise<void> {
  const { header } = cube;
  const { map } = header;
  const openHsiOrder = options.oldStyle ? OLD_STYLE_ORDER : OPENHSI_ORDER;
  const order = options.interleave ? INTERLEAVES[options.interleave] : openHsiOrder;
  const isRotated = map !== undefined && (map.transform[2] !== 0 || map.transform[4] !== 0);
  if (isRotated) {
    options.onWarning?.(
      'NetCDF has no place for a rotated map, so only Spectrabench will find it. GeoTIFF keeps it for others.',
    );
  }
  if (!isPackable(header)) {
    options.onWarning?.(
      'NetCDF has no place for a gain or offset for each band, so other programs will show stored values. Convert with --physical to apply them.',
    );
  }
  return writeHdf5(path, options, async (file) => {
    let attributes = addFrameDescription(file, header);
    if (map && !isRotated) {
      attributes = { ...attributes, ...addMapCoordinates(file, header, map, options) };
    } else {
      addSampleNumbers(file, header.samples);
      file.add('y', { ...LINE_LISTS.y, data: countUp(0, header.lines) });
    }
    addLineLists(file, header);
    const dimensions = order.map((axis) => DIMENSIONS[axis]);
    await addCubeArray(file, cube, { name: CUBE_VARIABLE, order, dimensions, attributes }, options);
  });
}

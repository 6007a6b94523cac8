import type { Cube } from '../../cube/cube.js';
import { type AxisOrder, type CubeHeader, INTERLEAVES } from '../../cube/header.js';
import { CUBE_VARIABLE, LOST_VARIABLE, MAP_CONVENTIONS } from '../arrays/names.js';
import { NO_TIME } from '../arrays/times.js';
import type { WriteOptions } from '../format.js';
import { addCubeArray, isPackable } from './cube-array.js';
import { addGridMapping } from './grid-mapping.js';
import {
  addFrameDescription,
  addSampleNumbers,
  countUp,
  DIMENSIONS,
  LINE_LISTS,
  OLD_STYLE_ORDER,
  OPENHSI_ORDER,
} from './openhsi.js';
import { type Hdf5Writer, writeHdf5 } from './writer.js';

function addLineLists(
  file: Hdf5Writer,
  { lines, lineTimesNs, lineTemperaturesC, linesLostBefore }: CubeHeader,
  isForOpenHsi: boolean,
): void {
  // OpenHSI does not open a file without times.
  if (lineTimesNs ?? isForOpenHsi)
    file.add('time', {
      ...LINE_LISTS.time,
      data: lineTimesNs ?? new BigInt64Array(lines).fill(NO_TIME),
    });
  if (lineTemperaturesC)
    file.add('temperature', { ...LINE_LISTS.temperature, data: lineTemperaturesC });
  if (linesLostBefore)
    file.add(LOST_VARIABLE, { ...LINE_LISTS[LOST_VARIABLE], data: linesLostBefore });
}

/** A GIS takes the last two dimensions for y and x, which OpenHSI has the other way round. */
function chooseOrder({ map }: CubeHeader, options: WriteOptions): AxisOrder {
  const { interleave, oldStyle } = options;
  if (map && (oldStyle || (interleave && interleave !== 'bsq')))
    options.onWarning?.(
      'GDAL and QGIS place a NetCDF file on the map only if it is written as bsq',
    );
  if (interleave) return INTERLEAVES[interleave];
  return oldStyle ? OLD_STYLE_ORDER : map ? INTERLEAVES.bsq : OPENHSI_ORDER;
}

export function write(cube: Cube, path: string, options: WriteOptions): Promise<void> {
  const { header } = cube;
  const { map } = header;
  const order = chooseOrder(header, options);
  if (!isPackable(header)) {
    options.onWarning?.(
      'NetCDF has no place for a gain or offset for each band, so other programs will show stored values. Convert with --physical to apply them.',
    );
  }
  return writeHdf5(path, options, async (file) => {
    let attributes = addFrameDescription(file, header);
    if (map) {
      attributes = { ...attributes, ...addGridMapping(file, header, map, options) };
      if (header.metadata?.Conventions === undefined)
        file.setAttributes({ Conventions: MAP_CONVENTIONS });
    } else {
      addSampleNumbers(file, header.samples);
      file.add('y', { ...LINE_LISTS.y, data: countUp(0, header.lines) });
    }
    addLineLists(file, header, order !== INTERLEAVES.bsq || !map);
    const dimensions = order.map((axis) => DIMENSIONS[axis]);
    await addCubeArray(file, cube, { name: CUBE_VARIABLE, order, dimensions, attributes }, options);
  });
}

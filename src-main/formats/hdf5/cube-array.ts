// What NetCDF and plain HDF5 outputs share: the array of values, and the attributes around it.
import { reorderBlock } from '../../cube/block.js';
import type { Cube } from '../../cube/cube.js';
import { LINE_FIELDS } from '../../cube/derive-header.js';
import {
  type AxisOrder,
  type CubeHeader,
  type MetadataValue,
  valueCount,
} from '../../cube/header.js';
import { bytesPerValue, type TypedArray } from '../../numerics/dtype.js';
import { flagsOf } from '../arrays/flags.js';
import { NOTES_ATTRIBUTE, VARIABLE_PREFIX } from '../arrays/names.js';
import type { WriteOptions } from '../format.js';
import { formatNotes, type Notes } from '../notes.js';
import { chunksWithin, type Hdf5Writer, type NewAttributes } from './writer.js';

/** A cube of up to this size is stored whole, and no chunk of a larger one is larger. */
const WHOLE_BYTES = 16 * 2 ** 20;
const COMPRESSED_CHUNK_BYTES = 2 ** 20;
/** What NetCDF allows as a name, less the names that have a meaning to it or to HDF5. */
const ATTRIBUTE_NAME =
  /^(?!(CLASS|NAME|DIMENSION_LIST|REFERENCE_LIST|DIMENSION_LABELS|coordinates)$)[\p{L}\d][^/\p{Cc}]{0,80}(?<! )$/u;
const MAX_ATTRIBUTE_ITEMS = 100_000;

/** The conventions have one gain and one offset. Either without the other would give wrong values. */
export const isPackable = ({ gains = [], offsets = [] }: CubeHeader): boolean =>
  [gains, offsets].every((values) => values.every((value) => value === values[0]));

/** The ignore value in the cube's dtype, if that can hold it. */
function fillValue({ dtype, ignoreValue, order }: CubeHeader): TypedArray | undefined {
  if (ignoreValue === undefined || Number.isNaN(ignoreValue)) return undefined;
  const block = {
    data: Float64Array.of(ignoreValue),
    shape: { lines: 1, samples: 1, bands: 1 },
    order,
  };
  const { data } = reorderBlock(block, order, { dtype });
  return Number(data[0]) === ignoreValue ? data : undefined;
}

const isStorable = (name: string, value: MetadataValue): boolean =>
  ATTRIBUTE_NAME.test(name) &&
  !String(value).includes('\0') &&
  (typeof value !== 'object' || (value.length > 1 && value.length <= MAX_ATTRIBUTE_ITEMS));

/** Attributes for the file and for the cube's array. Line data and wavelengths are arrays of their own. */
export function attributesOf(header: CubeHeader): { file: NewAttributes; array: NewAttributes } {
  const isPacked = isPackable(header);
  const native = {
    units: header.units,
    description: header.description,
    _FillValue: fillValue(header),
    scale_factor: isPacked ? header.gains?.[0] : undefined,
    add_offset: isPacked ? header.offsets?.[0] : undefined,
    reflectance_scale_factor: header.scale,
    ...flagsOf(header),
  };
  const [file, array, noted]: [string, MetadataValue][][] = [[], [], []];
  for (const [key, value] of Object.entries(header.metadata ?? {})) {
    const own = key.startsWith(VARIABLE_PREFIX) ? key.slice(VARIABLE_PREFIX.length) : undefined;
    if (
      !isStorable(own ?? key, value) ||
      (own && own in native) ||
      /^wavelengths?$/i.test(own ?? key)
    )
      noted.push([key, value]);
    else (own ? array : file).push([own ?? key, value]);
  }
  const stored: (keyof Notes)[] = [
    ...LINE_FIELDS,
    'wavelengthsNm',
    'goodBands',
    'units',
    'description',
    'scale',
  ];
  if (header.wavelengthsNm) stored.push('fwhmNm');
  if (native._FillValue) stored.push('ignoreValue');
  if (native.scale_factor !== undefined) stored.push('gains');
  if (native.add_offset !== undefined) stored.push('offsets');
  const notes = formatNotes(
    { ...header, metadata: noted.length > 0 ? Object.fromEntries(noted) : undefined },
    stored,
  );
  return {
    file: Object.fromEntries(file),
    array: { ...Object.fromEntries(array), ...native, [NOTES_ATTRIBUTE]: notes },
  };
}

export function addBandLists(
  file: Hdf5Writer,
  { wavelengthsNm, fwhmNm, goodBands }: CubeHeader,
  dimensions?: string[],
): void {
  if (wavelengthsNm && fwhmNm)
    file.add('fwhm', {
      data: Float64Array.from(fwhmNm),
      dimensions,
      attributes: { units: 'nanometers' },
    });
  if (goodBands) file.add('good_bands', { data: Uint8Array.from(goodBands, Number), dimensions });
}

export interface CubeArray {
  readonly name: string;
  readonly order: AxisOrder;
  readonly dimensions?: readonly string[];
  readonly attributes: NewAttributes;
}

/** Chunks take the shape of the cube's own blocks, so that each is written once and in one piece. */
export async function addCubeArray(
  file: Hdf5Writer,
  cube: Cube,
  { name, order, ...described }: CubeArray,
  options: WriteOptions,
): Promise<void> {
  const { signal, onProgress, onWarning, compress } = options;
  const shape = order.map((axis) => cube[axis]);
  const width = bytesPerValue(cube.dtype);
  const reading = { order, signal, onProgress, onWarning };
  if (valueCount(cube) * width <= WHOLE_BYTES) {
    const data = await cube.toArray({ ...reading, share: true });
    return file.add(name, { ...described, data, shape, compress });
  }
  let isAllocated = false;
  for await (const block of cube.blocks({ ...reading, reuse: true })) {
    const size = order.map((axis) => block.shape[axis]);
    if (!isAllocated) {
      const chunks = chunksWithin(size, (compress ? COMPRESSED_CHUNK_BYTES : WHOLE_BYTES) / width);
      file.allocate(name, { ...described, dtype: cube.dtype, shape, chunks, compress });
      isAllocated = true;
    }
    file.write(
      name,
      order.map((axis) => block.region[axis].start),
      size,
      block.data,
    );
  }
}

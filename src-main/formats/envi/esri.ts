// ESRI's header for BIL, BIP and BSQ files, with the WAVELENGTHS block that some cameras add.
import {
  type Axis,
  type CubeHeader,
  type Interleave,
  INTERLEAVES,
  type MapPlacement,
  type Shape,
} from '../../cube/header.js';
import { bytesPerValue, type DType } from '../../numerics/dtype.js';
import type { TaskOptions } from '../../platform/task.js';
import { badFile, defined } from '../format.js';
import { checkShape } from '../limits.js';
import { storedType } from '../raw/encoding.js';
import { foldName, textLines } from '../text/decode.js';
import { toNanometres } from '../wavelengths.js';
import { Fields } from './fields.js';
import { metadataValue, type RawHeader, readInterleave } from './parse.js';

export const isEsriHeader = (text: string): boolean =>
  /^[^\S\n]*nrows[^\S\n]+\d/im.test(text) && !/^[^\S\n]*samples\s*=/im.test(text);

function readFields(text: string, path: string, task: TaskOptions): Fields {
  const fields = new Fields(path, task);
  const lines = textLines(text);
  for (let at = 0; at < lines.length; at++) {
    const [key, ...words] = lines[at].text.split(/\s+/);
    const { line } = lines[at];
    if (foldName(key) === 'wavelengths') {
      while (++at < lines.length && /^[\d.]/.test(lines[at].text)) words.push(lines[at].text);
      at--;
    }
    if (/^[a-z]/i.test(key) && words.length > 0)
      fields.add({ key, value: words.join(' '), isBraced: false, line });
  }
  return fields;
}

/** A float grid (.flt) has a cell size where other headers have a type. */
const isGrid = (fields: Fields): boolean => fields.peek('cellsize') !== undefined;

function readType(fields: Fields, ignoreValue = 0): DType {
  const stated = fields.count('nbits');
  const bits = stated ?? (isGrid(fields) ? 32 : 8);
  const usual =
    isGrid(fields) && bits === 32 ? 'float' : ignoreValue < 0 && bits > 8 ? 'signed' : 'unsigned';
  const field = fields.take('pixeltype');
  if (!field && stated && bits > 8 && (usual !== 'unsigned' || bits > 16))
    fields.task.onWarning?.(`${fields.path} gives no PIXELTYPE; its values were read as ${usual}`);
  const name = foldName(field?.value ?? usual);
  const type = storedType(
    name.startsWith('float') ? 'f' : name.startsWith('signed') ? 'i' : 'u',
    bits / 8,
  );
  if (!type || type === 'float16')
    throw badFile(fields.path, `has ${bits}-bit values, which are not read`);
  return type;
}

function readStrides(
  fields: Fields,
  shape: Shape,
  interleave: Interleave,
  width: number,
): Record<Axis, number> {
  const values = (key: string, least: number): number => {
    const count = (fields.count(key) || least * width) / width;
    if (Number.isInteger(count) && count >= least) return count;
    throw badFile(fields.path, `has a ${key.toUpperCase()} that does not fit its size and NBITS`);
  };
  const { lines, samples, bands } = shape;
  const [row, gap] = [values('bandrowbytes', samples), values('bandgapbytes', 0)];
  if (interleave === 'bil')
    return { lines: values('totalrowbytes', row * bands), samples: 1, bands: row };
  if (interleave === 'bip')
    return { lines: values('totalrowbytes', samples * bands), samples: bands, bands: 1 };
  fields.take('totalrowbytes');
  return { lines: row, samples: 1, bands: row * lines + gap };
}

function readGridMap(fields: Fields, lines: number): MapPlacement | undefined {
  const size = fields.number('cellsize') ?? 1;
  const [x, y] = ['xll', 'yll'].map(
    (key) => fields.number(`${key}corner`) ?? (fields.number(`${key}center`) ?? NaN) - size / 2,
  );
  return Number.isNaN(x + y) ? undefined : { transform: [x, size, 0, y + lines * size, 0, -size] };
}

function readMap(fields: Fields): MapPlacement | undefined {
  const [x, y, width = 1, height = 1] = ['ulxmap', 'ulymap', 'xdim', 'ydim'].map((key) =>
    fields.number(key),
  );
  if (x === undefined || y === undefined) return undefined;
  // ULXMAP and ULYMAP are at the first pixel's centre.
  return { transform: [x - width / 2, width, 0, y + height / 2, 0, -height] };
}

export function parseEsri(text: string, path: string, task: TaskOptions): RawHeader {
  const fields = readFields(text, path, task);
  const shape = {
    lines: fields.requiredCount('nrows'),
    samples: fields.requiredCount('ncols'),
    bands: fields.count('nbands') ?? 1,
  };
  checkShape(path, shape);
  const ignoreValue = fields.number('nodata', 'nodata_value');
  const dtype = readType(fields, ignoreValue);
  if (!fields.peek('byteorder') && bytesPerValue(dtype) > 1)
    task.onWarning?.(`${path} gives no BYTEORDER; it was read as little-endian`);
  const interleave = readInterleave(fields, 'layout', 'bil', shape.bands);
  const layout = {
    offset: fields.count('skipbytes') ?? 0,
    bigEndian: /^(m|big)/i.test(fields.take('byteorder')?.value ?? ''),
    strides: readStrides(fields, shape, interleave, bytesPerValue(dtype)),
  };
  const centres = fields.numbers(shape.bands, 'wavelengths');
  const header: CubeHeader = defined({
    ...shape,
    dtype,
    order: INTERLEAVES[interleave],
    ...(centres && toNanometres({ centres }, path, task)),
    ignoreValue,
    map: isGrid(fields) ? readGridMap(fields, shape.lines) : readMap(fields),
    metadata: Object.fromEntries(
      fields.unknown().map((field) => [field.key, metadataValue(field)]),
    ),
  });
  return { format: 'esri', header, layout };
}

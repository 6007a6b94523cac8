// What an array's attributes say about the meaning of its values.
import type { MetadataValue } from '../../cube/header.js';
import type { CubeSource } from '../../cube/source.js';
import { bytesPerValue, type DType } from '../../numerics/dtype.js';
import type { TaskOptions } from '../../platform/task.js';
import { badFile, defined } from '../format.js';
import type { Notes } from '../notes.js';
import { toNumbers } from '../raw/encoding.js';
import type { Catalogue, StoredArray } from './catalogue.js';
import { NOTES_ATTRIBUTE, STOCK_DESCRIPTION } from './names.js';

/** What NetCDF puts in floats that were never written. */
const DEFAULT_FILL = 9.969209968386869e36;

export const textOf = (value: MetadataValue | undefined): string | undefined =>
  typeof value === 'string' && value ? value : undefined;

const numbersOf = (value: MetadataValue | undefined): number[] =>
  [value ?? []].flat().filter((item) => typeof item === 'number');

/** A coordinate's values, which may be packed as the data are. */
export async function unpacked(file: Catalogue, list: StoredArray): Promise<number[]> {
  const values = toNumbers(await file.values(list));
  const [[gain = 1], [offset = 0]] = ['scale_factor', 'add_offset'].map((key) =>
    numbersOf(list.attributes[key]),
  );
  if (gain === 1 && offset === 0) return values;
  return values.map((value) => Number((value * gain + offset).toPrecision(15)));
}

/** The classic model has no unsigned types; by convention an attribute marks them. */
export function withSign<Stored extends StoredArray>(array: Stored): Stored {
  const { dtype, attributes } = array;
  if (!dtype || !/^true$/i.test(String(attributes._Unsigned)) || !/^int(8|16|32)$/.test(dtype))
    return array;
  const wrapped = ['_FillValue', 'missing_value'].flatMap((key): [string, number][] => {
    const fill = attributes[key];
    return typeof fill === 'number' && fill < 0 ? [[key, fill + 256 ** bytesPerValue(dtype)]] : [];
  });
  return {
    ...array,
    dtype: `u${dtype}` as DType,
    attributes: { ...attributes, ...Object.fromEntries(wrapped) },
  };
}

/** A source of signed integers, with their bits taken as the unsigned `dtype`. */
export function asUnsigned(source: CubeSource, dtype: DType): CubeSource {
  const Values = { uint8: Uint8Array, uint16: Uint16Array }[dtype as string] ?? Uint32Array;
  return {
    header: { ...source.header, dtype },
    tiling: source.tiling,
    async read(region, { signal, onWarning }) {
      const block = await source.read(region, { signal, onWarning });
      const { buffer, byteOffset, length } = block.data;
      return { ...block, data: new Values(buffer as ArrayBuffer, byteOffset, length) };
    },
    close: () => source.close?.(),
  };
}

function ignoreValueOf(
  { attributes, dtype, dimensions }: StoredArray,
  subject: string,
  { onWarning }: TaskOptions,
): number | undefined {
  const fills = ['_FillValue', 'missing_value', 'Data_Ignore_Value'].flatMap((key) =>
    numbersOf(attributes[key]),
  );
  const [first, ...rest] = new Set(fills.filter((fill) => !Number.isNaN(fill)));
  // One value may be given twice, as a float and as a double.
  const others = rest.filter(
    (fill) => dtype !== 'float32' || Math.fround(fill) !== Math.fround(first),
  );
  if (others.length > 0)
    onWarning?.(
      `${subject} has several values for no data; ${others.join(', ')} will count as data`,
    );
  const isForeignNetcdf =
    dimensions.length > 0 &&
    dimensions.every(Boolean) &&
    !('interleave' in attributes || NOTES_ATTRIBUTE in attributes);
  return fills.length === 0 && isForeignNetcdf && dtype?.startsWith('float') ? DEFAULT_FILL : first;
}

export function valueFields(
  array: StoredArray,
  bands: number,
  path: string,
  task: TaskOptions,
): Notes {
  const { attributes } = array;
  const subject = `${path}#${array.name}`;
  const perBand = (key: string): number[] | undefined => {
    if (attributes[key] === undefined) return undefined;
    const values = [attributes[key]].flat().map(Number);
    if (!values.every(Number.isFinite) || (values.length !== 1 && values.length !== bands))
      throw badFile(subject, `has a ${key} that is neither one number nor one for each band`);
    return values.length === bands ? values : Array<number>(bands).fill(values[0]);
  };
  // NEON's Scale_Factor divides, where the CF conventions' scale_factor multiplies.
  const [neon] = 'Data_Ignore_Value' in attributes ? numbersOf(attributes.Scale_Factor) : [];
  if (neon === undefined && 'Scale_Factor' in attributes)
    task.onWarning?.(`The Scale_Factor of ${subject} may multiply or divide, so it is not applied`);
  const description = textOf(attributes.description);
  return defined({
    units: textOf(attributes.units),
    description: description === STOCK_DESCRIPTION ? undefined : description,
    gains: perBand('scale_factor'),
    offsets: perBand('add_offset'),
    scale: numbersOf(attributes.reflectance_scale_factor)[0] || neon || undefined,
    ignoreValue: ignoreValueOf(array, subject, task),
  });
}

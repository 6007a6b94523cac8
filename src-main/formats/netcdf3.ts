// The classic NetCDF formats: CDF-1, 64-bit offsets (CDF-2) and 64-bit data (CDF-5).
import type { Axis, MetadataValue } from '../cube/header.js';
import { byAxis } from '../cube/region.js';
import type { CubeSource } from '../cube/source.js';
import { bytesPerValue, type DType, type TypedArray } from '../numerics/dtype.js';
import { storageOrder } from './arrays/axes.js';
import {
  type Attributes,
  type Catalogue,
  choicesOf,
  lengthOf,
  type StoredArray,
} from './arrays/catalogue.js';
import { arraySource, layoutInFile } from './arrays/cube.js';
import { chooseSource } from './arrays/gdal-bands.js';
import { withSign } from './arrays/values.js';
import { badFile, type OpenedFile, type OpenOptions, type VariableChoice } from './format.js';
import { MAX_ENTRIES, MAX_HEADER_BYTES } from './limits.js';
import { decodeTexts, decodeValues, toNumbers } from './raw/encoding.js';
import { RawSource } from './raw/source.js';
import { type ByteStore, withStore } from './raw/store.js';

interface Variable extends StoredArray {
  readonly type: DType;
  readonly offset: number;
  /** Its first dimension is the unlimited one, along which all such variables take turns. */
  readonly isRecord: boolean;
}

const TYPES: readonly (DType | undefined)[] = [
  undefined,
  'int8',
  'uint8',
  'int16',
  'int32',
  'float32',
  'float64',
  'uint8',
  'uint16',
  'uint32',
  'int64',
  'uint64',
];
const CHARACTERS = 2;
const TAGS = { dimensions: 10, variables: 11, attributes: 12 };
const padded = (bytes: number): number => Math.ceil(bytes / 4) * 4;

class HeaderReader {
  #at = 4;
  #buffer: Buffer = Buffer.alloc(0);

  constructor(
    private readonly store: ByteStore,
    private readonly version: number,
  ) {}

  async bytes(length: number): Promise<Buffer> {
    const end = this.#at + length;
    this.store.require(this.#at, length);
    if (end > MAX_HEADER_BYTES)
      throw badFile(this.store.path, 'has a damaged header: it is far too long');
    if (end > this.#buffer.length)
      this.#buffer = await this.store.readUpTo(0, Math.max(65_536, 2 * end));
    const bytes = this.#buffer.subarray(this.#at, end);
    this.#at = padded(end);
    return bytes;
  }

  async integer(isLong = this.version === 5): Promise<number> {
    return isLong
      ? Number((await this.bytes(8)).readBigUInt64BE())
      : (await this.bytes(4)).readUInt32BE();
  }

  async name(): Promise<string> {
    return (await this.bytes(await this.integer())).toString();
  }

  async type(): Promise<{ type: DType; isText: boolean }> {
    const code = await this.integer(false);
    const type = TYPES[code];
    if (!type) throw badFile(this.store.path, `has a damaged header: there is no type ${code}`);
    return { type, isText: code === CHARACTERS };
  }

  async repeat<T>(item: () => Promise<T>): Promise<T[]> {
    const count = await this.integer();
    if (count > MAX_ENTRIES)
      throw badFile(
        this.store.path,
        `claims a list of ${count} entries; the limit is ${MAX_ENTRIES}`,
      );
    const items: T[] = [];
    while (items.length < count) items.push(await item());
    return items;
  }

  async list<T>(kind: keyof typeof TAGS, item: () => Promise<T>): Promise<T[]> {
    const tag = await this.integer(false);
    if (tag !== 0 && tag !== TAGS[kind])
      throw badFile(this.store.path, `has a damaged list of ${kind}`);
    return this.repeat(item);
  }

  async attributes(): Promise<Attributes> {
    const entries = await this.list('attributes', async (): Promise<[string, MetadataValue]> => {
      const [name, { type, isText }] = [await this.name(), await this.type()];
      const bytes = Uint8Array.from(await this.bytes((await this.integer()) * bytesPerValue(type)));
      if (isText) return [name, decodeTexts(bytes, bytes.length)[0] ?? ''];
      const numbers = toNumbers(decodeValues(bytes, { type, bigEndian: true }));
      return [name, numbers.length === 1 ? numbers[0] : numbers];
    });
    return Object.fromEntries(entries);
  }
}

async function readHeader(
  store: ByteStore,
): Promise<{ attributes: Attributes; arrays: Variable[]; recordBytes: number }> {
  const version = (await store.read(3, 1))[0];
  const reader = new HeaderReader(store, version);
  const statedRecords = await reader.integer();
  const dimensions = await reader.list('dimensions', async () => ({
    name: await reader.name(),
    length: await reader.integer(),
  }));
  const attributes = await reader.attributes();
  const variables = await reader.list('variables', async (): Promise<Variable> => {
    const name = await reader.name();
    const own = await reader.repeat(async () => dimensions[await reader.integer()]);
    if (own.some((dimension) => !dimension))
      throw badFile(
        store.path,
        `has a damaged header: ${name} uses a dimension that does not exist`,
      );
    const [attributes, { type, isText }] = [await reader.attributes(), await reader.type()];
    // The stated size overflows for large variables, so it is worked out instead.
    await reader.integer();
    const offset = await reader.integer(version > 1);
    const [shape, names] = [
      own.map(({ length }) => length),
      own.map((dimension) => dimension.name),
    ];
    const variable = withSign({
      name,
      shape,
      dimensions: names,
      attributes,
      type,
      dtype: isText ? undefined : type,
      offset,
      isRecord: shape[0] === 0,
    });
    return { ...variable, type: variable.dtype ?? type };
  });
  const records = variables.filter(({ isRecord }) => isRecord);
  const sizes = records.map(
    ({ shape, type }) => lengthOf({ shape: shape.slice(1) }) * bytesPerValue(type),
  );
  const recordBytes =
    sizes.length === 1 ? sizes[0] : sizes.reduce((sum, size) => sum + padded(size), 0);
  const isStreamed = statedRecords === 2 ** 32 - 1 || statedRecords === 2 ** 64;
  const count = isStreamed
    ? Math.floor((store.size - (records[0]?.offset ?? 0)) / recordBytes)
    : statedRecords;
  const arrays = variables.map((variable) =>
    variable.isRecord ? { ...variable, shape: variable.shape.with(0, count) } : variable,
  );
  return { attributes, arrays, recordBytes };
}

async function readCatalogue(store: ByteStore): Promise<Catalogue> {
  const { attributes, arrays, recordBytes } = await readHeader(store);
  const source: Catalogue['source'] = (array, axes, header) => {
    const { shape, type, offset, isRecord } = array as Variable;
    const strideAt = (at: number): number =>
      at === 0 && isRecord
        ? recordBytes / bytesPerValue(type)
        : lengthOf({ shape: shape.slice(at + 1) });
    const strides = byAxis((axis: Axis) =>
      axes.includes(axis) ? strideAt(axes.indexOf(axis)) : 1,
    );
    return new RawSource({ ...header, order: storageOrder(axes) }, store, {
      offset,
      strides,
      bigEndian: true,
    });
  };
  async function values(array: StoredArray): Promise<TypedArray> {
    const { shape, type, offset, isRecord } = array as Variable;
    const size = lengthOf(array) * bytesPerValue(type);
    if (!isRecord) return decodeValues(await store.read(offset, size), { type, bigEndian: true });
    store.require(offset, (shape[0] - 1) * recordBytes + size / shape[0]);
    const parts: Buffer[] = [];
    for (let at = 0; at < shape[0]; at++)
      parts.push(await store.read(offset + at * recordBytes, size / shape[0]));
    return decodeValues(new Uint8Array(Buffer.concat(parts)), { type, bigEndian: true });
  }
  return { path: store.path, attributes, arrays, values, source };
}

export const open = (path: string, options: OpenOptions): Promise<OpenedFile> =>
  withStore(path, async (store) => {
    const file = await readCatalogue(store);
    const sourceOf = (array: StoredArray): Promise<CubeSource> =>
      arraySource(file, array, layoutInFile(file, array, options), options);
    return { format: 'netcdf3', files: [path], ...(await chooseSource(file, sourceOf, options)) };
  });

export const variables = (path: string): Promise<VariableChoice[]> =>
  withStore(path, async (store) => choicesOf((await readHeader(store)).arrays));

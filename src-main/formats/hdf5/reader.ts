import type * as H5 from 'h5wasm/node';
import { reorderBlock } from '../../cube/block.js';
import { INTERLEAVES, type MetadataValue } from '../../cube/header.js';
import { lastOf, range } from '../../cube/region.js';
import type { Range } from '../../cube/source.js';
import { bytesOf, type TypedArray } from '../../numerics/dtype.js';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import { finishPatch } from '../../platform/patch.js';
import { permit } from '../../platform/root.js';
import {
  type Attributes,
  findArray,
  leafName,
  lengthOf,
  missingArray,
  type StoredArray,
} from '../arrays/catalogue.js';
import { badFile } from '../format.js';
import { checkUnpackedSize, MAX_ENTRIES } from '../limits.js';
import {
  decodeTexts,
  decodeValues,
  dtypeInMemory,
  storedBytes,
  type StoredType,
  storedType,
} from '../raw/encoding.js';
import { damagedData, inflatedLength } from '../raw/inflate.js';
import type { RawLayout } from '../raw/source.js';
import { withStore } from '../raw/store.js';
import { hasHdf5Signature, unreadable } from '../sniff.js';
import {
  explain,
  lastReadOf,
  type Library,
  loadLibrary,
  type ObservedRead,
  withHeap,
  withInspectedReads,
} from './library.js';

const [INTEGER, FLOAT, STRING, ENUMERATION] = [0, 1, 3, 8];
const PLUMBING =
  /^(CLASS|NAME|DIMENSION_LIST|REFERENCE_LIST|DIMENSION_LABELS|_Netcdf4\w+|_nc3_strict)$/;
export const BARE_DIMENSION = 'This is a netCDF dimension but not a netCDF variable.';
/** Deflate, shuffle, checksum, SZIP, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const [DEFLATE, SHUFFLE, CHECKSUM] = [1, 2, 3];
const CHECKSUM_BYTES = 4;
/** More than the other filters add to a chunk before it is deflated. */
const FILTER_HEADER_BYTES = 1024;
/** A text of any length is stored as a reference of this size. */
const REFERENCE_BYTES = 16;
const PIECE_BYTES = 64 * 2 ** 20;
/** Each piece of a chunk unpacks all of it, so a chunk of up to this size is taken in one. */
const WHOLE_CHUNK_BYTES = 384 * 2 ** 20;

function typeOf({ type, size, signed }: H5.Metadata): StoredType | undefined {
  if (type === FLOAT) return storedType('f', size);
  return type === INTEGER || type === ENUMERATION
    ? storedType(signed ? 'i' : 'u', size)
    : undefined;
}

/** Fixed-length text is marked as ASCII whatever it holds, and nowadays that is UTF-8. */
function attributeValue(library: Library, attribute: H5.Attribute): MetadataValue | undefined {
  const { metadata, file_id: file, path, name } = attribute;
  if (!metadata.shape) return metadata.type === STRING ? '' : undefined;
  if (metadata.type !== STRING && (!typeOf(metadata) || typeOf(metadata) === 'float16'))
    return undefined;
  const bytes = metadata.size * metadata.total_size;
  const items =
    metadata.type === STRING && !metadata.vlen
      ? withHeap(library, bytes, (pointer) => {
          library.Module.get_attribute_data(file, path, name, BigInt(pointer));
          return decodeTexts(library.Module.HEAPU8.slice(pointer, pointer + bytes), metadata.size);
        })
      : ([attribute.json_value]
          .flat()
          .map((item) => (typeof item === 'string' ? item : Number(item))) as string[] | number[]);
  return items.length === 1 ? items[0] : items;
}

/** An open HDF5 or NetCDF-4 file. Names are paths from its root, such as `group/array`. */
export class Hdf5Reader {
  #arrays: StoredArray[] | undefined;

  constructor(
    readonly path: string,
    protected readonly library: Library,
    protected readonly file: H5.File,
  ) {}

  get attributes(): Attributes {
    return this.attributesOf('/');
  }

  /** Those of a group or an array that are text or numbers. A list of one is given as that one. */
  attributesOf(name: string): Attributes {
    const owner = this.entity(name);
    const entries = Object.keys(owner.attrs)
      .filter((key) => !PLUMBING.test(key))
      .map((key) => [
        key,
        attributeValue(this.library, new this.library.Attribute(owner.file_id, owner.path, key)),
      ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  get arrays(): readonly StoredArray[] {
    if (this.#arrays) return this.#arrays;
    const names = this.file.paths().filter((name) => !name.startsWith('#'));
    if (names.length > MAX_ENTRIES) {
      throw new SpectrabenchError(
        'limit',
        `${this.path} holds ${names.length} objects; the limit is ${MAX_ENTRIES}`,
      );
    }
    return (this.#arrays = names.flatMap((name) => this.#describe(name) ?? []));
  }

  #describe(name: string): StoredArray | undefined {
    const dataset = this.file.get(name);
    if (!(dataset instanceof this.library.Dataset)) return undefined;
    const { metadata } = dataset;
    const scale = 'CLASS' in dataset.attrs ? (dataset.get_scale_name() ?? '') : undefined;
    if (!metadata.shape || scale?.startsWith(BARE_DIMENSION)) return undefined;
    const labels = 'DIMENSION_LABELS' in dataset.attrs ? dataset.get_dimension_labels() : [];
    const hasScales = 'DIMENSION_LIST' in dataset.attrs;
    const dimensions = metadata.shape.map((_, at) => {
      const attached = hasScales ? dataset.get_attached_scales(at)[0] : undefined;
      return (
        leafName(attached ?? labels[at] ?? (scale !== undefined && at === 0 ? name : '')) ||
        undefined
      );
    });
    const type = typeOf(metadata);
    const attributes = this.attributesOf(name);
    return {
      name,
      shape: metadata.shape.map(Number),
      dtype: type && dtypeInMemory(type),
      isText: metadata.type === STRING,
      dimensions,
      attributes,
    };
  }

  find(name: string): StoredArray | undefined {
    return findArray(this.arrays, name);
  }

  require(name: string): StoredArray {
    const found = this.find(name);
    if (!found) throw missingArray(this.path, name, this.arrays);
    return found;
  }

  protected entity(name: string): H5.Dataset | H5.Group {
    const found = name === '/' ? this.file : this.file.get(name);
    if (found instanceof this.library.Dataset || found instanceof this.library.Group) return found;
    return this.file.get(this.require(name).name) as H5.Dataset;
  }

  protected dataset(name: string): H5.Dataset {
    const found = this.entity(name);
    if (found instanceof this.library.Dataset) return found;
    throw badFile(`${this.path}#${name}`, 'is a group, not an array');
  }

  /** The shape of the pieces in which an array is stored, if it is not stored whole. */
  chunksOf(name: string): readonly number[] | undefined {
    return this.dataset(name).metadata.chunks?.map(Number);
  }

  /** Whether its chunks are compressed or have checksums. A filter that the library lacks is an error. */
  isFiltered(name: string): boolean {
    const { filters } = this.dataset(name);
    const filter = filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (!filter) return filters.length > 0;
    throw badFile(
      `${this.path}#${name}`,
      `is compressed with ${filter.name.slice(0, 20) || `filter ${filter.id}`}, which is not read. Repack it with "h5repack -f GZIP=1" or "nccopy -d1".`,
    );
  }

  #readAt(name: string, corner: readonly number[]): ObservedRead | undefined {
    const read = lastReadOf(() =>
      this.read(
        name,
        corner.map((start) => range(start, 1)),
      ),
    );
    return read?.path === permit(this.path) ? read : undefined;
  }

  #layoutAt(name: string, offset: number): RawLayout {
    const { metadata } = this.dataset(name);
    return { offset, type: typeOf(metadata), bigEndian: !metadata.littleEndian };
  }

  /** Where an array that is stored whole begins in the file, proved by where its last value lies. */
  locate(name: string): RawLayout | undefined {
    const { metadata } = this.dataset(name);
    const shape = metadata.shape?.map(Number) ?? [];
    if (metadata.chunks || metadata.virtual_sources || lengthOf({ shape }) < 2) return undefined;
    const first = this.#readAt(
      name,
      shape.map(() => 0),
    );
    const last = this.#readAt(
      name,
      shape.map((length) => length - 1),
    );
    const isProved =
      first && last?.position === first.position + (lengthOf({ shape }) - 1) * metadata.size;
    return isProved ? this.#layoutAt(name, first.position) : undefined;
  }

  /** Where the large, unfiltered chunk that begins at `corner` lies, if it has been written. */
  locateChunk(name: string, corner: readonly number[]): RawLayout | undefined {
    const chunkBytes =
      lengthOf({ shape: this.chunksOf(name) ?? [] }) * this.dataset(name).metadata.size;
    const read = this.#readAt(name, corner);
    // A shorter read may have been of the index. That is cached by now, so only values are read twice.
    const isProved =
      read &&
      (read.length === chunkBytes || this.#readAt(name, corner)?.position === read.position);
    return isProved ? this.#layoutAt(name, read.position) : undefined;
  }

  /** Values as stored, the last dimension fastest. A dimension without a range is taken whole. */
  read(name: string, ranges: readonly (Range | undefined)[] = [], into?: TypedArray): TypedArray {
    const dataset = this.dataset(name);
    const { metadata } = dataset;
    const [type, shape] = [typeOf(metadata), metadata.shape?.map(Number) ?? []];
    if (!type || !metadata.shape)
      throw badFile(`${this.path}#${name}`, 'is not an array of real numbers');
    const wanted = shape.map((length, at) => ranges[at] ?? range(0, length));
    if (
      wanted.some(
        (part, at) =>
          part.count > 0 && (part.start < 0 || part.step < 1 || lastOf(part) >= shape[at]),
      )
    ) {
      throw new SpectrabenchError(
        'shape',
        `${this.path}#${name} has the shape (${shape.join(', ')}), which does not hold the part asked for`,
      );
    }
    const size = lengthOf({ shape: wanted.map(({ count }) => count) }) * storedBytes(type);
    const target = into && type !== 'float16' ? bytesOf(into) : undefined;
    if (!target) checkUnpackedSize(`${this.path}#${name}`, size);
    const bytes = target ?? new Uint8Array(size);
    const chunkBytes = lengthOf({ shape: metadata.chunks?.map(Number) ?? [] }) * metadata.size;
    const pieceBytes = Math.max(PIECE_BYTES, Math.min(chunkBytes, WHOLE_CHUNK_BYTES));
    if (size > 0)
      this.#checkingChunks(dataset, () => this.#transfer(dataset.path, wanted, bytes, pieceBytes));
    const values = decodeValues(bytes, { type });
    if (into && !target) (into as Float32Array).set(values as Float32Array);
    return into ?? values;
  }

  /**
   * The library inflates a chunk to whatever length it has, and takes stale memory for what a short
   * one lacks. So each is measured on its way in.
   */
  #checkingChunks<T>(dataset: H5.Dataset, read: () => T): T {
    const { chunks, size, vlen } = dataset.metadata;
    const filters = chunks ? dataset.filters.map(({ id }) => id) : [];
    if (!chunks || !filters.includes(DEFLATE)) return read();
    const subject = `${this.path}#${dataset.path.slice(1)}`;
    const before = filters.slice(0, filters.indexOf(DEFLATE)).filter((id) => id !== SHUFFLE);
    const expected =
      lengthOf({ shape: chunks.map(Number) }) * (vlen ? REFERENCE_BYTES : size) +
      (before.includes(CHECKSUM) ? CHECKSUM_BYTES : 0);
    checkUnpackedSize(`One chunk of ${subject}`, expected);
    const isExact = !vlen && before.every((id) => id === CHECKSUM);
    return withInspectedReads((bytes) => {
      const length = inflatedLength(bytes, expected + (isExact ? 0 : FILTER_HEADER_BYTES));
      if (length === Infinity)
        return damagedData(subject, `a chunk has more than its ${expected} bytes`);
      const isShort = isExact && length !== undefined && length < expected;
      return isShort
        ? damagedData(subject, `a chunk has ${length} of its ${expected} bytes`)
        : undefined;
    }, read);
  }

  /** In pieces, since the library's memory is small and never shrinks. */
  #transfer(
    path: string,
    ranges: readonly Range[],
    bytes: Uint8Array,
    pieceBytes = PIECE_BYTES,
  ): void {
    const split = ranges.findIndex(({ count }) => count > 1);
    if (bytes.length > pieceBytes && split >= 0) {
      const { start, count, step } = ranges[split];
      const half = Math.floor(count / 2);
      const middle = (bytes.length / count) * half;
      this.#transfer(
        path,
        ranges.with(split, { start, count: half, step }),
        bytes.subarray(0, middle),
        pieceBytes,
      );
      this.#transfer(
        path,
        ranges.with(split, { start: start + half * step, count: count - half, step }),
        bytes.subarray(middle),
        pieceBytes,
      );
      return;
    }
    const { Module } = this.library;
    const [counts, starts, steps] = (['count', 'start', 'step'] as const).map((key) =>
      ranges.length > 0 ? ranges.map((part) => BigInt(part[key])) : null,
    );
    withHeap(this.library, bytes.length, (pointer) => {
      Module.get_dataset_data(this.file.file_id, path, counts, starts, steps, BigInt(pointer));
      bytes.set(Module.HEAPU8.subarray(pointer, pointer + bytes.length));
    });
  }

  numbers(name: string, ranges?: readonly (Range | undefined)[]): Float64Array {
    const data = this.read(name, ranges);
    const order = INTERLEAVES.bip;
    return reorderBlock(
      { data, shape: { lines: 1, samples: 1, bands: data.length }, order },
      order,
      { dtype: 'float64' },
    ).data;
  }

  strings(name: string): string[] {
    const dataset = this.dataset(name);
    const { type, vlen, size, total_size: count } = dataset.metadata;
    if (type !== STRING) throw badFile(`${this.path}#${name}`, 'is not text');
    checkUnpackedSize(`${this.path}#${name}`, Math.max(size, 64) * count);
    if (vlen) return [this.#checkingChunks(dataset, () => dataset.value)].flat().map(String);
    const bytes = new Uint8Array(size * count);
    this.#checkingChunks(dataset, () => this.#transfer(dataset.path, [], bytes));
    return decodeTexts(bytes, size);
  }
}

/** As `withStore`, once an edit that a kill cut short has been finished. */
export const withHdf5Store: typeof withStore = async (path, read) => {
  await finishPatch(path);
  return withStore(path, read);
};

export const requireHdf5 = (path: string): Promise<void> =>
  withHdf5Store(path, async (store) => {
    if (await hasHdf5Signature(store)) return;
    const isClassic = (await store.readUpTo(0, 3)).toString('latin1') === 'CDF';
    throw await unreadable(
      store,
      isClassic
        ? 'is NetCDF-3, and NetCDF-4 is needed here. Convert it with "nccopy -k nc4".'
        : 'is not a NetCDF-4 or HDF5 file',
    );
  });

/** Whether an error came from the library, and not from the caller's own code. */
export const isLibraryError = (error: unknown): boolean =>
  !(error instanceof Error) ||
  /HDF5-DIAG|Aborted/.test(error.message) ||
  /^(RuntimeError|CppException)$/.test(error.name) ||
  /h5wasm/.test(error.stack ?? '');

const MAX_OPENINGS = 5;

/** For a file that is known to be HDF5. `use` is called again if the file outgrew its opening. */
export async function withReader<T>(
  path: string,
  use: (file: Hdf5Reader) => T | Promise<T>,
): Promise<T> {
  const library = await loadLibrary();
  for (let opening = 1; ; opening++) {
    try {
      const file = new library.File(permit(path), 'r');
      try {
        return await use(new Hdf5Reader(path, library, file));
      } finally {
        file.close();
      }
    } catch (error) {
      // A recording's index can come to point past the end that the library noted on opening.
      if (opening < MAX_OPENINGS && messageOf(error).includes('addr overflow')) continue;
      throw isLibraryError(error) ? explain(error, path, 'read') : error;
    }
  }
}

/** Opens an HDF5 or NetCDF-4 file for as long as `use` runs. */
export async function readHdf5<T>(
  path: string,
  use: (file: Hdf5Reader) => T | Promise<T>,
): Promise<T> {
  await requireHdf5(path);
  return withReader(path, use);
}

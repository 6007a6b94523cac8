import type * as H5 from 'h5wasm/node';
import type { MetadataValue } from '../../cube/header.js';
import {
  allocate,
  bytesOf,
  bytesPerValue,
  type DType,
  dtypeOf,
  type TypedArray,
} from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { openFile, removePath } from '../../platform/files.js';
import { type OutputOptions, writeWhole } from '../../platform/output.js';
import { permit } from '../../platform/root.js';
import { lengthOf } from '../arrays/catalogue.js';
import { abandon, explain, flushSafely, loadLibrary, withHeap } from './library.js';
import { BARE_DIMENSION, Hdf5Reader, isLibraryError } from './reader.js';

/** A typed array sets the attribute's type; plain numbers are float64. `null` removes it. */
export type NewAttributes = Readonly<Record<string, MetadataValue | TypedArray | null | undefined>>;

interface ArrayOptions {
  /** Naming them makes the array a NetCDF variable. One named like its only dimension is a coordinate. */
  readonly dimensions?: readonly string[];
  readonly attributes?: NewAttributes;
  readonly compress?: boolean;
}

export interface WholeArray extends ArrayOptions {
  readonly data: TypedArray | readonly string[];
  /** By default a list; `[]` is a scalar. */
  readonly shape?: readonly number[];
}

export interface ChunkedArray extends ArrayOptions {
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly chunks: readonly number[];
  /** The dimension that `resize` may lengthen without limit. */
  readonly growing?: number;
}

const TYPE_CODES: Record<DType, string> = {
  uint8: '<B',
  int8: '<b',
  uint16: '<H',
  int16: '<h',
  uint32: '<I',
  int32: '<i',
  uint64: '<Q',
  int64: '<q',
  float32: '<f',
  float64: '<d',
};
const DEFLATE_LEVEL = 1;
const COMPRESSED_CHUNK_BYTES = 2 ** 20;
const MAX_WHOLE_BYTES = 256 * 2 ** 20;
/** Longer text goes to the file's heap, where there is no limit. */
const MAX_CLASSIC_TEXT = 30_000;

/** The slowest dimensions are cut first. */
export function chunksWithin(shape: readonly number[], maxValues: number): number[] {
  let room = Math.max(1, maxValues);
  const fitted = shape.toReversed().map((length) => {
    const size = Math.max(1, Math.min(length, Math.floor(room)));
    room /= size;
    return size;
  });
  return fitted.reverse();
}

export class Hdf5Writer extends Hdf5Reader {
  /** Arrays whose dimensions are not attached yet. */
  readonly #unattached = new Map<string, readonly string[]>();

  setAttributes(attributes: NewAttributes, name = '/'): void {
    const owner = this.entity(name);
    const present = owner.attrs;
    for (const [key, value] of Object.entries(attributes)) {
      if (value === undefined) continue;
      if (Object.hasOwn(present, key)) owner.delete_attribute(key);
      if (value === null) continue;
      if (typeof value === 'string') {
        const isClassic = /^[\t\n -~]+$/.test(value) && value.length < MAX_CLASSIC_TEXT;
        owner.create_attribute(key, value, null, isClassic ? `S${value.length}` : 'S');
      } else if (typeof value === 'number') owner.create_attribute(key, value, null, '<d');
      else if (ArrayBuffer.isView(value))
        owner.create_attribute(key, value, [value.length], TYPE_CODES[dtypeOf(value)]);
      else
        owner.create_attribute(
          key,
          [...value] as string[],
          [value.length],
          typeof value[0] === 'string' ? 'S' : '<d',
        );
    }
  }

  #create(
    name: string,
    options: ArrayOptions,
    settings: Omit<Parameters<H5.Group['create_dataset']>[0], 'name'>,
  ): H5.Dataset {
    const groups = name.split('/').filter(Boolean);
    const leaf = groups.pop() ?? name;
    const parent = groups.reduce<H5.Group>(
      (group, part) =>
        group.keys().includes(part)
          ? (group.get(part) as H5.Group)
          : group.create_group(part, true),
      this.file,
    );
    const compression = options.compress
      ? { compression: 'gzip' as const, compression_opts: DEFLATE_LEVEL }
      : {};
    const dataset = parent.create_dataset({
      name: leaf,
      track_order: true,
      ...settings,
      ...compression,
    });
    if (options.attributes) this.setAttributes(options.attributes, name);
    if (options.dimensions) this.#unattached.set(name, options.dimensions);
    return dataset;
  }

  add(name: string, { data, shape = [data.length], compress, ...options }: WholeArray): void {
    if (data.length !== lengthOf({ shape })) {
      throw new SpectrabenchError(
        'shape',
        `${name} has ${data.length} values, which do not make the shape (${shape.join(', ')})`,
      );
    }
    if (!ArrayBuffer.isView(data))
      return void this.#create(name, options, { data: [...data], shape: [...shape], dtype: 'S' });
    const dtype = dtypeOf(data);
    if (data.length < 2 || (!compress && data.byteLength <= MAX_WHOLE_BYTES)) {
      return void this.#create(name, options, {
        data,
        shape: [...shape],
        dtype: TYPE_CODES[dtype],
      });
    }
    this.allocate(name, {
      ...options,
      compress,
      dtype,
      shape,
      chunks: chunksWithin(shape, COMPRESSED_CHUNK_BYTES / bytesPerValue(dtype)),
    });
    const row = data.length / shape[0];
    const rows = Math.max(1, Math.floor(MAX_WHOLE_BYTES / 8 / row));
    for (let first = 0; first < shape[0]; first += rows) {
      const part = data.subarray(first * row, (first + rows) * row);
      this.write(
        name,
        shape.map((_, at) => (at ? 0 : first)),
        shape.with(0, part.length / row),
        part,
      );
    }
  }

  /** An array of zeros that `write` fills piece by piece. */
  allocate(name: string, { dtype, shape, chunks, growing, ...options }: ChunkedArray): void {
    const dataset = this.#create(name, options, {
      data: allocate(dtype, 0),
      dtype: TYPE_CODES[dtype],
      shape: shape.with(growing ?? 0, 0),
      maxshape: shape.map((length, at) => (at === growing ? null : length)),
      chunks: [...chunks],
    });
    dataset.resize([...shape]);
  }

  resize(name: string, shape: readonly number[]): void {
    this.library.Module.resize_dataset(this.file.file_id, name, shape.map(BigInt));
  }

  /** `data` has the array's dtype and the given `shape`; it is put at `start`. */
  write(name: string, start: readonly number[], shape: readonly number[], data: TypedArray): void {
    const { Module } = this.library;
    const { size } = Module.get_dataset_metadata(this.file.file_id, name);
    if (data.length !== lengthOf({ shape }) || data.BYTES_PER_ELEMENT !== size) {
      throw new SpectrabenchError(
        'shape',
        `${data.length} values of ${dtypeOf(data)} do not fit a part (${shape.join(', ')}) of ${name}`,
      );
    }
    const [counts, starts, steps] = [shape, start, shape.map(() => 1)].map((list) =>
      list.length > 0 ? list.map(BigInt) : null,
    );
    withHeap(this.library, data.byteLength, (pointer) => {
      Module.HEAPU8.set(bytesOf(data), pointer);
      Module.set_dataset_data(this.file.file_id, name, counts, starts, steps, BigInt(pointer));
    });
  }

  /** NetCDF-4 keeps a dimension as an HDF5 scale: its coordinate, or else an empty stand-in. */
  #attachDimensions(): void {
    const isCoordinate = (name: string): boolean => this.#unattached.get(name)?.join() === name;
    for (const name of this.#unattached.keys())
      if (isCoordinate(name)) this.dataset(name).make_scale(name);
    for (const [name, dimensions] of this.#unattached) {
      if (isCoordinate(name)) continue;
      const dataset = this.dataset(name);
      for (const [at, dimension] of dimensions.entries()) {
        const length = Number(dataset.shape?.[at]);
        if (!this.file.keys().includes(dimension)) {
          this.allocate(dimension, {
            dtype: 'float32',
            shape: [length],
            chunks: [Math.min(length, 1024) || 1],
          });
          this.dataset(dimension).make_scale(BARE_DIMENSION + String(length).padStart(10));
        }
        if (Number(this.dataset(dimension).shape?.[0]) !== length) {
          throw new SpectrabenchError(
            'shape',
            `${name} has ${length} values along ${dimension}, which has another length elsewhere in the file`,
          );
        }
        dataset.attach_scale(at, `/${dimension}`);
      }
    }
    this.#unattached.clear();
  }

  /** After this the file on disk is whole, whatever becomes of the process. */
  flush(): void {
    this.#attachDimensions();
    flushSafely(this.file);
  }

  close(): void {
    this.#attachDimensions();
    this.file.close();
  }

  abandon(): void {
    abandon(this.file);
  }
}

/** `shownPath` is the name for messages, where `path` is a draft. */
export async function openWriter(
  path: string,
  mode: 'w' | 'a',
  shownPath = path,
): Promise<Hdf5Writer> {
  // Opened once by us, for a clear message if it cannot be.
  await (await openFile(path, mode === 'w' ? 'w' : 'r+')).close();
  // A file that the library empties, ext4 takes for a replacement and writes out on closing.
  if (mode === 'w') await removePath(path);
  const library = await loadLibrary();
  try {
    return new Hdf5Writer(
      shownPath,
      library,
      new library.File(permit(path), mode, { track_order: true }),
    );
  } catch (error) {
    throw explain(error, shownPath, mode === 'w' ? 'written' : 'read');
  }
}

type Fill<T> = (file: Hdf5Writer) => T | Promise<T>;

async function fillAndClose<T>(file: Hdf5Writer, fill: Fill<T>): Promise<T> {
  try {
    const result = await fill(file);
    file.close();
    return result;
  } catch (error) {
    file.abandon();
    throw isLibraryError(error) ? explain(error, file.path, 'written') : error;
  }
}

/** Makes an HDF5 or NetCDF-4 file, which appears whole or not at all. */
export const writeHdf5 = <T>(path: string, options: OutputOptions, fill: Fill<T>): Promise<T> =>
  writeWhole([path], options, async ([draft]) =>
    fillAndClose(await openWriter(draft, 'w', path), fill),
  );

// Image file directories of TIFF 6.0 and BigTIFF.
import {
  bytesOf,
  bytesPerValue,
  type DType,
  dtypeOf,
  type TypedArray,
} from '../../numerics/dtype.js';
import { badFile } from '../format.js';
import { MAX_ENTRIES } from '../limits.js';
import { decodeValues, toNumbers } from '../raw/encoding.js';
import type { ByteStore } from '../raw/store.js';

export const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  description: 270,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planar: 284,
  software: 305,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  extraSamples: 338,
  sampleFormat: 339,
  pixelScale: 33_550,
  tiePoints: 33_922,
  transformation: 34_264,
  geoKeys: 34_735,
  geoDoubles: 34_736,
  geoText: 34_737,
  gdalMetadata: 42_112,
  gdalNoData: 42_113,
} as const;

export type TagName = keyof typeof TAGS;
export type TagValues = Partial<Record<TagName, TypedArray | string>>;

const ASCII = 2;
const FIELD_TYPES: Record<number, DType | undefined> = {
  1: 'uint8',
  [ASCII]: 'uint8',
  3: 'uint16',
  4: 'uint32',
  8: 'int16',
  9: 'int32',
  11: 'float32',
  12: 'float64',
  16: 'uint64',
};
const MAX_FIELDS = 4096;
const MAX_FIELD_VALUES = 100_000_000;

interface Field {
  readonly type: DType;
  readonly count: number;
  readonly position: number;
}

export class Directory {
  constructor(
    readonly store: ByteStore,
    readonly bigEndian: boolean,
    private readonly fields: ReadonlyMap<number, Field>,
  ) {}

  has(name: TagName): boolean {
    return this.fields.has(TAGS[name]);
  }

  async #bytes(name: TagName): Promise<[Buffer, DType] | undefined> {
    const field = this.fields.get(TAGS[name]);
    if (!field) return undefined;
    if (field.count > MAX_FIELD_VALUES)
      throw badFile(this.store.path, `claims ${field.count} values in its tag ${TAGS[name]}`);
    return [
      await this.store.read(field.position, field.count * bytesPerValue(field.type)),
      field.type,
    ];
  }

  async numbers(name: TagName): Promise<number[]> {
    const found = await this.#bytes(name);
    return found
      ? toNumbers(decodeValues(found[0], { type: found[1], bigEndian: this.bigEndian }))
      : [];
  }

  /** Without `otherwise`, the tag must be there. */
  async count(name: TagName, otherwise?: number): Promise<number> {
    const value = (await this.numbers(name))[0] ?? otherwise;
    if (Number.isInteger(value) && value >= 0) return value;
    throw badFile(
      this.store.path,
      `is damaged: its ${name} (tag ${TAGS[name]}) is ${value ?? 'missing'}`,
    );
  }

  async text(name: TagName): Promise<string | undefined> {
    return (await this.#bytes(name))?.[0].toString().split('\0', 1)[0];
  }
}

export async function readDirectories(store: ByteStore): Promise<Directory[]> {
  const start = await store.read(0, 8);
  const bigEndian = start[0] === 0x4d;
  const integer = (bytes: Buffer, at: number, size: number): number =>
    Number(
      decodeValues(Uint8Array.from(bytes.subarray(at, at + size)), {
        type: `uint${8 * size}` as DType,
        bigEndian,
      })[0],
    );
  const word = integer(start, 2, 2) === 43 ? 8 : 4;
  const [countBytes, entryBytes] = [word === 8 ? 8 : 2, 4 + 2 * word];
  const directories: Directory[] = [];
  const seen = new Set<number>();
  for (let at = integer(await store.read(word, word), 0, word); at !== 0 && !seen.has(at);) {
    if (seen.add(at).size > MAX_ENTRIES)
      throw badFile(store.path, `has more than ${MAX_ENTRIES} pages`);
    const count = integer(await store.read(at, countBytes), 0, countBytes);
    if (count > MAX_FIELDS) throw badFile(store.path, `is damaged: a page claims ${count} tags`);
    const entries = await store.read(at + countBytes, count * entryBytes + word);
    const fields = new Map<number, Field>();
    for (let entry = 0; entry < count * entryBytes; entry += entryBytes) {
      const [type, length] = [
        FIELD_TYPES[integer(entries, entry + 2, 2)],
        integer(entries, entry + 4, word),
      ];
      if (!type) continue;
      const slot = entry + 4 + word;
      const position =
        length * bytesPerValue(type) <= word
          ? at + countBytes + slot
          : integer(entries, slot, word);
      fields.set(integer(entries, entry, 2), { type, count: length, position });
    }
    directories.push(new Directory(store, bigEndian, fields));
    at = integer(entries, count * entryBytes, word);
  }
  return directories;
}

/** A little-endian file header and one directory, with its values after it. */
export function formatDirectory(values: TagValues, isBig: boolean): Buffer {
  const word = isBig ? 8 : 4;
  const integer = (value: number, size: number): Buffer =>
    Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, size);
  const names = (Object.keys(values) as TagName[])
    .filter((name) => values[name]?.length)
    .sort((a, b) => TAGS[a] - TAGS[b]);
  const head = [
    Buffer.from('II'),
    integer(isBig ? 43 : 42, 2),
    ...(isBig ? [integer(8, 4)] : []),
    integer(2 * word, word),
    integer(names.length, isBig ? 8 : 2),
  ];
  let position = Buffer.concat(head).length + names.length * (4 + 2 * word) + word;
  const tail: Uint8Array[] = [];
  for (const name of names) {
    const value = values[name] as TypedArray | string;
    const data = typeof value === 'string' ? Buffer.from(`${value}\0`) : value;
    const type =
      typeof value === 'string'
        ? ASCII
        : Number(
            Object.keys(FIELD_TYPES).find((code) => FIELD_TYPES[Number(code)] === dtypeOf(value)),
          );
    const isInline = data.byteLength <= word;
    head.push(
      integer(TAGS[name], 2),
      integer(type, 2),
      integer(data.length, word),
      isInline ? Buffer.concat([bytesOf(data)], word) : integer(position, word),
    );
    if (isInline) continue;
    tail.push(bytesOf(data), Buffer.alloc(data.byteLength % 2));
    position += data.byteLength + (data.byteLength % 2);
  }
  return Buffer.concat([...head, integer(0, word), ...tail], Math.ceil(position / 16) * 16);
}

import { SpectrabenchError } from '../../platform/errors.js';
import { lengthOf } from '../arrays/catalogue.js';
import { badFile } from '../format.js';
import { MAX_HEADER_BYTES } from '../limits.js';
import { decodeValues } from '../raw/encoding.js';
import { inflate } from '../raw/inflate.js';
import { type ByteStore, MemoryStore, withStore } from '../raw/store.js';
import type { CardValue } from './cards.js';
import { readUnit } from './read.js';

export interface PrimaryImage {
  readonly cards: ReadonlyMap<string, CardValue>;
  /** The slowest axis first. */
  readonly shape: readonly number[];
  /** With BSCALE and BZERO applied. */
  readonly values: Float64Array;
}

const startsWith = async (store: ByteStore, mark: string): Promise<boolean> =>
  (await store.readUpTo(0, mark.length)).toString('latin1') === mark;

async function unpacked(file: ByteStore, maxBytes: number): Promise<ByteStore> {
  if (!(await startsWith(file, '\x1f\x8b'))) return file;
  const bytes = await inflate(await file.read(0, file.size), maxBytes, file.path);
  return new MemoryStore(file.path, bytes.length, async () => bytes);
}

/** A FITS file's first array, read whole, also from a gzipped file. Nothing if it is not FITS. */
export const readPrimaryImage = (
  path: string,
  maxValues: number,
): Promise<PrimaryImage | undefined> =>
  withStore(path, async (file) => {
    const store = await unpacked(file, 8 * maxValues + MAX_HEADER_BYTES);
    if (!(await startsWith(store, 'SIMPLE  ='))) return undefined;
    const { values: cards, shape, dtype, offset, bytes, signFlipped } = await readUnit(store, 0, 0);
    if (!dtype) throw badFile(path, 'has no array under its first header');
    const count = lengthOf({ shape });
    if (count > maxValues) {
      throw new SpectrabenchError(
        'limit',
        `${path} has ${count} values; the limit is ${maxValues}`,
      );
    }
    const encoding = { type: dtype, bigEndian: true, signFlipped };
    const stored = decodeValues(await store.read(offset, bytes), encoding);
    const scale = Number(cards.get('BSCALE') ?? 1);
    const zero = signFlipped ? 0 : Number(cards.get('BZERO') ?? 0);
    const values = new Float64Array(count).map((_, at) => zero + scale * Number(stored[at]));
    return { cards, shape, values };
  });

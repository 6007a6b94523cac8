// As much of ZIP as a workbook needs (PKWARE's APPNOTE 6.3, section 4.3), with a bound on what is unpacked.
import { promisify } from 'node:util';
import { crc32, deflateRaw, inflateRaw } from 'node:zlib';
import { badFile } from '../format.js';
import { checkUnpackedSize } from '../limits.js';
import { damagedData } from '../raw/inflate.js';

const LOCAL = { signature: 0x04034b50, bytes: 30 };
const CENTRAL = { signature: 0x02014b50, bytes: 46 };
const END = { signature: 0x06054b50, bytes: 22 };
const [STORED, DEFLATED] = [0, 8];
const VERSION_NEEDED = 20;
/** 1980-01-01, the earliest date, so that the same table gives the same bytes. */
const DOS_DATE = 0x21;
/** In place of a size or an offset that is in the ZIP64 field. */
const SEE_ZIP64 = 0xffffffff;

interface Entry {
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packed: Buffer;
}

/** The size, the packed size and the offset, of which streaming writers put some in an extra field. */
function extentOf(zip: Buffer, at: number, extra: Buffer): number[] {
  let field = 0;
  while (field + 4 <= extra.length && extra.readUInt16LE(field) !== 1)
    field += 4 + extra.readUInt16LE(field + 2);
  let next = field + 4;
  return [24, 20, 42].map((offset) => {
    const value = zip.readUInt32LE(at + offset);
    if (value !== SEE_ZIP64) return value;
    next += 8;
    return Number(extra.readBigUInt64LE(next - 8));
  });
}

function entriesOf(zip: Buffer): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  const end = zip.lastIndexOf('PK\x05\x06', -END.bytes, 'latin1');
  if (end < 0) throw new RangeError('There is no directory');
  let at = zip.readUInt32LE(end + 16);
  // The ZIP64 record, which lies before the last one, then has the directory's place.
  if (at === SEE_ZIP64)
    at = Number(zip.readBigUInt64LE(Number(zip.readBigUInt64LE(end - 12)) + 48));
  while (zip.readUInt32LE(at) === CENTRAL.signature) {
    const nameEnd = at + CENTRAL.bytes + zip.readUInt16LE(at + 28);
    const extraEnd = nameEnd + zip.readUInt16LE(at + 30);
    const [size, packedSize, local] = extentOf(zip, at, zip.subarray(nameEnd, extraEnd));
    const start = local + LOCAL.bytes + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const name = zip.toString('utf8', at + CENTRAL.bytes, nameEnd);
    entries.set(name.replaceAll('\\', '/').toLowerCase(), {
      method: zip.readUInt16LE(at + 10),
      crc: zip.readUInt32LE(at + 16),
      size,
      packed: zip.subarray(start, start + packedSize),
    });
    at = extraEnd + zip.readUInt16LE(at + 32);
  }
  return entries;
}

/** Gives a function that unpacks a part by its name, or gives `undefined` if there is none. */
export function openZip(
  zip: Buffer,
  path: string,
  maxPartBytes: number,
): (name: string) => Promise<Buffer | undefined> {
  let entries: Map<string, Entry>;
  try {
    entries = entriesOf(zip);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw badFile(path, 'is cut short or damaged: its list of contents cannot be read');
  }
  return async (name) => {
    const entry = entries.get(name.toLowerCase());
    if (!entry) return undefined;
    const { method, crc, size, packed } = entry;
    checkUnpackedSize(`${name} in ${path}`, size, maxPartBytes);
    const bytes =
      method === STORED
        ? packed
        : await promisify(inflateRaw)(packed, { maxOutputLength: size + 1 }).catch(() => undefined);
    if (bytes?.length === size && crc32(bytes) === crc) return bytes;
    throw damagedData(path, `${name} does not unpack to what was packed`);
  };
}

export async function makeZip(parts: Readonly<Record<string, Buffer>>): Promise<Buffer> {
  const [files, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, bytes] of Object.entries(parts)) {
    const name = Buffer.from(path);
    const packed = await promisify(deflateRaw)(bytes, { level: 3 });
    const local = Buffer.alloc(LOCAL.bytes);
    local.writeUInt32LE(LOCAL.signature, 0);
    local.writeUInt16LE(VERSION_NEEDED, 4);
    local.writeUInt16LE(DEFLATED, 8);
    local.writeUInt16LE(DOS_DATE, 12);
    local.writeUInt32LE(crc32(bytes), 14);
    local.writeUInt32LE(packed.length, 18);
    local.writeUInt32LE(bytes.length, 22);
    local.writeUInt16LE(name.length, 26);
    const central = Buffer.alloc(CENTRAL.bytes);
    central.writeUInt32LE(CENTRAL.signature, 0);
    central.writeUInt16LE(VERSION_NEEDED, 4);
    // From here on it repeats the local header.
    local.copy(central, 6, 4);
    central.writeUInt32LE(offset, 42);
    files.push(local, name, packed);
    directory.push(central, name);
    offset += local.length + name.length + packed.length;
  }
  const listing = Buffer.concat(directory);
  const end = Buffer.alloc(END.bytes);
  end.writeUInt32LE(END.signature, 0);
  end.writeUInt16LE(Object.keys(parts).length, 8);
  end.writeUInt16LE(Object.keys(parts).length, 10);
  end.writeUInt32LE(listing.length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...files, listing, end]);
}

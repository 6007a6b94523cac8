import { createRequire } from 'node:module';
import { crc32 } from 'node:zlib';
import { Cube } from '../cube/cube.js';
import { type CubeHeader, INTERLEAVES } from '../cube/header.js';
import { describeShape } from '../cube/region.js';
import { messageOf, SpectrabenchError } from '../platform/errors.js';
import { readBytes } from '../platform/files.js';
import { writeWholeFile } from '../platform/output.js';
import {
  badFile,
  defined,
  type OpenedFile,
  type OpenOptions,
  type WriteOptions,
} from './format.js';
import { clearValueOf, colourOf, legendOf, paletteLegend, paletteOf } from './legend.js';
import { checkShape, MAX_DEFLATE_RATIO } from './limits.js';
import { formatNotes, parseNotes } from './notes.js';
import { inflate } from './raw/inflate.js';

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Grey, grey and alpha, RGB, or RGB and alpha. */
  readonly channels: 1 | 2 | 3 | 4;
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array;
}

const MAX_PIXELS = 2 ** 27;
const MAX_FILE_BYTES = 1e9;
const SIGNATURE_BYTES = 8;
const COLOUR_TYPES = { 1: 0, 2: 4, 3: 2, 4: 6 } as const;
const PALETTE = 3;
/** For each colour type, which of the decoder's four channels hold something. */
const CHANNELS: Record<number, readonly number[] | undefined> = {
  0: [0],
  4: [0, 3],
  2: [0, 1, 2],
  [PALETTE]: [0, 1, 2],
  6: [0, 1, 2, 3],
};
const PAETH_FILTER = 4;
const NOTES_KEY = 'spectrabench notes\0';

const codec = (): typeof import('pngjs').PNG.sync =>
  (createRequire(import.meta.url)('pngjs') as typeof import('pngjs')).PNG.sync;

export function encodePng({ width, height, channels, data }: Picture): Buffer {
  if (data.length === 0 || data.length !== width * height * channels) {
    throw new SpectrabenchError(
      'shape',
      `${data.length} values do not make a picture of ${width} x ${height} x ${channels}`,
    );
  }
  const colorType = COLOUR_TYPES[channels];
  // The encoder reads 16-bit values from the start of the buffer, so it gets one of their own.
  const picture = { width, height, data: Buffer.from(data.slice().buffer) };
  return codec().write(picture as import('pngjs').PNG, {
    colorType,
    inputColorType: colorType,
    inputHasAlpha: channels % 2 === 0,
    bitDepth: data.BYTES_PER_ELEMENT === 2 ? 16 : 8,
    filterType: PAETH_FILTER,
    deflateLevel: 6,
  });
}

function chunksOf(file: Buffer, path: string): { type: string; bytes: Buffer }[] {
  const chunks = [];
  for (let at = SIGNATURE_BYTES; chunks.at(-1)?.type !== 'IEND';) {
    const end = at + 12 + (at + 12 <= file.length ? file.readUInt32BE(at) : 0);
    if (end > file.length) throw badFile(path, 'is cut short: the picture has no end');
    const type: string = file.toString('latin1', at + 4, at + 8);
    chunks.push({ type, bytes: file.subarray(at, end) });
    at = end;
  }
  return chunks;
}

const contentOf = (chunk: Buffer): Buffer => chunk.subarray(8, -4);

function chunkOf(type: string, content: Uint8Array): Buffer {
  const chunk = Buffer.concat([Buffer.from(`size${type}`), content], content.length + 12);
  chunk.writeUInt32BE(content.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** A palette chunk of the same length in which each entry is its own index. */
const indexPalette = (chunk: Buffer): Buffer =>
  chunkOf(
    'PLTE',
    contentOf(chunk).map((_, at) => Math.floor(at / 3)),
  );

/** Makes an 8-bit grey picture's values the indices of a palette, and notes the classes' names. */
function withLegend(file: Buffer, header: CubeHeader): Buffer {
  const palette = paletteOf(legendOf(header));
  if (!palette || header.dtype !== 'uint8') return file;
  const [{ bytes: head }] = chunksOf(file, '');
  const { lines, samples, bands, dtype, order, classes, ignoreValue } = header;
  const notes = formatNotes({ lines, samples, bands, dtype, order, classes, ignoreValue });
  const opacity = Buffer.alloc(256).map((_, value) => (value === clearValueOf(header) ? 0 : 255));
  return Buffer.concat([
    file.subarray(0, SIGNATURE_BYTES),
    chunkOf('IHDR', contentOf(head).with(9, PALETTE)),
    chunkOf('PLTE', Buffer.concat([Buffer.from(palette.flat())], 3 * 256)),
    chunkOf('tRNS', opacity),
    chunkOf('tEXt', Buffer.from(NOTES_KEY + notes)),
    file.subarray(SIGNATURE_BYTES + head.length),
  ]);
}

export async function open(path: string, options: OpenOptions): Promise<OpenedFile> {
  const file = await readBytes(path, MAX_FILE_BYTES);
  const chunks = chunksOf(file, path);
  const head = chunks[0].bytes;
  const contents = (wanted: string): Buffer[] =>
    chunks.filter(({ type }) => type === wanted).map(({ bytes }) => contentOf(bytes));
  const noted = contents('tEXt')
    .map(String)
    .find((text) => text.startsWith(NOTES_KEY));
  const { paletteAs = noted ? 'labels' : 'colours' } = options;
  const isLabels = paletteAs === 'labels' && head[17] === PALETTE;
  const channels =
    chunks[0].type === 'IHDR' && head.length === 25 ? CHANNELS[isLabels ? 0 : head[17]] : undefined;
  if (!channels) throw badFile(path, 'has a damaged PNG header');
  const shape = {
    lines: head.readUInt32BE(12),
    samples: head.readUInt32BE(8),
    bands: channels.length,
  };
  checkShape(path, shape);
  const pixels = shape.lines * shape.samples;
  if (pixels > MAX_PIXELS)
    throw new SpectrabenchError(
      'limit',
      `${path} has ${pixels} pixels; the limit for PNG is ${MAX_PIXELS}`,
    );
  const packed = Buffer.concat(contents('IDAT'));
  const least =
    shape.lines + (pixels * head[16] * (head[17] === PALETTE ? 1 : channels.length)) / 8;
  // The decoder neither bounds what it unpacks nor notices when there is too little.
  if (
    least > packed.length * MAX_DEFLATE_RATIO ||
    (await inflate(packed, Math.ceil(least) + 4 * shape.lines + 16, path)).length < least
  ) {
    throw badFile(path, `is damaged: it holds less than its ${describeShape(shape)}`);
  }
  // Only the chunks that must be understood: a transparent colour would be decoded as black.
  const parts = chunks
    .filter(({ type }) => /^[A-Z]/.test(type))
    .map(({ type, bytes }) => (isLabels && type === 'PLTE' ? indexPalette(bytes) : bytes));
  let rgba: Uint8Array | Uint16Array;
  try {
    rgba = codec().read(Buffer.concat([file.subarray(0, SIGNATURE_BYTES), ...parts]), {
      skipRescale: true,
    }).data;
  } catch (error) {
    throw badFile(path, `is a damaged PNG (${messageOf(error)})`);
  }
  const data =
    head[16] === 16 ? new Uint16Array(pixels * shape.bands) : new Uint8Array(pixels * shape.bands);
  for (const [band, channel] of channels.entries()) {
    for (let pixel = 0; pixel < pixels; pixel++)
      data[pixel * shape.bands + band] = rgba[4 * pixel + channel];
  }
  const bandNames = channels.map((channel) =>
    channel === 3 ? 'Alpha' : shape.bands < 3 ? 'Grey' : ['Red', 'Green', 'Blue'][channel],
  );
  const [levels = Buffer.alloc(0)] = contents('PLTE');
  const colours = Array.from({ length: levels.length / 3 }, (_, at) =>
    colourOf(levels.subarray(3 * at, 3 * at + 3)),
  );
  const described = isLabels
    ? defined({
        classes: paletteLegend(colours),
        ...parseNotes(noted?.slice(NOTES_KEY.length), shape, path, options),
      })
    : { bandNames };
  const cube = Cube.fromArray(data, { ...described, ...shape, order: INTERLEAVES.bip });
  const header: CubeHeader = cube.header;
  return {
    format: 'png',
    files: [path],
    interleave: 'bip',
    source: { header, read: (region, options) => cube.read(region, options) },
  };
}

/** The values as they are, with no stretch. */
export async function write(cube: Cube, path: string, options: WriteOptions): Promise<void> {
  const { lines: height, samples: width, bands, dtype } = cube;
  if (bands > 4 || (dtype !== 'uint8' && dtype !== 'uint16') || height * width > MAX_PIXELS) {
    throw new SpectrabenchError(
      'input',
      `A PNG holds 1 to 4 bands of uint8 or uint16 and up to ${MAX_PIXELS} pixels, not ${describeShape(cube)} of ${dtype}. Choose bands and a dtype, or write a TIFF.`,
    );
  }
  if (cube.header.wavelengthsNm ?? cube.header.map)
    options.onWarning?.('A PNG keeps only the values: no wavelengths, map or other metadata');
  const data = await cube.toArray({ dtype, order: 'bip', signal: options.signal });
  await writeWholeFile(
    path,
    withLegend(
      encodePng({ width, height, channels: bands as Picture['channels'], data }),
      cube.header,
    ),
    options,
  );
}

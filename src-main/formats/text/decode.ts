import { isUtf8 } from 'node:buffer';
import { SpectrabenchError } from '../../platform/errors.js';
import { readBytes } from '../../platform/files.js';
import { decodeStrictly, isUtf8ByChance, likelyCodePages } from './code-pages.js';

export { foldName } from '../../schema/fold-name.js';

export const MAX_TEXT_BYTES = 256_000_000;

export interface TextOptions {
  /** A label such as `windows-1251`, for a file that is not Unicode and is guessed wrongly. */
  readonly encoding?: string;
  readonly maxBytes?: number;
  /** Told of each thing that was guessed or left out. */
  readonly onWarning?: (message: string) => void;
}

/** The error for a fault on one line (counted from 1) of a user's text. */
export const lineError = (name: string, line: number, problem: string): SpectrabenchError =>
  new SpectrabenchError('format', `${name}, line ${line}: ${problem}`);

/** A user's text, shortened and quoted for a message. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

function wideEncoding(bytes: Uint8Array): string | undefined {
  const mark = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (mark === 'fffe0000') return 'utf-32le';
  if (mark === '0000feff') return 'utf-32be';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  // Without a mark, UTF-16 shows as a zero in every other byte.
  const head = bytes.subarray(0, 2048);
  const zeros = [0, 0];
  head.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (zeros[1] > head.length / 4 && zeros[0] < zeros[1] / 8) return 'utf-16le';
  if (zeros[0] > head.length / 4 && zeros[1] < zeros[0] / 8) return 'utf-16be';
  return undefined;
}

const [NEWLINE, RETURN] = [10, 13];
const POINTS_AT_ONCE = 4096;

const hasUtf8Mark = (bytes: Uint8Array): boolean =>
  bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  // A decoder would take several times the text's size, and a mark would double the result's.
  if (encoding === 'utf-8')
    return isUtf8(bytes) ? buffer.toString('utf8', hasUtf8Mark(bytes) ? 3 : 0) : undefined;
  if (!encoding.startsWith('utf-32')) return decodeStrictly(bytes, encoding);
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += 4 * POINTS_AT_ONCE) {
    const points = Array.from(
      { length: Math.min(POINTS_AT_ONCE, (bytes.length - at) >> 2) },
      (_, i) =>
        encoding.endsWith('le') ? buffer.readUInt32LE(at + 4 * i) : buffer.readUInt32BE(at + 4 * i),
    );
    if (points.some((point) => point > 0x10ffff)) return undefined;
    pieces.push(String.fromCodePoint(...points));
  }
  return pieces.join('');
}

/** UTF-8 into which another editor has put a few bytes of its own, or `undefined`. */
function decodeMixed(bytes: Uint8Array): string | undefined {
  const text = Buffer.from(bytes).toString('latin1');
  const sequences =
    /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
  const found = [...text.slice(0, 2 ** 20).matchAll(sequences)];
  const strays = found.filter(([part]) => part.length === 1);
  // A stray accent stands among ASCII; what is left of a Chinese word does not.
  const isAlone = ({ index }: RegExpExecArray): boolean =>
    !(text[index - 1] > '\x7f' || text[index + 1] > '\x7f');
  if (3 * strays.length > found.length || found.length === 0) return undefined;
  if (10 * strays.length > found.length && !strays.every(isAlone)) return undefined;
  return text.replace(sequences, (part) =>
    part.length > 1 ? Buffer.from(part, 'latin1').toString() : part,
  );
}

function decodeGuessing(bytes: Uint8Array, name: string, { onWarning }: TextOptions): string {
  const hasMark = hasUtf8Mark(bytes);
  const unicode = tryDecode(bytes, 'utf-8');
  if (unicode !== undefined && (hasMark || unicode.length === bytes.length)) return unicode;
  if (unicode !== undefined && !isUtf8ByChance(unicode)) return unicode;
  const mixed = unicode === undefined ? decodeMixed(bytes) : undefined;
  if (mixed !== undefined) {
    onWarning?.(`${name} is UTF-8 with a few other bytes, which were read as Latin-1`);
    return mixed;
  }
  const content = bytes.subarray(hasMark ? 3 : 0);
  for (const codePage of likelyCodePages(content)) {
    const text = tryDecode(content, codePage);
    if (text === undefined) continue;
    const word = quoted(/\p{L}{0,20}[^\p{ASCII}]\p{L}*/u.exec(text)?.[0] ?? '');
    onWarning?.(
      `${name} is not UTF-8 and was read as ${codePage}, which gives ${word}; if that is wrong, save it as UTF-8`,
    );
    return text;
  }
  throw new SpectrabenchError('format', `${name} cannot be read as any text`);
}

/** For bytes that are not UTF-16 or -32. In decoded text the same takes three times the memory. */
function withoutReturnsBeforeNewlines(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(RETURN)) return bytes;
  const kept = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const isPair = bytes[at] === RETURN && bytes[at + 1] === NEWLINE && bytes[at - 1] !== RETURN;
    if (!isPair) kept[length++] = bytes[at];
  }
  return kept.subarray(0, length);
}

function decodeBytes(bytes: Uint8Array, name: string, options: TextOptions): string {
  const declared = wideEncoding(bytes) ?? options.encoding;
  const text = declared
    ? tryDecode(bytes, declared)
    : decodeGuessing(withoutReturnsBeforeNewlines(bytes), name, options);
  if (text !== undefined) return text;
  throw new SpectrabenchError('format', `${name} cannot be read as ${declared} text`);
}

/** Bytes in any usual encoding as text with no byte-order mark, whose lines end in `\n`. */
export function decodeText(bytes: Uint8Array, name: string, options: TextOptions = {}): string {
  const text = decodeBytes(bytes, name, options);
  let end = text.length;
  // Some instruments pad a file with zeros, and DOS programs end it with Ctrl-Z.
  while (end > 0 && '\0\x1a'.includes(text[end - 1])) end--;
  const content = text.slice(0, end);
  if (content.includes('\0')) throw new SpectrabenchError('format', `${name} is not a text file`);
  return content.replaceAll('\ufeff', '').replace(/\r\r\n|\r\n?/g, '\n');
}

export async function readText(path: string, options: TextOptions = {}): Promise<string> {
  return decodeText(await readBytes(path, options.maxBytes ?? MAX_TEXT_BYTES), path, options);
}

/** The lines that are not empty, one at a time, for a text too long to split. */
export function* eachLine(text: string): Generator<string> {
  for (const [line] of text.matchAll(/[^\r\n]+/g)) yield line;
}

export interface TextLine {
  /** Counted from 1. */
  readonly line: number;
  readonly text: string;
}

/** The lines that hold something, trimmed, each with its number. */
export const textLines = (text: string): TextLine[] =>
  text
    .split(/\r\n?|\n/)
    .map((content, at) => ({ line: at + 1, text: content.trim() }))
    .filter((line) => line.text !== '');

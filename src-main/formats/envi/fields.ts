// The grammar of an ENVI header, as loosely as instruments write it.
import { stripVTControlCharacters } from 'node:util';
import type { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { badFile } from '../format.js';
import { foldName, lineError, quoted } from '../text/decode.js';
import { parseNumber } from '../text/numbers.js';

export interface Field {
  /** As written, with its spaces tidied. */
  readonly key: string;
  /** Without its braces. */
  readonly value: string;
  readonly isBraced: boolean;
  readonly line: number;
}

/** Keys whose braces hold free text, in which anything may look like a key or a comment. */
const FREE_TEXT = new Set([
  'description',
  'history',
  'comment',
  'comments',
  'coordinatesystemstring',
]);

function braceBalance(text: string): number {
  let balance = 0;
  for (const letter of text) balance += letter === '{' ? 1 : letter === '}' ? -1 : 0;
  return balance;
}

/** The text up to the brace that closes the one on line `first`, and the line where that is. */
function readBraces(
  lines: readonly string[],
  first: number,
  opening: string,
  isFreeText: boolean,
): [string, number] | undefined {
  const parts = [opening];
  let [depth, last] = [braceBalance(opening), first];
  while (depth > 0 && ++last < lines.length) {
    const line = lines[last];
    // A new braced key: this value had a stray opening brace, or was never closed.
    if (/^[a-z][\w ]{0,80}= ?\{/i.test(line) && (!isFreeText || parts.at(-1)?.endsWith('}'))) {
      last--;
      break;
    }
    if (!isFreeText && line.startsWith(';') && !line.includes('}')) continue;
    parts.push(line);
    depth += braceBalance(line);
  }
  if (depth > 0) {
    const closing = parts.findIndex((part) => part.endsWith('}'));
    if (closing < 0) return undefined;
    [parts.length, last] = [closing + 1, first + closing];
  }
  const text = parts.join('\n');
  return [text.slice(1, text.lastIndexOf('}')).trim(), last];
}

const splitOn = (text: string, separator: RegExp): string[] =>
  text
    .split(separator)
    .map((item) => item.trim())
    .filter((item) => item !== '');

/** A number with a decimal point or, failing that, a decimal comma. */
function readNumber(text: string): number | undefined {
  const bare = text.replace(/^"(.*)"$/, '$1');
  return parseNumber(bare, /^[^.,]*,[^.,]*$/.test(bare) ? ',' : '.');
}

/** The ways to cut a list of numbers, most usual first. The expected count decides among them. */
function* cutsOf(text: string): Generator<string[]> {
  yield splitOn(text, /[,;\s]+/);
  if (text.includes('.')) return;
  yield splitOn(text, /[;\s]+/)
    .map((item) => item.replace(/^,|,$/g, ''))
    .filter((item) => item !== '');
  const halves = splitOn(text, /[,\s]+/);
  const pairs = halves.flatMap((whole, at) => (at % 2 ? [] : [`${whole},${halves[at + 1]}`]));
  // "400,500,600,700" for two bands is a wrong count, not 400.5 and 600.7.
  const rises = halves.every((half, at) => at === 0 || Number(half) >= Number(halves[at - 1]));
  if (halves.length % 2 === 0 && !rises) yield pairs;
}

/** A header's fields, found whatever their letter case and spacing. Taking one marks it as known. */
export class Fields {
  readonly comments: string[] = [];
  readonly #fields = new Map<string, Field>();
  readonly #taken = new Set<string>();

  constructor(
    readonly path: string,
    readonly task: TaskOptions,
  ) {}

  static parse(text: string, path: string, task: TaskOptions): Fields {
    const fields = new Fields(path, task);
    // Colour codes come with text that was copied from a terminal, and quotes from INI writers.
    const lines = stripVTControlCharacters(text)
      .split('\n')
      .map((line) => line.trim().replace(/^([^=]*=\s*)"(\{.*\})"$/, '$1$2'));
    for (let at = 0; at < lines.length; at++) {
      const [line, equals] = [lines[at], lines[at].indexOf('=')];
      if (/^[;#]/.test(line)) fields.comments.push(line.slice(1).trim());
      if (equals < 0 && /^[a-z][\w ]{0,80}: *[{\d]/i.test(line))
        task.onWarning?.(lineError(path, at + 1, 'this has no "=", and was left out').message);
      if (/^[;#]/.test(line) || equals < 1) continue;
      const key = line.slice(0, equals).trim().replace(/\s+/g, ' ');
      const field = { key, value: line.slice(equals + 1).trim(), isBraced: false, line: at + 1 };
      const next =
        field.value === '' ? lines.slice(at + 1, at + 4).findIndex((later) => later !== '') : -1;
      if (next >= 0 && lines[at + 1 + next].startsWith('{')) field.value = lines[(at += 1 + next)];
      if (field.value.startsWith('{')) {
        const braced = readBraces(lines, at, field.value, FREE_TEXT.has(foldName(key)));
        if (!braced) throw lineError(path, field.line, `the { of ${quoted(key)} is never closed`);
        [field.value, at] = braced;
        field.isBraced = true;
      }
      // A list without braces goes on while its lines end in commas.
      const continued = [field.value];
      while (
        !field.isBraced &&
        lines[at].endsWith(',') &&
        /^[\d.+-][^=]*$/.test(lines[at + 1] ?? '')
      )
        continued.push(lines[++at]);
      field.value = continued.join(' ');
      fields.add(field);
    }
    return fields;
  }

  add(field: Field): void {
    const earlier = this.#fields.get(foldName(field.key));
    if (earlier && earlier.value !== field.value) {
      this.warn(field, `is also on line ${earlier.line} with another value; the later one is used`);
    }
    this.#fields.set(foldName(field.key), field);
  }

  error(field: Field, problem: string): SpectrabenchError {
    return lineError(this.path, field.line, `${quoted(field.key)} ${problem}`);
  }

  warn(field: Field, problem: string): void {
    this.task.onWarning?.(this.error(field, problem).message);
  }

  /** The first of `keys` that has a value, left among the unknown fields. */
  peek(...keys: string[]): Field | undefined {
    return keys.map((key) => this.#fields.get(foldName(key))).find((field) => field?.value);
  }

  take(...keys: string[]): Field | undefined {
    const field = this.peek(...keys);
    this.#taken.add(foldName(field?.key ?? keys[0]));
    return field;
  }

  /** Leaves a field that could not be used among the unknown ones, so that it is not lost. */
  putBack(field: Field | undefined): void {
    if (field) this.#taken.delete(foldName(field.key));
  }

  unknown(): Field[] {
    return [...this.#fields].filter(([name]) => !this.#taken.has(name)).map(([, field]) => field);
  }

  /** For a value that changes how the data is read, so that a wrong one is an error. */
  number(...keys: string[]): number | undefined {
    const field = this.take(...keys);
    if (!field) return undefined;
    const text = field.value.replace(/;.*/s, '').trim();
    const value = readNumber(text);
    if (value === undefined) throw this.error(field, `is ${quoted(field.value)}, not a number`);
    if (!/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) return value;
    throw this.error(
      field,
      `is ${quoted(text)}: write it without the comma, which may mark decimals or thousands`,
    );
  }

  count(...keys: string[]): number | undefined {
    const [field, value] = [this.peek(...keys), this.number(...keys)];
    if (!field || value === undefined || (Number.isInteger(value) && value >= 0)) return value;
    throw this.error(field, `is ${quoted(field.value)}, not a whole number of 0 or more`);
  }

  requiredCount(...keys: string[]): number {
    const value = this.count(...keys);
    if (value === undefined)
      throw badFile(this.path, `has no "${keys[0]}", which a header must give`);
    return value;
  }

  /** A list of `length` numbers. One that does not fit is left out, with a warning. */
  numbers(length: number, ...keys: string[]): number[] | undefined {
    const field = this.take(...keys);
    if (!field) return undefined;
    const cuts = [...cutsOf(field.value.replace(/^[[(](.*)[\])]$/s, '$1'))];
    const items = cuts.find((cut) => cut.length === length);
    const values = items?.map(readNumber);
    const wrong = items?.find((_, at) => values?.[at] === undefined);
    if (items && wrong === undefined) {
      if (items !== cuts[0]) this.warn(field, 'was read with decimal commas');
      return values as number[];
    }
    const problem = wrong
      ? `holds ${quoted(wrong)}, which is not a number`
      : `has ${cuts[0].length} values for ${length} bands`;
    this.warn(field, `${problem}, and was left out`);
    this.putBack(field);
    return undefined;
  }
}

/** The items of a list of texts. A comma after the last one adds none. */
export function itemsOf({ value }: Field): string[] {
  const items = value.split(',').map((item) => item.trim().replace(/\s*\n\s*/g, ' '));
  return items.at(-1) === '' ? items.slice(0, -1) : items;
}

/** ENVI has no escapes. In our own headers, what would break the grammar is written as in a URL. */
export const escapeText = (text: string, also = ''): string =>
  text.replace(new RegExp(`[{}\\p{Cc}${also}]|^[;#]|%(?=[\\da-fA-F]{2})`, 'gu'), (letter) =>
    [...Buffer.from(letter)]
      .map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`)
      .join(''),
  );

export const unescapeText = (text: string): string =>
  text.replace(/(?:%[\dA-F]{2})+/g, (run) =>
    Buffer.from(run.replaceAll('%', ''), 'hex').toString(),
  );

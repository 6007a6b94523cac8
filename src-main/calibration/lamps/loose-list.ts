// A list of lamp lines as people type it, with labels, remarks and titles wherever they like.
import { lineError, parseNumber, quoted, textLines } from '../../formats/text/index.js';
import type { TaskOptions } from '../../platform/task.js';
import { extent } from '../../numerics/statistics.js';

export interface LooseList {
  readonly wavelengths: Float64Array;
  readonly strengths?: Float64Array;
  /** The text without its comments, which may name a unit. */
  readonly words: string;
}

interface Row {
  readonly line: number;
  readonly text: string;
  readonly numbers: readonly number[];
  readonly isLabelled: boolean;
}

const NUMBER = /(?<![\d.])(?:(?<!\S)[-−])?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/gi;
const DATE_OR_TIME = /\d{1,4}([-/.])\d\d?\1\d{1,4}(?![\d.])|\d\d?(:\d\d)+/g;
/** A row that starts with one of these is no title. */
const ELEMENT = /^(Hg|Ar|Ne|Kr|Xe|He|Cd|Na|Zn)(?![a-z])/;

function hasDecimalCommas(texts: readonly string[]): boolean {
  const rows = texts.filter((text) => /\d,\d/.test(text));
  if (rows.length === 0 || texts.some((text) => /^\D*\d+\.\d/.test(text))) return false;
  return !rows.some((text) => /\d,\d+[,.]\d/.test(text));
}

function rowsOf(text: string, name: string, { onWarning }: TaskOptions): Row[] {
  const lines = textLines(text.normalize('NFKC')).map(({ line, text: all }) => ({
    line,
    text: all
      .replace(/(#|\/\/).*/, '')
      .replace(DATE_OR_TIME, '')
      .replace(/^["'\s,;|]+/, ''),
  }));
  const gaps = textLines(text).filter((row) => /^(#[A-Z/0]+[!A])?[,;] *\d/.test(row.text));
  if (gaps.length > 0 && /^ *\d/m.test(text))
    throw lineError(name, gaps[0].line, 'the wavelength is missing');
  const hasCommas = hasDecimalCommas(lines.map((row) => row.text));
  if (hasCommas && !/[;\t]/.test(text)) onWarning?.(`${name} was read with decimal commas`);
  return lines.map((row) => {
    const spelled = hasCommas ? row.text.replace(/(?<=\d),(?=\d)/g, '.') : row.text;
    // The digit of a label such as "D2" or "line1" is not a number; "Hg404.66" holds one.
    const found = spelled.replace(/(?<=\p{L})(?<!\de)\d\d?(?![\d.])/giu, '').match(NUMBER) ?? [];
    const numbers = found.map((number) => parseNumber(number) ?? NaN);
    return { ...row, numbers, isLabelled: /^\p{L}/u.test(row.text) };
  });
}

/** "Newport 6035" above the list is a title, and "violet 405" a line: their sizes tell. */
function withoutTitles(rows: readonly Row[], name: string, { onWarning }: TaskOptions): Row[] {
  const isSure = (row: Row): boolean => !row.isLabelled || ELEMENT.test(row.text);
  const isAllLabelled = !rows.some(isSure);
  const from = isAllLabelled ? rows.length >> 1 : rows.findIndex(isSure);
  const [least, most] = extent(rows.slice(from).map(({ numbers }) => numbers[0]));
  return rows.filter((row, at) => {
    if (at >= from) return true;
    const isLine = row.numbers[0] > least / 2.5 && row.numbers[0] < most * 2;
    if (!isLine || !isAllLabelled) {
      const taken = isLine ? 'a line; start it with # if it is a title' : 'a title';
      onWarning?.(`${name}, line ${row.line}: ${quoted(row.text)} was taken as ${taken}`);
    }
    return isLine;
  });
}

export function parseLooseList(text: string, name: string, task: TaskOptions): LooseList {
  const all = rowsOf(text, name, task);
  const filled = all.filter(({ numbers }) => numbers.length > 0);
  const rows = withoutTitles(filled, name, task);
  const isNumbered =
    rows.length > 1 &&
    rows[0].numbers[0] <= 1 &&
    rows.every(({ numbers }, at) => numbers.length > 1 && numbers[0] === rows[0].numbers[0] + at);
  const lists = rows.map(({ numbers }) => (isNumbered ? numbers.slice(1) : numbers));
  const words = all.map((row) => row.text).join(' ');
  const flat = lists.flat();
  const rises = (list: readonly number[]): boolean =>
    list.every((value, at) => at === 0 || (value > list[at - 1] && value < 4 * list[at - 1]));
  const isWide = lists.some(({ length }) => length > 2);
  if (rows.length === 1 || (isWide ? lists.every(rises) : rises(flat))) {
    if (rows.length > 1 && flat.length > rows.length && !isWide)
      task.onWarning?.(`Every number in ${name} was taken as a wavelength, and none as a strength`);
    return { wavelengths: Float64Array.from(flat), words };
  }
  if (isWide) {
    const { line } = rows[lists.findIndex(({ length }) => length > 2)];
    const advice = 'give one wavelength on each line, or a header with a column "wavelength"';
    throw lineError(name, line, `it is not clear which numbers are wavelengths; ${advice}`);
  }
  return {
    wavelengths: Float64Array.from(lists, ([wavelength]) => wavelength),
    strengths: Float64Array.from(lists, ([, strength = NaN]) => strength),
    words,
  };
}

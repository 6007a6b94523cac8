// Splits text into rows of cells, and finds the separator that does so best.
import { SpectrabenchError } from '../../platform/errors.js';
import { cellText, scanRow, type Separator, splitLine } from './cells.js';
import { lineError } from './decode.js';
import { looksNumeric } from './numbers.js';

export interface TextRecord {
  readonly line: number;
  /** Trimmed, without the empty cells at the end. */
  readonly cells: string[];
}

export const MAX_TABLE_CELLS = 20_000_000;
const SEPARATORS: readonly Separator[] = ['\t', ';', '|', ',', ' '];
const SAMPLED_LINES = 60;
const SAMPLED_LINE_LENGTH = 2 ** 16;

/** A comment, but not a spreadsheet's error value in the first cell. */
export const isComment = (line: string): boolean =>
  /^\s*(#(?!N\/A|DIV\/0|NUM!|VALUE!)|\/\/)/.test(line);

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** Judged on the last lines, since titles and instrument settings come first. */
export function detectSeparator(text: string): Separator {
  const sample: string[] = [];
  for (let end = text.length; end > 0 && sample.length < SAMPLED_LINES;) {
    const start = text.lastIndexOf('\n', end - 1) + 1;
    const line = text.slice(start, Math.min(end, start + SAMPLED_LINE_LENGTH));
    if (line.trim() !== '' && !isComment(line)) sample.push(line);
    end = start - 1;
  }
  const numbersWith = (separator: Separator): number =>
    sample.filter((line) => {
      const cells = splitLine(line, separator) ?? [];
      return cells.length > 1 && cells.every(looksNumeric);
    }).length;
  const marks = (separator: Separator): boolean =>
    2 * sample.filter((line) => line.replace(/"[^"]*"/g, '').includes(separator)).length >=
    sample.length;
  const found = SEPARATORS.find(marks) ?? ' ';
  // "400,5 0,25" has commas on every line, and columns aligned by eye mix tabs with spaces.
  const mayBeSpaces = found === ',' || found === '\t';
  return mayBeSpaces && numbersWith(' ') > numbersWith(found) ? ' ' : found;
}

const MAX_LINES_IN_CELL = 100;
const MAX_MARGIN = 99;

/** Where a text's cells lie. A row has one more bound than cells: the place before its first. */
interface CellIndex {
  readonly text: string;
  readonly bounds: Int32Array;
  /** For each row, and once more for the end: its first place in `bounds`. */
  readonly firsts: Uint32Array;
  readonly lines: Uint32Array;
}

/** Rows whose cells stay in the text until they are asked for, at a few bytes for each. */
export class Records {
  readonly length: number;

  constructor(
    private readonly index: CellIndex,
    private readonly rows: Uint32Array,
    /** Columns at the left that are left out. */
    private readonly margin = 0,
  ) {
    this.length = rows.length;
  }

  line(row: number): number {
    return this.index.lines[this.rows[row]];
  }

  width(row: number): number {
    const { firsts } = this.index;
    return firsts[this.rows[row] + 1] - firsts[this.rows[row]] - 1 - this.margin;
  }

  /** Empty past the row's end. */
  cell(row: number, column: number): string {
    if (!(column < this.width(row))) return '';
    const { text, bounds, firsts } = this.index;
    const at = firsts[this.rows[row]] + this.margin + column;
    return cellText(text, bounds[at] + 1, bounds[at + 1]);
  }

  /** A row that is not there has no cells. */
  record(row: number): TextRecord {
    const cells = Array.from({ length: this.width(row) }, (_, column) => this.cell(row, column));
    return { line: this.line(row), cells };
  }

  map<T>(make: (record: TextRecord, row: number) => T): T[] {
    return Array.from({ length: this.length }, (_, row) => make(this.record(row), row));
  }

  /** -1 if there is none. */
  findRow(test: (row: number) => unknown): number {
    return this.rows.findIndex((_, row) => Boolean(test(row)));
  }

  without(test: (row: number) => boolean): Records {
    const first = this.findRow(test);
    if (first < 0) return this;
    const kept = this.rows.slice();
    let count = first;
    for (let row = first + 1; row < this.length; row++)
      if (!test(row)) kept[count++] = this.rows[row];
    return new Records(this.index, kept.subarray(0, count), this.margin);
  }

  slice(start: number, end?: number): Records {
    return new Records(this.index, this.rows.subarray(start, end), this.margin);
  }

  /** Without the columns at the left that are empty in every row. */
  withoutMargin(): Records {
    let margin = 0;
    while (margin < MAX_MARGIN && this.findRow((row) => this.cell(row, margin)) < 0) margin++;
    return new Records(this.index, this.rows, this.margin + margin);
  }
}

/** Counts the rows that hold something and their cells, and notes their places if given an index. */
function scanRows(
  text: string,
  separator: Separator,
  name: string,
  index?: CellIndex,
): { rows: number; cells: number } {
  let [rows, cells] = [0, 0];
  // Empty cells at a row's end are written over by the next row, or fall off the array's end.
  const note =
    index && ((end: number, column: number) => (index.bounds[rows + cells + 1 + column] = end));
  const lineEnd = (from: number): number => (text.indexOf('\n', from) + 1 || text.length + 1) - 1;
  for (let start = 0, line = 1; start < text.length; line++) {
    let last = lineEnd(start);
    if (!isComment(text.slice(start, last))) {
      const { end, width } = scanRow(text, start, separator, note);
      const first = line;
      for (; last < end && line - first <= MAX_LINES_IN_CELL; line++) last = lineEnd(last + 1);
      if (last !== end) throw lineError(name, first, 'a quotation mark is never closed');
      if (index && width > 0) {
        index.bounds[rows + cells] = start - 1;
        index.lines[rows] = first;
        index.firsts[rows + 1] = rows + cells + width + 1;
      }
      if (width > 0) rows++;
      if ((cells += width) > MAX_TABLE_CELLS)
        throw new SpectrabenchError('limit', `${name} has more than ${MAX_TABLE_CELLS} cells`);
    }
    start = last + 1;
  }
  return { rows, cells };
}

/** Every row that holds something, comments left out. Lines end in `\n`. */
export function splitRecords(text: string, separator: Separator, name: string): Records {
  const { rows, cells } = scanRows(text, separator, name);
  const index = {
    text,
    bounds: new Int32Array(rows + cells),
    firsts: new Uint32Array(rows + 1),
    lines: new Uint32Array(rows),
  };
  scanRows(text, separator, name, index);
  return new Records(
    index,
    index.lines.map((_, row) => row),
  );
}

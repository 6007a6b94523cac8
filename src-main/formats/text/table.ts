import { SpectrabenchError } from '../../platform/errors.js';
import { type Separator, splitLine } from './cells.js';
import { eachLine, foldName, lineError, quoted, readText, type TextOptions } from './decode.js';
import { findLayout, type Layout } from './layout.js';
import { type DecimalMark, looksNumeric, parseNumber, provenDecimalMark } from './numbers.js';
import { detectSeparator, isComment, type Records, splitRecords } from './records.js';
import { unguardCell } from './write.js';

export interface TextTableOptions extends TextOptions {
  /** Each of these is found from the text unless given. */
  readonly separator?: Separator;
  readonly decimal?: DecimalMark;
  readonly header?: boolean;
  /** For a file that may be a plain list, where `404,66` on each line is one number and not two. */
  readonly mayBeOneColumn?: boolean;
  /** Tells the header from the data, for a kind of table that has rules of its own. */
  readonly layout?: (records: Records) => Layout;
  /** A header alone is then not an error. */
  readonly mayBeEmpty?: boolean;
}

const withoutUnit = (name: string): string => name.replace(/\s*[([].*$/s, '');

/** A user's table. Cells stay text until a column is asked for as numbers. */
export class TextTable {
  readonly columnCount: number;

  constructor(
    readonly name: string,
    readonly header: readonly string[] | undefined,
    readonly rows: Records,
    /** The lines above the header, comments included. */
    readonly preamble: readonly string[],
    private readonly options: TextTableOptions,
  ) {
    this.columnCount = header?.length ?? 0;
    for (let row = 0; row < rows.length; row++)
      this.columnCount = Math.max(this.columnCount, rows.width(row));
  }

  /** The first of `names` that heads a column, whatever its case, punctuation or "(unit)". */
  findColumn(...names: string[]): number | undefined {
    const header = this.header ?? [];
    for (const folded of [header.map(foldName), header.map(withoutUnit).map(foldName)]) {
      for (const name of names.map(foldName)) {
        const column = folded.indexOf(name);
        if (column < 0) continue;
        if (folded.lastIndexOf(name) === column) return column;
        const problem = `has more than one column named ${quoted(withoutUnit(header[column]))}`;
        throw new SpectrabenchError('format', `${this.name} ${problem}`);
      }
    }
    return undefined;
  }

  requireColumn(...names: string[]): number {
    const column = this.findColumn(...names);
    if (column !== undefined) return column;
    const found = this.header
      ? `its columns are ${this.header.slice(0, 20).map(quoted).join(', ')}`
      : 'it has no header row';
    throw new SpectrabenchError('format', `${this.name} needs a column "${names[0]}"; ${found}`);
  }

  text(row: number, column: number): string {
    return unguardCell(this.rows.cell(row, column));
  }

  texts(column: number): string[] {
    return Array.from({ length: this.rows.length }, (_, row) => this.text(row, column));
  }

  /** An empty cell, "NA" or an infinity is an error unless `allowMissing`; empty is then NaN. */
  numbers(column: number, { allowMissing = false } = {}): Float64Array {
    const decimal = this.decimalMark(column);
    const title = this.header?.[column];
    const where = `column ${title ? quoted(title) : column + 1}`;
    return Float64Array.from({ length: this.rows.length }, (_, row) => {
      const text = this.rows.cell(row, column);
      const value = text === '' ? NaN : parseNumber(text, decimal);
      if (value !== undefined && (allowMissing || Number.isFinite(value))) return value;
      if (text === '') throw this.errorAt(row, `${where} is empty`);
      const hint =
        looksNumeric(text) && value === undefined
          ? ` with "${decimal}" as its decimal mark, as the others have`
          : '';
      throw this.errorAt(row, `${quoted(text)} in ${where} is not a number${hint}`);
    });
  }

  /** An error that names the file and the line of that row. */
  errorAt(row: number, problem: string): SpectrabenchError {
    return lineError(this.name, this.rows.line(row), problem);
  }

  private decimalMark(column: number): DecimalMark {
    const textAt = (row: number): string => this.rows.cell(row, column);
    const proven = this.options.decimal ?? provenDecimalMark(this.cells(column));
    if (proven) return proven;
    // What is left is whole numbers, and those like 1,234 or 1.234 that can be read both ways.
    const row = this.rows.findRow((at) => /[.,]/.test(textAt(at)) && looksNumeric(textAt(at)));
    if (row < 0) return '.';
    const mark = textAt(row).includes(',') ? ',' : '.';
    const elsewhere = provenDecimalMark(this.cells());
    if (elsewhere === mark || (!elsewhere && mark === '.')) return mark;
    if (!elsewhere && this.options.separator === ';') return mark;
    if (elsewhere && this.rows.findRow((at) => /^[+-]?\d{1,3}$/.test(textAt(at))) >= 0)
      return elsewhere;
    if (elsewhere === '.' && this.options.separator === ',') return '.';
    const problem = `the "${mark}" in ${quoted(textAt(row))} could mark decimals or thousands`;
    throw this.errorAt(row, `${problem}; save the file with decimal points and no thousands marks`);
  }

  private *cells(column?: number): Iterable<string> {
    const { rows } = this;
    for (let row = 0; row < rows.length; row++) {
      if (column === undefined) yield* rows.record(row).cells;
      else yield rows.cell(row, column);
    }
  }
}

/** NumPy and many instruments write the header as the last comment above the data. */
function commentedHeader(preamble: readonly string[], separator: Separator): string[] | undefined {
  const last = preamble.at(-1);
  return last && isComment(last) ? splitLine(last.replace(/^(#+|\/\/)/, ''), separator) : undefined;
}

/** Every row is digits around at most one comma, and no header names a second column. */
function isListWithDecimalCommas(text: string): boolean {
  let [hasStarted, hasComma, above] = [false, false, ''];
  for (const untrimmed of eachLine(text)) {
    const line = untrimmed.trim();
    if (!line || isComment(line)) continue;
    hasStarted ||= /^\d/.test(line);
    if (!hasStarted) above = line;
    else if (/^\d+(,\d+)?$/.test(line)) hasComma ||= line.includes(',');
    else return false;
  }
  return hasComma && !above.includes(',');
}

/** Reads delimited or space-aligned text, with or without titles, comments and a header. */
export function parseTextTable(
  given: string,
  name: string,
  options: TextTableOptions = {},
): TextTable {
  let text = given.replace(/\r\n?/g, '\n');
  if (options.mayBeOneColumn && !options.separator && isListWithDecimalCommas(text)) {
    options.onWarning?.(`${name} was read as one column with decimal commas`);
    return parseTextTable(text, name, { ...options, separator: ';', decimal: ',' });
  }
  const [declaration = '', declared] = /^"?sep=([\t;|,])"?[^\S\n]*(?=\n|$)/i.exec(text) ?? [];
  text = text.slice(declaration.length);
  const separator =
    options.separator ?? (declared as Separator | undefined) ?? detectSeparator(text);
  const records = splitRecords(text, separator, name).withoutMargin();
  const { header, isDoubtful, body, footer } =
    options.layout?.(records) ?? findLayout(records, options.header);
  if (body.length === 0 && !options.mayBeEmpty)
    throw new SpectrabenchError('format', `${name} has no rows of data`);
  const lines = text.split('\n', header?.line ?? body.line(0));
  const preamble = lines
    .slice(0, -1)
    .map((line) => line.trim())
    .filter(Boolean);
  const width = body.width(0);
  let names = header?.cells.map(unguardCell);
  if (!names && options.header !== false) {
    const commented = commentedHeader(preamble, separator);
    if (commented?.length === width) names = commented;
  }
  // A title splits at its spaces into more words than there are columns.
  if (separator === ' ' && names && names.length !== width) {
    const aligned = lines[(header?.line ?? 1) - 1]
      .trim()
      .split(/\s{2,}|\t|(?<=[)\]])\s|\s(?![([])/);
    const spaced = lines[(header?.line ?? 1) - 1].trim().split(/\s{2,}|\t/);
    names = [spaced, aligned].find((cells) => cells.length === width);
  }
  const most = Math.max(names?.length ?? 0, names ? 0 : width);
  const long = body.findRow((row) => body.width(row) > most);
  if (long >= 0) {
    const hint =
      separator === ',' ? '; if commas mark decimals, separate cells with semicolons' : '';
    throw lineError(
      name,
      body.line(long),
      `${body.width(long)} cells, but the table has ${most} columns${hint}`,
    );
  }
  const short = separator === ' ' ? body.findRow((row) => body.width(row) < most) : -1;
  if (short >= 0)
    throw lineError(
      name,
      body.line(short),
      `${body.width(short)} of the table's ${most} columns are filled`,
    );
  if (isDoubtful)
    options.onWarning?.(
      `${name}, line ${header?.line}: taken as the header, though it holds numbers`,
    );
  for (const { line, cells } of footer.map((record) => record)) {
    options.onWarning?.(
      `${name}, line ${line}: ${quoted(cells.join(' '))} is not data and was left out`,
    );
  }
  return new TextTable(name, names, body, preamble, { ...options, separator });
}

export async function readTextTable(
  path: string,
  options: TextTableOptions = {},
): Promise<TextTable> {
  return parseTextTable(await readText(path, options), path, options);
}

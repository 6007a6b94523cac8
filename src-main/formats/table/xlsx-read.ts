// One sheet of a workbook (ECMA-376, part 1, section 18) as rows of text, for the reader of CSV to type.
import { posix } from 'node:path';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { badFile } from '../format.js';
import { decodeText, foldName, looksNumeric, quoted } from '../text/index.js';
import { MAX_SHEET_BYTES, MAX_SHEET_CELLS, MAX_SHEET_COLUMNS, MAX_SHEET_ROWS } from './limits.js';
import { attribute, type Element, elements, unescapeXml } from './xml.js';
import { openZip } from './zip.js';

const DAY_MS = 86_400_000;
/** The day 0 of each calendar. The first counts a 29 February 1900, so it holds from March on. */
const EPOCH_MS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const LAST_DAY = 2_958_465;
/** The formats that a workbook need not spell out, as far as they change what a number means. */
const BUILT_IN_FORMATS = new Map<number, string>([
  ...[9, 10].map((id) => [id, '0%'] as const),
  ...[14, 15, 16, 17, 18, 19, 20, 21, 22, 30, 31, 45, 47, 57, 58].map((id) => [id, 'ymd'] as const),
]);

export interface Sheet {
  /** Separated by commas, with decimal points, and a line for each of the sheet's rows. */
  readonly csv: string;
  readonly storedAsText: ReadonlySet<string>;
}

interface Workbook {
  readonly path: string;
  readonly strings: readonly string[];
  /** For each style, its number format without literal text and colours. */
  readonly formats: readonly string[];
  readonly epochMs: number;
}

/** The runs of a rich text, without the phonetic guides that follow them. */
const richText = (xml: string): string =>
  Array.from(elements(xml.split(/<(?:\w{1,20}:)?rPh\b/, 1)[0], 't'), ({ content }) =>
    unescapeXml(content),
  ).join('');

function formatsOf(styles: string): string[] {
  const codes = new Map(BUILT_IN_FORMATS);
  const [listed] = elements(styles, 'numFmts');
  for (const format of elements(listed?.content ?? '', 'numFmt')) {
    const code = attribute(format, 'formatCode') ?? '';
    const isDuration = /\[(h+|m+|s+)\]/i.test(code);
    const bare = code.replace(/"[^"]*"|\[[^[\]]*\]|[\\_*]./g, '');
    codes.set(Number(attribute(format, 'numFmtId')), isDuration ? '' : bare);
  }
  const [ofCells] = elements(styles, 'cellXfs');
  return Array.from(
    elements(ofCells?.content ?? '', 'xf'),
    (style) => codes.get(Number(attribute(style, 'numFmtId'))) ?? '',
  );
}

/** A number as its format shows it where that is more than looks: a date, or a code such as 007. */
function shownNumber(value: number, format: string, epochMs: number): string {
  if (/^00+$/.test(format) && Number.isInteger(value) && value >= 0)
    return String(value).padStart(format.length, '0');
  if (!/[ymdhs]/i.test(format) || !(value >= 0 && value <= LAST_DAY)) {
    // With a fourth decimal, 1.234 cannot be taken for thousands beside text such as "1,5".
    return String(value).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, '$&0');
  }
  const iso = new Date(epochMs + Math.round(value * DAY_MS)).toISOString();
  const time = iso.slice(11, -1).replace('.000', '');
  if (value < 1) return time;
  return Number.isInteger(value) ? iso.slice(0, 10) : `${iso.slice(0, 10)}T${time}`;
}

/** From 0, given a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (const letter of /^[A-Z]*/.exec(reference)![0])
    column = 26 * column + letter.charCodeAt(0) - 64;
  return column - 1;
}

function readCells(xml: string, book: Workbook, task: TaskOptions): Sheet {
  const lines: string[] = [];
  const storedAsText = new Set<string>();
  const firstWith = new Map<string, string>();
  const note = (problem: string, cell: Element): void => {
    if (!firstWith.has(problem)) firstWith.set(problem, attribute(cell, 'r') ?? 'a cell');
  };
  const cellText = (cell: Element): string => {
    const type = attribute(cell, 't') ?? 'n';
    const stored = /<(?:\w{1,20}:)?v(?:\s[^<>]*)?>([^<]+)</.exec(cell.content)?.[1];
    if (stored === undefined && type !== 'inlineStr') {
      if (type === 'n' && /<(\w{1,20}:)?f[\s>]/.test(cell.content))
        note('a formula that was saved without its result counts as empty', cell);
      return '';
    }
    if (type === 'n') {
      const format = book.formats[Number(attribute(cell, 's') ?? 0)] ?? '';
      if (format.includes('%'))
        note('a number shown in percent is read as a fraction, 5 % as 0.05', cell);
      return shownNumber(Number(stored), format, book.epochMs);
    }
    if (type === 'b') return stored === '1' ? 'TRUE' : 'FALSE';
    if (type === 'e') note('an error value counts as missing', cell);
    if (type === 'e') return '';
    let text = type === 'inlineStr' ? richText(cell.content) : unescapeXml(stored!);
    if (type === 's') text = book.strings[Number(stored)];
    if (text === undefined) throw new SyntaxError('a cell refers to text that is not there');
    if (looksNumeric(text)) storedAsText.add(text.trim());
    return text && `"${text.replaceAll('"', '""')}"`;
  };

  let [count, letters] = [0, 0];
  const [data] = elements(xml, 'sheetData');
  for (const row of elements(data?.content ?? '', 'row')) {
    const cells: string[] = [];
    let column = -1;
    for (const cell of elements(row.content, 'c')) {
      const reference = attribute(cell, 'r');
      column = reference ? columnOf(reference) : column + 1;
      if (!(column >= 0 && column < MAX_SHEET_COLUMNS))
        throw new SyntaxError('a cell is off the sheet');
      const text = cellText(cell);
      if (text) cells[column] = text;
      // Many cells may share one long text.
      letters += text.length;
      if (letters > MAX_SHEET_BYTES)
        throw new SpectrabenchError(
          'limit',
          `${book.path} has more than ${MAX_SHEET_BYTES} letters`,
        );
    }
    if ((count += cells.length) > MAX_SHEET_CELLS)
      throw new SpectrabenchError('limit', `${book.path} has more than ${MAX_SHEET_CELLS} cells`);
    const number = Number(attribute(row, 'r') ?? lines.length + 1);
    if (!(number >= 1 && number <= MAX_SHEET_ROWS)) throw new SyntaxError('a row is off the sheet');
    lines[number - 1] = cells.join(',');
  }
  for (const [problem, cell] of firstWith)
    task.onWarning?.(`${book.path}, first at ${cell}: ${problem}`);
  return { csv: lines.join('\n'), storedAsText };
}

async function readWorkbook(
  zip: Buffer,
  path: string,
  wanted: string | undefined,
  task: TaskOptions,
): Promise<Sheet> {
  const unpack = openZip(zip, path, MAX_SHEET_BYTES);
  const part = async (name?: string): Promise<string> => {
    const bytes = name === undefined ? undefined : await unpack(name);
    return bytes?.length ? decodeText(bytes, path) : '';
  };
  const linksOf = async (owner: string): Promise<{ id?: string; type: string; to: string }[]> => {
    const folder = posix.dirname(`/${owner}`);
    const xml = await part(posix.join(folder, '_rels', `${posix.basename(owner)}.rels`).slice(1));
    return Array.from(elements(xml, 'Relationship'), (link) => ({
      id: attribute(link, 'Id'),
      type: posix.basename(attribute(link, 'Type') ?? ''),
      to: posix.resolve(folder, attribute(link, 'Target') ?? '').slice(1),
    }));
  };
  const main = (await linksOf('')).find(({ type }) => type === 'officeDocument')?.to;
  const [workbook, links] = [await part(main), await linksOf(main ?? '')];
  const linked = (type: string): Promise<string> =>
    part(links.find((link) => link.type === type)?.to);
  const byId = new Map(links.map((link) => [link.id, link]));
  const sheets = Array.from(elements(workbook, 'sheet'), (sheet) => ({
    name: unescapeXml(attribute(sheet, 'name') ?? ''),
    isHidden: /hidden/i.test(attribute(sheet, 'state') ?? ''),
    link: byId.get(attribute(sheet, 'id')),
  })).filter(({ link }) => link?.type === 'worksheet');
  if (sheets.length === 0)
    throw badFile(path, 'is not an Excel workbook. Save it as .xlsx or CSV.');

  const shown = sheets.filter(({ isHidden }) => !isHidden);
  const names = shown.map(({ name }) => quoted(name)).join(', ');
  const sheet =
    wanted === undefined
      ? (shown.at(0) ?? sheets[0])
      : (sheets.find(({ name }) => name === wanted) ??
        sheets.find(({ name }) => foldName(name) === foldName(wanted)));
  if (!sheet)
    throw new SpectrabenchError('missing', `${path} has no sheet "${wanted}"; it has ${names}`);
  if (wanted === undefined && shown.length > 1)
    task.onWarning?.(
      `${path} has the sheets ${names}. The first was read; FILE#NAME reads another.`,
    );
  const [properties] = elements(workbook, 'workbookPr');
  const isFrom1904 = /^(1|true)$/.test((properties && attribute(properties, 'date1904')) ?? '');
  const book: Workbook = {
    path,
    strings: Array.from(elements(await linked('sharedStrings'), 'si'), (item) =>
      richText(item.content),
    ),
    formats: formatsOf(await linked('styles')),
    epochMs: EPOCH_MS[isFrom1904 ? 1904 : 1900],
  };
  return readCells(await part(sheet.link!.to), book, task);
}

/** The sheet of that name, or the first that is not hidden. Formulas give their saved results. */
export const readSheet: typeof readWorkbook = (zip, path, wanted, task) =>
  readWorkbook(zip, path, wanted, task).catch((error: unknown) => {
    throw error instanceof SyntaxError ? badFile(path, `is damaged: ${error.message}`) : error;
  });

import { extname } from 'node:path';
import type { Provenance } from '../../cube/header.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { readBytes, writeBytes } from '../../platform/files.js';
import { unwatched } from '../../platform/inputs.js';
import { type OutputOptions, refuseExisting, writeWhole } from '../../platform/output.js';
import type { TaskOptions } from '../../platform/task.js';
import { Table } from '../../table/index.js';
import { badFile } from '../format.js';
import { splitVariable } from '../open.js';
import { decodeText, formatCsv, parseTextTable } from '../text/index.js';
import { MAX_TABLE_CELLS } from '../text/records.js';
import type { TextTableOptions } from '../text/table.js';
import { plainLayout, specimenLayout } from './layout.js';
import { MAX_CSV_BYTES, MAX_SHEET_CELLS, MAX_SHEET_COLUMNS, MAX_SHEET_ROWS } from './limits.js';
import { formatNotes, notesPath, readNotes, storedNotes } from './notes.js';
import { titlesOf } from './titles.js';
import { typedTable } from './typing.js';

const WRITTEN = ['.csv', '.xlsx'];
/** The start of an .xls file, and of any workbook with a password. */
const COMPOUND_FILE = 'd0cf11e0';
const ZIP_FILE = '504b0304';

export interface ReadTableOptions
  extends TaskOptions, Pick<TextTableOptions, 'encoding' | 'separator' | 'decimal'> {
  /** Columns to keep as text, whatever they hold. */
  readonly text?: readonly string[];
}

export interface WriteTableOptions extends OutputOptions, Pick<TaskOptions, 'onWarning'> {
  readonly provenance?: Provenance;
}

/** Whether a name, with or without its `#SHEET`, is a table's and so not a cube's. */
export const isTableName = (name: string): boolean =>
  /\.(csv|tsv)$|\.(xlsx|xlsm|xls|ods)(#[^/\\]*)?$/i.test(name);

/** `#12,…` is a specimen's row and `#,…` a header, where `# a remark` is a comment. */
const withHashesQuoted = (text: string): string =>
  text.replace(/^#(?:[^\s#,;|"][^,;|\t"\r\n]{0,60})?(?=[,;|\t])/gm, '"$&"');

/**
 * Reads CSV and its relatives, or a sheet of a workbook: `lab.xlsx`, or `lab.xlsx#NAME`. Columns that
 * are headed by wavelengths become the rows' spectra.
 *
 * @example
 * const fat = (await readTable('meat.csv')).numbers('fat');
 */
export async function readTable(name: string, options: ReadTableOptions = {}): Promise<Table> {
  const { path, variable: sheetName } = await splitVariable(name);
  const content = await readBytes(path, MAX_CSV_BYTES);
  const start = content.toString('hex', 0, 4);
  if (start === COMPOUND_FILE)
    throw badFile(path, 'is an .xls workbook or has a password. Save it as .xlsx, with none.');
  if (sheetName !== undefined && start !== ZIP_FILE)
    throw new SpectrabenchError('input', `${path} has no sheets: leave out "#${sheetName}"`);
  const sheet =
    start === ZIP_FILE
      ? await (await import('./xlsx-read.js')).readSheet(content, path, sheetName, options)
      : undefined;
  const notes = await readNotes(path, content, options);
  const text = sheet?.csv ?? withHashesQuoted(decodeText(content, path, options));
  const cells = parseTextTable(text, name, {
    ...options,
    ...((sheet ?? notes) && { separator: ',' }),
    ...(notes && { decimal: '.' }),
    layout: notes ? plainLayout : specimenLayout,
    mayBeEmpty: notes?.rows === 0,
  });
  const { columns, spectra } = typedTable(cells, {
    ...options,
    text: [...(options.text ?? []), ...(notes?.textColumns ?? [])],
    storedAsText: sheet?.storedAsText,
  });
  return new Table({
    columns,
    spectra: spectra && { ...spectra, ...notes?.spectra },
    provenance: notes?.provenance,
  });
}

/** How a table was made, without reading its cells. */
export async function tableProvenance(name: string): Promise<Provenance | undefined> {
  const { path } = await splitVariable(name);
  return (await readNotes(path, await readBytes(path, MAX_CSV_BYTES), {}))?.provenance;
}

/** The files of a table that is written with its notes. Refuses a name that is not a table's. */
export function tableFiles(path: string): [notes: string, table: string] {
  if (WRITTEN.includes(extname(path).toLowerCase())) return [notesPath(path), path];
  const problem = `The result is a table, so its name ends in ${WRITTEN.join(' or ')}`;
  throw new SpectrabenchError('input', `${problem}, which ${path} does not`, { field: 'output' });
}

/** Refuses now, before long work, what `writeTable` would refuse for its name. */
export const checkTableOutput = (path: string, options: OutputOptions): Promise<void> =>
  refuseExisting(tableFiles(path).toReversed(), options);

/** A missing number is an empty cell, unless the whole row would then be a blank line. */
export function* rowsOf(table: Table): Generator<(string | number)[]> {
  for (let row = 0; row < table.rows; row++) {
    const values = table.columns.map((column) => column.values[row]);
    const cells = [...values, ...(table.spectra ? table.spectrum(row) : [])].map((value) =>
      Number.isNaN(value) ? '' : value,
    );
    const isBlank = !cells.some((cell) => cell !== '');
    const firstNumber = table.columns.findIndex(({ type }) => type === 'number');
    yield isBlank && (table.spectra || firstNumber >= 0) ? cells.with(firstNumber, NaN) : cells;
  }
}

function checkSize(path: string, rows: number, columns: number, isWorkbook: boolean): void {
  const limits: [number, number, string][] = [
    [rows * columns, isWorkbook ? MAX_SHEET_CELLS : MAX_TABLE_CELLS, 'cells'],
    [rows, isWorkbook ? MAX_SHEET_ROWS : Infinity, 'rows'],
    [columns, isWorkbook ? MAX_SHEET_COLUMNS : Infinity, 'columns'],
  ];
  for (const [count, most, what] of limits) {
    if (count <= most) continue;
    const advice = isWorkbook ? 'Write CSV.' : 'Bin the bands, or split the table.';
    throw new SpectrabenchError(
      'limit',
      `${path} would have ${count} ${what}; the limit is ${most}. ${advice}`,
    );
  }
}

/**
 * Writes CSV or .xlsx, as the extension says. Provenance and the units of spectra go in `PATH.json`.
 *
 * @example
 * await writeTable(table, 'seeds.xlsx', { overwrite: true });
 */
export async function writeTable(
  table: Table,
  path: string,
  options: WriteTableOptions = {},
): Promise<void> {
  const files = tableFiles(path);
  const isWorkbook = extname(path).toLowerCase() === '.xlsx';
  const titles = titlesOf(table);
  if (titles.length === 0)
    throw new SpectrabenchError('input', 'The table has no columns to write');
  checkSize(path, table.rows + 1, titles.length, isWorkbook);
  const content = isWorkbook
    ? await (await import('./xlsx-write.js')).formatWorkbook(titles, rowsOf(table))
    : Buffer.from(formatCsv([titles, ...rowsOf(table)]));
  const provenance = options.provenance ?? table.provenance;
  const notes = formatNotes(new Table({ ...table, provenance }), content);
  // Notes that an earlier table left are replaced with it.
  const hasNotes =
    Boolean(provenance ?? table.spectra?.units ?? table.spectra?.fwhmNm) ||
    (await unwatched(() => storedNotes(path))) !== undefined;
  await writeWhole(hasNotes ? files : [path], options, async (drafts) => {
    await writeBytes(drafts.at(-1)!, content);
    if (hasNotes) await writeBytes(drafts[0], notes);
  });
}

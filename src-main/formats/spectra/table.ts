// Spectra in CSV and its relatives: a column each, or a row each under a header of wavelengths.
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import {
  type Cell,
  formatCsv,
  looksNumeric,
  parseNumber,
  parseTable,
  provenDecimalMark,
  type Table,
} from '../text/index.js';
import { axisInNm, namesBands, namesWavelengths } from './axis.js';
import type { SpectraSet } from './spectra-set.js';

const MISSING = { allowMissing: true };
const columnsOf = (table: Table): number[] =>
  Array.from({ length: table.columnCount }, (_, at) => at);
const isText = (table: Table, column: number): boolean => !table.texts(column).some(looksNumeric);

function spectraInRows(table: Table, task: TaskOptions): SpectraSet | undefined {
  const header = table.header ?? [];
  const titles = header.map((title) => title.replace(/\s*nm$/i, ''));
  const bands = columnsOf(table).filter((column) => looksNumeric(titles[column] ?? ''));
  const isNamed = isText(table, 0) || /^(name|sample|id|class|spectrum|label)/i.test(header[0]);
  if (!isNamed || bands.length < 2) return undefined;
  const decimal = provenDecimalMark(bands.map((column) => titles[column]));
  const axis = bands.map((column) => parseNumber(titles[column], decimal) ?? NaN);
  const columns = bands.map((column) => table.numbers(column, MISSING));
  for (const column of columnsOf(table).filter((at) => at > 0 && !bands.includes(at)))
    task.onWarning?.(
      `${table.name}: column ${header[column] || column + 1} is headed by no wavelength and was left out`,
    );
  // In "grain size (µm)" the unit is that of the names below it.
  const corner = /wave|lambda|λ|^\W*(nm|[uµμ]m|å|cm-1)\W*$/i.test(header[0]) ? header[0] : '';
  return {
    names: table.texts(0),
    values: table.rows.map((_, row) => Float64Array.from(columns, (column) => column[row])),
    wavelengthsNm: axisInNm(axis, corner, table.name, task),
  };
}

/** The first column, unless that only numbers the rows and another is titled as wavelengths. */
function axisColumn({ header = [] }: Table): number {
  if (namesWavelengths(header[0] ?? '')) return 0;
  return Math.max(
    0,
    header.findIndex((title) => /^(wavelength|wavenumber|lambda|λ)/i.test(title)),
  );
}

export function parseSpectraTable(text: string, name: string, task: TaskOptions): SpectraSet {
  const table = parseTable(text, name, task);
  if (table.columnCount < 2) {
    const wanted = 'a column of wavelengths or bands, then a column for each spectrum';
    throw new SpectrabenchError('format', `${name} has one column; a spectra table has ${wanted}`);
  }
  if (isText(table, 0) || table.header) {
    const inRows = spectraInRows(
      table.header ? table : parseTable(text, name, { header: true }),
      task,
    );
    if (inRows) return inRows;
  }
  const axis = axisColumn(table);
  const titleOf = (column: number): string => table.header?.[column] ?? '';
  const fwhm = table.findColumn('fwhm', 'fwhm nm');
  const columns = columnsOf(table).filter((column) => {
    const isRowNumber = column < axis && (titleOf(column) === '' || namesBands(titleOf(column)));
    if (column === axis || column === fwhm || isRowNumber) return false;
    if (!isText(table, column)) return true;
    task.onWarning?.(
      `${name}: column ${titleOf(column) || column + 1} holds no numbers and was left out`,
    );
    return false;
  });
  if (columns.length === 0) throw new SpectrabenchError('format', `${name} holds no spectra`);
  const stored = table.numbers(axis);
  const wavelengthsNm = axisInNm(stored, titleOf(axis), name, task);
  const widths = fwhm === undefined || !wavelengthsNm ? undefined : table.numbers(fwhm);
  const widthsAreNm = fwhm !== undefined && /nm/i.test(titleOf(fwhm));
  // Spectra without wavelengths meet a cube by position, so their rows go in the bands' order.
  const rows = [...stored.keys()];
  if (!wavelengthsNm) rows.sort((a, b) => stored[a] - stored[b]);
  const inOrder = (values: Float64Array): Float64Array =>
    Float64Array.from(rows, (row) => values[row]);
  return {
    names: columns.map((column, at) => titleOf(column) || `Spectrum ${at + 1}`),
    values: columns.map((column) => inOrder(table.numbers(column, MISSING))),
    wavelengthsNm,
    fwhmNm:
      widths && wavelengthsNm?.map((nm, at) => widths[at] * (widthsAreNm ? 1 : nm / stored[at])),
  };
}

export function formatSpectraTable({ names, values, wavelengthsNm }: SpectraSet): string {
  const rows = Array.from(values[0], (_, band): Cell[] => [
    wavelengthsNm?.[band] ?? band,
    ...values.map((spectrum) => spectrum[band]),
  ]);
  return formatCsv([[wavelengthsNm ? 'wavelength_nm' : 'band', ...names], ...rows]);
}

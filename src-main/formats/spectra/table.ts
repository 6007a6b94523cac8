// Spectra in CSV and its relatives: a column each, or a row each under a header of wavelengths.
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import {
  type Cell,
  formatCsv,
  looksNumeric,
  parseNumber,
  parseTextTable,
  provenDecimalMark,
  type TextTable,
} from '../text/index.js';
import { wavelengthUnit } from '../units/index.js';
import { axisInNm, namesBands, namesWavelengths, titledAxis, widthsInNm } from './axis.js';
import type { SpectraSet } from './spectra-set.js';

const MISSING = { allowMissing: true };
const columnsOf = (table: TextTable): number[] =>
  Array.from({ length: table.columnCount }, (_, at) => at);
const isText = (table: TextTable, column: number): boolean =>
  !table.texts(column).some(looksNumeric);

function spectraInRows(table: TextTable, task: TaskOptions): SpectraSet | undefined {
  const header = table.header ?? [];
  // "1A" and "2m" name samples.
  const units = header.map(
    (title) => /(?<=\d)\s*(\p{L}{2,}|Å)(\^?-1|⁻¹)?$/u.exec(title)?.[0] ?? '',
  );
  const unit = units.find((ending) => wavelengthUnit(ending));
  const titles = header.map((title, at) =>
    unit && units[at].trim().toLowerCase() === unit.trim().toLowerCase()
      ? title.slice(0, -units[at].length)
      : title,
  );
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
  const corner =
    /wave|lambda|λ/i.test(header[0]) ||
    (/\p{L}\P{L}*\p{L}|å/iu.test(header[0]) && wavelengthUnit(header[0]))
      ? header[0]
      : '';
  return {
    names: table.texts(0),
    values: table.rows.map((_, row) => Float64Array.from(columns, (column) => column[row])),
    wavelengthsNm: axisInNm(axis, unit ?? corner, table.name, task),
  };
}

/** The first column, unless that only numbers the rows and another is titled as wavelengths. */
const axisColumn = ({ header = [] }: TextTable): number =>
  namesWavelengths(header[0] ?? '') ? 0 : (titledAxis(header) ?? 0);

export function parseSpectraTable(text: string, name: string, task: TaskOptions): SpectraSet {
  const table = parseTextTable(text, name, task);
  if (table.columnCount < 2) {
    const wanted = 'a column of wavelengths or bands, then a column for each spectrum';
    throw new SpectrabenchError('format', `${name} has one column; a spectra table has ${wanted}`);
  }
  if (isText(table, 0) || table.header) {
    const inRows = spectraInRows(
      table.header ? table : parseTextTable(text, name, { header: true }),
      task,
    );
    if (inRows) return inRows;
  }
  const axis = axisColumn(table);
  const titleOf = (column: number): string => table.header?.[column] ?? '';
  const fwhm = table.findColumn('fwhm', 'fwhm nm', 'fwhm um', 'fwhm µm');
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
  const fwhmNm =
    fwhm === undefined || !wavelengthsNm
      ? undefined
      : widthsInNm(table.numbers(fwhm), titleOf(fwhm), { stored, nm: wavelengthsNm }, name);
  // Spectra without wavelengths meet a cube by position, so their rows go in the bands' order.
  const rows = [...stored.keys()];
  if (!wavelengthsNm) rows.sort((a, b) => stored[a] - stored[b]);
  const inOrder = (values: Float64Array): Float64Array =>
    Float64Array.from(rows, (row) => values[row]);
  return {
    names: columns.map((column, at) => titleOf(column) || `Spectrum ${at + 1}`),
    values: columns.map((column) => inOrder(table.numbers(column, MISSING))),
    wavelengthsNm,
    fwhmNm,
  };
}

export function formatSpectraTable({ names, values, wavelengthsNm }: SpectraSet): string {
  const rows = Array.from(values[0], (_, band): Cell[] => [
    wavelengthsNm?.[band] ?? band,
    ...values.map((spectrum) => spectrum[band]),
  ]);
  return formatCsv([[wavelengthsNm ? 'wavelength_nm' : 'band', ...names], ...rows]);
}

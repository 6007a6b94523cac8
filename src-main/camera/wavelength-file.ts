import { readEnviHeader } from '../formats/index.js';
import { axisInNm, namesBands, namesWavelengths, widthsInNm } from '../formats/spectra/axis.js';
import { readTextTable, type TextTable } from '../formats/text/index.js';
import { countsFrom } from '../formats/wavelengths.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { TaskOptions } from '../platform/task.js';

export interface WavelengthList {
  readonly wavelengthsNm: readonly number[];
  readonly fwhmNm?: readonly number[];
}

const WIDTH_TITLE = /fwhm|width|resolution/i;
/** An untitled column is taken for widths only below this share of the wavelengths. */
const WIDEST_BAND = 0.2;

const refusal = (path: string, problem: string): SpectrabenchError =>
  new SpectrabenchError('format', `${path} ${problem}`, { field: 'wavelengthFile' });

export const isMonotonic = (values: readonly number[]): boolean =>
  values.slice(1).every((value, at) => (value - values[at]) * (values[1] - values[0]) > 0);

function centreColumn(table: TextTable): number {
  const titles = table.header ?? [];
  const titled = titles.findIndex((title) => namesWavelengths(title) && !WIDTH_TITLE.test(title));
  if (titled >= 0 || table.columnCount === 1) return Math.max(0, titled);
  const [first, second] = [0, 1].map((column) => [...table.numbers(column)]);
  // The pixels of binned bands go up in larger steps.
  const mayCount =
    countsFrom(first[0], first) || (first.every(Number.isInteger) && isMonotonic(second));
  // Whole nanometres count up too, but then the next column is small: their widths.
  const numbersBands = mayCount && (first[0] <= 1 || second[0] > WIDEST_BAND * first[0]);
  return numbersBands || namesBands(titles[0] ?? '') ? 1 : 0;
}

function listOfTable(table: TextTable, path: string, task: TaskOptions): Partial<WavelengthList> {
  if (table.rows.length === 1 && table.columnCount > 2) {
    const row = Array.from({ length: table.columnCount }, (_, column) => table.numbers(column)[0]);
    return { wavelengthsNm: axisInNm(row, '', path, task) };
  }
  const column = centreColumn(table);
  const centres = table.numbers(column);
  const wavelengthsNm = axisInNm(centres, table.header?.[column] ?? '', path, task);
  const widthColumn = table.header?.findIndex((title) => WIDTH_TITLE.test(title)) ?? column + 1;
  if (!wavelengthsNm || widthColumn < 0 || widthColumn >= table.columnCount)
    return { wavelengthsNm };
  const title = table.header?.[widthColumn] ?? '';
  const axis = { stored: centres, nm: wavelengthsNm };
  const fwhmNm = widthsInNm(table.numbers(widthColumn), title, axis, path);
  if (fwhmNm.every((nm, band) => nm > 0 && nm < WIDEST_BAND * wavelengthsNm[band]))
    return { wavelengthsNm, fwhmNm };
  task.onWarning?.(
    `Column ${widthColumn + 1} of ${path} does not hold band widths: it is not used`,
  );
  return { wavelengthsNm };
}

/** A Specim `.wls` file, a table with a wavelength (and perhaps a width) a row, or an ENVI header. */
export async function readWavelengthFile(
  path: string,
  task: TaskOptions = {},
): Promise<WavelengthList> {
  const { wavelengthsNm, fwhmNm } = /\.hdr$/i.test(path)
    ? await readEnviHeader(path, task)
    : listOfTable(await readTextTable(path, { ...task, mayBeOneColumn: true }), path, task);
  if (!wavelengthsNm) throw refusal(path, 'lists no wavelengths');
  if (!isMonotonic(wavelengthsNm))
    throw refusal(path, "lists wavelengths that neither rise nor fall, as one sensor's do");
  return fwhmNm ? { wavelengthsNm, fwhmNm } : { wavelengthsNm };
}

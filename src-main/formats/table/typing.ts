// From cells of text to typed columns and spectra.
import type { TaskOptions } from '../../platform/task.js';
import { withDistinctNames } from '../../table/columns.js';
import {
  type Column,
  numberColumn,
  type RowSpectra,
  Table,
  textColumn,
} from '../../table/index.js';
import { foldName, looksNumeric, quoted, type TextTable } from '../text/index.js';
import { findBands, splitUnit } from './titles.js';

const MISSING = { allowMissing: true };
/** Digits that a number would lose: the zeros of 007, or those past a double's fifteen. */
const CODE = /^'?(0\d+|\d{16,})$/;
const NAMES_A_SPECIMEN =
  /(^|[^\p{L}])(id|name|code|barcode|label)$|^(sample|specimen|scan|well|plot|batch|lot|tray)$/iu;

export interface TypingOptions extends TaskOptions {
  /** Columns to keep as text, whatever they hold. */
  readonly text?: readonly string[];
  /** Cells that a spreadsheet holds as text though they look like numbers. */
  readonly storedAsText?: ReadonlySet<string>;
}

function isText(cells: TextTable, index: number, title: string, options: TypingOptions): boolean {
  if (options.text?.some((name) => foldName(name) === foldName(title))) return true;
  const texts = cells.texts(index);
  const filled = texts.filter(Boolean);
  const words = filled.filter((text) => !looksNumeric(text));
  if (words.length > 0) {
    if (2 * words.length < filled.length && !NAMES_A_SPECIMEN.test(title)) {
      const problem = `${quoted(words[0])} is not a number, so the column ${quoted(title)} is text`;
      options.onWarning?.(cells.errorAt(texts.indexOf(words[0]), problem).message);
    }
    return true;
  }
  if (filled.some((text) => CODE.test(text))) return true;
  // The well 1E3 is not 1000, and the plot 2.10 is not 2.1.
  if (NAMES_A_SPECIMEN.test(title) && filled.some((text) => String(Number(text)) !== text))
    return true;
  // Decimals stored as text are numbers that were pasted in under another language's settings.
  const isStoredCode = (text: string): boolean =>
    options.storedAsText?.has(text) === true && !/[.,]/.test(text);
  return filled.length > 0 && filled.every(isStoredCode);
}

function spectraIn(cells: TextTable, columns: readonly number[]): RowSpectra {
  const bands = columns.length;
  const values = new Float64Array(cells.rows.length * bands);
  columns.forEach((column, band) =>
    cells.numbers(column, MISSING).forEach((value, row) => (values[row * bands + band] = value)),
  );
  return { bands, values };
}

export function typedTable(cells: TextTable, options: TypingOptions): Table {
  const titles = Array.from({ length: cells.columnCount }, (_, at) => cells.header?.[at] ?? '');
  const bands = findBands(titles, cells.name, options);
  const inSpectra = new Set(bands?.columns);
  const others = [...titles.keys()].filter(
    (index) => !inSpectra.has(index) && (titles[index] || cells.texts(index).some(Boolean)),
  );
  const names = others.map((index) => splitUnit(titles[index]).name);
  const columns = others.map((index): Column => {
    const title = titles[index] || `column ${index + 1}`;
    if (isText(cells, index, title, options)) return textColumn(title, cells.texts(index));
    const { name, unit } = splitUnit(title);
    const values = cells.numbers(index, MISSING);
    // In "yield (2023)" beside "yield (2024)", the brackets are what tells them apart.
    const isShared = names.indexOf(name) !== names.lastIndexOf(name);
    return isShared ? numberColumn(title, values) : numberColumn(name, values, unit);
  });
  const distinct = withDistinctNames(columns);
  distinct.forEach(({ name }, at) => {
    if (name === columns[at].name) return;
    const problem = `has another column ${quoted(columns[at].name)}, which is now ${quoted(name)}`;
    options.onWarning?.(`${cells.name} ${problem}`);
  });
  return new Table({
    columns: distinct,
    spectra: bands && { ...spectraIn(cells, bands.columns), wavelengthsNm: bands.wavelengthsNm },
  });
}

import { countTo } from '../analysis/pixels/basis.js';
import type { Report } from '../schema/report.js';
import { textsOf, titleOf } from '../table/columns.js';
import type { Table } from '../table/index.js';
import { spectraChart } from './report.js';

const MAX_ROWS_SHOWN = 500;
const MAX_SPECTRA_SHOWN = 20;

const part = (shown: number, all: number, noun: string): string =>
  shown < all ? `${noun}, the first ${shown} of ${all}` : noun;

/** A name for each of the first rows, from the first columns that tell them apart. */
function rowNames({ columns }: Table, count: number): string[] {
  const varying = columns
    .map((column) => textsOf(column).slice(0, count))
    .filter((texts) => new Set(texts).size > 1);
  for (let used = 1; used <= Math.min(2, varying.length); used++) {
    const names = countTo(count).map((row) =>
      varying
        .slice(0, used)
        .map((texts) => texts[row])
        .join(' '),
    );
    if (new Set(names).size === count) return names;
  }
  return countTo(count).map((row) => `Row ${row + 1}`);
}

/** The start of a table, and of its spectra, to look at. */
export function tableReport(table: Table, mostRows = MAX_ROWS_SHOWN): Report {
  const { rows, columns, spectra } = table;
  const [shown, drawn] = [Math.min(rows, mostRows), Math.min(rows, MAX_SPECTRA_SHOWN)];
  const cells = countTo(shown).map((row) =>
    columns.map(({ values }) => (Number.isNaN(values[row]) ? '' : values[row])),
  );
  const chart =
    spectra &&
    drawn > 0 &&
    spectraChart(part(drawn, rows, 'Spectra'), spectra.units ?? 'Value', {
      names: rowNames(table, drawn),
      values: countTo(drawn).map((row) => table.spectrum(row).slice()),
      wavelengthsNm: spectra.wavelengthsNm,
    });
  const grid = { title: part(shown, rows, 'Rows'), columns: columns.map(titleOf), rows: cells };
  return {
    title: 'The table',
    tables: columns.length > 0 ? [grid] : [],
    ...(chart && { charts: [chart] }),
  };
}

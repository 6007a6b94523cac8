// A table of specimens always has a header, which may be all numbers, and any cell below it may be
// empty or hold a remark. So its header is found by its shape, and no row is judged by its numbers.
import { isRule, type Layout, withUnits } from '../text/layout.js';
import { looksNumeric } from '../text/numbers.js';
import { commonest, type Records, type TextRecord } from '../text/records.js';

const SAMPLED_ROWS = 60;
const MAX_TITLE_ROWS = 200;
const SUMMARY = /^((grand )?total|sum|mean|average):?$/i;

const filled = ({ cells }: TextRecord): string[] => cells.filter(Boolean);

/** A row of units does not begin with a word such as "id", as a header under a title does. */
const beginsAsUnits = ({ cells: [first] }: TextRecord): boolean =>
  !/^\p{L}[\p{L} _.]+$/u.test(first) || /^(units?|[nµμcmk][mgls]|ppm|ppb|brix|deg)$/i.test(first);

/** The first row that spans the table, unless it is a title with a separator in it. */
function headerRow(records: Records): number {
  const tail = records.slice(-Math.min(SAMPLED_ROWS, Math.ceil(records.length / 2)));
  const width = commonest(tail.map(({ cells }) => cells.length));
  const isTitle = (row: number): boolean => {
    const [record, next] = [records.record(row), records.record(row + 1)];
    // The corner may be empty, as pandas leaves it, and so may a column between two blocks.
    const spans = record.cells.length >= width && 2 * filled(record).length >= width;
    if (!spans) return true;
    if (row + 2 >= records.length) return false;
    if (isWordsOverNumbers(records, row + 1)) return !beginsAsUnits(next);
    const isSetApart = next.line > record.line + 1 && next.cells.length >= width;
    const isWider = filled(next).length > record.cells.length;
    return (isSetApart || isWider) && !next.cells.some(looksNumeric);
  };
  const head = records.slice(0, MAX_TITLE_ROWS);
  return Math.max(
    0,
    head.findRow((row) => !isTitle(row)),
  );
}

/** Words over columns of numbers and nothing over the others, or words in brackets. */
function isWordsOverNumbers(records: Records, row: number): boolean {
  if (row + 1 >= records.length) return false;
  const below = records.slice(row + 1, row + 1 + SAMPLED_ROWS);
  const isNumeric = (column: number): boolean =>
    below.findRow((at) => looksNumeric(below.cell(at, column))) >= 0;
  return records.record(row).cells.every((cell, column) => {
    if (/^(-?|[([].*[)\]])$/.test(cell)) return true;
    if (column === 0 && /^units?:?$/i.test(cell)) return true;
    return !/^[<>]?\s*\d/.test(cell) && !looksNumeric(cell) && isNumeric(column);
  });
}

export function specimenLayout(all: Records): Layout {
  const records = all.without((row) => isRule(all, row) || all.cell(row, 0).startsWith('```'));
  const at = headerRow(records);
  const names = records.record(at);
  const hasUnits = isWordsOverNumbers(records, at + 1);
  const start = at + (hasUnits ? 2 : 1);
  const isFooter = ({ cells }: TextRecord): boolean =>
    SUMMARY.test(cells[0]) ||
    (cells.length === 1 && names.cells.length > 1 && cells[0].split(' ').length > 3);
  let end = records.length;
  while (end > start + 1 && isFooter(records.record(end - 1))) end--;
  const body = records.slice(start, end);
  // Tables that were joined end to end repeat their header.
  const isRepeat = (row: number): boolean =>
    names.cells.length > 1 && names.cells.every((name, column) => body.cell(row, column) === name);
  const units = records.record(at + 1).cells.map((cell) => cell.replace(/^units?:?$/i, ''));
  return {
    header: hasUnits ? withUnits(names, { ...names, cells: units }) : names,
    isDoubtful: false,
    body: body.without(isRepeat),
    footer: records.slice(end),
  };
}

/** Of a table that is known to be as it was written. */
export const plainLayout = (records: Records): Layout => ({
  header: records.record(0),
  isDoubtful: false,
  body: records.slice(1),
  footer: records.slice(0, 0),
});

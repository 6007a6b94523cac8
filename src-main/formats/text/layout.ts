// Tells a table's titles, header, units, data and footer apart.
import { looksNumeric } from './numbers.js';
import { commonest, type Records, type TextRecord } from './records.js';

export interface Layout {
  readonly header?: TextRecord;
  /** The header holds numbers and lies under another full row, so it might be damaged data. */
  readonly isDoubtful: boolean;
  readonly body: Records;
  readonly footer: Records;
}

const SAMPLED_ROWS = 60;
const UNIT =
  /^([([].*[)\]]|[nµμumck]?m|[å\u212b]|[aå]ngstr[oö]ms?|microns?|m?s|%|°|deg(rees?)?|rad|counts|dn|a\.?u\.?|cm-1|-|)$/i;
const isUnits = ({ cells }: TextRecord): boolean =>
  2 * cells.filter((cell) => UNIT.test(cell)).length > cells.length;
export const isRule = (records: Records, row: number): boolean =>
  /^[-=_+:|]*$/.test(records.cell(row, 0)) &&
  /^[-=_+:|]{4,}$/.test(records.record(row).cells.join(''));
const filledCells = ({ cells }: TextRecord): number => cells.filter(Boolean).length;

function numericColumns(sample: readonly TextRecord[], width: number): number[] {
  return Array.from({ length: width }, (_, column) => column).filter((column) => {
    const cells = sample.map((record) => record.cells[column]).filter(Boolean);
    return cells.length > 0 && 2 * cells.filter(looksNumeric).length >= cells.length;
  });
}

/** `[name] [unit]` on two rows becomes `name (unit)`. */
export function withUnits(names: TextRecord, units: TextRecord): TextRecord {
  const cells = names.cells.map((name, column) => {
    const unit = units.cells[column]?.replace(/^[([]|[)\]]$/g, '');
    return unit && unit !== '-' ? `${name} (${unit})` : name;
  });
  return { line: names.line, cells };
}

export function findLayout(all: Records, hasHeader?: boolean): Layout {
  const records = all.without((row) => isRule(all, row));
  const at = (row: number): TextRecord => records.record(row);
  const tail = records
    .slice(-Math.min(SAMPLED_ROWS, Math.ceil(records.length / 2)))
    .map((record) => record);
  const width = commonest(tail.map(({ cells }) => cells.length));
  const numeric = numericColumns(tail, width);
  const count = ({ cells }: TextRecord, wanted: boolean): number =>
    numeric.filter((column) => cells[column] && looksNumeric(cells[column]) === wanted).length;
  const isWide = (record: TextRecord): boolean => filledCells(record) >= Math.min(width, 2);
  const isData = (record: TextRecord): boolean =>
    isWide(record) &&
    /\p{Nd}/u.test(record.cells.join()) &&
    count(record, true) > 0 &&
    count(record, false) === 0;

  let start = records.findRow((row) => isData(at(row)));
  if (start < 0) start = records.findRow((row) => isWide(at(row))) + (hasHeader === false ? 0 : 1);
  // Damaged first rows are data, to be refused by their lines, when a row of names precedes them.
  let damaged = start;
  while (damaged > 0 && count(at(damaged - 1), true) > 0) damaged--;
  const names = at(damaged - 1);
  if (damaged < start && names.cells.length >= width && width > 1) {
    const isSentence = at(damaged).cells.length > names.cells.length;
    if (!isSentence && count(at(damaged), true) >= count(at(damaged), false)) {
      const mayBeNames = /^[^\d]*$/.test(at(damaged).cells[0]);
      if (!mayBeNames) start = damaged;
    }
  }

  if (damaged === 0 && start === 1 && looksNumeric(at(0).cells[0]) && isWide(at(0))) start = 0;
  // pandas leaves the corner empty, over columns that may be numbered.
  const hasEmptyCorner =
    at(start).cells[0] === '' && records.findRow((row) => row > start && !records.cell(row, 0)) < 0;
  if (start === 0 && hasEmptyCorner && records.length > 1 && hasHeader !== false) start = 1;

  let above = start - 1;
  while (above >= 0 && !isWide(at(above))) above--;
  // Beside a column of text, a row of units may have a single cell.
  const isLoneUnit = ({ cells }: TextRecord): boolean =>
    cells.every((cell, column) => !cell || (UNIT.test(cell) && numeric.includes(column)));
  const hasRowBetween = above < start - 1 && records.width(above) >= width && hasHeader !== false;
  if (hasRowBetween && !isUnits(at(above)) && isLoneUnit(at(above + 1))) above++;
  if (above >= 0 && above < start - 1) {
    // Rows with gaps may come before the first full row.
    while (start > above + 1 && count(at(start - 1), false) === 0) start--;
  }
  if (above < 0 && hasHeader) above = start++;
  let header = above >= 0 && hasHeader !== false ? at(above) : undefined;
  if (header && above > 0 && isUnits(header)) {
    if (at(above - 1).cells.length >= width) header = withUnits(at(--above), header);
  }
  let end = records.length;
  const isRemark = (record: TextRecord): boolean =>
    width > 1 &&
    numeric.length > 0 &&
    !record.cells.some(looksNumeric) &&
    !/^\d/.test(record.cells[0]);
  const isTotal = ({ cells }: TextRecord): boolean => /^((grand )?total|sum):?$/i.test(cells[0]);
  while (end > start + 1 && (isRemark(at(end - 1)) || isTotal(at(end - 1)))) end--;
  // Logs that were joined end to end repeat their header.
  const repeated = at(above).cells.join('\n');
  const body = records.slice(start, end);
  const isRepeat = (row: number): boolean =>
    body.cell(row, 0) === header?.cells[0] && body.record(row).cells.join('\n') === repeated;
  return {
    isDoubtful:
      header !== undefined &&
      above > 0 &&
      count(header, true) > 0 &&
      filledCells(at(above - 1)) >= width,
    header,
    body: body.without(isRepeat),
    footer: records.slice(end),
  };
}

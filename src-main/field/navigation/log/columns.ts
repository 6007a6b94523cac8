// The columns of a navigation table: their names, units and ways of writing a value.
import {
  foldName,
  looksNumeric,
  parseNumber,
  quoted,
  type TextTable,
} from '../../../formats/text/index.js';
import { upperMedian } from '../../../numerics/statistics.js';
import type { TaskOptions } from '../../../platform/task.js';
import { DEGREE } from '../rotation.js';
import { nearestMoment, parseTime } from './times.js';

/** What one of each unit is in the unit that is kept. The first is assumed. */
type Units = Readonly<Record<string, number>>;

const spelled = (...groups: [names: string, size: number][]): Units =>
  Object.fromEntries(
    groups.flatMap(([names, size]) => names.split(' ').map((name) => [name, size])),
  );

export const METRES = spelled(
  ['m metre metres meter meters', 1],
  ['mm', 1e-3],
  ['cm', 0.01],
  ['km', 1000],
  ['ft feet', 0.3048],
);
export const DEGREES = spelled(
  ['deg degree degrees dd', 1],
  ['rad radian radians', 1 / DEGREE],
  ['cdeg', 0.01],
  ['dege7 e7', 1e-7],
);
export const MILLISECONDS = spelled(
  ['s sec second seconds', 1000],
  ['ms msec millisecond milliseconds', 1],
  ['us μs usec microsecond microseconds', 1e-3],
  ['ns nanosecond nanoseconds', 1e-6],
);

/** Words beside a unit that change nothing. */
const HARMLESS =
  /^(utc|z|iso|8601|unix|epoch|a?msl|asl|wgs|84|wgs84|true|t|n|e|north|east|decimal)$/;
const CAUTIONS: readonly (readonly [RegExp, string])[] = [
  [
    /^(agl|ato|rel|relative|takeoff|ground)$/,
    'its heights do not count from sea level, so the ground height must count from the same level',
  ],
  [/^mag(netic)?$/, 'it counts from magnetic north, so give the declination as the heading offset'],
  [
    /^(local|gps|gpst)$/,
    'times that name no zone are taken as UTC, so a clock offset may be needed',
  ],
];

export interface Column {
  readonly index: number;
  /** Given if the heading names a unit. */
  readonly scale?: number;
}

/** A column headed `roll`, `Roll (rad)`, `roll_deg` or `Alt [ft MSL]`. */
export function findColumn(
  table: TextTable,
  names: readonly string[],
  units: Units = {},
  { onWarning }: TaskOptions = {},
): Column | undefined {
  for (const name of names) {
    const index = table.findColumn(name, ...Object.keys(units).map((unit) => name + unit));
    if (index === undefined) continue;
    const title = table.header![index];
    const [, stem, remark] = /^([^([]*)(.*)$/s.exec(title)!;
    const words = [foldName(stem).slice(foldName(name).length), ...remark.split(/[^\p{L}\d]+/u)]
      .map(foldName)
      .filter(Boolean);
    const unit = words.find((word) => Object.hasOwn(units, word));
    for (const word of words.filter((each) => each !== unit && !HARMLESS.test(each))) {
      const caution = CAUTIONS.find(([pattern]) => pattern.test(word))?.[1];
      const problem = caution ?? `${quoted(word)} is not understood, and was ignored`;
      onWarning?.(`${table.name}, column ${quoted(title)}: ${problem}`);
    }
    return { index, scale: unit === undefined ? undefined : units[unit] };
  }
  return undefined;
}

export const requireColumn = (
  table: TextTable,
  names: readonly string[],
  units?: Units,
  task?: TaskOptions,
): Column => findColumn(table, names, units, task) ?? { index: table.requireColumn(...names) };

function scaled(values: Float64Array, scale: number): Float64Array {
  for (let row = 0; row < values.length; row++) values[row] *= scale;
  return values;
}

export const valuesOf = (table: TextTable, { index, scale = 1 }: Column): Float64Array =>
  scaled(table.numbers(index, { allowMissing: true }), scale);

const mapTexts = (
  table: TextTable,
  { index }: Column,
  read: (text: string, row: number) => number,
): Float64Array =>
  Float64Array.from({ length: table.rows.length }, (_, row) => read(table.text(row, index), row));

/** Degrees whose hemisphere is a sign, a letter beside the number, or a column of letters. */
export function coordinatesOf(table: TextTable, column: Column, sides: 'NS' | 'EW'): Float64Array {
  const side = sides === 'NS' ? 'N|S|north|south' : 'E|W|east|west';
  const signed = (value: number, letter: string): number =>
    letter[0]?.toUpperCase() === sides[1] ? -Math.abs(value) : value;
  const { rows } = table;
  const lettered = new RegExp(`^(?:(${side}) ?([\\d.,]+)°?|([\\d.,]+) ?°? ?(${side}))$`, 'i');
  if (rows.findRow((row) => lettered.test(table.text(row, column.index))) >= 0) {
    return mapTexts(table, column, (text, row) => {
      const [, before, first, second, after] = lettered.exec(text) ?? [];
      const value = text === '' ? NaN : parseNumber((first ?? second ?? text).replace(',', '.'));
      if (value !== undefined) return signed(value, before ?? after ?? '');
      throw table.errorAt(row, `${quoted(text)} is not in decimal degrees`);
    });
  }
  const isSide = new RegExp(`^(${side}|)$`, 'i');
  const holdsSides = (index: number): boolean =>
    rows.findRow((row) => !isSide.test(rows.cell(row, index))) < 0 &&
    rows.findRow((row) => rows.cell(row, index)) >= 0;
  const letters = [...Array(table.columnCount).keys()].find(holdsSides);
  const values = valuesOf(table, column);
  if (letters === undefined) return values;
  return values.map((value, row) => signed(value, rows.cell(row, letters)));
}

/** `nearMs` dates times of day that have no column of dates beside them. */
export function timesOf(table: TextTable, column: Column, nearMs = NaN): Float64Array {
  const first = table.text(0, column.index);
  if (looksNumeric(first)) {
    const counts = table.numbers(column.index);
    // Since 1973, a count of seconds, milliseconds, microseconds or nanoseconds has its own size.
    const size = upperMedian(counts);
    const scale = column.scale ?? [1000, 1, 1e-3].find((each) => size * each < 1e14) ?? 1e-6;
    if (!(Math.abs(size * scale) < 1e14)) throw table.errorAt(0, `${first} is not a time`);
    return scaled(counts, scale);
  }
  const dateColumn = table.findColumn('date', 'utc date');
  const dates = dateColumn === undefined ? undefined : (row: number) => table.text(row, dateColumn);
  let previous = nearMs;
  return mapTexts(table, column, (text, row) => {
    const whole = parseTime(text);
    if (whole !== undefined) return whole;
    const time = parseTime(`${dates?.(row) ?? '1970-01-01'} ${text}`);
    if (time === undefined) {
      const forms = 'write it as 2024-03-05T02:10:30.987Z, or as seconds since 1970';
      throw table.errorAt(row, `${quoted(text)} is not a time: ${forms}`);
    }
    if (!dates && Number.isNaN(previous))
      throw table.errorAt(
        row,
        `${quoted(text)} has no date: add a column "date", or give its cube too`,
      );
    // Some loggers keep the date on which they were switched on.
    const isPastMidnight =
      row > 0 && dates?.(row) === dates?.(row - 1) && previous - time > 23 * 3_600_000;
    return (previous = !dates || isPastMidnight ? nearestMoment(time, previous) : time);
  });
}

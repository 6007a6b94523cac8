import { SpectrabenchError } from '../platform/errors.js';

export interface NumberColumn {
  readonly type: 'number';
  readonly name: string;
  readonly unit?: string;
  /** NaN where a value is missing. */
  readonly values: Float64Array;
}

export interface TextColumn {
  readonly type: 'text';
  readonly name: string;
  /** Empty where a value is missing. */
  readonly values: readonly string[];
}

export type Column = NumberColumn | TextColumn;

export const numberColumn = (
  name: string,
  values: ArrayLike<number>,
  unit?: string,
): NumberColumn => ({
  type: 'number',
  name,
  ...(unit && { unit }),
  values: values instanceof Float64Array ? values : Float64Array.from(values),
});

export const textColumn = (name: string, values: readonly string[]): TextColumn => ({
  type: 'text',
  name,
  values,
});

/** As a header shows it: `fat (%)`. */
export const titleOf = (column: Column): string =>
  column.type === 'number' && column.unit ? `${column.name} (${column.unit})` : column.name;

export const textsOf = (column: Column): readonly string[] =>
  column.type === 'text'
    ? column.values
    : Array.from(column.values, (value) => (Number.isNaN(value) ? '' : String(value)));

/** The values in those rows. Row -1 gives a missing value. */
export const takeRows = (column: Column, rows: readonly number[]): Column =>
  column.type === 'text'
    ? { ...column, values: rows.map((row) => column.values[row] ?? '') }
    : { ...column, values: Float64Array.from(rows, (row) => column.values[row] ?? NaN) };

/** Numbers each column whose name an earlier one has: `fat`, `fat 2`. */
export function withDistinctNames(columns: readonly Column[]): Column[] {
  const given = new Set(columns.map(({ name }) => name));
  const counts = new Map<string, number>();
  return columns.map((column) => {
    let count = (counts.get(column.name) ?? 0) + 1;
    while (count > 1 && given.has(`${column.name} ${count}`)) count++;
    counts.set(column.name, count);
    return count === 1 ? column : { ...column, name: `${column.name} ${count}` };
  });
}

/** The columns of one name, end to end. Where a part has none, its `rows` are missing values. */
export function stackColumns(
  name: string,
  parts: readonly { readonly column?: Column; readonly rows: number }[],
): Column {
  if (parts.some(({ column }) => column?.type === 'text')) {
    return textColumn(
      name,
      parts.flatMap(({ column, rows }) => (column ? textsOf(column) : Array(rows).fill(''))),
    );
  }
  const numbers = parts.map(({ column }) => column as NumberColumn | undefined);
  const units = [...new Set(numbers.flatMap((column) => (column ? [column.unit] : [])))];
  if (units.length > 1) {
    const [first, other] = units.map((unit) => unit ?? 'no unit');
    throw new SpectrabenchError(
      'input',
      `The column "${name}" has ${first} in one table and ${other} in another`,
    );
  }
  const values = parts.flatMap(({ rows }, at) => [
    ...(numbers[at]?.values ?? Array(rows).fill(NaN)),
  ]);
  return numberColumn(name, values, units[0]);
}

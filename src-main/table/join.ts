import { SpectrabenchError } from '../platform/errors.js';
import type { TaskOptions } from '../platform/task.js';
import { foldName } from '../schema/fold-name.js';
import { type Column, takeRows, textsOf } from './columns.js';
import { Table, takeSpectra } from './table.js';

const MAX_KEYS_LISTED = 5;

export interface JoinOptions extends Pick<TaskOptions, 'onWarning'> {
  /** The column, or the columns, that make a row's key. */
  readonly on: string | readonly string[];
  /** Their names in the sheet, if they differ. */
  readonly sheetOn?: string | readonly string[];
  /** Also join keys that differ only in letter case, punctuation or leading zeros. */
  readonly loose?: boolean;
  /** What messages call the sheet. */
  readonly sheetName?: string;
}

/** Keys are as they were written, with ", " between the parts of one. */
export interface JoinReport {
  /** How many rows of the table got values. */
  readonly matched: number;
  /** Keys of the table that the sheet lacks. */
  readonly missing: readonly string[];
  /** Keys of the sheet that no row has. */
  readonly unused: readonly string[];
  /** Keys that several rows of the table have. Each of those gets the values. */
  readonly repeated: readonly string[];
  /** Pairs that differ only in letter case, punctuation or leading zeros. */
  readonly near: readonly { readonly key: string; readonly inSheet: string }[];
  /** How many rows of each have an empty key, which matches nothing. */
  readonly withoutKey: { readonly table: number; readonly sheet: number };
}

interface Key {
  readonly shown: string;
  readonly exact: string;
  readonly loose: string;
}

/** `Tray_01` and `tray 1` agree, as do `1.50` and `1.5`; `1-11` and `11-1` do not, nor `1` and `-1`. */
function looseKey(text: string): string {
  if (/^-\d+$|^-?\d+\.\d+$/.test(text)) return String(Number(text));
  const parts = text.normalize('NFKC').match(/\d+|\D+/g) ?? [];
  return parts
    .map((part) => foldName(part).replace(/^0+(?=\d)/, ''))
    .filter(Boolean)
    .join(' ');
}

/** `undefined` for a row in which a part is empty. */
function keysOf(columns: readonly Column[]): (Key | undefined)[] {
  const texts = columns.map(textsOf);
  return texts[0].map((_, row) => {
    const parts = texts.map((values) => values[row].normalize().trim());
    if (parts.includes('')) return undefined;
    return {
      shown: parts.join(', '),
      exact: parts.join('\0'),
      loose: parts.map((part) => looseKey(part) || part).join('\0'),
    };
  });
}

function rowsByKey(keys: readonly (Key | undefined)[], form: keyof Key): Map<string, number[]> {
  const found = new Map<string, number[]>();
  keys.forEach((key, row) => {
    if (!key) return;
    if (!found.has(key[form])) found.set(key[form], []);
    found.get(key[form])!.push(row);
  });
  return found;
}

function listed(items: readonly string[]): string {
  const more = items.length - MAX_KEYS_LISTED;
  return items.slice(0, MAX_KEYS_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

const quote = (key: string): string => `"${key}"`;

function warnOf(report: JoinReport, sheet: string, { loose, onWarning }: JoinOptions): void {
  const { missing, unused, repeated, near, withoutKey } = report;
  const warn = (problem: string, items: readonly string[]): void => {
    if (items.length > 0) onWarning?.(`${problem}: ${listed(items)}`);
  };
  warn(`Not in ${sheet}, and so without its values`, missing.map(quote));
  warn(`In ${sheet}, but in no row of the table`, unused.map(quote));
  warn('In several rows of the table, which get the same values', repeated.map(quote));
  warn(
    loose ? 'Joined, though spelled differently' : 'Nearly the same, and joined only with "loose"',
    near.map(({ key, inSheet }) => `${quote(key)} and ${quote(inSheet)}`),
  );
  if (withoutKey.table > 0)
    onWarning?.(`The key is empty in ${withoutKey.table} of the table's rows`);
  if (withoutKey.sheet > 0)
    onWarning?.(`The key is empty in ${withoutKey.sheet} of the rows of ${sheet}`);
}

/**
 * Every row of `table`, in order, with the columns of the row of `sheet` that has its key. A key that
 * the sheet has twice is an error; all else that does not pair off is in the report, and a warning.
 *
 * @example
 * const { table, report } = joinTables(objects, await readTable('lab.xlsx'), { on: 'id' });
 */
export function joinTables(
  table: Table,
  sheet: Table,
  options: JoinOptions,
): { table: Table; report: JoinReport } {
  const { on, sheetOn = on, loose, sheetName = 'the sheet' } = options;
  const subject = options.sheetName ?? 'The sheet';
  const ownColumns = [on].flat().map((name) => table.column(name));
  const sheetColumns = [sheetOn].flat().map((name) => sheet.column(name, subject));
  if (ownColumns.length === 0 || ownColumns.length !== sheetColumns.length)
    throw new SpectrabenchError(
      'input',
      'A join needs the same number of key columns in each table',
    );
  if (table.spectra && sheet.spectra)
    throw new SpectrabenchError('input', `${subject} has spectra too, and a row can have only one`);

  const [keys, sheetKeys] = [keysOf(ownColumns), keysOf(sheetColumns)];
  const [exact, alike] = [rowsByKey(sheetKeys, 'exact'), rowsByKey(sheetKeys, 'loose')];
  const doubled = [...exact.values()].filter((rows) => rows.length > 1);
  if (doubled.length > 0) {
    const found = listed(doubled.map(([row]) => quote(sheetKeys[row]!.shown)));
    const advice = 'Keep one row for each, or join on more columns.';
    throw new SpectrabenchError(
      'input',
      `${subject} has more than one row for ${found}. ${advice}`,
    );
  }

  const partners = Array<number>(table.rows).fill(-1);
  const [missing, repeated]: string[][] = [[], []];
  const near: { key: string; inSheet: string }[] = [];
  for (const rows of rowsByKey(keys, 'exact').values()) {
    const key = keys[rows[0]]!;
    let partner = exact.get(key.exact)?.[0];
    const candidates = partner === undefined ? (alike.get(key.loose) ?? []) : [];
    if (loose && candidates.length > 1) {
      const found = listed(candidates.map((row) => quote(sheetKeys[row]!.shown)));
      throw new SpectrabenchError(
        'input',
        `${quote(key.shown)} could be any of ${found} in ${sheetName}`,
      );
    }
    for (const row of candidates.slice(0, MAX_KEYS_LISTED))
      near.push({ key: key.shown, inSheet: sheetKeys[row]!.shown });
    if (loose) partner ??= candidates.at(0);
    if (partner === undefined) missing.push(key.shown);
    else if (rows.length > 1) repeated.push(key.shown);
    for (const row of rows) partners[row] = partner ?? -1;
  }

  const used = new Set(partners);
  const report: JoinReport = {
    matched: partners.filter((row) => row >= 0).length,
    missing,
    unused: sheetKeys.flatMap((key, row) => (key && !used.has(row) ? [key.shown] : [])),
    repeated,
    near,
    withoutKey: {
      table: keys.filter((key) => !key).length,
      sheet: sheetKeys.filter((key) => !key).length,
    },
  };
  warnOf(report, sheetName, options);
  const added = sheet.columns.filter((column) => !sheetColumns.includes(column));
  const { columns } = table.withColumns(added.map((column) => takeRows(column, partners)));
  added.forEach(({ name }, at) => {
    const given = columns[table.columns.length + at].name;
    if (given !== name)
      options.onWarning?.(`Both have a column "${name}"; that of ${sheetName} is now "${given}"`);
  });
  const spectra = table.spectra ?? (sheet.spectra && takeSpectra(sheet.spectra, partners));
  return { table: new Table({ columns, spectra }), report };
}

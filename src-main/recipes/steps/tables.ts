// Steps that give a table.
import { basename, parse } from 'node:path';
import { measureLabels } from '../../analysis/regions/measure.js';
import { readTable } from '../../formats/index.js';
import { about, SpectrabenchError } from '../../platform/errors.js';
import type { Report } from '../../schema/report.js';
import { type JoinReport, joinTables, Table, textColumn } from '../../table/index.js';
import {
  choiceField,
  earlierField,
  fileField,
  numberField,
  optional,
  switchField,
  textField,
  withDefault,
} from '../fields.js';
import { defineStep } from '../step.js';

const MAX_KEYS_SHOWN = 500;

const measure = defineStep({
  type: 'measure',
  title: 'Measure',
  group: 'Tabulate',
  summary:
    'A row for each class or region of the labels before it: size, centre and mean spectrum.',
  gives: 'table',
  fields: {
    by: withDefault(
      'class',
      choiceField({ label: 'A row for each', choices: { class: 'Class', region: 'Region' } }),
    ),
    of: earlierField({ label: 'Mean of' }),
    minPixels: withDefault(
      1,
      numberField({ label: 'Smallest', unit: 'pixels', integer: true, min: 1 }),
    ),
    labels: optional(fileField({ label: 'Labels', placeholder: 'those of the step before' })),
  },
  async apply(previous, { of, labels, ...options }, _model, context) {
    if (labels === undefined && previous.bands !== 1) {
      const advice = 'Put k-means, classify, or band maths such as "NDVI > 0.3" before it';
      throw new SpectrabenchError(
        'input',
        `Measure needs labels. ${advice}, or name a label image.`,
      );
    }
    const image = labels === undefined ? previous : await context.image(labels);
    const cube = await about('of', async () => context.earlier(of));
    const table = await measureLabels(cube, image, { ...context, ...options });
    if (!context.sourcePath) return table;
    const scan = textColumn('scan', Array(table.rows).fill(parse(context.sourcePath).name));
    return new Table({
      ...table,
      columns: new Table({ columns: [scan] }).withColumns(table.columns).columns,
    });
  },
  spatial: true,
});

function joinReport(report: JoinReport, rows: number): Report {
  const { matched, missing, unused, repeated, near } = report;
  const problems = [
    ...near.map(({ key, inSheet }) => [key, `Nearly "${inSheet}" of the sheet`]),
    ...missing.map((key) => [key, 'Not in the sheet']),
    ...repeated.map((key) => [key, 'In several rows']),
    ...unused.map((key) => [key, 'Only in the sheet']),
  ];
  const title = `Keys to check${problems.length > MAX_KEYS_SHOWN ? `, the first ${MAX_KEYS_SHOWN}` : ''}`;
  const table = { title, columns: ['Key', 'Finding'], rows: problems.slice(0, MAX_KEYS_SHOWN) };
  return {
    values: { join: report },
    facts: { Matched: `${matched} of ${rows} rows` },
    tables: problems.length > 0 ? [table] : [],
  };
}

/** A column's name may itself hold a comma. */
const namesIn = (text: string, table: Table): string[] =>
  table.findColumn(text) ? [text] : text.split(',').map((name) => name.trim());

const join = defineStep({
  type: 'join',
  title: 'Join a sheet',
  group: 'Tabulate',
  summary:
    'Adds a spreadsheet’s columns to the rows that have the same key, and lists what did not match.',
  takes: 'table',
  gives: 'table',
  fields: {
    sheet: fileField({ label: 'Sheet', extensions: ['csv', 'xlsx', 'tsv'] }),
    on: textField({ label: 'Key', hint: 'A column, or several, such as scan, region' }),
    sheetOn: optional(textField({ label: 'Key in the sheet', placeholder: 'the same' })),
    loose: switchField({ label: 'Ignore case, punctuation and leading zeros' }),
  },
  async apply(_cube, { sheet: path, loose, ...keys }, _model, context) {
    const table = context.table!;
    const on = namesIn(keys.on, table);
    const sheetOn = keys.sheetOn?.split(',').map((name) => name.trim()) ?? on;
    await about('on', async () => on.forEach((name) => table.column(name)));
    // Read as numbers, the sheet's 2.10 would pass for the table's 2.1.
    const text = sheetOn.filter((_, at) => table.findColumn(on[at] ?? '')?.type === 'text');
    const sheet = await about('sheet', () => readTable(path, { ...context, text }));
    const options = { on, sheetOn, loose, sheetName: basename(path), onWarning: context.onWarning };
    const joined = joinTables(table, sheet, options);
    return { table: joined.table, report: joinReport(joined.report, table.rows) };
  },
});

export const TABLE_STEPS = [measure, join];

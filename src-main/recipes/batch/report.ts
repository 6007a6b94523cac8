// The page that a batch keeps beside each output.
import { basename } from 'node:path';
import { checkReportOutput, writeReport } from '../../formats/report/write.js';
import { readBytes } from '../../platform/files.js';
import { unwatched } from '../../platform/inputs.js';
import type { OutputOptions } from '../../platform/output.js';
import type { Report } from '../../schema/report.js';
import type { FileRun } from '../files.js';
import { tableReport } from '../table-report.js';
import type { UnitOutcome } from './unit.js';

const MAX_PAGE_BYTES = 2 ** 27;

/** A page of ours is replaced along with its output. Any other needs `overwrite`. */
export const checkReport = (path: string, { overwrite }: OutputOptions): Promise<void> =>
  unwatched(async () => {
    const page = await readBytes(path, MAX_PAGE_BYTES).catch(() => undefined);
    await checkReportOutput(path, {
      overwrite: overwrite || page?.includes('Made by Spectrabench'),
    });
  });

export function keepReport(path: string, outcome: UnitOutcome, run: FileRun): Promise<void> {
  const { input, output, warnings } = outcome;
  const { lines, samples, bands, table, reports, recipe } = run;
  const summary: Report = {
    title: 'The run',
    warnings,
    facts: {
      Input: input,
      Output: output,
      Steps: recipe.steps.map(({ type }) => type).join(', '),
      ...(table ? { Rows: String(table.rows) } : { Size: `${lines} × ${samples} × ${bands}` }),
    },
  };
  const told = reports.filter(({ facts, charts, tables }) => facts ?? charts ?? tables);
  const sections = [summary, ...told, ...(table ? [tableReport(table)] : [])];
  return unwatched(() => writeReport(path, basename(input), sections, { overwrite: true }));
}

// The tables of a batch as one. They are read back from their files, so it does not matter which
// run, thread or machine made each.
import { dirname, extname, join, parse } from 'node:path';
import type { InputIdentity } from '../../cube/header.js';
import { makeProvenance, readTable, writeTable } from '../../formats/index.js';
import { checkTableOutput, isTableName, tableProvenance } from '../../formats/table/files.js';
import { toSpectrabenchError } from '../../platform/errors.js';
import { unwatched } from '../../platform/inputs.js';
import type { OutputOptions } from '../../platform/output.js';
import { checkpoint, type TaskOptions } from '../../platform/task.js';
import { withDistinctNames } from '../../table/columns.js';
import { Table, textColumn } from '../../table/index.js';
import { spectraDifference } from '../../table/table.js';
import type { BatchUnit } from './plan.js';
import type { UnitOutcome } from './unit.js';

/** Beside the tables of a batch, if it gives tables. */
export const gatheredPath = ([{ output }]: readonly BatchUnit[]): string | undefined =>
  isTableName(output) ? join(dirname(output), `all-scans${extname(output)}`) : undefined;

/** A batch replaces its own gathered table, unless someone has edited it since. */
export async function checkGathered(path: string, options: OutputOptions): Promise<OutputOptions> {
  const made = await unwatched(() => tableProvenance(path)).catch(() => undefined);
  const allowed = { overwrite: options.overwrite || made?.parameters.gathered === true };
  await checkTableOutput(path, allowed);
  return allowed;
}

/** The output's name tells apart inputs that share theirs. A table's own scans keep their column. */
function withOrigin(table: Table, { input, output }: BatchUnit): Table {
  const name = isTableName(input) ? 'file' : 'scan';
  const origin = textColumn(name, Array(table.rows).fill(parse(output).name));
  const others = table.columns.filter((column) => name === 'file' || column.name !== name);
  return new Table({ ...table, columns: withDistinctNames([origin, ...others]) });
}

/** Writes the gathered table. A file whose table cannot join the others comes back as failed. */
export async function gatherTables(
  outcomes: readonly UnitOutcome[],
  options: TaskOptions & OutputOptions,
): Promise<{ files: readonly UnitOutcome[]; table?: string }> {
  const path = gatheredPath(outcomes);
  if (!path) return { files: outcomes };
  const files = [...outcomes];
  const tables: Table[] = [];
  const inputs: InputIdentity[] = [];
  for (const [index, file] of outcomes.entries()) {
    if (file.status === 'failed') continue;
    await checkpoint(options);
    const table = await readTable(file.output).catch(toSpectrabenchError);
    const difference =
      table instanceof Table && tables[0] && spectraDifference(tables[0].spectra, table.spectra);
    if (table instanceof Table && !difference) {
      tables.push(withOrigin(table, file));
      inputs.push(...(table.provenance?.inputs.slice(0, 1) ?? []));
    } else {
      const reason = table instanceof Table ? `it has ${difference}` : table.message;
      files[index] = { ...file, status: 'failed', error: `Left out of ${path}: ${reason}` };
    }
  }
  if (tables.length === 0) return { files };
  if (tables.length < files.length)
    options.onWarning?.(
      `${path} lacks the ${files.length - tables.length} of ${files.length} files that failed`,
    );
  const recipe = tables[0].provenance?.parameters.recipe;
  const provenance = { ...(await makeProvenance('recipe', { recipe, gathered: true })), inputs };
  await writeTable(Table.concat(tables), path, {
    ...(await checkGathered(path, options)),
    provenance,
  });
  return { files, table: path };
}

// What a recipe found, with the settings that found it, as one page.
import { basename } from 'node:path';
import { writeReport } from '../formats/report/write.js';
import type { OutputOptions } from '../platform/output.js';
import { applies, type FieldDescription } from '../schema/field-description.js';
import { factList, type Report } from '../schema/report.js';
import type { Table } from '../table/index.js';
import type { ListedSpectra } from './fields.js';
import type { Recipe, RecipeStep } from './recipe.js';
import { findStep } from './registry.js';
import { tableReport } from './table-report.js';

export interface ReportedRun {
  /** As a run gives it back, with a report for each step. */
  readonly recipe: Pick<Recipe, 'steps'>;
  readonly reports: readonly Report[];
  /** If that is what it gave. */
  readonly table?: Table;
  readonly input?: string;
  readonly output?: string;
  readonly warnings?: readonly string[];
}

function settingText(field: FieldDescription, value: unknown): string {
  if (field.kind === 'choice') return field.choices[String(value)] ?? String(value);
  if (field.kind === 'switch') return value ? 'yes' : 'no';
  if (field.kind === 'number' && field.unit) return `${String(value)} ${field.unit}`;
  if (typeof value !== 'object') return String(value);
  if (field.kind === 'labels') return 'drawn regions';
  const { names, from } = value as Partial<ListedSpectra>;
  if (field.kind === 'spectra' && names) return names.join(', ') + (from ? ` (${from})` : '');
  return JSON.stringify(value);
}

function section({ type, parameters = {} }: RecipeStep, report: Report, index: number): Report {
  const { title, summary, fields } = findStep(type);
  const rows = Object.entries(fields).flatMap(([key, { description }]) => {
    const value = parameters[key] ?? undefined;
    const matters = value !== undefined && applies(description, (other) => parameters[other]);
    return matters ? [[description.label, settingText(description, value)]] : [];
  });
  const table = { title: 'Settings', columns: ['Setting', 'Value'], rows };
  return {
    ...report,
    title: `${index + 1}. ${title}`,
    facts: [{ label: 'Purpose', value: summary }, ...factList(report)],
    tables: [...(report.tables ?? []), ...(rows.length > 0 ? [table] : [])],
  };
}

/**
 * Writes one self-contained page of HTML, with each step's findings and settings.
 *
 * @example
 * const run = await runRecipe({ steps: [{ type: 'pca' }] }, 'leaf.hdr', 'pca.hdr');
 * await writeRecipeReport('pca.html', { ...run, input: 'leaf.hdr' });
 */
export function writeRecipeReport(
  path: string,
  { recipe, reports, table, input, output, warnings }: ReportedRun,
  options: OutputOptions = {},
): Promise<void> {
  const steps = recipe.steps.filter(({ disabled }) => !disabled);
  return writeReport(
    path,
    input === undefined ? 'Analysis' : `Analysis of ${basename(input)}`,
    [
      { warnings, facts: { Input: input, Output: output } },
      ...steps.map((step, index) => section(step, reports[index] ?? {}, index)),
      ...(table ? [tableReport(table)] : []),
    ],
    options,
  );
}

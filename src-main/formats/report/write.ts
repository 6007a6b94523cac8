import { SpectrabenchError } from '../../platform/errors.js';
import { type OutputOptions, refuseExisting, writeWholeFile } from '../../platform/output.js';
import type { Report } from '../../schema/report.js';
import { reportHtml } from './html.js';

/** Refuses, before long work, what `writeReport` would refuse after it. */
export async function checkReportOutput(path: string, options: OutputOptions = {}): Promise<void> {
  if (!/\.html?$/i.test(path))
    throw new SpectrabenchError('input', `A report's name ends in .html, which ${path} does not`);
  await refuseExisting([path], options);
}

/**
 * Writes any reports as one self-contained page.
 *
 * @example
 * const { reports } = await applyRecipe(cube, { steps: [{ type: 'pca' }] });
 * await writeReport('pca.html', 'Components of the leaf scan', reports);
 */
export async function writeReport(
  path: string,
  title: string,
  reports: readonly Report[],
  options: OutputOptions = {},
): Promise<void> {
  await checkReportOutput(path, options);
  await writeWholeFile(path, reportHtml(title, reports), options);
}

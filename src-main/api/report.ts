import { checkReportOutput, writeReport } from '../formats/report/write.js';
import type { TaskOptions } from '../platform/task.js';
import type { Report } from '../schema/report.js';

interface ReportRequest {
  /** Where to write the page, if one is wanted. */
  readonly report?: string;
  readonly overwrite?: boolean;
}

/**
 * For a command that may be asked for a page of HTML too. A bad name is refused before `work`,
 * and `write` is given the warnings that the work gave.
 */
export async function withReport<Result>(
  { report, overwrite }: ReportRequest,
  task: TaskOptions,
  work: (task: TaskOptions) => Promise<Result>,
  write: (path: string, result: Result, warnings: string[]) => Promise<void>,
): Promise<Result> {
  if (report === undefined) return work(task);
  await checkReportOutput(report, { overwrite });
  const warnings = new Set<string>();
  const onWarning = (message: string): void => {
    warnings.add(message);
    task.onWarning?.(message);
  };
  const result = await work({ ...task, onWarning });
  await write(report, result, [...warnings]);
  return result;
}

/** The same for work whose result is its one report. */
export const withOwnReport = <Found extends Report>(
  title: string,
  request: ReportRequest,
  task: TaskOptions,
  work: (task: TaskOptions) => Promise<Found>,
): Promise<Found> =>
  withReport(request, task, work, (path, found, warnings) =>
    writeReport(path, title, [{ ...found, title: undefined, warnings }], {
      overwrite: request.overwrite,
    }),
  );

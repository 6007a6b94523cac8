import type { CameraSettings } from '../../correction/settings.js';
import { reportHtml } from '../../formats/report/html.js';
import { type CalibrationReport, STEP_TITLES } from './types.js';

/** `sources` says where the frames came from. */
export function calibrationReportHtml(
  reports: readonly CalibrationReport[],
  settings: CameraSettings,
  sources: Readonly<Record<string, string>> = {},
): string {
  const { camera_id: camera } = settings;
  const skipped = Object.entries(STEP_TITLES)
    .filter(([name]) => !reports.some(({ step }) => step === name))
    .map(([, title]) => title);
  const settingsAsText = Object.fromEntries(
    Object.entries(settings).map(([key, value]) => [key, JSON.stringify(value)]),
  );
  return reportHtml(camera === undefined ? 'Calibration report' : `Calibration of ${camera}`, [
    { facts: { Skipped: skipped.join(', ') || undefined } },
    ...reports.map((report) => ({ title: STEP_TITLES[report.step], ...report })),
    { title: 'Settings and sources', facts: { ...settingsAsText, ...sources } },
  ]);
}

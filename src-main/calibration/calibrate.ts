import { join } from 'node:path';
import type { Calibration } from '../correction/calibration.js';
import { saveCalibration, saveCameraSettings } from '../correction/files/files.js';
import type { CameraSettings } from '../correction/settings.js';
import type { Provenance } from '../cube/header.js';
import { SpectrabenchError } from '../platform/errors.js';
import { writeBytes } from '../platform/files.js';
import { type OutputOptions, writeWhole } from '../platform/output.js';
import { checkpoint, type TaskOptions } from '../platform/task.js';
import { assembleCalibration, assembleSettings } from './assemble.js';
import { type CalibrationInputs, Calibrator } from './calibrator.js';
import { compareCalibrations } from './drift.js';
import type { LampFrameFit } from './frames/lamp.js';
import { calibrationReportHtml } from './report/html.js';
import { driftReport, STEP_REPORTS } from './report/step-reports.js';
import { STEP_TITLES, type CalibrationReport } from './report/types.js';
import type { Verdict } from './verdict.js';

export interface FittedCalibration {
  readonly calibration: Calibration;
  readonly settings: CameraSettings;
  readonly lamp: LampFrameFit;
  /** Of each step that had frames, and of the drift if there was an earlier calibration. */
  readonly reports: readonly CalibrationReport[];
}

export interface CalibrationFiles {
  readonly settingsFile: string;
  readonly calibrationFile: string;
  readonly reportFile: string;
}

/** Refuses a poor result, and warns of each shortcoming of a fair one. */
export function heedVerdict({ grade, notes }: Verdict, subject: string, task: TaskOptions): void {
  if (grade === 'poor') throw new SpectrabenchError('input', `${subject}: ${notes.join('. ')}`);
  for (const note of notes) task.onWarning?.(note);
}

/** Fits every step that has frames. */
export async function fitCalibration(
  inputs: CalibrationInputs,
  task: TaskOptions = {},
): Promise<FittedCalibration> {
  const steps = new Calibrator(inputs);
  const reports: CalibrationReport[] = [];
  for (const [index, reportOn] of Object.values(STEP_REPORTS).entries()) {
    await checkpoint(task, index / 5);
    const report = reportOn(steps);
    if (!report) continue;
    heedVerdict(report.verdict, `${STEP_TITLES[report.step]} step`, task);
    reports.push(report);
  }
  const lamp = steps.lamp();
  if (!lamp)
    throw new SpectrabenchError('missing', 'A calibration needs a frame of a line lamp', {
      field: 'lamp',
    });
  const calibration = assembleCalibration(steps, lamp);
  if (inputs.previous) reports.push(driftReport(compareCalibrations(calibration, inputs.previous)));
  return {
    calibration,
    settings: assembleSettings(calibration, lamp, inputs.settings),
    lamp,
    reports,
  };
}

export const calibrationFilesIn = (folder: string): CalibrationFiles => ({
  settingsFile: join(folder, 'settings.json'),
  calibrationFile: join(folder, 'calibration.nc'),
  reportFile: join(folder, 'report.html'),
});

/** Writes settings.json, calibration.nc and report.html: all three, or none. */
export async function saveFittedCalibration(
  { calibration, settings, reports }: FittedCalibration,
  folder: string,
  options: OutputOptions & {
    /** Names and paths for the report. */ readonly sources?: Readonly<Record<string, string>>;
    readonly provenance?: Provenance;
  } = {},
): Promise<CalibrationFiles> {
  const files = calibrationFilesIn(folder);
  const { provenance } = options;
  const attributes = {
    ...calibration.attributes,
    ...(provenance && { provenance: JSON.stringify(provenance) }),
  };
  await writeWhole(
    [files.calibrationFile, files.settingsFile, files.reportFile],
    options,
    async (drafts) => {
      await saveCalibration({ ...calibration, attributes }, drafts[0]);
      await saveCameraSettings(settings, drafts[1]);
      await writeBytes(drafts[2], calibrationReportHtml(reports, settings, options.sources));
    },
  );
  return files;
}

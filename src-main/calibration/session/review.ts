// Fits the frames of a calibration in progress.
import { twinSphereSpectrum } from '../../camera/twin/lights.js';
import { toSpectrabenchError } from '../../platform/errors.js';
import { checkpoint, type TaskOptions } from '../../platform/task.js';
import { assembleCalibration } from '../assemble.js';
import { type CalibrationInputs, Calibrator } from '../calibrator.js';
import { compareCalibrations } from '../drift.js';
import { inputsOf, withChoices } from '../frame-files.js';
import { unidentifiedLampReport } from '../report/lamp-report.js';
import { driftReport, STEP_REPORTS } from '../report/step-reports.js';
import type { StepName, CalibrationReport } from '../report/types.js';
import type { Verdict } from '../verdict.js';
import { FRAME_ROLES, type FrameRole } from './schema.js';
import type { SessionStore } from './store.js';

const ROLES_NEEDED: Readonly<Record<StepName, readonly FrameRole[]>> = {
  dark: ['dark'],
  flat: ['dark', 'flat'],
  lamp: ['dark', 'flat', 'lamp'],
  keystone: ['dark', 'flat', 'lamp', 'stripes'],
  radiometry: ['dark', 'flat', 'lamp', 'sphere'],
  drift: FRAME_ROLES,
};

/** With `steps`, only what those need is read. */
export async function sessionInputs(
  store: SessionStore,
  task: TaskOptions,
  steps: readonly StepName[] = ['drift'],
): Promise<CalibrationInputs> {
  const { shots, choices } = await store.read();
  const roles = steps.flatMap((step) => ROLES_NEEDED[step]);
  const frames = [];
  for (const shot of shots)
    if (roles.includes(shot.role)) frames.push({ ...shot, frame: await store.frameOf(shot) });
  const sphere = shots.filter(({ role }) => role === 'sphere');
  const { wavelengthsNm, radiance, luminance } = twinSphereSpectrum();
  const builtIn = {
    wavelengthsNm: Float64Array.from(wavelengthsNm),
    values: Float64Array.from(radiance),
    luminance,
  };
  const certificate = sphere.every(({ simulated }) => simulated) ? builtIn : undefined;
  const previousFile = steps.includes('drift') ? choices.previousFile : undefined;
  return withChoices({ ...inputsOf(frames), certificate }, { ...choices, previousFile }, task);
}

function driftOf(steps: Calibrator): CalibrationReport | undefined {
  const [lamp, { previous }] = [steps.lamp(), steps.inputs];
  return (
    lamp && previous && driftReport(compareCalibrations(assembleCalibration(steps, lamp), previous))
  );
}

function refusal(step: StepName, steps: Calibrator, error: unknown): CalibrationReport {
  const { kind, message, field } = toSpectrabenchError(error);
  if (kind === 'internal') throw error;
  const verdict: Verdict = { grade: 'poor', summary: message, notes: [] };
  const traced =
    step === 'lamp' && (field === 'lines' || field === 'assignments') && steps.tracedLamp();
  return traced
    ? unidentifiedLampReport(traced.counts, verdict)
    : { step, verdict, facts: {}, charts: [] };
}

/** A report for each of `wanted` that has frames. Frames that are refused give a poor verdict. */
export async function reviewSession(
  store: SessionStore,
  wanted: readonly StepName[],
  task: TaskOptions = {},
): Promise<CalibrationReport[]> {
  const steps = new Calibrator(await sessionInputs(store, task, wanted));
  const reports: CalibrationReport[] = [];
  for (const step of wanted) {
    await checkpoint(task);
    try {
      const report = step === 'drift' ? driftOf(steps) : STEP_REPORTS[step](steps);
      if (report) reports.push(report);
    } catch (error) {
      reports.push(refusal(step, steps, error));
    }
  }
  return reports;
}

import type { InputOf, ResultOf, UpdateOf } from '../api/index.js';

export type Status = UpdateOf<'capture.status'>;
export type CameraState = NonNullable<Status['camera']>;
export type Setting = CameraState['settings'][number];
export type SettingValues = InputOf<'capture.configure'>['settings'];
export type Processing = InputOf<'capture.process'>;
export type Feature = ResultOf<'capture.features'>[number];
export type Frame = UpdateOf<'capture.frames'>;
export type WaterfallRows = ResultOf<'capture.waterfall'>;
export type StretchKind = 'linear' | 'percentile' | 'equalised';

/** How a camera was set: what a preset holds, and what is restored at the next start. */
export interface Setup {
  camera: string;
  driverOptions?: Record<string, unknown>;
  settings?: SettingValues;
  settingsFile?: string;
  calibrationFile?: string;
  wavelengthFile?: string;
  wavelengthPolynomial?: readonly number[];
  level?: number;
  sphereLuminance?: number;
}

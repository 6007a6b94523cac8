import type { InputOf, ResultOf } from '../api/index.js';

export type Session = ResultOf<'calibration.session'>;
export type Choices = Session['choices'];
export type Role = Session['shots'][number]['role'];
export type Report = ResultOf<'calibration.review'>[number];
export type SnrInput = InputOf<'calibration.snr'>;
export type FrameStepName = Exclude<Report['step'], 'drift'>;
export type Page = FrameStepName | 'review' | 'snr';

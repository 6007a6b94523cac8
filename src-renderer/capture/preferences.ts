import type { Setup, StretchKind } from './types.js';

export interface Preferences {
  setup: Setup;
  stretch: StretchKind;
  folder: string;
  prefix: string;
  format: 'hdr' | 'nc';
  length: 'stopped' | 'lines' | 'seconds';
  lines: number;
  seconds: number;
  preTriggerSeconds?: number;
  splitLines?: number;
  switch: string;
  referenceFrames: number;
  swathMm?: number;
  speedMmPerS?: number;
}

export const TWIN_SETUP: Setup = { camera: 'simulated', level: 4 };

export const usualPreferences = (): Preferences => ({
  setup: { ...TWIN_SETUP },
  stretch: 'percentile',
  folder: '',
  prefix: '',
  format: 'hdr',
  length: 'stopped',
  lines: 1000,
  seconds: 10,
  switch: 'gpio:17',
  referenceFrames: 32,
});

/** The engine checks each value when it is used. */
export function revivePreferences(saved: unknown): Preferences {
  const preferences = { ...usualPreferences(), ...(saved as object) };
  const { setup } = preferences;
  if (typeof setup?.camera !== 'string') return { ...preferences, setup: { ...TWIN_SETUP } };
  // Release 0.1 had no profiles, and one would take its ranges for those of the other axis.
  const isBeforeProfiles = setup.camera.startsWith('genicam') && !setup.settings?.orientation;
  if (!isBeforeProfiles) return preferences;
  return { ...preferences, setup: { ...setup, driverOptions: { profile: 'none' } } };
}

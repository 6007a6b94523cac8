import type { Page, SnrInput } from './types.js';

export interface Preferences {
  page: Page;
  frames: number;
  /** Of the sensor that saved frames come from. Without it they are loaded as they are. */
  savedOrientation?: string;
  darkExposures: string;
  sphereExposures: string;
  luminances: string;
  sphereControl: 'hand' | 'spectrapt';
  sphereHost: string;
  spherePort: number;
  folder: string;
  snr: SnrInput;
}

export const usualPreferences = (): Preferences => ({
  page: 'dark',
  frames: 16,
  darkExposures: '5, 20, 80',
  sphereExposures: '5, 10',
  luminances: '5000, 20000',
  sphereControl: 'hand',
  sphereHost: 'localhost',
  spherePort: 3434,
  folder: '',
  snr: {},
});

import { readTypedList } from '../components/index.js';
import type { FrameStepName, Role } from './types.js';

export interface Step {
  readonly name: FrameStepName;
  readonly title: string;
  readonly role: Role;
  /** What to set up on the bench. */
  readonly bench: string;
  /** What the calibration lacks without it. */
  readonly ifSkipped: string;
  /** The share of full scale that the brightest part of the frame should lie in. */
  readonly signal: readonly [number, number];
}

export const STEPS: readonly Step[] = [
  {
    name: 'dark',
    title: 'Dark',
    role: 'dark',
    bench:
      'Let the camera warm up, and set the gain, bit depth and window that you will record with. Then put the cap on the lens.',
    ifSkipped: 'no dark correction, hot pixels or radiance',
    signal: [0, 0.2],
  },
  {
    name: 'flat',
    title: 'Flat field',
    role: 'flat',
    bench:
      'Fill the whole slit with even white light: a sphere, or a white tile under a halogen lamp. A little out of focus is best.',
    ifSkipped: 'the lit rows come from the lamp',
    signal: [0.25, 0.95],
  },
  {
    name: 'lamp',
    title: 'Lamp',
    role: 'lamp',
    bench:
      'Light the whole slit with a line lamp, through a diffuser or a sphere, with the room lights off. A few saturated lines do no harm.',
    ifSkipped: 'a calibration needs it',
    signal: [0.25, Infinity],
  },
  {
    name: 'keystone',
    title: 'Keystone',
    role: 'stripes',
    bench:
      'Focus on black and white stripes that cross the slit along all of its length, ten or more, under white light.',
    ifSkipped: 'keystone is not corrected',
    signal: [0.25, 0.95],
  },
  {
    name: 'radiometry',
    title: 'Radiometry',
    role: 'sphere',
    bench:
      'Point the camera into a warmed-up integrating sphere, with the lens and the aperture that you will record with.',
    ifSkipped: 'counts only, no radiance',
    signal: [0.1, 0.95],
  },
];

/** "5, 10 20" as numbers; `undefined` unless all are above zero. */
export function parseList(text: string): number[] | undefined {
  const values = readTypedList(text);
  return values.every((value) => value > 0 && value < Infinity) ? values : undefined;
}

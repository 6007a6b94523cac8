import { CASSI } from './cassi.js';
import { CODED_MASK } from './coded-mask.js';
import { IFU } from './ifu.js';
import type { Simulator } from './simulator.js';
import { SPECT } from './spect.js';

/** Listed here, a simulator has its place and its form in the window, and its table in the manual. */
export const SIMULATORS: readonly Simulator[] = [CASSI, SPECT, IFU, CODED_MASK];

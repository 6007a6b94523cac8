// How a sensor answers light, judged on a sample of its pixels.
import { regress } from '../maths/regression.js';
import { mean } from '../../numerics/statistics.js';

/** One pixel in one frame of the sphere. */
export interface Reading {
  /** Counts above the dark. */
  readonly signal: number;
  /** What a linear sensor would give. */
  readonly expected: number;
  /** Over time; NaN for a single frame. */
  readonly variance: number;
}

export interface Linearity {
  readonly signalDn: number[];
  /** Signal over expected, less one. */
  readonly deviation: number[];
  readonly worst: number;
}

export interface PhotonTransfer {
  readonly signalDn: number[];
  readonly varianceDn2: number[];
  readonly electronsPerDn: number;
  readonly readNoiseDn: number;
}

const BINS = 12;
const LEAST_IN_BIN = 30;

/** Binned by the expected signal: binning by the measured one would sort the noise too. */
function byLevel(readings: readonly Reading[], topDn: number): Reading[][] {
  const bins = Array.from({ length: BINS }, (): Reading[] => []);
  for (const reading of readings)
    bins[Math.floor(BINS * Math.sqrt(reading.expected / topDn))]?.push(reading);
  return bins.filter((bin) => bin.length >= LEAST_IN_BIN);
}

/** Between 5 % of `topDn` and all of it. */
export function linearityOf(readings: readonly Reading[], topDn: number): Linearity {
  const bins = byLevel(
    readings.filter(({ expected }) => expected > 0.05 * topDn),
    topDn,
  );
  const signalDn = bins.map((bin) => mean(bin.map(({ signal }) => signal)));
  const deviation = bins.map(
    (bin, i) => signalDn[i] / mean(bin.map(({ expected }) => expected)) - 1,
  );
  return { signalDn, deviation, worst: Math.max(0, ...deviation.map(Math.abs)) };
}

/** Shot noise makes variance grow with signal, by one over the electrons in a count. */
export function photonTransferOf(
  readings: readonly Reading[],
  topDn: number,
): PhotonTransfer | undefined {
  // Above 70 %, clipping and compression begin to eat the variance.
  const bins = byLevel(
    readings.filter(({ variance }) => variance >= 0),
    0.7 * topDn,
  );
  const signalDn = bins.map((bin) => mean(bin.map(({ signal }) => signal)));
  const varianceDn2 = bins.map((bin) => mean(bin.map(({ variance }) => variance)));
  if (bins.length < 3 || varianceDn2.some((variance) => variance <= 0)) return undefined;
  const observations = bins.map((bin, i) => ({
    terms: [1, signalDn[i]],
    value: varianceDn2[i],
    sigma: varianceDn2[i] * Math.hypot(0.003, 1 / Math.sqrt(bin.length)),
  }));
  const [floor, slope] = regress(observations, [varianceDn2[0] * 10, 1e3]).coefficients;
  if (slope <= 0) return undefined;
  return {
    signalDn,
    varianceDn2,
    electronsPerDn: 1 / slope,
    readNoiseDn: Math.sqrt(Math.max(0, floor)),
  };
}

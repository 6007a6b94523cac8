// The tables that native/kernels/correction applies. For each frame:
//   binned[row][band] = sum over i of weights[row][band][i] x frame[firstRow + row][shifts[row] + starts[row][band] + i]
//   mixed[sample][band] = sum over j of mixing.weights[sample][j][band] x binned[firsts[sample] + j][band]
//   y = (mixed - offset) x scale, and the result is y / (1 + albedo y).
import { callNative } from '../../numerics/addon.js';

export const TAP_GROUP = 8;

export interface Binning {
  /** Weights in a band, padded with zeros to a multiple of TAP_GROUP. */
  readonly taps: number;
  /** All rows use the same starts and weights. */
  readonly shared: boolean;
  readonly starts: Uint32Array;
  /** NaN marks a band that cannot be formed. */
  readonly weights: Float32Array;
}

export interface Mixing {
  readonly taps: number;
  readonly firsts: Uint32Array;
  readonly counts: Uint32Array;
  readonly weights: Float32Array;
}

export interface Resampling {
  /** The size of a frame that goes in. */
  readonly rows: number;
  readonly columns: number;
  readonly firstRow: number;
  readonly samples: number;
  readonly bands: number;
  readonly shifts: Uint32Array;
  /** Without it a band is one column. */
  readonly binning?: Binning;
  readonly mixing?: Mixing;
}

export interface KernelPlan extends Resampling {
  readonly offset?: Float32Array;
  readonly scale?: Float32Array;
  readonly albedo?: Float32Array;
  /** A count from here up makes NaN of every band that it is part of. */
  readonly saturation?: number;
}

/** Whether the plan only crops and shifts, so that values keep their type. */
export const onlyCopies = (plan: KernelPlan): boolean =>
  !plan.binning && !plan.mixing && !plan.scale && plan.saturation === undefined;

/** Sends a dark frame or a response the way that the frames go. */
export function resample(plan: Resampling, frames: Float32Array): Float32Array {
  const result = new Float32Array(plan.samples * plan.bands);
  callNative('correctFrames', { plan, frames, count: 1, result });
  return result;
}

/** Calls `visit` with each pixel that has a part in one value of the result. */
export function forEachTap(
  { firstRow, columns, bands, shifts, binning, mixing }: Resampling,
  sample: number,
  band: number,
  visit: (pixel: number, weight: number) => void,
): void {
  for (let j = 0; j < (mixing?.counts[sample] ?? 1); j++) {
    const share = mixing ? mixing.weights[(sample * mixing.taps + j) * bands + band] : 1;
    if (share === 0) continue;
    const row = mixing ? mixing.firsts[sample] + j : sample;
    const origin = (firstRow + row) * columns + shifts[row];
    if (!binning) {
      visit(origin + band, share);
      continue;
    }
    const cell = binning.shared ? band : row * bands + band;
    for (let i = 0; i < binning.taps; i++) {
      const weight = binning.weights[cell * binning.taps + i];
      if (weight !== 0) visit(origin + binning.starts[cell] + i, share * weight);
    }
  }
}

// What a white reference is good for. Files, processing levels and the live view all ask here.
import type { NumberArray } from '../../numerics/dtype.js';
import { mean, quantile, robustDeviation, spreadIndices } from '../../numerics/statistics.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';

/** The mean of some frames, [sample][band]. */
export interface MeanFrame {
  readonly data: NumberArray;
  /** Of each pixel over the frames, if there were several. */
  readonly variance?: NumberArray;
  /** How many frames there were, if that is known. */
  readonly count?: number;
}

export interface BandLabels {
  readonly bands: number;
  readonly wavelengthsNm?: readonly number[];
}

export interface FaintPixels {
  /** 1 where the white does not stand out from the dark. */
  readonly mask: Uint8Array;
  /** The bands in which that is more than a stray pixel of the lit slit. */
  readonly bands: readonly number[];
}

/** Noise alone passes five standard errors in under one pixel of a million, which is a frame. */
const STANDARD_ERRORS = 5;
/** Below this share of the brightest, a white's own scatter is the sensor's and not the panel's. */
const DIM = 0.02;
/** A variance this many times the band's mean is that of a hot or blinking pixel. */
const OUTLYING_VARIANCE = 10;
const LEAST_NEIGHBOURS = 8;
/** Of the lit slit. Analysis would lose every pixel under a masked one, so the band is dropped. */
const FAINT_BAND_SHARE = 0.1;
const SAMPLED_PIXELS = 4096;
const MAX_LISTED_RUNS = 4;

/** A pixel's own variance, from as few as two frames, is too uncertain: a band's are pooled. */
function pooledDeviation(variance: NumberArray | undefined, pixels: readonly number[]): number {
  const known = variance ? pixels.map((pixel) => variance[pixel]).filter(Number.isFinite) : [];
  const most = OUTLYING_VARIANCE * mean(known);
  return Math.sqrt(mean(known.filter((value) => value <= most))) || 0;
}

/**
 * The pixels whose white minus dark is under one frame's noise, or under five standard errors of
 * that difference. The noise is the dark's, from frame to frame. If the dark shows none, it is that
 * of the white's dim pixels: from frame to frame, or else from sample to sample.
 */
export function faintPixels(
  white: MeanFrame,
  dark: MeanFrame | undefined,
  bands: number,
): FaintPixels {
  const span = new Float32Array(white.data);
  if (dark) for (let pixel = 0; pixel < span.length; pixel++) span[pixel] -= dark.data[pixel];
  const sampled = spreadIndices(span.length, SAMPLED_PIXELS).map((pixel) => span[pixel] || 0);
  const dimBelow = DIM * quantile(sampled, 0.99);
  // A mean of an unknown number of frames is taken to be as good as the other reference.
  const whites = white.count ?? dark?.count ?? 1;
  const darks = dark ? (dark.count ?? whites) : Infinity;
  const inDeviations = Math.max(1, STANDARD_ERRORS * Math.sqrt(1 / whites + 1 / darks));

  const floorOf = (pixels: readonly number[]): number => {
    const ofDark = pooledDeviation(dark?.variance, pixels);
    if (ofDark > 0) return inDeviations * ofDark;
    const dim = pixels.filter((pixel) => span[pixel] < dimBelow);
    if (white.variance)
      return Math.min(dimBelow, inDeviations * pooledDeviation(white.variance, dim));
    const steps = dim
      .filter((pixel) => span[pixel + bands] < dimBelow)
      .map((pixel) => span[pixel + bands] - span[pixel]);
    if (steps.length < LEAST_NEIGHBOURS) return 0;
    return Math.min(dimBelow, (STANDARD_ERRORS * robustDeviation(steps)) / Math.SQRT2);
  };

  const samples = span.length / bands;
  const mask = new Uint8Array(span.length);
  const isLit = new Uint8Array(samples);
  const usable = new Uint32Array(bands);
  const pixels = new Array<number>(samples).fill(0);
  for (let band = 0; band < bands; band++) {
    for (let sample = 0; sample < samples; sample++) pixels[sample] = sample * bands + band;
    const floor = Math.max(0, floorOf(pixels));
    for (let sample = 0; sample < samples; sample++) {
      if (span[pixels[sample]] > floor) {
        isLit[sample] = 1;
        usable[band]++;
      } else mask[pixels[sample]] = 1;
    }
  }
  const lit = countOf(isLit);
  const isFaint = (band: number): boolean =>
    usable[band] === 0 || lit - usable[band] > Math.max(1, FAINT_BAND_SHARE * lit);
  return { mask, bands: [...usable.keys()].filter(isFaint) };
}

export function countOf(mask: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < mask.length; at++) count += mask[at];
  return count;
}

/** A copy with NaN under the mask. */
export function masked(values: NumberArray, mask: Uint8Array): Float32Array {
  const copy = new Float32Array(values);
  for (let at = mask.indexOf(1); at >= 0; at = mask.indexOf(1, at + 1)) copy[at] = NaN;
  return copy;
}

/** Such as "400 to 412 nm, 990 nm" or "bands 0 to 3". */
function describeBands(chosen: readonly number[], { wavelengthsNm: nm }: BandLabels): string {
  const label = (band: number): number => (nm ? Math.round(nm[band]) : band);
  const firsts = chosen.filter((band, at) => chosen[at - 1] !== band - 1);
  const lasts = chosen.filter((band, at) => chosen[at + 1] !== band + 1);
  const runs =
    firsts.length > MAX_LISTED_RUNS
      ? [`${chosen.length} bands from ${label(firsts[0])} to ${label(lasts.at(-1)!)}`]
      : firsts.map((first, at) => [...new Set([first, lasts[at]].map(label))].join(' to '));
  if (nm) return `${runs.join(', ')} nm`;
  return firsts.length > MAX_LISTED_RUNS
    ? runs[0]
    : `${chosen.length > 1 ? 'bands' : 'band'} ${runs.join(', ')}`;
}

const describeShare = (mask: Uint8Array): string => `${countOf(mask)} of ${mask.length} pixels`;

export function faintWarning({ mask, bands }: FaintPixels, labels: BandLabels): string | undefined {
  if (!mask.includes(1)) return undefined;
  const where = bands.length > 0 ? ` (${describeBands(bands, labels)})` : '';
  return `The white is no brighter than the dark, within their noise, in ${describeShare(mask)}${where}; reflectance is NaN there`;
}

function clippedWarning(mask: Uint8Array, labels: BandLabels): string | undefined {
  const bands = new Set<number>();
  for (let at = mask.indexOf(1); at >= 0; at = mask.indexOf(1, at + 1))
    bands.add(at % labels.bands);
  if (bands.size === 0) return undefined;
  const where = describeBands(
    [...bands].sort((a, b) => a - b),
    labels,
  );
  return `The white is saturated in ${describeShare(mask)} (${where}); reflectance reads too high there`;
}

/** Warns of what is wrong with a white, and refuses one that has no light at all. */
export function checkWhite(
  white: MeanFrame & { readonly clipped?: Uint8Array },
  dark: MeanFrame | undefined,
  labels: BandLabels,
  { onWarning }: TaskOptions,
): FaintPixels {
  const faint = faintPixels(white, dark, labels.bands);
  if (!faint.mask.includes(0)) {
    const message =
      'The white is nowhere brighter than the dark, within their noise: are they exchanged, or both darks?';
    throw new SpectrabenchError('input', message, { field: 'white' });
  }
  const clipped = white.clipped && clippedWarning(white.clipped, labels);
  for (const warning of [faintWarning(faint, labels), clipped]) if (warning) onWarning?.(warning);
  return faint;
}

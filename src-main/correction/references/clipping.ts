// Finds where a bright reference is at the sensor's ceiling, which most files do not state.
import type { NumberArray } from '../../numerics/dtype.js';
import { extent, mean, median, quantile, spreadIndices } from '../../numerics/statistics.js';

/** Of each pixel over a reference's frames, [sample][band]. */
export interface FrameStatistics {
  readonly mean: NumberArray;
  /** Absent for a single frame. */
  readonly variance?: NumberArray;
  readonly peak: NumberArray;
}

export interface Ceiling {
  /** Of the sensor. Values that were summed or scaled since may pass its full scale. */
  readonly bitDepth?: number;
  /** The value from which a pixel is clipped, where a calibration gives it. */
  readonly limitAt?: (pixel: number) => number;
}

const SENSOR_BITS = [8, 10, 12, 14, 15, 16];
const SAMPLED_PIXELS = 2 ** 15;
/** The peaks of unclipped pixels thin out towards the top. A pile there is this many times the rest. */
const PILE_RATIO = 5;
/** The fewest pixels that make a pile, and the number of values below that it is compared with. */
const PILE_SIZE = 8;
/** A pixel is still if its noise is under a quarter of the usual, in variance a sixteenth. */
const STILL_VARIANCE = 1 / 16;
/** Of the median, where each pixel has a ceiling of its own. */
const LOWEST_CEILING = 0.9;
const FALSE_ALARM_CHANCE = 1e-6;

/** The top value, if it is a full scale: as it is, shifted into a wider word, or summed over a bin. */
function fullScale(peak: NumberArray, bitDepth: number | undefined): number {
  const top = extent(peak)[1];
  if (bitDepth && top <= 2 ** bitDepth - 1) return 2 ** bitDepth - 1;
  if (bitDepth && top % (2 ** bitDepth - 1) === 0) return top;
  const isShifted = (word: number, bits: number): boolean =>
    bits <= word &&
    top === 2 ** word - 2 ** (word - bits) &&
    peak.every((value) => !(value % 2 ** (word - bits)));
  return SENSOR_BITS.some((word) => SENSOR_BITS.some((bits) => isShifted(word, bits)))
    ? top
    : Infinity;
}

/** A value at which the peaks pile up, with no more than a few hot pixels above it. */
function pileLevel(peaks: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of peaks) counts.set(value, (counts.get(value) ?? 0) + 1);
  const values = Float64Array.from(counts.keys()).sort().reverse();
  let above = 0;
  for (let at = 0; at + PILE_SIZE < values.length; at++) {
    const count = counts.get(values[at])!;
    const isDwarfed = (value: number): boolean => PILE_RATIO * counts.get(value)! <= count;
    if (count >= Math.max(PILE_SIZE, PILE_RATIO * above)) {
      if (values.subarray(at + 1, at + 1 + PILE_SIZE).every(isDwarfed)) return values[at];
    }
    above += count;
  }
  return Infinity;
}

/**
 * Noise grows with the light until a pixel clips, and then collapses. That shows even where each
 * pixel has a ceiling of its own, as after a camera's flat-field correction.
 */
function stillness(
  { mean: level, variance }: FrameStatistics,
  bright: readonly number[],
): ((pixel: number) => boolean) | undefined {
  if (!variance) return undefined;
  const usual = mean(bright.map((pixel) => variance[pixel] || 0));
  const isStill = (pixel: number): boolean => variance[pixel] <= STILL_VARIANCE * usual;
  const from = median(bright.filter(isStill).map((pixel) => level[pixel]));
  const top = bright.filter((pixel) => level[pixel] >= from);
  const still = top.filter(isStill).length;
  const others = bright.filter((pixel) => level[pixel] < LOWEST_CEILING * from);
  const byChance = (others.filter(isStill).length + 1) / (others.length + 2);
  // Chernoff's bound on the chance that half of the top pixels are still.
  const isSure = 2 * still >= top.length && (4 * byChance) ** still < FALSE_ALARM_CHANCE;
  return isSure ? (pixel) => level[pixel] >= LOWEST_CEILING * from && isStill(pixel) : undefined;
}

/** 1 for each pixel that reached the ceiling in some frame. */
export function clippedPixels(frames: FrameStatistics, { bitDepth, limitAt }: Ceiling): Uint8Array {
  const { mean: level, peak } = frames;
  const sampled = spreadIndices(peak.length, SAMPLED_PIXELS).filter((pixel) => level[pixel] > 0);
  const brightest = quantile(
    sampled.map((pixel) => level[pixel]),
    0.999,
  );
  const bright = sampled.filter((pixel) => level[pixel] >= brightest / 4);
  const ceiling = Math.min(
    fullScale(peak, bitDepth),
    pileLevel(bright.map((pixel) => peak[pixel])),
  );
  const isStill = stillness(frames, bright);
  const clipped = new Uint8Array(peak.length);
  for (let pixel = 0; pixel < peak.length; pixel++) {
    const limit = Math.min(ceiling, limitAt?.(pixel) ?? Infinity);
    if (peak[pixel] >= limit || isStill?.(pixel)) clipped[pixel] = 1;
  }
  return clipped;
}

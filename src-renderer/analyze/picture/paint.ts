import {
  classOf,
  colourBytes,
  percentileStretch,
  type Raster,
  type Stretch,
} from '../../components/index.js';
import { type Display, type Header } from '../model.js';
import type { BandLimits } from '../session.js';

const SRGB_GAMMA = 2.2;
export const SELECTION_COLOUR = '#ff2fd0';

interface Painted {
  readonly channels: 4;
  readonly data: Uint8Array;
}

const packed = (colour: string): number =>
  new Uint32Array(Uint8Array.of(...colourBytes(colour), 255).buffer)[0];

/** Labels as RGBA, clear where there is none, and the labels that occur. */
export function paintLabels(
  values: Float32Array,
  classes: Header['classes'],
): Painted & { labels: number[] } {
  const colours = new Map<number, number>();
  const pixels = new Uint32Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const label = Math.round(values[at]);
    if (!(label > 0 && label < Infinity)) continue;
    if (!colours.has(label)) colours.set(label, packed(classOf(classes, label).colour));
    pixels[at] = colours.get(label)!;
  }
  return {
    channels: 4,
    data: new Uint8Array(pixels.buffer),
    labels: [...colours.keys()].sort((a, b) => a - b),
  };
}

/** `values` has a channel for each of the limits. */
export function isWithin(
  values: Float32Array,
  pixel: number,
  limits: readonly BandLimits[],
): boolean {
  return limits.every(({ min = -Infinity, max = Infinity }, channel) => {
    const value = values[pixel * limits.length + channel];
    return value >= Math.fround(min) && value <= Math.fround(max);
  });
}

export function paintSelection(values: Float32Array, limits: readonly BandLimits[]): Painted {
  const colour = packed(SELECTION_COLOUR);
  const pixels = new Uint32Array(values.length / limits.length).map((_, pixel) =>
    isWithin(values, pixel, limits) ? colour : 0,
  );
  return { channels: 4, data: new Uint8Array(pixels.buffer) };
}

type Contrast = Pick<Display, 'mode' | 'limits' | 'clipPercent'>;

/** Low and high of each channel. True colour stretches all three alike, which keeps its hues. */
export function limitsOf(
  overview: Raster,
  { mode, limits, clipPercent }: Contrast,
): [number, number][] {
  if (limits?.length === (overview.channels ?? 1)) return limits;
  const stretch = percentileStretch(overview, clipPercent / 100);
  const [lows, highs] = [[stretch.low].flat(), [stretch.high].flat()];
  if (mode !== 'true-colour') return lows.map((low, channel) => [low, highs[channel]]);
  const [low, high] = [Math.min(...lows), Math.max(...highs)];
  // Colours outside sRGB have a negative channel, and black set there would wash the picture out.
  return lows.map(() => [high > 0 ? Math.max(0, low) : low, high]);
}

export function stretchOf(overview: Raster, display: Contrast): Stretch {
  const limits = limitsOf(overview, display);
  return {
    low: limits.map(([low]) => low),
    high: limits.map(([, high]) => high),
    gamma: display.mode === 'true-colour' ? SRGB_GAMMA : 1,
  };
}

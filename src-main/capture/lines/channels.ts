import type { NumberArray } from '../../numerics/dtype.js';
import type { LineFormat } from './line-format.js';

export type Triple<T> = readonly [T, T, T];
export type SpanNm = readonly [number, number];

const MAX_BANDS_IN_CHANNEL = 3;
const TRUE_COLOUR_NM: Triple<number> = [640, 550, 465];

/** True colour where the bands cover it, and otherwise three spread over what there is. */
export function usualRgb({ bands, wavelengthsNm }: LineFormat): Triple<number> {
  const [low, high] = wavelengthsNm
    ? [Math.min(...wavelengthsNm), Math.max(...wavelengthsNm)]
    : [0, bands - 1];
  if (wavelengthsNm && low < TRUE_COLOUR_NM[2] + 20 && high > TRUE_COLOUR_NM[0] - 20)
    return TRUE_COLOUR_NM;
  const at = (fraction: number): number => Math.round(low + fraction * (high - low));
  return [at(0.75), at(0.5), at(0.25)];
}

/** A few bands spread over a span, or the one nearest to it. Without wavelengths, a span is in bands. */
export function bandsInSpan({ bands, wavelengthsNm }: LineFormat, [from, to]: SpanNm): number[] {
  const places = wavelengthsNm ?? Array.from({ length: bands }, (_, band) => band);
  const inside = places.flatMap((nm, band) => (nm >= from && nm <= to ? [band] : []));
  if (inside.length === 0) {
    const distances = places.map((nm) => Math.abs(nm - (from + to) / 2));
    return [Math.max(0, distances.indexOf(Math.min(...distances)))];
  }
  const count = Math.min(MAX_BANDS_IN_CHANNEL, inside.length);
  return Array.from(
    { length: count },
    (_, i) => inside[Math.floor(((i + 0.5) * inside.length) / count)],
  );
}

/** Writes the mean of each channel's bands for every `step`th sample of a line: [sample][channel]. */
export function meanChannels(
  line: NumberArray,
  bands: number,
  channels: readonly (readonly number[])[],
  into: Float32Array,
  step = 1,
): void {
  for (let first = 0, out = 0; first < line.length; first += step * bands) {
    for (const channel of channels) {
      let sum = 0;
      for (let i = 0; i < channel.length; i++) sum += line[first + channel[i]];
      into[out++] = sum / channel.length;
    }
  }
}

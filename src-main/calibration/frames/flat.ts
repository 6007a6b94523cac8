import type { DarkModel, SensorMap } from '../../correction/calibration.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { clamp, extent, median, quantile } from '../../numerics/statistics.js';
import { noiseOf, smoothed } from '../spectrum/peaks.js';
import { percent, type Verdict, verdictOf } from '../verdict.js';
import { BAD_PIXEL } from './dark.js';
import {
  type CalibrationFrame,
  checkFrame,
  saturationOf,
  type Span,
  stripOf,
  withoutDark,
} from './frame.js';
import { findSlit, type Slit } from './slit.js';

export interface FlatFit extends Slit {
  /** The mean of the lit rows at each column, above the dark. */
  readonly spectrum: Float64Array;
  /** The part of the frame that holds the signal, in whole blocks of 4 rows and 8 columns. */
  readonly window: { readonly rows: Span; readonly columns: Span };
  /** Marked as `BAD_PIXEL.dead`. */
  readonly deadPixels: SensorMap<Uint8Array>;
  readonly deadCount: number;
  /** The share of light lost at the dimmer end of the slit. */
  readonly vignetting: number;
  readonly verdict: Verdict;
}

/** Of the brightest column: less than this is not worth reading out. */
const USEFUL_SIGNAL = 0.02;
const WINDOW_MARGIN = 4;

const widened = ([first, end]: Span, block: number, length: number): Span => [
  Math.max(0, Math.floor((first - WINDOW_MARGIN) / block) * block),
  Math.min(length, Math.ceil((end + WINDOW_MARGIN) / block) * block),
];

/** A pixel that gives under half of what its neighbours along the spectrum and the slit give. */
function findDead(
  { rows, columns, data }: CalibrationFrame,
  [first, end]: Span,
  floor: number,
  noise: number,
): Uint8Array {
  const dead = new Uint8Array(rows * columns);
  for (let row = first; row < end; row++) {
    const [up, down] = [row > first ? -columns : columns, row < end - 1 ? columns : -columns];
    for (let column = 0, pixel = row * columns; column < columns; column++, pixel++) {
      const twice = 2 * data[pixel] - floor + 12 * noise;
      const beside = Math.min(
        data[column > 0 ? pixel - 1 : pixel + 1],
        data[column < columns - 1 ? pixel + 1 : pixel - 1],
      );
      if (twice < beside && twice < Math.max(data[pixel + up], data[pixel + down]))
        dead[pixel] = BAD_PIXEL.dead;
    }
  }
  return dead;
}

/** Finds the slit, the useful part of the sensor and dead pixels in a frame of even white light. */
export function fitFlat(frame: CalibrationFrame, { dark }: { dark?: DarkModel } = {}): FlatFit {
  checkFrame(frame, 'flat', dark?.biasDn);
  const { rows, columns } = frame;
  const signal = withoutDark(frame, dark);
  const slit = findSlit(signal);
  const [first, end] = slit.rows;
  const refuse = (problem: string): never => {
    throw new SpectrabenchError('input', problem, { field: 'flat' });
  };
  if (end - first < 5)
    refuse(
      `The flat field lights ${Math.max(0, end - first)} rows, and 5 are needed: fill the whole slit with light`,
    );
  const counts = stripOf(signal, 'rows', slit.rows).values;
  const hasUnlitRows = first > 1 || end < rows - 1;
  const floor = dark
    ? 0
    : hasUnlitRows
      ? extent(slit.profile)[0]
      : Math.min(extent(counts)[0], 0.1 * extent(counts)[1]);
  const spectrum = counts.map((count) => count - floor);
  const middle = (first + end) >> 1;
  const noise = noiseOf(signal.data.subarray(middle * columns, (middle + 1) * columns));
  const smooth = smoothed(spectrum, 2);
  const [least, most] = extent(smooth);
  const saturation = saturationOf(frame);
  const lit = frame.data.subarray(first * columns, end * columns);
  let clipped = 0;
  for (let i = 0; i < lit.length; i++) if (lit[i] >= saturation) clipped++;
  const featureless =
    !dark && !hasUnlitRows && most - least < Math.max(2 * noise, 0.05 * most) && clipped === 0;
  if (most < noise || featureless) {
    refuse(
      'The flat field has no light in it, as in a dark frame: take off the cap, light the target, or lengthen the exposure',
    );
  }

  const useful = (value: number): boolean => value > USEFUL_SIGNAL * most;
  const inner = slit.profile.slice(first, end).map((value) => value - floor);
  const tenth = Math.ceil(inner.length / 10);
  const dimmerEnd = Math.min(median(inner.subarray(0, tenth)), median(inner.subarray(-tenth)));
  const dead = findDead(signal, slit.rows, floor, noise);
  const fullScale = 2 ** (frame.conditions?.bitDepth ?? 0);
  return {
    ...slit,
    spectrum,
    window: {
      rows: widened([Math.floor(slit.edges[0]), Math.ceil(slit.edges[1])], 4, rows),
      columns: widened([smooth.findIndex(useful), smooth.findLastIndex(useful) + 1], 8, columns),
    },
    deadPixels: { rows, columns, data: dead },
    deadCount: dead.reduce((count, flags) => count + Number(flags > 0), 0),
    vignetting: clamp(1 - dimmerEnd / quantile(inner, 0.95), 0, 1),
    verdict: verdictOf(`The slit lights rows ${first} to ${end - 1}`, [
      clipped > 0.002 * lit.length && [
        'fair',
        `${percent(clipped / lit.length)} of the flat field is saturated, which widens the slit's image: shorten the exposure`,
      ],
      most < Math.max(8 * noise, 0.03 * fullScale) && [
        'fair',
        'The flat field is too dim to show dead pixels: lengthen the exposure',
      ],
      quantile(smooth, 0.6) < 0.05 * most && [
        'fair',
        'The flat field is dark at most wavelengths, as a line lamp is: use a halogen lamp or daylight',
      ],
    ]),
  };
}

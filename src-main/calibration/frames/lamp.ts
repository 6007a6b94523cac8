// A lamp frame to a wavelength for every pixel: trace the lines, straighten and add up the slit,
// and identify the one sharp spectrum that results.
import type { DarkModel, SensorMap } from '../../correction/calibration.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { polynomial, polynomialSlope, toUnit } from '../maths/regression.js';
import { clamp, extent, quantile } from '../../numerics/statistics.js';
import {
  fitMaskedSpectrum,
  goodAccuracyPx,
  requireLines,
  type WavelengthFit,
  type WavelengthOptions,
} from '../spectrum/fit.js';
import { findPeaks } from '../spectrum/peaks.js';
import { figure, type Finding, type Verdict, verdictOf } from '../verdict.js';
import { type Bend, bendAt, fitBend, traceRidges } from './bend.js';
import {
  type CalibrationFrame,
  checkFrame,
  saturationOf,
  type Span,
  stripsOf,
  withoutDark,
} from './frame.js';
import { fitLineWidth, type StraightStrip } from './line-width.js';
import { findSlit } from './slit.js';

export interface LampFrameOptions extends WavelengthOptions {
  /** The lit rows, [first, end), as a flat field gives them; found from the lamp frame otherwise. */
  readonly rows?: Span;
  readonly dark?: DarkModel;
}

export interface LampFrameFit {
  /** Of the slit's middle row. */
  readonly spectrum: WavelengthFit;
  /** The lamp's spectrum there, averaged along the slit. */
  readonly counts: Float64Array;
  readonly rows: Span;
  /** In nm; NaN well outside the slit. */
  readonly wavelengthMap: SensorMap<Float64Array>;
  /** Full width at half maximum, in nm. */
  readonly lineWidthMap: SensorMap;
  readonly smile: Bend;
  /** Three standard deviations of the map, at the worst place between the outermost lines. */
  readonly uncertaintyPx: number;
  readonly verdict: Verdict;
}

export interface TracedLamp extends Pick<LampFrameFit, 'counts' | 'rows' | 'smile'> {
  readonly frame: CalibrationFrame;
  readonly straight: readonly StraightStrip[];
  readonly saturated: Uint8Array;
  /** The count without light. */
  readonly floor: number;
  readonly partlyLit: boolean;
}

const STRIPS = 40;

/** From -1 at the first lit row to 1 at the last. */
export const alongSlit = (row: number, [first, end]: Span): number =>
  toUnit(row - first, end - first);

/** Six-point Lagrange interpolation, which leaves a line's width and centre as they are. */
function interpolate(values: Float64Array, position: number): number {
  const last = values.length - 1;
  const base = Math.floor(clamp(position, 0, last));
  const t = clamp(position, 0, last) - base;
  let total = 0;
  for (let k = -2; k <= 3; k++) {
    let weight = 1;
    for (let other = -2; other <= 3; other++) if (other !== k) weight *= (t - other) / (k - other);
    total += weight * values[clamp(base + k, 0, last)];
  }
  return total;
}

function straighten(
  recorded: Float64Array,
  saturated: Uint8Array,
  across: number,
  smile: Bend,
): StraightStrip {
  const shift = bendAt(smile, across);
  const recordedColumn = (column: number): number => {
    let at = column;
    for (let pass = 0; pass < 3; pass++)
      at = column + polynomial(shift, toUnit(at, recorded.length));
    return at;
  };
  const values = recorded.map((_, column) => interpolate(recorded, recordedColumn(column)));
  return { across, values, recorded, recordedColumn, saturated };
}

function combine(strips: readonly StraightStrip[]): {
  counts: Float64Array;
  saturated: Uint8Array;
} {
  const counts = new Float64Array(strips[0].values.length);
  const clipped = new Float64Array(counts.length);
  for (const { values, saturated, recordedColumn } of strips) {
    const anyClipped = saturated.includes(1);
    for (let column = 0; column < counts.length; column++) {
      counts[column] += values[column] / strips.length;
      if (anyClipped && saturated[Math.round(recordedColumn(column))]) clipped[column]++;
    }
  }
  return {
    counts,
    saturated: Uint8Array.from(clipped, (count) => Number(count > 0.15 * strips.length)),
  };
}

function drawMaps(
  { rows, columns }: CalibrationFrame,
  lit: Span,
  smile: Bend,
  { curve }: WavelengthFit,
  width: ReturnType<typeof fitLineWidth>,
): Pick<LampFrameFit, 'wavelengthMap' | 'lineWidthMap'> {
  const wavelengths = new Float64Array(rows * columns).fill(NaN);
  const widths = new Float32Array(rows * columns).fill(NaN);
  const margin = Math.ceil(6 + 0.03 * (lit[1] - lit[0]));
  const unitPerPx = 2 / (columns - 1);
  const [bend, [narrowest, widest]] = [Float64Array.from(curve), width.within];
  for (let row = Math.max(0, lit[0] - margin); row < Math.min(rows, lit[1] + margin); row++) {
    const shift = Float64Array.from(bendAt(smile, alongSlit(row, lit)));
    const widthPx = Float64Array.from(width.at(alongSlit(row, lit)));
    for (let column = 0; column < columns; column++) {
      const x = column * unitPerPx - 1;
      const straight = x - unitPerPx * polynomial(shift, x);
      wavelengths[row * columns + column] = polynomial(bend, straight);
      widths[row * columns + column] =
        polynomial(widthPx, clamp(x, narrowest, widest)) *
        Math.abs(unitPerPx * polynomialSlope(bend, straight));
    }
  }
  return {
    wavelengthMap: { rows, columns, data: wavelengths },
    lineWidthMap: { rows, columns, data: widths },
  };
}

/** Everything that can be known of a lamp frame before its lines have names. */
export function traceLampFrame(frame: CalibrationFrame, options: LampFrameOptions): TracedLamp {
  checkFrame(frame, 'lamp', options.dark?.biasDn);
  const signal = withoutDark(frame, options.dark);
  const slit = findSlit(signal);
  const rows = options.rows ?? slit.rows;
  if (!(
    rows.every(Number.isInteger) &&
    rows[0] >= 0 &&
    rows[1] <= frame.rows &&
    rows[1] - rows[0] >= 5
  )) {
    throw new SpectrabenchError(
      'input',
      `The lit rows are ${rows[0]} to ${rows[1]}; five or more of the frame's ${frame.rows} are needed`,
    );
  }
  const strips = stripsOf(signal, 'rows', rows, STRIPS);
  const saturation = options.saturation ?? saturationOf(frame);
  const clipped = (signal === frame ? strips : stripsOf(frame, 'rows', rows, STRIPS)).map(
    ({ tops }) => Uint8Array.from(tops, (top) => Number(top >= saturation)),
  );
  const middle = strips.length >> 1;
  const floor = options.dark
    ? 0
    : Math.min(extent(slit.profile)[0], quantile(strips[middle].values, 0.02));
  const found = findPeaks(strips[middle].values);
  requireLines(found, floor);

  const profiles = strips.map(({ centre, values }) => ({
    across: alongSlit(centre, rows),
    values,
  }));
  const ridges = traceRidges(profiles, middle, found.peaks.slice(0, 40));
  if (ridges.length < 2) {
    const message =
      'No lines run along the slit: light all of it with the lamp, and check that the rows of the frame run along the slit';
    throw new SpectrabenchError('input', message, { field: 'lamp' });
  }
  const smile = fitBend(ridges, frame.columns, [2, 1], [4, 3]);
  const reached = extent(smile.ridges.flatMap(({ points }) => points.map(({ across }) => across)));
  const straight = profiles
    .map(({ across, values }, i) => straighten(values, clipped[i], across, smile))
    .filter(({ across }) => across >= reached[0] && across <= reached[1]);
  const displaced =
    Math.max(slit.rows[0] - rows[0], rows[1] - slit.rows[1]) > 3 + 0.03 * frame.rows;
  const partlyLit = displaced || reached[1] - reached[0] < 1.5;
  return { frame, rows, smile, straight, floor, partlyLit, ...combine(straight) };
}

export function fitTracedLamp(traced: TracedLamp, options: WavelengthOptions): LampFrameFit {
  const { frame, rows, smile, straight, floor, partlyLit, counts, saturated } = traced;
  const spectrum = fitMaskedSpectrum(counts, saturated, floor, options);

  const uncertaintyPx = Math.hypot(spectrum.uncertaintyPx, smile.uncertaintyPx);
  const limit = goodAccuracyPx(spectrum.lineWidthPx);
  const { grade, notes, summary } = spectrum.verdict;
  const findings: Finding[] = [
    ...notes.map((note): Finding => [grade, note]),
    uncertaintyPx > limit &&
      (spectrum.uncertaintyPx <= limit || smile.uncertaintyPx > limit) && [
        'fair',
        `At the slit's ends, wavelengths may be off by up to ${figure(uncertaintyPx)} pixels`,
      ],
    partlyLit && [
      'fair',
      'The lamp lights only a part of the slit, and the smile of the rest is extrapolated: put a diffuser before the lens',
    ],
  ];
  return {
    spectrum,
    counts,
    rows,
    ...drawMaps(frame, rows, smile, spectrum, fitLineWidth(straight, spectrum)),
    smile,
    uncertaintyPx,
    verdict: verdictOf(summary, findings),
  };
}

/** Finds and identifies the lines in a frame of a lamp, and fits a wavelength to every pixel. */
export const fitLampFrame = (
  frame: CalibrationFrame,
  options: LampFrameOptions = {},
): LampFrameFit => fitTracedLamp(traceLampFrame(frame, options), options);

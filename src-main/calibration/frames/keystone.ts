import type { DarkModel, SensorMap } from '../../correction/calibration.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { polynomial, toUnit } from '../maths/regression.js';
import { clamp, extent, mean, median, nearest } from '../../numerics/statistics.js';
import { findPeaks, noiseOf } from '../spectrum/peaks.js';
import { figure, type Verdict, verdictOf } from '../verdict.js';
import { type Bend, bendAt, fitBend, type Ridge, traceRidges } from './bend.js';
import {
  type CalibrationFrame,
  checkFrame,
  saturationOf,
  type Span,
  stripsOf,
  withoutDark,
} from './frame.js';

export interface KeystoneFit {
  /** In rows: pixel (row, column) sees what the middle column sees in row - keystone. */
  readonly keystoneMap: SensorMap;
  readonly bend: Bend;
  /** The most that any point of the slit moves from one end of the spectrum to the other, in rows. */
  readonly spanPx: number;
  readonly verdict: Verdict;
}

const STRIPS = 32;
const EDGES_OF_A_SIGN = 40;
const WIDEST_SMOOTHING = 9;
const LEAST_EDGES = 6;
/** Evenly spaced edges fall alike within their pixels, and so share an error that no fit can see. */
const PIXEL_PHASE_PX = 0.04;
const GOOD_PX = 0.1;

/** Peaks at each edge that brightens down the rows, or with a `sign` of -1, at each that darkens. */
const slopeOf = (values: Float64Array, sign: number): Float64Array =>
  values.map(
    (_, row) =>
      sign * (values[Math.min(values.length - 1, row + 1)] - values[Math.max(0, row - 1)]),
  );

function traceEdges(frame: CalibrationFrame, [first, end]: Span): Ridge[] {
  const { rows, columns, data } = frame;
  const all = stripsOf(frame, 'columns', [0, columns], STRIPS).map(({ centre, values }) => ({
    across: toUnit(centre, columns),
    values,
    contrast: mean(slopeOf(values, 1).map(Math.abs)),
  }));
  const strongest = Math.max(...all.map(({ contrast }) => contrast));
  const strips = all.filter(({ contrast }) => contrast >= 0.04 * strongest);
  const [start] = nearest(
    strips,
    1,
    ({ across, contrast }) => Math.abs(across) - (2 * contrast) / (strongest || 1),
  );
  const [dim, bright] = extent(start.values.subarray(first, end));
  // Stripes may be so close that no part of a strip is quiet, so the noise is taken along a row.
  const noise =
    noiseOf(data.subarray((rows >> 1) * columns, ((rows >> 1) + 1) * columns)) /
    Math.sqrt(columns / all.length);
  return [1, -1].flatMap((sign) => {
    const edges = findPeaks(
      slopeOf(start.values, sign).map((slope) => Math.max(0, slope)),
      noise,
    ).peaks.filter(
      ({ position, prominence, width }) =>
        position > first + 2 * width &&
        position < end - 1 - 2 * width &&
        prominence * width > 0.3 * (bright - dim),
    );
    const profiles = strips.map(({ across, values }) => ({
      across,
      values: slopeOf(values, sign),
    }));
    const places = edges.map(({ position }) => position).sort((a, b) => a - b);
    // A sharp edge's steepest point depends on where it falls within a pixel; a smoothed one's does not.
    const smoothing = Math.min(
      WIDEST_SMOOTHING,
      0.6 * median(places.slice(1).map((place, i) => place - places[i])),
    );
    const spread = edges
      .filter((_, index) => index % Math.ceil(edges.length / EDGES_OF_A_SIGN) === 0)
      .map((edge) => ({ ...edge, width: Math.max(edge.width, smoothing) }));
    return edges.length < 2 ? [] : traceRidges(profiles, strips.indexOf(start), spread);
  });
}

/** Follows the edges of a striped target along the spectrum. `rows` are the lit ones, [first, end). */
export function fitKeystone(
  frame: CalibrationFrame,
  options: { rows?: Span; dark?: DarkModel } = {},
): KeystoneFit {
  checkFrame(frame, 'stripes', options.dark?.biasDn);
  const { rows, columns } = frame;
  const [first, end] = options.rows ?? [0, rows];
  const ridges = traceEdges(withoutDark(frame, options.dark), [first, end]);
  if (ridges.length < LEAST_EDGES) {
    const message = `${ridges.length} edges of stripes can be followed, and ${LEAST_EDGES} are needed: show the camera black and white stripes across the slit, in focus and under white light`;
    throw new SpectrabenchError('input', message, { field: 'stripes' });
  }

  const fitted = fitBend(ridges, rows, [1, 1], [3, 2], [first, end - 1]);
  const bend = { ...fitted, uncertaintyPx: Math.hypot(fitted.uncertaintyPx, PIXEL_PHASE_PX) };
  const shifts = Array.from({ length: columns }, (_, column) =>
    Float64Array.from(bendAt(bend, toUnit(column, columns))),
  );
  const data = new Float32Array(rows * columns);
  let spanPx = 0;
  for (let row = 0; row < rows; row++) {
    const at = toUnit(clamp(row, first - 8, end + 8), rows);
    const line = data.subarray(row * columns, (row + 1) * columns);
    for (let column = 0; column < columns; column++) line[column] = polynomial(shifts[column], at);
    const [least, most] = extent(line);
    if (row >= first && row < end) spanPx = Math.max(spanPx, most - least);
  }
  const reached = extent(bend.ridges.map(({ points }) => points[0].position));
  const saturation = saturationOf(frame);
  const clipped = stripsOf(frame, 'columns', [0, columns], 8).some(
    ({ tops }) => tops.filter((top) => top >= saturation).length > rows / 20,
  );
  return {
    keystoneMap: { rows, columns, data },
    bend,
    spanPx,
    verdict: verdictOf(`Keystone of up to ${figure(spanPx)} rows, from ${ridges.length} edges`, [
      bend.uncertaintyPx > GOOD_PX && [
        bend.uncertaintyPx > 1 ? 'poor' : 'fair',
        `It may be off by up to ${figure(bend.uncertaintyPx)} rows: focus the stripes and average more frames`,
      ],
      reached[1] - reached[0] < 0.7 * (end - first) && [
        'fair',
        'The stripes cover only a part of the slit, and the rest is extrapolated',
      ],
      clipped && [
        'fair',
        'The white stripes are saturated, which moves their edges: shorten the exposure',
      ],
    ]),
  };
}

import type { Calibration, SensorMap } from '../correction/calibration.js';
import { conditionMismatches } from '../correction/conditions.js';
import type { NumberArray } from '../numerics/dtype.js';
import { SpectrabenchError } from '../platform/errors.js';
import { evenlySpaced, extent, median } from '../numerics/statistics.js';
import { figure, percent, type Verdict, verdictOf } from './verdict.js';

/** Now less before, at a sample of columns; NaN where either has no value. */
export interface Drift {
  readonly wavelengthsNm: number[];
  readonly shiftNm: number[];
  /** The largest, between the lines that the new calibration used. */
  readonly worstShiftNm: number;
  readonly worstShiftPx: number;
  /** Now over before, less one. */
  readonly responseChange?: number[];
  readonly biasChangeDn?: number;
  readonly newBadPixels?: number;
  readonly verdict: Verdict;
}

const COLUMNS_COMPARED = 120;
const NOTABLE_SHIFT_PX = 0.25;
const NOTABLE_RESPONSE = 0.02;
export const COVERED_ATTRIBUTE = 'wavelength_covered_nm';

function finiteMedian(values: number[]): number {
  return median(values.filter(Number.isFinite));
}

/** Of the slit's middle, from OpenHSI's variables, which every calibration has. */
function middleWavelength({ wavelengthsNm, smileShifts }: Calibration, column: number): number {
  return wavelengthsNm?.[column - (smileShifts?.[smileShifts.length >> 1] ?? 0)] ?? NaN;
}

function columnsOf(
  { wavelengthMap, wavelengthsNm, smileShifts }: Calibration,
  which: string,
): number {
  const columns =
    wavelengthMap?.columns ??
    (wavelengthsNm && wavelengthsNm.length + extent(smileShifts ?? [0])[1]);
  if (columns) return columns;
  throw new SpectrabenchError('input', `The ${which} calibration has no wavelengths to compare`, {
    field: 'previous',
  });
}

/** How a camera has changed between two calibrations. The earlier may be OpenHSI's. */
export function compareCalibrations(now: Calibration, before: Calibration): Drift {
  const [width, earlierWidth] = [columnsOf(now, 'new'), columnsOf(before, 'earlier')];
  if (width !== earlierWidth) {
    const message = `The earlier calibration is of frames ${earlierWidth} columns wide, and this one of ${width}: they cannot be compared`;
    throw new SpectrabenchError('shape', message, { field: 'previous' });
  }
  const columns = evenlySpaced(0, width - 1, Math.min(width, COLUMNS_COMPARED)).map(Math.round);
  const alongSlit = (
    a: SensorMap<NumberArray> | undefined,
    b: SensorMap<NumberArray> | undefined,
    change: (now: number, before: number) => number,
  ): number[] | undefined => {
    if (!a || a.rows !== b?.rows) return undefined;
    const rows = evenlySpaced(0, a.rows - 1, Math.min(a.rows, 200)).map(Math.round);
    return columns.map((column) =>
      finiteMedian(
        rows.map((row) => change(a.data[row * width + column], b.data[row * width + column])),
      ),
    );
  };
  const wavelengthsNm =
    alongSlit(now.wavelengthMap, now.wavelengthMap, (nm) => nm) ??
    columns.map((column) => middleWavelength(now, column));
  const shiftNm =
    alongSlit(now.wavelengthMap, before.wavelengthMap, (a, b) => a - b) ??
    columns.map((column) => middleWavelength(now, column) - middleWavelength(before, column));
  const [lowNm, highNm] = extent(wavelengthsNm);
  const [fromNm, toNm] = (now.attributes?.[COVERED_ATTRIBUTE] as number[] | undefined) ?? [
    lowNm,
    highNm,
  ];
  const covered = (values: number[]): number[] =>
    values.filter(
      (value, i) =>
        Number.isFinite(value) && wavelengthsNm[i] >= fromNm && wavelengthsNm[i] <= toNm,
    );
  const worstShiftNm = covered(shiftNm).reduce(
    (worst, shift) => (Math.abs(shift) > Math.abs(worst) ? shift : worst),
    0,
  );
  const worstShiftPx = (Math.abs(worstShiftNm) * (width - 1)) / (highNm - lowNm);
  const responseChange = alongSlit(now.responsivity, before.responsivity, (a, b) => a / b - 1);
  const typicalChange = median(covered(responseChange ?? []).map(Math.abs));
  const bias = alongSlit(now.dark?.biasDn, before.dark?.biasDn, (a, b) => a - b);
  const [bad, badBefore] = [now.badPixels?.data, before.badPixels?.data];
  const differing = conditionMismatches(
    'calibration',
    before.conditions ?? {},
    now.conditions ?? {},
  );
  return {
    wavelengthsNm,
    shiftNm,
    worstShiftNm,
    worstShiftPx,
    responseChange,
    biasChangeDn: bias && finiteMedian(bias),
    newBadPixels:
      bad && bad.length === badBefore?.length
        ? bad.filter((flags, pixel) => flags > 0 && badBefore[pixel] === 0).length
        : undefined,
    verdict: verdictOf(
      `Wavelengths have moved by up to ${figure(worstShiftNm)} nm (${figure(worstShiftPx)} pixels)`,
      [
        worstShiftPx > NOTABLE_SHIFT_PX && [
          'fair',
          'Recordings made since the earlier calibration may be off by that much in wavelength',
        ],
        typicalChange > NOTABLE_RESPONSE && [
          'fair',
          `The response to light has changed by about ${percent(typicalChange)}`,
        ],
        differing.length > 0 && [
          'fair',
          `The camera was set differently then (${differing.map(({ condition }) => condition).join(', ')}), which shows as drift`,
        ],
      ],
    ),
  };
}

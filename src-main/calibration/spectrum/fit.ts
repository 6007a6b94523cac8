import { SpectrabenchError } from '../../platform/errors.js';
import { type Lamp, namedLamp } from '../lamps/lamps.js';
import { polynomial, polynomialSlope, toUnit } from '../maths/regression.js';
import {
  evenlySpaced,
  extent,
  median,
  nearest,
  quantile,
  rootMeanSquare,
} from '../../numerics/statistics.js';
import { figure, type Finding, type Verdict, verdictOf } from '../verdict.js';
import { type Dispersion, fitDispersion } from './dispersion.js';
import { type MeasuredLine, measureLines } from './measure.js';
import { findPeaks, type PeakSearch } from './peaks.js';
import { recognise } from './recognise.js';

/** The user's word on the peak nearest to `column`: its wavelength, or `null` to leave it out. */
export interface LineAssignment {
  readonly column: number;
  readonly nm: number | null;
}

export interface WavelengthOptions {
  /** HgAr unless given. */
  readonly lamp?: Lamp | string;
  /** Roughly the wavelengths at the two ends of the sensor. */
  readonly rangeNm?: readonly [number, number];
  readonly assignments?: readonly LineAssignment[];
  /** Counts from which a pixel is saturated; found from flat tops unless given. */
  readonly saturation?: number;
}

export type LineStatus = 'used' | 'blend' | 'outlier' | 'excluded' | 'unidentified';

export interface FittedLine {
  readonly column: number;
  /** The spectrum's value at the peak. */
  readonly counts: number;
  readonly status: LineStatus;
  readonly saturated: boolean;
  /** Single and unsaturated, so that its width is the instrument's. */
  readonly sharp: boolean;
  readonly widthPx: number;
  readonly nm?: number;
  readonly source?: string;
  /** The line's wavelength less the fit's. */
  readonly residualNm?: number;
  /** The same against a fit that leaves this line out. */
  readonly heldOutNm?: number;
}

export interface WavelengthFit {
  readonly lamp: string;
  /** At each pixel. */
  readonly wavelengthsNm: Float64Array;
  /** One standard deviation of each. */
  readonly sigmaNm: Float64Array;
  /** Wavelength as a polynomial, lowest power first, in 2 pixel / (pixels - 1) - 1. */
  readonly curve: readonly number[];
  readonly lines: readonly FittedLine[];
  readonly linesUsed: number;
  readonly rmsNm: number;
  /** Of the inner lines, each left out in turn; absent with fewer than five lines. */
  readonly heldOutRmsNm: number | undefined;
  /** The outermost lines used. Beyond them the fit is extrapolated. */
  readonly coveredColumns: readonly [number, number];
  readonly coveredNm: readonly [number, number];
  /** Three standard deviations, at the worst place between those lines. */
  readonly uncertaintyPx: number;
  readonly uncertaintyNm: number;
  readonly lineWidthPx: number;
  readonly verdict: Verdict;
}

export const SPECTRUM_LENGTH_LIMITS = [32, 65536] as const;
const LISTED_PEAKS = 60;
const LINES_FOR_GOOD = 6;

/** A tenth of a pixel, or a fiftieth of a line's width where lines are over five pixels wide. */
export const goodAccuracyPx = (lineWidthPx: number): number => Math.max(0.1, lineWidthPx / 50);

export const lampOf = ({ lamp = 'HgAr' }: WavelengthOptions): Lamp =>
  typeof lamp === 'string' ? namedLamp(lamp) : lamp;

/** The top of the data, if so many values share it that it must be a limit. */
export function clippingLevel(values: ArrayLike<number>, repeats: number): number {
  const top = extent(values)[1];
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] === top) count++;
  return count >= repeats ? top : Infinity;
}

/** `floor` is the level without light. */
export function requireLines({ peaks, values, noise }: PeakSearch, floor: number): void {
  const level = quantile(values, 0.75) - floor;
  const narrow = peaks.filter(({ width }) => width < values.length / 30 + 3);
  const tallest = narrow[0]?.prominence ?? 0;
  if (
    level > 25 * noise &&
    (narrow.length < 2 || narrow[1].prominence < 0.2 * level) &&
    tallest < level
  ) {
    throw new SpectrabenchError(
      'input',
      'The light is continuous, as in a flat field, with no emission lines: use the line lamp',
      { field: 'lamp' },
    );
  }
  if (tallest < 12 * noise) {
    throw new SpectrabenchError(
      'input',
      'No emission lines stand above the noise, as in a dark frame: light the lamp, take off the cap, or lengthen the exposure',
      { field: 'lamp' },
    );
  }
}

function assignedPeaks(
  found: PeakSearch,
  assignments: readonly LineAssignment[],
): Map<number, number | null> {
  return new Map(
    assignments.map(({ column, nm }) => {
      const distance = (index: number): number => Math.abs(found.peaks[index].position - column);
      const [index] = nearest([...found.peaks.keys()], 1, distance);
      if (distance(index) <= Math.max(2, found.width)) return [index, nm];
      throw new SpectrabenchError('input', `There is no peak at column ${figure(column, 5)}`, {
        field: 'assignments',
      });
    }),
  );
}

/** Lines far less certain than the rest add nothing, unless there are few. */
function certainLines(lines: readonly MeasuredLine[], width: number): MeasuredLine[] {
  const sigmas = lines.map(({ sigma }) => sigma).sort((a, b) => a - b);
  const limit = Math.max(0.015 * width, 3 * median(sigmas), sigmas[Math.min(7, sigmas.length - 1)]);
  return lines.filter(({ sigma }) => sigma <= limit);
}

function describe(
  found: PeakSearch,
  saturated: Uint8Array,
  {
    measured,
    chosen,
    assigned,
  }: { measured: MeasuredLine[]; chosen: MeasuredLine[]; assigned: Map<number, number | null> },
  { curve, kept, heldOutNm }: Dispersion,
): FittedLine[] {
  const lines = found.peaks.flatMap((peak, index): FittedLine[] => {
    const top = Math.round(peak.position);
    const common = { counts: found.values[top], saturated: saturated[top] === 1 };
    const entry = measured.find((line) => line.peak === index);
    if (!entry) {
      const status = assigned.has(index) ? 'excluded' : 'unidentified';
      return index < LISTED_PEAKS
        ? [{ ...common, column: peak.position, widthPx: peak.width, sharp: false, status }]
        : [];
    }
    const { position, line, width, blended } = entry;
    const residualNm = line.nm - polynomial(curve, toUnit(position, found.values.length));
    const place = kept.findIndex((anchor) => anchor.position === position);
    const leftOut =
      assigned.get(index) === null ? 'excluded' : chosen.includes(entry) ? 'outlier' : 'blend';
    return [
      {
        ...common,
        column: position,
        widthPx: width,
        sharp: !blended && !common.saturated && place >= 0,
        status: place >= 0 ? 'used' : leftOut,
        nm: line.nm,
        source: line.source,
        residualNm,
        heldOutNm: place < 0 ? residualNm : kept.length > 2 ? heldOutNm[place] : undefined,
      },
    ];
  });
  return lines.sort((a, b) => a.column - b.column);
}

function summarise(
  lamp: Lamp,
  count: number,
  width: number,
  lines: FittedLine[],
  dispersion: Dispersion,
  findings: readonly Finding[],
): WavelengthFit {
  const { curve } = dispersion;
  const used = lines.filter(({ status }) => status === 'used');
  const coveredColumns = extent(used.map(({ column }) => column));
  const coveredNm = extent(used.map(({ nm = NaN }) => nm));
  const nmPerPx = (column: number): number =>
    (2 * polynomialSlope(curve, toUnit(column, count))) / (count - 1);
  const between = evenlySpaced(...coveredColumns, 60);
  const uncertaintyNm = 3 * Math.max(...between.map(dispersion.sigmaNmAt));
  const uncertaintyPx =
    3 *
    Math.max(...between.map((column) => dispersion.sigmaNmAt(column) / Math.abs(nmPerPx(column))));
  const rmsNm = rootMeanSquare(used.map(({ residualNm = 0 }) => residualNm));
  const exact = used.filter(({ source }) => source !== 'phosphor');
  const rmsPx =
    rootMeanSquare(exact.map(({ residualNm = 0 }) => residualNm)) / Math.abs(nmPerPx(count / 2));
  const folds = evenlySpaced(0, count - 1, 100).some(
    (column) => nmPerPx(column) * nmPerPx(between[30]) <= 0,
  );
  const clipped = used.filter(({ saturated }) => saturated).length;
  const knots = evenlySpaced(0, count - 1, 129).map(dispersion.sigmaNmAt);
  const summary = `${used.length} lines of ${lamp.name} from ${coveredNm[0].toFixed(1)} to ${coveredNm[1].toFixed(1)} nm, residual ${figure(rmsNm)} nm RMS`;
  return {
    lamp: lamp.name,
    wavelengthsNm: new Float64Array(count).map((_, i) => polynomial(curve, toUnit(i, count))),
    sigmaNm: new Float64Array(count).map((_, i) => {
      const at = Math.min(127.999, (128 * i) / (count - 1));
      return knots[Math.floor(at)] * (1 - (at % 1)) + knots[Math.floor(at) + 1] * (at % 1);
    }),
    curve,
    lines,
    linesUsed: used.length,
    rmsNm,
    heldOutRmsNm:
      used.length < 5
        ? undefined
        : rootMeanSquare(used.slice(1, -1).map(({ heldOutNm = 0 }) => heldOutNm)),
    coveredColumns,
    coveredNm,
    uncertaintyPx,
    uncertaintyNm,
    lineWidthPx: width,
    verdict: verdictOf(summary, [
      ...findings,
      rmsPx > Math.max(0.5, width / 4) && [
        'poor',
        `The lines miss the fit by ${figure(rmsPx)} pixels: one of them is named wrongly`,
      ],
      folds && [
        'poor',
        'Beyond the outermost lines the fit turns back on itself: use a lamp with lines nearer the ends of the range',
      ],
      clipped > used.length / 3 && [
        'fair',
        `${clipped} of the lines are saturated, and only their flanks could be measured: shorten the exposure`,
      ],
      used.length < LINES_FOR_GOOD && [
        'fair',
        `${used.length} lines are too few to check the fit, which takes ${LINES_FOR_GOOD}`,
      ],
      uncertaintyPx > goodAccuracyPx(width) && [
        'fair',
        `Between the outermost lines, wavelengths may be off by up to ${figure(uncertaintyNm)} nm (${figure(uncertaintyPx)} pixels)`,
      ],
      coveredColumns[1] - coveredColumns[0] < count / 2 && [
        'fair',
        'The lines span less than half of the sensor, and the rest is extrapolated: add a lamp with lines there',
      ],
    ]),
  };
}

/** `fitWavelengths` for a spectrum whose saturated pixels and unlit level are known. */
export function fitMaskedSpectrum(
  counts: ArrayLike<number>,
  saturated: Uint8Array,
  floor: number,
  options: WavelengthOptions,
): WavelengthFit {
  const lamp = lampOf(options);
  const found = findPeaks(counts);
  requireLines(found, floor);
  const assigned = assignedPeaks(found, options.assignments ?? []);
  const given = new Map(
    [...assigned].filter((entry): entry is [number, number] => entry[1] !== null),
  );
  const { identification, findings } = recognise(found, lamp, options.rangeNm, given);
  const measured = measureLines(found, saturated, lamp, identification, given);
  const allowed = measured.filter(({ peak }) => assigned.get(peak) !== null);
  if (allowed.length < 2)
    throw new SpectrabenchError('input', 'Fewer than two lines are left to fit', {
      field: 'assignments',
    });
  const certain = certainLines(allowed, found.width);
  const chosen = allowed.filter((line) => certain.includes(line) || given.has(line.peak));
  const anchors = chosen.map(({ position, line, sigma, peak }) => ({
    position,
    nm: line.nm,
    sigma,
    pinned: given.has(peak),
  }));
  const dispersion = fitDispersion(anchors, counts.length, found.width, identification.axis);
  const lines = describe(found, saturated, { measured, chosen, assigned }, dispersion);
  return summarise(lamp, counts.length, found.width, lines, dispersion, findings);
}

/** Finds and identifies a lamp's lines in one spectrum, and gives a wavelength for each pixel. */
export function fitWavelengths(
  counts: ArrayLike<number>,
  options: WavelengthOptions = {},
): WavelengthFit {
  const [least, most] = SPECTRUM_LENGTH_LIMITS;
  if (counts.length < least || counts.length > most) {
    throw new SpectrabenchError(
      'limit',
      `The spectrum has ${counts.length} pixels; ${least} to ${most} are needed`,
    );
  }
  const gap = Array.from(counts).findIndex((value) => !Number.isFinite(value));
  if (gap >= 0)
    throw new SpectrabenchError('input', `Pixel ${gap} of the spectrum is ${counts[gap]}`);
  const level = options.saturation ?? clippingLevel(counts, 3);
  const saturated = Uint8Array.from(counts, (value) => Number(value >= level));
  return fitMaskedSpectrum(counts, saturated, quantile(counts, 0.02), options);
}

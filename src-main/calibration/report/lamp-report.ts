import type { ReportTable } from '../../schema/report.js';
import { typicalLineWidthNm } from '../assemble.js';
import { bendAt } from '../frames/bend.js';
import { alongSlit, type LampFrameFit } from '../frames/lamp.js';
import { polynomial, toUnit } from '../maths/regression.js';
import { evenlySpaced, extent, nearest } from '../../numerics/statistics.js';
import type { FittedLine, WavelengthFit } from '../spectrum/fit.js';
import { findPeaks } from '../spectrum/peaks.js';
import { figure, type Verdict } from '../verdict.js';
import type { CalibrationChart, CalibrationReport, CalibrationSeries, Shading } from './types.js';

type PlottedPeak = Pick<FittedLine, 'column' | 'counts' | 'nm' | 'status'>;

const COLUMN = { label: 'Column' };
const WAVELENGTH = { label: 'Wavelength', unit: 'nm' };
/** Of the plot's width: labels that are closer would overlap. */
const LABEL_ROOM = 0.04;

const extrapolated = (
  [start, stop]: readonly [number, number],
  [from, to]: readonly [number, number],
): Shading[] =>
  [
    { x: start, toX: from },
    { x: to, toX: stop },
  ].map((mark) => ({
    ...mark,
    label: mark.toX - mark.x > 0.09 * (stop - start) ? 'extrapolated' : undefined,
  }));

function spectrumChart(
  counts: Float64Array,
  peaks: readonly PlottedPeak[],
  covered?: readonly [number, number],
): CalibrationChart {
  const floor = extent(counts)[1] / 3000;
  const labelled: PlottedPeak[] = [];
  for (const peak of nearest(
    peaks.filter(({ nm }) => nm),
    peaks.length,
    ({ counts }) => -counts,
  )) {
    const collides = (other: PlottedPeak): boolean =>
      Math.abs(other.column - peak.column) < LABEL_ROOM * counts.length &&
      other.counts < 5 * peak.counts;
    if (!labelled.some(collides)) labelled.push(peak);
  }
  const points = (name: string, chosen: readonly PlottedPeak[]): CalibrationSeries => ({
    name,
    kind: 'points',
    x: chosen.map(({ column }) => column),
    y: chosen.map((peak) => Math.max(floor, peak.counts)),
    labels: chosen.map((peak) => (labelled.includes(peak) ? (peak.nm?.toFixed(1) ?? '') : '')),
  });
  const groups = [
    points(
      'Left out',
      peaks.filter(({ status }) => status !== 'used' && status !== 'unidentified'),
    ),
    points(
      'Used',
      peaks.filter(({ status }) => status === 'used'),
    ),
    points(
      'Not identified',
      peaks.filter(({ status }) => status === 'unidentified'),
    ),
  ];
  return {
    title: 'Lamp lines',
    x: { ...COLUMN, min: 0, max: counts.length - 1 },
    y: { label: 'Signal', unit: 'counts', log: true },
    series: [{ name: 'Spectrum', y: counts.map((count) => Math.max(floor, count)) }, ...groups],
    marks: covered && extrapolated([0, counts.length - 1], covered),
  };
}

function residualChart({
  lines,
  wavelengthsNm,
  sigmaNm,
  coveredNm,
}: WavelengthFit): CalibrationChart {
  const used = lines.filter(({ status }) => status === 'used');
  const x = used.map(({ nm = NaN }) => nm);
  const heldOut = used.map(({ heldOutNm = NaN }, i) =>
    i === 0 || i === used.length - 1 ? NaN : heldOutNm,
  );
  const residuals = used.map(({ residualNm = NaN }) => residualNm);
  const columns = evenlySpaced(0, wavelengthsNm.length - 1, 100)
    .map(Math.round)
    .sort((a, b) => wavelengthsNm[a] - wavelengthsNm[b]);
  const reach = Number(
    (1.6 * extent([1e-4, ...residuals, ...heldOut].map(Math.abs))[1]).toPrecision(1),
  );
  const high = columns.map((column) => Math.min(reach, 3 * sigmaNm[column]));
  return {
    title: 'Residuals',
    x: WAVELENGTH,
    y: { label: 'Line less fit', unit: 'nm', min: -reach, max: reach },
    series: [
      {
        name: '± 3σ',
        x: columns.map((column) => wavelengthsNm[column]),
        y: high.map(() => 0),
        band: { low: high.map((value) => -value), high },
      },
      { name: 'Held out', kind: 'points', x, y: heldOut },
      { name: 'In the fit', kind: 'points', x, y: residuals },
    ],
    marks: extrapolated(extent(wavelengthsNm), coveredNm),
  };
}

function smileChart({ smile, rows, spectrum }: LampFrameFit): CalibrationChart {
  const x = evenlySpaced(rows[0], rows[1] - 1, 41);
  const count = spectrum.wavelengthsNm.length;
  return {
    title: 'Smile',
    x: { label: 'Row' },
    y: { label: 'Shift', unit: 'columns' },
    series: evenlySpaced(...spectrum.coveredColumns, 3).map((column) => ({
      name: `${spectrum.wavelengthsNm[Math.round(column)].toFixed(0)} nm`,
      x,
      y: x.map((row) => polynomial(bendAt(smile, alongSlit(row, rows)), toUnit(column, count))),
    })),
  };
}

function widthChart({
  rows: [first, end],
  lineWidthMap,
  wavelengthMap,
  spectrum,
}: LampFrameFit): CalibrationChart {
  const columns = evenlySpaced(...spectrum.coveredColumns, 40).map(Math.round);
  return {
    title: 'Line width',
    x: WAVELENGTH,
    y: { label: 'FWHM', unit: 'nm' },
    series: [first, (first + end) >> 1, end - 1].map((row) => {
      const pixels = columns
        .map((column) => row * wavelengthMap.columns + column)
        .sort((a, b) => wavelengthMap.data[a] - wavelengthMap.data[b]);
      return {
        name: `Row ${row}`,
        x: pixels.map((pixel) => wavelengthMap.data[pixel]),
        y: pixels.map((pixel) => lineWidthMap.data[pixel]),
      };
    }),
  };
}

const rounded = (value: number | undefined, decimals: number): number | string =>
  value === undefined ? '' : Number(value.toFixed(decimals));

const linesTable = (lines: readonly FittedLine[]): ReportTable => ({
  title: 'Lines',
  digits: 7,
  columns: [
    'Column',
    'Wavelength (nm)',
    'Source',
    'Status',
    'Residual (nm)',
    'Held out (nm)',
    'Width (columns)',
  ],
  rows: lines.map((line) => [
    rounded(line.column, 2),
    rounded(line.nm, 3),
    line.source ?? '',
    line.saturated ? `${line.status}, saturated` : line.status,
    rounded(line.residualNm, 4),
    rounded(line.heldOutNm, 4),
    rounded(line.widthPx, 2),
  ]),
});

export function lampReport(fit: LampFrameFit): CalibrationReport {
  const { spectrum, counts, verdict, uncertaintyPx } = fit;
  const { lines, wavelengthsNm, heldOutRmsNm } = spectrum;
  const smile = smileChart(fit);
  const table = linesTable(lines);
  const [least, most] = extent(smile.series.flatMap(({ y }) => Array.from(y)));
  const ends = [wavelengthsNm[0], wavelengthsNm[counts.length - 1]];
  return {
    step: 'lamp',
    verdict,
    facts: {
      Range: `${ends.map((nm) => nm.toFixed(1)).join(' to ')} nm`,
      Dispersion: `${figure((ends[1] - ends[0]) / (counts.length - 1), 4)} nm a column`,
      'Held-out residual':
        heldOutRmsNm === undefined ? undefined : `${figure(heldOutRmsNm)} nm RMS`,
      'Uncertainty (3σ)': `${figure(uncertaintyPx)} pixels`,
      Smile: `${figure(most - least)} columns`,
      'Line width': `${figure(typicalLineWidthNm(fit), 3)} nm`,
    },
    charts: [
      spectrumChart(counts, lines, spectrum.coveredColumns),
      residualChart(spectrum),
      smile,
      widthChart(fit),
    ],
    tables: [table],
    table,
    peaks: lines.map(({ column, nm, status }) => ({ column, nm, status })),
  };
}

/** The peaks of a lamp that was not recognised, so that the user can name some. */
export function unidentifiedLampReport(counts: Float64Array, verdict: Verdict): CalibrationReport {
  const peaks = findPeaks(counts)
    .peaks.slice(0, 48)
    .map(({ position }): PlottedPeak => ({
      column: position,
      counts: counts[Math.round(position)],
      status: 'unidentified',
    }))
    .sort((a, b) => a.column - b.column);
  return { step: 'lamp', verdict, facts: {}, charts: [spectrumChart(counts, peaks)], peaks };
}

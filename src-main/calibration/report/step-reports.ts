import type { SensorMap } from '../../correction/calibration.js';
import type { Calibrator } from '../calibrator.js';
import type { Drift } from '../drift.js';
import type { DarkFit } from '../frames/dark.js';
import type { FlatFit } from '../frames/flat.js';
import { type Span, stripOf } from '../frames/frame.js';
import type { KeystoneFit } from '../frames/keystone.js';
import type { LampFrameFit } from '../frames/lamp.js';
import { evenlySpaced, extent, median } from '../../numerics/statistics.js';
import type { RadiometryFit } from '../radiometry/radiometry.js';
import { figure, percent } from '../verdict.js';
import { lampReport } from './lamp-report.js';
import type { CalibrationChart, CalibrationReport, Shading, StepName } from './types.js';

const WAVELENGTH = { label: 'Wavelength', unit: 'nm' };
const SIGNAL = { label: 'Signal', unit: 'counts' };

const amount = (value: number | undefined, unit: string): string | undefined =>
  value === undefined ? undefined : `${figure(value, 3)} ${unit}`;
const range = ([first, end]: Span): string => `${first} to ${end - 1}`;

function darkReport({ dark, levels, verdict, ...fit }: DarkFit): CalibrationReport {
  const byColumn: CalibrationChart = {
    title: 'Bias',
    x: { label: 'Column' },
    y: { label: 'Bias', unit: 'counts' },
    series: [
      { name: 'Mean of the rows', y: stripOf(dark.biasDn, 'rows', [0, dark.biasDn.rows]).values },
    ],
  };
  const byExposure: CalibrationChart = {
    title: 'Dark signal',
    x: { label: 'Exposure', unit: 'ms' },
    y: SIGNAL,
    series: [
      {
        name: 'Mean of the sensor',
        kind: 'line-points',
        x: levels.map(({ exposureMs }) => exposureMs),
        y: levels.map(({ meanDn }) => meanDn),
      },
    ],
  };
  return {
    step: 'dark',
    verdict,
    facts: {
      Bias: amount(fit.biasDn, 'counts'),
      'Dark rate': amount(fit.rateDnPerMs, 'counts/ms'),
      'Read noise': amount(fit.readNoiseDn, 'counts'),
      'Hot or unsteady': `${fit.badCount} pixels`,
    },
    charts: levels.length > 1 ? [byColumn, byExposure] : [byColumn],
  };
}

function flatReport({
  rows,
  window,
  profile,
  spectrum,
  verdict,
  vignetting,
  deadCount,
}: FlatFit): CalibrationReport {
  const shade = ([first, end]: Span, label: string): Shading[] => [
    { x: first, toX: end - 1, label },
  ];
  return {
    step: 'flat',
    verdict,
    facts: {
      'Lit rows': range(rows),
      'Suggested rows': range(window.rows),
      'Suggested columns': range(window.columns),
      Vignetting: percent(vignetting),
      Dead: `${deadCount} pixels`,
    },
    charts: [
      {
        title: 'Along the slit',
        x: { label: 'Row' },
        y: { ...SIGNAL, min: 0 },
        series: [{ name: 'Mean of the row', y: profile }],
        marks: shade(rows, 'lit rows'),
      },
      {
        title: 'Along the spectrum',
        x: { label: 'Column' },
        y: { ...SIGNAL, min: 0 },
        series: [{ name: 'Mean of the lit rows', y: spectrum }],
        marks: shade(window.columns, 'suggested window'),
      },
    ],
  };
}

function keystoneReport({
  keystoneMap: { columns, data },
  bend,
  spanPx,
  verdict,
}: KeystoneFit): CalibrationReport {
  const x = evenlySpaced(0, columns - 1, 50).map(Math.round);
  const rows = evenlySpaced(...extent(bend.ridges.map(({ points }) => points[0].position)), 5).map(
    Math.round,
  );
  return {
    step: 'keystone',
    verdict,
    facts: {
      Keystone: amount(spanPx, 'rows'),
      Residual: `${figure(bend.rmsPx)} rows RMS`,
      'Uncertainty (3σ)': `${figure(bend.uncertaintyPx)} rows`,
    },
    charts: [
      {
        title: 'Keystone',
        x: { label: 'Column' },
        y: { label: 'Shift', unit: 'rows' },
        series: rows.map((row) => ({
          name: `Row ${row}`,
          x,
          y: x.map((column) => data[row * columns + column]),
        })),
      },
    ],
  };
}

function responseChart(
  { columns, data }: SensorMap,
  { rows, spectrum }: LampFrameFit,
): CalibrationChart {
  const { wavelengthsNm } = spectrum;
  const sampled = evenlySpaced(0, columns - 1, 150)
    .map(Math.round)
    .sort((a, b) => wavelengthsNm[a] - wavelengthsNm[b]);
  const lit = evenlySpaced(rows[0], rows[1] - 1, 101).map(Math.round);
  return {
    title: 'Response',
    x: WAVELENGTH,
    y: { label: 'Counts/ms per µW/cm²/sr/nm' },
    series: [
      {
        name: 'Median along the slit',
        x: sampled.map((column) => wavelengthsNm[column]),
        y: sampled.map((column) =>
          median(lit.map((row) => data[row * columns + column]).filter(Number.isFinite)),
        ),
      },
    ],
  };
}

function radiometryReport(
  { responsivity, linearity, photonTransfer: transfer, certifiedLuminance, verdict }: RadiometryFit,
  lamp: LampFrameFit,
): CalibrationReport {
  const charts = [responseChart(responsivity, lamp)];
  if (linearity) {
    const series = [
      {
        name: 'Deviation',
        kind: 'line-points' as const,
        x: linearity.signalDn,
        y: linearity.deviation.map((share) => 100 * share),
      },
    ];
    charts.push({ title: 'Linearity', x: SIGNAL, y: { label: 'Deviation', unit: '%' }, series });
  }
  if (transfer) {
    const { signalDn: x, varianceDn2, electronsPerDn, readNoiseDn } = transfer;
    charts.push({
      title: 'Photon transfer',
      x: SIGNAL,
      y: { label: 'Variance', unit: 'counts²' },
      series: [
        { name: 'Fit', x, y: x.map((signal) => readNoiseDn ** 2 + signal / electronsPerDn) },
        { name: 'Measured', kind: 'points', x, y: varianceDn2 },
      ],
    });
  }
  return {
    step: 'radiometry',
    verdict,
    facts: {
      'Certified at': `${figure(certifiedLuminance, 5)} cd/m²`,
      Nonlinearity: linearity && percent(linearity.worst),
      Gain: amount(transfer?.electronsPerDn, 'electrons a count'),
    },
    charts,
  };
}

export function driftReport({
  wavelengthsNm,
  shiftNm,
  responseChange,
  verdict,
  ...drift
}: Drift): CalibrationReport {
  const order = [...wavelengthsNm.keys()]
    .filter((i) => wavelengthsNm[i] > 0)
    .sort((a, b) => wavelengthsNm[a] - wavelengthsNm[b]);
  const chart = (
    title: string,
    unit: string,
    values: number[],
    scale: number,
  ): CalibrationChart => ({
    title,
    x: WAVELENGTH,
    y: { label: 'Change', unit },
    series: [
      {
        name: 'Now less before',
        x: order.map((i) => wavelengthsNm[i]),
        y: order.map((i) => scale * values[i]),
      },
    ],
  });
  return {
    step: 'drift',
    verdict,
    facts: {
      'Largest shift': amount(drift.worstShiftNm, 'nm'),
      'Change of bias': amount(drift.biasChangeDn, 'counts'),
      'New bad pixels': drift.newBadPixels?.toString(),
    },
    charts: [
      chart('Wavelength drift', 'nm', shiftNm, 1),
      ...(responseChange ? [chart('Response drift', '%', responseChange, 100)] : []),
    ],
  };
}

const reportOf = <Fit>(
  fit: Fit | undefined,
  report: (fit: Fit) => CalibrationReport,
): CalibrationReport | undefined => fit && report(fit);

export type FrameStep = Exclude<StepName, 'drift'>;

/** In the order of the work. Each gives `undefined` when its step has no frames. */
export const STEP_REPORTS: Readonly<
  Record<FrameStep, (steps: Calibrator) => CalibrationReport | undefined>
> = {
  dark: (steps) => reportOf(steps.dark(), darkReport),
  flat: (steps) => reportOf(steps.flat(), flatReport),
  lamp: (steps) => reportOf(steps.lamp(), lampReport),
  keystone: (steps) => reportOf(steps.keystone(), keystoneReport),
  radiometry: (steps) =>
    reportOf(steps.radiometry(), (fit) => radiometryReport(fit, steps.lamp() as LampFrameFit)),
};

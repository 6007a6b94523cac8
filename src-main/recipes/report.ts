import type { SpectraSet } from '../formats/spectra/index.js';
import { type Chart, withUnit, xValues } from '../schema/chart.js';
import { type Fact, factList, type Report } from '../schema/report.js';

/** A chart as version 0.1 gave and stored it. */
export interface ReportPlot {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly logY?: boolean;
  readonly x: ArrayLike<number>;
  readonly series: readonly {
    readonly name: string;
    readonly y: ArrayLike<number>;
    readonly colour?: string;
    readonly points?: boolean;
  }[];
}

/** A step's Report as a run hands it out. */
export interface StepReport extends Report {
  readonly facts?: readonly Fact[];
  /** @deprecated The same as `charts`, on the x values of each one's first series. */
  readonly plots?: readonly ReportPlot[];
}

const plotOf = ({ title, x, y, series }: Chart): ReportPlot => ({
  title,
  xLabel: withUnit(x.label, x.unit),
  yLabel: withUnit(y.label, y.unit),
  logY: y.log,
  x: series.length === 0 ? [] : (series[0].x ?? xValues(series[0])),
  series: series.map(({ name, y, colour, kind }) => ({
    name,
    y,
    colour,
    ...(kind === 'points' && { points: true }),
  })),
});

const chartOf = ({ title, xLabel, yLabel, logY, x, series }: ReportPlot): Chart => ({
  title,
  x: { label: xLabel },
  y: { label: yLabel, log: logY },
  series: series.map(({ points, ...each }) => ({ ...each, x, kind: points ? 'points' : 'line' })),
});

/** Takes a step's own report, or a stored one, which may have `plots` and no `charts`. */
export function asStepReport(report: Report & Pick<StepReport, 'plots'>): StepReport {
  const { facts, plots, charts = plots?.map(chartOf), ...rest } = report;
  return {
    ...rest,
    ...(facts && { facts: factList(report) }),
    ...(charts && { charts, plots: plots ?? charts.map(plotOf) }),
  };
}

export const percent = (share: number): string => `${(100 * share).toFixed(2)} %`;

export const spectraChart = (
  title: string,
  yLabel: string,
  { names, values, wavelengthsNm: x }: SpectraSet,
  colours: readonly (string | undefined)[] = [],
): Chart => ({
  title,
  x: x ? { label: 'Wavelength', unit: 'nm' } : { label: 'Band' },
  y: { label: yLabel },
  series: values.map((y, index) => ({ name: names[index], x, y, colour: colours[index] })),
});

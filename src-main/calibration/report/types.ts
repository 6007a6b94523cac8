import type { Chart, Mark, Series } from '../../schema/chart.js';
import type { FactsByLabel, Report, ReportTable, Verdict } from '../../schema/report.js';

export const STEP_TITLES = {
  dark: 'Dark',
  flat: 'Flat field',
  lamp: 'Lamp',
  keystone: 'Keystone',
  radiometry: 'Radiometry',
  drift: 'Drift',
} as const;

export type StepName = keyof typeof STEP_TITLES;

export interface CalibrationSeries extends Series {
  readonly x?: ArrayLike<number>;
}

export interface Shading extends Mark {
  readonly x: number;
  readonly toX: number;
}

/** No wider than version 0.1 promised to programs: each mark is a range, and no `x` is null. */
export interface CalibrationChart extends Chart {
  readonly series: readonly CalibrationSeries[];
  readonly marks?: readonly Shading[];
}

export interface CalibrationReport extends Report {
  readonly step: StepName;
  readonly verdict: Verdict;
  readonly facts: FactsByLabel;
  readonly charts: readonly CalibrationChart[];
  /** @deprecated The first of `tables`. */
  readonly table?: ReportTable;
  /** The lamp's peaks, for correcting what they were taken for. */
  readonly peaks?: readonly {
    readonly column: number;
    readonly nm?: number;
    readonly status: string;
  }[];
}

// A chart as plain data, which the window draws with ECharts and a report's page as SVG.

export interface Series {
  readonly name: string;
  /** By default 0, 1, 2… */
  readonly x?: ArrayLike<number> | null;
  /** NaN leaves a gap. */
  readonly y: ArrayLike<number>;
  readonly kind?: 'line' | 'area' | 'step' | 'points' | 'line-points' | 'bars';
  /** As `#rrggbb`. */
  readonly colour?: string;
  readonly dashed?: boolean;
  readonly pointSize?: number;
  /** A text above each point, for `points`. */
  readonly labels?: readonly string[];
  /** A shaded range about the line. */
  readonly band?: { readonly low: ArrayLike<number>; readonly high: ArrayLike<number> };
  readonly onRightAxis?: boolean;
}

export interface Axis {
  readonly label: string;
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
  readonly log?: boolean;
  readonly reversed?: boolean;
}

/** A rule across the chart at `x` or `y`; with `toX`, a shaded range. */
export interface Mark {
  readonly x?: number;
  readonly toX?: number;
  readonly y?: number;
  readonly label?: string;
  readonly colour?: string;
}

export interface Chart {
  readonly title: string;
  readonly series: readonly Series[];
  readonly x: Axis;
  readonly y: Axis;
  readonly rightY?: Axis;
  readonly marks?: readonly Mark[];
  readonly noLegend?: boolean;
}

export const xValues = ({ x, y }: Series): number[] =>
  Array.from(y, (_value, index) => x?.[index] ?? index);

export const withUnit = (label: string, unit?: string): string =>
  unit ? `${label} (${unit})` : label;

/** A class may be white or black, which is lost on paper of that colour. */
export function visibleOn(paper: 'light' | 'dark', colour: string): string {
  const levels = /^#(..)(..)(..)$/
    .exec(colour)
    ?.slice(1)
    .map((pair) => parseInt(pair, 16));
  if (!levels) return colour;
  if (paper === 'light') return Math.min(...levels) > 220 ? '#c3c8d0' : colour;
  return Math.max(...levels) < 60 ? '#4f555f' : colour;
}

import type { SpectraSet } from '../formats/spectra/spectra-set.js';
import type { Chart } from './chart.js';

/** `good` meets the step's accuracy; `fair` is usable within what the notes say; `poor` is not. */
export type Grade = 'good' | 'fair' | 'poor';

export interface Verdict {
  readonly grade: Grade;
  readonly summary: string;
  /** What lowered the grade, each with its remedy. */
  readonly notes: readonly string[];
}

export interface Fact {
  readonly label: string;
  readonly value: string;
}

/** One that is `undefined` is left out. */
export type FactsByLabel = Readonly<Record<string, string | undefined>>;

export interface ReportTable {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
  /** Significant figures to show, where the usual five are too few. */
  readonly digits?: number;
}

/** What some work found, as data that the window, the command line and a page of HTML all show. */
export interface Report {
  readonly title?: string;
  readonly verdict?: Verdict;
  readonly warnings?: readonly string[];
  readonly facts?: FactsByLabel | readonly Fact[];
  readonly charts?: readonly Chart[];
  readonly tables?: readonly ReportTable[];
  /** Spectra worth saving as a library. */
  readonly spectra?: SpectraSet;
  /** The keys that --json prints. */
  readonly values?: Readonly<Record<string, unknown>>;
}

export const factList = ({ facts = [] }: Report): readonly Fact[] =>
  Array.isArray(facts)
    ? facts
    : Object.entries(facts).flatMap(([label, value]) =>
        value === undefined ? [] : [{ label, value }],
      );

export const cellText = (cell: string | number, digits = 5): string =>
  typeof cell === 'string' || Number.isInteger(cell)
    ? String(cell)
    : String(Number(cell.toPrecision(digits)));

// What a form, a flag or the manual needs to know of a setting. Plain data, so it crosses the API.

/** `field` is a member of the same group, or else of the nearest group around it that has one. */
export interface Condition {
  readonly field: string;
  /** Values as text. `''` stands for a setting that is left out. */
  readonly is: readonly string[];
}

export interface Details {
  /** Unique within its form: it is the control's accessible name. */
  readonly label: string;
  /** Shown under the control, and in the manual. */
  readonly hint?: string;
  /** Said in the manual and in --help, but not in the form. */
  readonly note?: string;
  /** What leaving it out means, in a few words. */
  readonly placeholder?: string;
  /** The field matters only while this holds. */
  readonly when?: Condition;
  /** The field matters only while this does not hold. */
  readonly unless?: Condition;
  /** Its flag, where it has one of its own, such as `--read-noise <E>`. */
  readonly flag?: string;
}

export interface Limits {
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
  /** Above zero, in place of `min`. */
  readonly positive?: boolean;
  readonly integer?: boolean;
}

export interface NumberDetails extends Details, Limits {
  /** Of the arrow keys and the slider. */
  readonly step?: number;
  /** A slider from `min` to `max`, or over a narrower range. */
  readonly slider?: boolean | readonly [number, number];
  /** The slider moves in ratios. */
  readonly log?: boolean;
}

export interface TextDetails extends Details {
  readonly suggestions?: readonly string[];
  /** More than one for a paragraph. */
  readonly lines?: number;
}

export interface ChoiceDetails<Value extends string = string> extends Details {
  /** Each value with its label. */
  readonly choices: Readonly<Record<Value, string>>;
}

export interface FileDetails extends Details {
  /** Those that the file dialog offers, without their dots. */
  readonly extensions?: readonly string[];
}

export type FieldDescription = { readonly initial?: unknown; readonly required?: boolean } & (
  | (NumberDetails & { readonly kind: 'number' })
  | (NumberDetails & { readonly kind: 'numbers'; readonly parts?: readonly string[] })
  | (TextDetails & { readonly kind: 'text' })
  | (ChoiceDetails & { readonly kind: 'choice' })
  | (FileDetails & { readonly kind: 'switch' | 'file' | 'data' | 'labels' | 'spectra' })
);

/** Choices whose values are their own labels. */
export const plainChoices = <const Value extends string>(
  values: readonly Value[],
): Record<Value, string> =>
  Object.fromEntries(values.map((value) => [value, value])) as Record<Value, Value>;

export function describeLimits({ min, max, positive, unit }: Limits): string | undefined {
  const suffix = unit ? ` ${unit}` : '';
  if (positive) return `above 0${max === undefined ? '' : ` and at most ${max}`}${suffix}`;
  if (min !== undefined && max !== undefined) return `from ${min} to ${max}${suffix}`;
  if (min !== undefined) return `at least ${min}${suffix}`;
  return max === undefined ? undefined : `at most ${max}${suffix}`;
}

/** Whether a field matters, given the values of the settings that its conditions name. */
export function applies(
  { when, unless }: Pick<Details, 'when' | 'unless'>,
  valueOf: (field: string) => unknown,
): boolean {
  const holds = ({ field, is }: Condition): boolean => is.includes(String(valueOf(field) ?? ''));
  return (!when || holds(when)) && !(unless && holds(unless));
}

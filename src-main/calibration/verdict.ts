import type { Grade, Verdict } from '../schema/report.js';

export type { Grade, Verdict };

/** A shortcoming, or `false` where the check passed. */
export type Finding = readonly [grade: Grade, note: string] | false;

export function verdictOf(summary: string, findings: readonly Finding[]): Verdict {
  const found = findings.filter((finding) => finding !== false);
  const grade = (['poor', 'fair'] as const).find((bad) => found.some(([given]) => given === bad));
  return { grade: grade ?? 'good', summary, notes: found.map(([, note]) => note) };
}

/** For messages: a number to `digits` significant figures, without an exponent where it can. */
export const figure = (value: number, digits = 2): string =>
  String(Number(value.toPrecision(digits)));

export const percent = (fraction: number): string => `${figure(100 * fraction)} %`;

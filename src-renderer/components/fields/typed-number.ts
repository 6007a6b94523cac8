import { describeLimits, type Limits } from '../../../src-main/schema/field-description.js';

/** What a person has typed so far: a value, or why it is not one yet. A comma is a decimal mark. */
export function readTypedNumber(
  text: string,
  limits: Limits & { readonly optional?: boolean },
): { value?: number; problem?: string } {
  const tidy = text.replace(/\s/g, '').replace('−', '-').replace(',', '.');
  if (tidy === '') return limits.optional ? {} : { problem: 'Enter a number' };
  const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(tidy) ? Number(tidy) : NaN;
  if (!Number.isFinite(value)) return { problem: 'Enter a number' };
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text.trim())) {
    return { problem: `Write ${tidy} or ${tidy.replace('.', '')}: the comma could mean either` };
  }
  if (limits.integer && !Number.isInteger(value)) return { problem: 'Enter a whole number' };
  const isLow = limits.positive ? value <= 0 : value < (limits.min ?? -Infinity);
  if (isLow || value > (limits.max ?? Infinity)) {
    return { problem: `Must be ${describeLimits(limits)}` };
  }
  return { value };
}

/** "5, 10 20" as numbers, with NaN for what is none. */
export function readTypedList(text: string): number[] {
  // A comma that has no space after it, in a list that has other separators, marks decimals.
  const items = /[;\s]/.test(text.trim()) ? text.trim().split(/[,;]?\s+|;/) : text.split(',');
  return items.map((item) => Number(item.replace('−', '-').replace(',', '.') || NaN));
}

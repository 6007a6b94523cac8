// Lists of numbers and ranges, as people type them into a field.
import { SpectrabenchError } from '../../platform/errors.js';
import { readRanges } from '../../schema/ranges.js';

const MAX_LISTED = 20_000;

export function refuseField(field: string, message: string): never {
  throw new SpectrabenchError('input', message, { field });
}

const itemsOf = (text: string): string[] => text.split(/[,;\s]+/).filter(Boolean);

/** "1340-1450, 1800 to 1950, 2500": both ends of a range belong to it. */
export function parseRanges(text: string, field: string): [number, number][] {
  const { ranges, misread } = readRanges(text);
  if (misread) refuseField(field, `"${misread}" is not a number, or a range such as 1340-1450`);
  return ranges.map((ends) => [Math.min(...ends), Math.max(...ends)]);
}

/** "450, 550, 650", where "400:1000:10" stands for 400, 410, ... 1000, and "nan" for none. */
export function parseNumbers(text: string, field: string): number[] {
  return itemsOf(text).flatMap((item) => {
    if (item.toLowerCase() === 'nan') return [NaN];
    const parts = item.split(':').map((part) => (part === '' ? NaN : Number(part)));
    if (!parts.every(Number.isFinite) || (parts.length !== 1 && parts.length !== 3)) {
      refuseField(field, `"${item}" is not a number, or first:last:step`);
    }
    const [first, last = first, step = 1] = parts;
    const count = Math.floor((last - first) / step + 1e-9) + 1;
    if (!(count >= 1 && count <= MAX_LISTED)) {
      refuseField(field, `"${item}" must make 1 to ${MAX_LISTED} numbers`);
    }
    return Array.from({ length: count }, (_, index) => first + index * step);
  });
}

/** "10:50", ":50" or "10:": from the first index up to, but without, the second. */
export function parseSpan(text: string | undefined, size: number, field: string): [number, number] {
  const match = /^\s*(\d*)\s*:\s*(\d*)\s*$/.exec(text ?? ':');
  if (!match) refuseField(field, `"${text}" is not a span of ${field} such as 10:50`);
  const [start, stop] = [Number(match[1] || 0), Math.min(size, Number(match[2] || size))];
  if (start >= stop) refuseField(field, `"${text}" selects none of the ${size} ${field}`);
  return [start, stop];
}

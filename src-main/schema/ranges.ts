// Ranges as people type them, in a field or a flag.

const NUMBER = String.raw`((?:\d+(?:\.\d*)?|\.\d+)(?:e\+?\d+)?)`;
const RANGE = new RegExp(`^${NUMBER}(?:-${NUMBER})?$`, 'i');

/**
 * "1340-1450, 1800 to 1950 nm; 2500", with the ends in the order given. A colon also joins two ends,
 * and a lone number is both. `misread` is the first part that is none of these.
 */
export function readRanges(text: string): { ranges: [number, number][]; misread?: string } {
  const joined = text.replace(/nm/gi, ' ').replace(/\s*(?:\bto\b|[-–:])\s*/g, '-');
  const ranges: [number, number][] = [];
  for (const part of joined.split(/[,;\s]+/).filter(Boolean)) {
    const [, first, last = first] = RANGE.exec(part) ?? [];
    if (first === undefined) return { ranges: [], misread: part };
    ranges.push([Number(first), Number(last)]);
  }
  return { ranges };
}

/** Ranges of pixels. No text is no range, which selects everything. */
export function readIndexRanges(text: string): [number, number][] | undefined {
  const { ranges, misread } = readRanges(text);
  return misread === undefined && ranges.flat().every(Number.isInteger) ? ranges : undefined;
}

/** One range whose ends differ, such as 400:900. */
export function readInterval(text: string): [number, number] | undefined {
  const { ranges } = readRanges(text);
  return ranges.length === 1 && ranges[0][0] !== ranges[0][1] ? ranges[0] : undefined;
}

export const formatRanges = (ranges: readonly (readonly [number, number])[]): string =>
  ranges.map((range) => range.join('-')).join(', ');

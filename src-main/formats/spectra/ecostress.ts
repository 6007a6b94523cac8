// The ECOSTRESS and ASTER libraries: "Key: value" lines, then two columns.
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { foldName, looksNumeric, parseTextTable } from '../text/index.js';
import { axisInNm } from './axis.js';
import type { SpectraSet } from './spectra-set.js';

export const isEcostress = (text: string): boolean => /^[ \t]*X\sUnits\s?:/im.test(text);

export function parseEcostress(text: string, name: string, task: TaskOptions): SpectraSet {
  const lines = text.split('\n');
  const lastKey = lines.findLastIndex((line) => /^\s*[a-z][^:]{0,40}:/i.test(line));
  const start = lines.findIndex(
    (line, at) =>
      at > lastKey &&
      line
        .trim()
        .split(/[\s;]+|,\s/)
        .every(looksNumeric),
  );
  const fields = new Map<string, string>();
  for (const line of lines.slice(0, lastKey + 1)) {
    const [key, ...value] = line.split(':');
    if (!fields.has(foldName(key))) fields.set(foldName(key), value.join(':').trim());
  }
  // The heading becomes empty lines, so that errors keep the file's line numbers.
  const data = lines.map((line, at) => (at < Math.max(start, lastKey + 1) ? '' : line)).join('\n');
  const table = parseTextTable(data, name, { ...task, header: false });
  const declared = Number(fields.get('numberofxvalues'));
  if (table.rows.length < declared) {
    const counts = `${table.rows.length} of the ${declared} values that its heading states`;
    throw new SpectrabenchError('format', `${name} is cut short: it has ${counts}`);
  }
  const quantity = fields.get('yunits') ?? '';
  const isPercent = /percent|%/i.test(quantity);
  return {
    names: [fields.get('name')?.replace(/\s+/g, ' ') || 'Spectrum'],
    values: [table.numbers(1, { allowMissing: true })],
    wavelengthsNm: axisInNm(table.numbers(0), fields.get('xunits') ?? '', name, task),
    units: (isPercent ? quantity.replace(/\s*\(.*/, '').toLowerCase() : quantity) || undefined,
    scale: isPercent ? 100 : undefined,
  };
}

// What a header says: which columns are bands, and the unit of each other column.
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { titleOf } from '../../table/columns.js';
import type { Table } from '../../table/index.js';
import { valuesInNm } from '../spectra/axis.js';
import { looksNumeric, parseNumber, provenDecimalMark, quoted } from '../text/index.js';
import { wavelengthUnit } from '../units/index.js';
import { countsFrom } from '../wavelengths.js';

/** `900`, `900,5`, R's `X900`, `wl_900`, `band 3`, `900nm`, `900 (nm)`, `4000 cm-1`. */
const BAND =
  /^(?<prefix>|x|wl|wave(?:length)?|λ|nm|band)[ _]?(?<number>\d+(?:[.,'’]\d+| \d{3})*(?:e[+-]?\d+)?)[ _]?[([]?(?<unit>(?:\p{L}{2,}|Å)(?:\^?-1|⁻¹)?|)[)\]]?$/iu;
/** `x1` and `x2` are more likely two values than a spectrum. */
const MIN_COUNTED_BANDS = 5;

export interface BandColumns {
  readonly columns: readonly number[];
  readonly wavelengthsNm?: readonly number[];
}

/** Where nothing proves the decimal mark, 1,000 is a thousand beside 950, and 1 beside 2,500. */
function numbersOf(texts: readonly string[]): number[] {
  const marked = texts.some((text) => text.includes(',')) ? ',' : '.';
  const other = marked === ',' ? '.' : ',';
  const hasThousands =
    texts.some((text) => /^\d{3}$/.test(text)) && !texts.some((text) => /^\d{3}[.,]/.test(text));
  const decimal = provenDecimalMark(texts) ?? (hasThousands ? other : marked);
  return texts.map((text) => parseNumber(text, decimal) ?? NaN);
}

export function findBands(
  titles: readonly string[],
  name: string,
  task: TaskOptions,
): BandColumns | undefined {
  const styles = new Map<string, { column: number; number: string }[]>();
  titles.forEach((title, column) => {
    const { prefix, number, unit } = BAND.exec(title.normalize('NFKC'))?.groups ?? {};
    if (number === undefined || !looksNumeric(number) || (unit && !wavelengthUnit(unit))) return;
    const style = `${prefix}|${unit}`;
    if (!styles.has(style)) styles.set(style, []);
    styles.get(style)!.push({ column, number });
  });
  const [style, found] = [...styles].sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  if (!found) return undefined;
  const [prefix, unit] = style.split('|');
  const columns = found.map(({ column }) => column);
  const values = numbersOf(found.map(({ number }) => number));
  if (new Set(values).size < values.length) {
    const again = columns[values.findIndex((value, at) => values.indexOf(value) < at)];
    throw new SpectrabenchError('format', `${name} has the band ${quoted(titles[again])} twice`);
  }
  if (!unit && prefix.toLowerCase() === 'band') return { columns };
  if (!unit && (countsFrom(0, values) || countsFrom(1, values)))
    return values.length < MIN_COUNTED_BANDS ? undefined : { columns };
  if (!unit && values.length < 2) return undefined;
  return { columns, wavelengthsNm: valuesInNm(values, unit || undefined, name, task) };
}

/** `fat (%)` and `fat [%]` are "fat" in "%". A unit may hold brackets of its own. */
export function splitUnit(title: string): { name: string; unit?: string } {
  const close = title.at(-1) ?? '';
  const open = { ')': '(', ']': '[' }[close];
  for (let at = title.length - 1, depth = 0; open && at > 0; at--) {
    if (title[at] === close) depth++;
    if (title[at] !== open || --depth > 0) continue;
    const [name, unit] = [title.slice(0, at).trim(), title.slice(at + 1, -1).trim()];
    return unit ? { name, unit } : { name: title };
  }
  return { name: title };
}

/** The header of a table as it is written: a band's title is its wavelength in nm. */
export function titlesOf({ columns, spectra }: Table): (string | number)[] {
  const nm = spectra?.wavelengthsNm;
  // Alone, or so small that they might be micrometres, bare numbers would be misread.
  const needsUnit = nm && (nm.length === 1 || nm.every((value) => value < 100));
  const bands = Array.from({ length: spectra?.bands ?? 0 }, (_, band) =>
    nm ? (needsUnit ? `${nm[band]} nm` : nm[band]) : `band ${band}`,
  );
  return [...columns.map(titleOf), ...bands];
}

// A class map's legend as the flags of the CF conventions (3.5).
import type { CubeHeader } from '../../cube/header.js';
import { ARRAY_TYPES, integerRange, type TypedArray } from '../../numerics/dtype.js';
import { type Legend, legendOf, MAX_CLASSES, namedLegend } from '../legend.js';
import type { Attributes } from './catalogue.js';

export const FLAG_ATTRIBUTE = /^flag_(values|meanings|colors)$/;

/** A meaning is one word of these characters. The notes keep the name as it was. */
const meaningOf = (name: string, label: number): string =>
  name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w.+@-]+/g, '_')
    .replace(/^_|_$/g, '') || `class_${label}`;

export function flagsOf(header: CubeHeader): Record<string, string | TypedArray> {
  const { dtype } = header;
  // A larger list would not fit in an attribute.
  const most = Math.min(4096, dtype[0] === 'f' ? Infinity : integerRange(dtype)[1] + 1);
  const legend = legendOf(header);
  if (!legend || legend.length > most) return {};
  const labels = legend.map((_, label) => (dtype.endsWith('int64') ? BigInt(label) : label));
  const hasColours = legend.every(({ colour }) => colour);
  return {
    flag_values: new ARRAY_TYPES[dtype](labels as never),
    flag_meanings: legend.map(({ name }, label) => meaningOf(name, label)).join(' '),
    ...(hasColours && { flag_colors: legend.map(({ colour }) => colour).join(' ') }),
  };
}

/** Flags that are bit masks, or are not small whole numbers, make no classes. */
export function classesOfFlags(attributes: Attributes): Legend | undefined {
  const wordsOf = (key: string): string[] =>
    [attributes[key] ?? []].flat().join(' ').match(/\S+/g) ?? [];
  const labels = wordsOf('flag_values').map(Number);
  const [names, colours] = [wordsOf('flag_meanings'), wordsOf('flag_colors')];
  const isLabel = (label: number): boolean =>
    Number.isInteger(label) && label >= 0 && label < MAX_CLASSES;
  if ('flag_masks' in attributes || labels.length !== names.length || !labels.every(isLabel))
    return undefined;
  const byLabel = (words: readonly string[]): string[] =>
    labels.reduce<string[]>((list, label, at) => Object.assign(list, { [label]: words[at] }), []);
  const areColours =
    colours.length === labels.length && colours.every((colour) => /^#[\da-f]{6}$/i.test(colour));
  return namedLegend(
    byLabel(names.map((name) => name.replaceAll('_', ' '))),
    areColours ? byLabel(colours) : [],
  );
}

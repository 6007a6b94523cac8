// The grammar that all units share: a product of factors, each with a prefix and a power.
// A slash divides by all that follows it, as people mean by "W/m2 sr nm".

export type Dimension = 'number' | 'length' | 'power' | 'energy' | 'time' | 'frequency' | 'angle';

export interface Factor {
  readonly dimension: Dimension;
  /** In m, W, J, s, Hz or sr. */
  readonly size: number;
  readonly power: number;
  /** Its power has a minus, and it follows a slash as well. */
  readonly isInvertedTwice?: boolean;
}

/** Far above any real unit. It also bounds the nesting of brackets. */
export const MAX_UNIT_LENGTH = 200;

const PREFIXES: Readonly<Record<string, number>> = {
  ...{ pico: 1e-12, nano: 1e-9, micro: 1e-6, mikro: 1e-6, milli: 1e-3, centi: 1e-2 },
  ...{ kilo: 1e3, mega: 1e6, giga: 1e9, tera: 1e12 },
};
// Headers come in any letter case, so a letter's meaning follows from its unit.
const SMALL = { p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3 };
const LARGE = { k: 1e3, m: 1e6, g: 1e9, t: 1e12, p: 1e15 };
const ARCSECOND = Math.PI / 648_000;

type Meaning = readonly (readonly [Dimension, size: number, power?: number])[];

const NAMES: readonly (readonly [RegExp, Meaning, letters?: Record<string, number>])[] = [
  [/^(m|met(er|re)s?)$/, [['length', 1]], { ...SMALL, c: 1e-2 }],
  [/^(mi[ck]rons?|мкм|微米)$/, [['length', 1e-6]]],
  [/^(millimicrons?|нм|纳米)$/, [['length', 1e-9]]],
  [/^(a|aa|å|[aå]ngstr(o|ö|oe|ø)ms?)$/, [['length', 1e-10]]],
  [/^(wavenumbers?|kaysers?)$/, [['length', 1e-2, -1]]],
  [/^(w|watts?)$/, [['power', 1]], { ...SMALL, k: 1e3 }],
  [/^(j|joules?)$/, [['energy', 1]], SMALL],
  [/^ergs?$/, [['energy', 1e-7]]],
  [/^(s|secs?|seconds?)$/, [['time', 1]]],
  [/^(hz|hertz)$/, [['frequency', 1]], LARGE],
  [/^(sr|str|ster|sterad|steradians?)$/, [['angle', 1]]],
  [/^arcsec(ond)?s?$/, [['angle', ARCSECOND ** 2, 0.5]]],
  // prettier-ignore
  [/^flicks?$/, [['power', 1], ['length', 1e-2, -2], ['angle', 1, -1], ['length', 1e-6, -1]], SMALL],
];

function factorsOfWord(word: string): Factor[] | undefined {
  const name = word.toLowerCase();
  for (const [pattern, meaning, letters] of NAMES) {
    const prefixes = Object.entries({ '': 1, ...(letters && { ...letters, ...PREFIXES }) });
    const [, scale] =
      prefixes.find(
        ([start]) => name.startsWith(start) && pattern.test(name.slice(start.length)),
      ) ?? [];
    if (scale === undefined) continue;
    return meaning.map(([dimension, size, power = 1], at) => ({
      dimension,
      size: at === 0 ? size * scale : size,
      power,
    }));
  }
  return undefined;
}

/** One spelling for superscripts, minus signs, the micro sign, TeX, HTML and powers in words. */
export const plainUnit = (text: string): string =>
  text
    .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, '^$&')
    .normalize('NFKC')
    .replace(/[−–‐]/g, '-')
    .replace(/[∕⁄]/g, '/')
    .replace(/<sup>([^<]*)<\/sup>/gi, '^$1')
    .replace(/\\(mathrm|text|rm)|\$/g, '')
    .replace(/\\(cdot|times|[,; ])/g, ' ')
    .replace(/\\AA/g, 'Å')
    .replace(/\\mu|Â?[μΜ]/g, 'u')
    .replace(/\s+/g, ' ')
    .replace(/ ?(\*\*|\^) ?/g, '^')
    .replace(/\^[({] ?([+-]?\d+) ?[)}]|(?<=\p{L})\((-\d)\)/gu, '^$1$2')
    .replace(/(?<!\p{L})(u|nano|mi[ck]ro|milli|centi|kilo)[ _-](?=[wm])/giu, '$1')
    .replace(/(?<!\p{L})([mn])[ _](?=w(?!\p{L}))/giu, '$1')
    .replace(/(?<!\p{L})(wave)[ _-](?=number)/giu, '$1')
    .replace(/(?<!\p{L})(?:square|sq\.?)[ _](\p{L}+)/giu, '$1^2')
    .replace(/(?<!\p{L})(?:inverse|reciprocal)[ _](\p{L}+)/giu, '$1^-1')
    .replace(/[ _]squared/gi, '^2')
    .replace(/(?<!\p{L})per(?!\p{L})/giu, '/')
    // R makes "cm.1" of a column's "cm-1", and other programs "cm_1" or "cm1".
    .replace(/(?<=cm)[._]?1(?![\d.])/gi, '^-1')
    .trim();

const POWER = String.raw`(?:\^| ?(?=-))?([+-]?\d+)`;
const TOKEN = new RegExp(
  String.raw`(?:(\p{L}+|[)\]}])(?:${POWER})?)|(10)(?:\^|(?=[+-]))([+-]?\d+)|(\d+(?:\.\d+)?(?:e[+-]?\d+)?)|(.)`,
  'giu',
);
const SEPARATOR = /^[ .*·⋅∙•×x_"'-]$/i;

/** The factors of a unit, or else the part of it that is not understood. */
export function parseFactors(unit: string): Factor[] | string {
  if (unit.length > MAX_UNIT_LENGTH) return unit;
  // "Wm-2" and "srnm" are two symbols each.
  const text = plainUnit(unit).replace(
    /(?<=w)(?=[cmnu]?m(?!\p{L})|sr)|(?<=sr)(?=[nu]m)|(?<=m)(?=sr)|(?<=x)(?=10)/giu,
    ' ',
  );
  const groups = [{ factors: [] as Factor[], divides: false }];
  for (const [token, word, exponent, ten, tens, number, sign] of text.matchAll(TOKEN)) {
    let found: Factor[] | undefined;
    if (sign === '/') groups.at(-1)!.divides = true;
    else if (sign && '([{'.includes(sign)) groups.push({ factors: [], divides: false });
    else if (ten || number) {
      const size = Number(number ?? `1e${tens}`);
      if (!(size > 0 && size < Infinity)) return token;
      found = size === 1 ? [] : [{ dimension: 'number', size, power: 1 }];
    } else if (!SEPARATOR.test(token)) {
      const closes = word && ')]}'.includes(word);
      if (closes && groups.length > 1) found = groups.pop()!.factors;
      else if (word) found = factorsOfWord(word);
      if (!found) return word ?? token;
    }
    const { factors, divides } = groups.at(-1)!;
    const raised = Number(exponent ?? 1);
    for (const factor of found ?? []) {
      const power = factor.power * raised;
      factors.push({
        ...factor,
        power: divides ? -power : power,
        isInvertedTwice: factor.isInvertedTwice || (divides && power < 0),
      });
    }
  }
  return groups.length > 1 ? '(' : groups[0].factors;
}

/** The product's size in SI units, without the binary residue of its powers of ten. */
export const sizeOf = (factors: readonly Factor[], times = 1): number =>
  Number(
    factors.reduce((size, factor) => size * factor.size ** factor.power, times).toPrecision(14),
  );

/** What stands inside each outermost pair of brackets. */
export function bracketed(text: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: bracket, index } of text.matchAll(/[()[\]{}]/g)) {
    if ('([{'.includes(bracket)) start = depth++ === 0 ? index + 1 : start;
    else if (depth > 0 && --depth === 0) parts.push(text.slice(start, index).trim());
  }
  return parts;
}

/** "Radiance x 100" may mean that the values were multiplied, or that they are yet to be. */
export const hasLooseScale = (text: string): boolean =>
  /([*×]|(?<![\p{L}\d])x|scal(e|ing)\D{0,12}|times) ?\d|\/ ?10+(?![\d/])|(?<![\d.])10\^|\de[+-]?\d/iu.test(
    text,
  );

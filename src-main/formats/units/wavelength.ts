// Units of a spectral axis: a length, a wavenumber or a frequency.
import { SpectrabenchError } from '../../platform/errors.js';
import { quoted } from '../text/decode.js';
import { bracketed, hasLooseScale, parseFactors, plainUnit, sizeOf } from './factors.js';

export interface WavelengthUnit {
  readonly factor: number;
  /** Nanometres are factor / value, not factor x value. */
  readonly inverse: boolean;
}

export const LIGHT_M_PER_S = 299_792_458;
const NM_PER_M = 1e9;

/** A unit alone, such as `Nanometers`, `µm`, `1/cm` or `1e-10 m`; `undefined` for anything else. */
export function wavelengthUnit(text: string): WavelengthUnit | undefined {
  const [, named] = /^\W*wave[ _]?numbers?[ _]*(.*\p{L}.*)/iu.exec(text) ?? [];
  const factors = parseFactors(named ?? text);
  if (typeof factors === 'string') return undefined;
  const unit = factors.at(-1);
  if (!unit || factors.slice(0, -1).some(({ dimension }) => dimension !== 'number'))
    return undefined;
  const kind = `${unit.dimension} ${unit.power}`;
  if (kind === 'length -1')
    return { factor: sizeOf([], NM_PER_M / sizeOf(factors)), inverse: true };
  if (named) return undefined;
  if (kind === 'length 1') return { factor: sizeOf(factors, NM_PER_M), inverse: false };
  if (kind !== 'frequency 1') return undefined;
  return { factor: sizeOf([], (LIGHT_M_PER_S * NM_PER_M) / sizeOf(factors)), inverse: true };
}

/** Rounded, so that 0.351 µm is 351 nm and not 350.99999999999994. */
export function inNm(value: number, { factor, inverse }: WavelengthUnit): number {
  if (inverse) return factor / value;
  return factor === 1 ? value : Number((value * factor).toPrecision(15));
}

/** The width of the band at `centreNm`. */
export const widthInNm = (width: number, unit: WavelengthUnit, centreNm: number): number =>
  unit.inverse ? (width * centreNm ** 2) / unit.factor : inNm(width, unit);

/** The likeliest unit of values that state none. */
export function guessWavelengthUnit(values: readonly number[]): string {
  if (values.every((value) => value < 1e-4)) return 'metres';
  return values.every((value) => value < 100) ? 'micrometres' : 'nanometres';
}

const WORD = /(\d ?)??((?:10\^-?\d+ ?|1e-?\d+ ?)?(?:1 ?\/ ?)?(\p{L}+)(?:\^?-\d(?!\d)|\^\d)?)/giu;
/** Among other words, these are more often an article, a label or an hour than a unit. */
const ALSO_WORDS = /^(a|m|pm)$/i;
const WAVENUMBER = /wave ?_?number/i;

const splitWords = (text: string): string =>
  plainUnit(text)
    .replace(/(?<=length)\(s\)/i, 's')
    .replace(/(?<=[a-z]{2})(?=(Nm|Um)$)/, ' ');

/**
 * The units that stand among the words of a text. One that follows a number, as in "25 µm slit",
 * counts only if there is no other.
 */
export function wavelengthUnitsAmong(text: string): string[] {
  const words = splitWords(text);
  const found = [...words.matchAll(WORD)].filter(({ 0: all, 2: unit, 3: name, index }) => {
    if (WAVENUMBER.test(name) || !wavelengthUnit(unit)) return false;
    const isLast = index + all.length === words.length;
    return !ALSO_WORDS.test(name) || (isLast && (!/^a$/i.test(name) || /\/ ?.$/.test(words)));
  });
  const free = found.filter(([, number]) => !number);
  const units = (free.length > 0 ? free : found).map((match) => match[2]);
  return [...new Map(units.map((unit) => [JSON.stringify(wavelengthUnit(unit)), unit])).values()];
}

/** Axes that are not wavelengths, though their units may be those of one. */
const FOREIGN =
  /(?<!\p{L})([km]?ev|energy|raman|shift|time|[mun]?s|sec(ond)?s?|deg(rees?)?|angle)(?!\p{L})/iu;
/** What a title has in brackets besides a unit: a remark on the wavelengths, or a model's name. */
const REMARK =
  /^$|air|vac|cent(er|re|ral)|nominal|calib|correct|measur|observ|fit|mean|peak|rest|unknown|unspecified|none|band|chan|^-$/i;
const MODEL_NAME = /^[A-Z]{2,}[\w -]*$/;

/**
 * The unit in a column's title, such as "Wavelength (µm)", "lambda_nm" or "Wavenumber", as text for
 * `wavelengthUnit`. It is `undefined` if the title states none, and refused if it is not understood.
 */
export function wavelengthUnitInTitle(title: string, subject: string): string | undefined {
  const refuse = (problem: string): never => {
    const advice = 'Give wavelengths under a title such as "Wavelength (nm)"';
    throw new SpectrabenchError('format', `${subject}: ${quoted(title)} ${problem}. ${advice}`);
  };
  const text = splitWords(title);
  const inBrackets = bracketed(text).flatMap((part) => part.split(/ ?[,;] ?/));
  const enclosed = inBrackets.find(wavelengthUnit);
  const [unit, other] = enclosed ? [enclosed] : wavelengthUnitsAmong(text);
  if (other) refuse(`names both ${unit} and ${other}`);
  if (/raman|shift/i.test(text) && (WAVENUMBER.test(text) || wavelengthUnit(unit ?? '')?.inverse))
    refuse("is a shift from a laser's line, not a wavelength");
  if (hasLooseScale(text.replace(unit ?? '', '')))
    refuse('has a factor that may multiply or divide');
  if (unit && WAVENUMBER.test(text) && !wavelengthUnit(unit)?.inverse) {
    // "wavenumber_cm" has lost its power.
    return wavelengthUnit(`1/${unit}`) ? `1/${unit}` : refuse('is not in a unit of wavenumber');
  }
  if (unit) return unit;
  const unknown = inBrackets.find((part) => !REMARK.test(part) && !MODEL_NAME.test(part));
  const foreign = unknown ?? FOREIGN.exec(text)?.[0];
  if (foreign) refuse(`has ${quoted(foreign)} where a unit of wavelength is expected`);
  if (/freq/i.test(text)) refuse('does not state its unit');
  return WAVENUMBER.test(text) ? 'cm-1' : undefined;
}

// Units of spectral radiance and irradiance.
import { SpectrabenchError } from '../../platform/errors.js';
import { quoted } from '../text/decode.js';
import {
  bracketed,
  type Dimension,
  type Factor,
  hasLooseScale,
  MAX_UNIT_LENGTH,
  parseFactors,
  plainUnit,
  sizeOf,
} from './factors.js';
import { LIGHT_M_PER_S } from './wavelength.js';

export interface RadiometricUnit {
  readonly quantity: 'radiance' | 'irradiance';
  /** W/m²/sr/µm, or W/m²/µm, in one of the unit. Per wavenumber or frequency it depends on `nm`. */
  readonly factorAt: (nm: number) => number;
}

/** Why a text is no such unit, as the end of a sentence about it. */
export interface UnitProblem {
  readonly quantity?: undefined;
  readonly problem: string;
}

const LOOSE_SCALE = {
  problem: 'has a factor that may multiply or divide: put it first, as in 0.01 W',
};
const OTHER_QUANTITY = { problem: 'is not a power per area, as radiance and irradiance are' };
const M_PER_UM = 1e-6;
const CENTIMETRE = 1e-2;

const isSource = ({ dimension }: Factor): boolean => ['power', 'energy'].includes(dimension);

/**
 * Two slips have only one sense. "W_m2_sr_nm" has lost its signs, and "W/m2 sr-1 nm-1" has one too
 * many. Only cm-1 and m-1 are really divided by, as wavenumbers.
 */
function asMeant(factors: readonly Factor[]): Factor[] {
  const isUnsigned = factors.every(({ power, isInvertedTwice }) => power > 0 && !isInvertedTwice);
  return factors.map((factor) => {
    const { dimension, size, power, isInvertedTwice } = factor;
    if (dimension === 'number' || isSource(factor)) return factor;
    const isWavenumber = dimension === 'length' && size >= CENTIMETRE && power === 1;
    return isUnsigned || (isInvertedTwice && !isWavenumber)
      ? { ...factor, power: -Math.abs(power) }
      : factor;
  });
}

/** A unit alone, with its factors in any order: `uW/cm^2/sr/nm`, `mW m⁻² sr⁻¹ (cm⁻¹)⁻¹`, `W/(m2 µm)`. */
export function radiometricUnit(text: string): RadiometricUnit | UnitProblem {
  const parsed = parseFactors(text);
  if (typeof parsed === 'string') return { problem: `has ${quoted(parsed)}, which is not known` };
  const factors = asMeant(parsed);
  const having = (wanted: Dimension): Factor[] =>
    factors.filter(({ dimension }) => dimension === wanted);
  const powerOf = (dimension: Dimension): number =>
    having(dimension).reduce((sum, { power }) => sum + power, 0);
  const lengths = having('length');
  const isPower = ['1,0,0', '0,1,-1'].includes(
    String((['power', 'energy', 'time'] as const).map(powerOf)),
  );
  if (!isPower || !lengths.some(({ power }) => power <= -2) || ![0, -1].includes(powerOf('angle')))
    return OTHER_QUANTITY;
  if (/MW/.test(text) && /[a-z]/.test(text))
    return { problem: 'may be in milliwatts or megawatts: write mW or 1e6 W' };
  const isLoose = ({ dimension, power }: Factor, at: number): boolean =>
    dimension === 'number' &&
    (at === factors.length - 1 || (power < 0 && factors[at + 1].dimension !== 'length'));
  if (factors.some(isLoose)) return LOOSE_SCALE;
  const isPerCentimetre = lengths.some(({ size, power }) => size === CENTIMETRE && power === -1);
  if (isPerCentimetre && having('power').length > 0)
    return { problem: 'may be per centimetre or per wavenumber: write /cm-1 for the second' };

  const quantity = powerOf('angle') === 0 ? 'irradiance' : 'radiance';
  const size = sizeOf(factors, M_PER_UM);
  const perSquareMetre = (nm: number): number => size / (nm * 1e-9) ** 2;
  switch (`${powerOf('length')},${powerOf('frequency')}`) {
    case '-3,0':
      return { quantity, factorAt: () => size };
    case '-1,0':
      return { quantity, factorAt: perSquareMetre };
    case '-2,-1':
      return { quantity, factorAt: (nm) => LIGHT_M_PER_S * perSquareMetre(nm) };
    default:
      return { problem: 'is not per wavelength, wavenumber or frequency' };
  }
}

/** Signs that a title states a unit, even if it is not one that is understood. */
const STATES_UNIT =
  /[/^%]|(?<![\p{L}\d])([a-z]?(w|j|jy)|\p{L}*watts?|sr|ergs?|flicks?|photons?|\p{L}?mol|counts?|dn|adu|cd|lu?x|a\.?u|arb\p{L}*|rel\p{L}*|norm\p{L}*)(?!\p{L})/iu;
/** What belongs to the unit that follows it: a factor with a power, or the counts of a responsivity. */
const PART_OF_UNIT = /\p{L}(\^-?|-)\d[ .*·]*$|(?<!\p{L})(dn|adu|counts?|[av])[^\p{L}/]*\/\P{L}*$/iu;

/** The unit in a column's title, such as "L [W/m²/sr/µm]"; `undefined` if the title states none. */
export function radiometricUnitInTitle(title: string): RadiometricUnit | UnitProblem | undefined {
  const text = plainUnit(title.slice(0, 2 * MAX_UNIT_LENGTH));
  // A number that is no power of ten labels the column, as in "sphere_3_W_m2_sr_nm".
  const endings = [...text.matchAll(/(?<![\p{L}\d.^+-])(?=[\p{L}(]|0\.0*1|1(0|e|\/))/giu)].map(
    ({ index }) => text.slice(index),
  );
  const enclosed = bracketed(text).map((part) => part.replace(/^(in|units?:?) /i, ''));
  const candidates = [text, ...enclosed, ...endings].flatMap((part) =>
    part.includes(',') ? part.split(',') : [part, part.replace(/ \([^()]*\)$/, '')],
  );
  const units = candidates.map(radiometricUnit);
  const chosen = units.findIndex(({ quantity }) => quantity);
  if (chosen < 0) {
    if (!STATES_UNIT.test(text))
      return /irradiance/i.test(text)
        ? { problem: 'states no unit, and is named as an irradiance' }
        : undefined;
    const likeliest =
      enclosed.find((part) => STATES_UNIT.test(part)) ??
      endings.find((part) => typeof parseFactors(part) !== 'string');
    return radiometricUnit(likeliest ?? text);
  }
  const [before, after] = text.split(candidates[chosen]);
  if (hasLooseScale(`${before} ${after}`)) return LOOSE_SCALE;
  if (PART_OF_UNIT.test(before) || /^[)\]] ?[/^]/.test(after)) return OTHER_QUANTITY;
  return units[chosen];
}

/** W/m²/sr/µm in one of `unit`, at a wavelength in nm. Anything but a spectral radiance is refused. */
export function requireRadianceUnit(
  unit: RadiometricUnit | UnitProblem,
  subject: string,
): RadiometricUnit['factorAt'] {
  if (unit.quantity === 'radiance') return unit.factorAt;
  const problem = unit.quantity
    ? 'is an irradiance, not a radiance. A white diffuser under it has a radiance of that over π'
    : unit.problem;
  throw new SpectrabenchError('input', `${subject} ${problem}`);
}

// A table's column of wavelengths, and its column of band widths.
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import {
  guessWavelengthUnit,
  inNm,
  wavelengthUnit,
  wavelengthUnitInTitle,
  wavelengthUnitsAmong,
  widthInNm,
} from '../units/index.js';
import { countsFrom, warnOfOddUnit } from '../wavelengths.js';

const word = (source: string): RegExp => new RegExp(`(?<!\\p{L})(${source})(?!\\p{L})`, 'iu');

const COUNTED = word('bands?|channels?|index|pixels?|no|nr');
const SPECTRAL = word('wavelengths?|wave|wave_?numbers?|wvl|wl|lambda|λ');

export const namesWavelengths = (title: string): boolean =>
  SPECTRAL.test(title) || wavelengthUnitsAmong(title).length > 0;

export const namesBands = (title: string): boolean =>
  COUNTED.test(title) && !namesWavelengths(title);

/** The first column whose title begins by saying that it is the spectral axis. */
export function titledAxis(header: readonly string[] = []): number | undefined {
  const column = header.findIndex((title) => /^(wave ?_?(length|number)|lambda|λ)/i.test(title));
  return column < 0 ? undefined : column;
}

/** Values in `unit` as nm. With no unit, the likeliest is taken, with a warning unless that is nm. */
export function valuesInNm(
  values: readonly number[],
  unit: string | undefined,
  name: string,
  task: TaskOptions,
): number[] {
  const wrong = values.find((value) => !(value > 0 && value < Infinity));
  if (wrong !== undefined) {
    throw new SpectrabenchError('format', `${name}: a wavelength cannot be ${wrong}`);
  }
  const taken = unit ?? guessWavelengthUnit(values);
  const found = wavelengthUnit(taken)!;
  if (unit) warnOfOddUnit(values, unit, name, task);
  else if (found.factor !== 1)
    task.onWarning?.(`${name} gives no wavelength unit; the values were taken as ${taken}`);
  return values.map((value) => inNm(value, found));
}

/** An axis in nm, or `undefined` if it only counts bands. `title` may name the unit. */
export function axisInNm(
  values: ArrayLike<number>,
  title: string,
  name: string,
  task: TaskOptions,
): number[] | undefined {
  const axis = Array.from(values);
  if (namesBands(title) && axis.every(Number.isInteger)) return undefined;
  const unit = wavelengthUnitInTitle(title, name);
  if (!unit && axis[0] <= 1 && Number.isInteger(axis[0]) && countsFrom(axis[0], axis))
    return undefined;
  return valuesInNm(axis, unit, name, task);
}

/** Band widths in nm. Unless `title` names a unit, theirs is that of the axis as it was `stored`. */
export function widthsInNm(
  widths: ArrayLike<number>,
  title: string,
  axis: { readonly stored: ArrayLike<number>; readonly nm: readonly number[] },
  name: string,
): number[] {
  const unit = wavelengthUnit(wavelengthUnitInTitle(title, name) ?? '');
  return axis.nm.map((nm, at) =>
    unit ? widthInNm(widths[at], unit, nm) : widths[at] * (nm / axis.stored[at]),
  );
}

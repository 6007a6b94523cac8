import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { quoted } from '../text/index.js';

type ToNm = (value: number) => number;

// Rounded so that 0.351 µm is 351 nm and not 350.99999999999994.
const times =
  (factor: number): ToNm =>
  (value) =>
    Number((value * factor).toPrecision(14));

const word = (source: string): RegExp => new RegExp(`(?<!\\p{L})(${source})(?!\\p{L})`, 'iu');

const UNITS: readonly (readonly [RegExp, ToNm])[] = [
  [/wave ?_?number|cm\^?[-−]1|1\/cm/i, (value) => 1e7 / value],
  [word('nm|nanomet(er|re)s?'), (value) => value],
  [word('[uμ]m|microns?|micromet(er|re)s?'), times(1e3)],
  [word('å|[aå]ngstr[oö]ms?'), times(0.1)],
  [word('mm|millimet(er|re)s?'), times(1e6)],
  [word('m|met(er|re)s?'), times(1e9)],
];
const COUNTED = word('bands?|channels?|index|pixels?|no|nr');
const SPECTRAL = word('wavelengths?|wave|wvl|wl|lambda|λ');
const FOREIGN = word('k?ev|[gmt]?hz|raman');

const plain = (title: string): string => title.normalize('NFKC').replace(/(?<=[a-z])Nm$/, ' nm');

export const namesWavelengths = (title: string): boolean =>
  SPECTRAL.test(plain(title)) || UNITS.slice(0, 3).some(([unit]) => unit.test(plain(title)));

export const namesBands = (title: string): boolean =>
  COUNTED.test(title) && !namesWavelengths(title);

/** An axis in nm, or `undefined` if it only counts bands. `title` may name the unit. */
export function axisInNm(
  values: ArrayLike<number>,
  title: string,
  name: string,
  task: TaskOptions,
): number[] | undefined {
  const axis = Array.from(values);
  const isWhole = axis.every(Number.isInteger);
  if (namesBands(title) && isWhole) return undefined;
  if (FOREIGN.test(title)) {
    throw new SpectrabenchError('format', `${name}: convert ${quoted(title)} to wavelengths in nm`);
  }
  const stated = UNITS.find(([unit]) => unit.test(plain(title)))?.[1];
  if (!stated && axis[0] <= 1 && isWhole && axis.every((value, at) => value === axis[0] + at)) {
    return undefined;
  }
  const wrong = axis.find((value) => !(value > 0 && value < Infinity));
  if (wrong !== undefined) {
    throw new SpectrabenchError('format', `${name}: a wavelength cannot be ${wrong}`);
  }
  if (stated) return axis.map(stated);
  if (axis.some((value) => value >= 100)) return axis;
  task.onWarning?.(`${name} gives no wavelength unit; all are below 100, so µm was taken`);
  return axis.map(times(1e3));
}

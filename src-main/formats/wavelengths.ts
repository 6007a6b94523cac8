import type { BandData } from '../cube/header.js';
import type { TaskOptions } from '../platform/task.js';
import { foldName, quoted } from './text/decode.js';

interface SpectralUnit {
  readonly factor: number;
  /** Nanometres are factor / value, not factor x value. */
  readonly inverse?: boolean;
}

const LIGHT_NM_PER_S = 299_792_458e9;
const METRE = '(m|meters?|metres?)';
const UNITS: readonly (readonly [RegExp, SpectralUnit])[] = [
  [new RegExp(`^(n|nano)${METRE}$`), { factor: 1 }],
  [new RegExp(`^((u|μ|micro|mikro)${METRE}|microns?)$`), { factor: 1e3 }],
  [new RegExp(`^(m|milli)${METRE}$`), { factor: 1e6 }],
  [new RegExp(`^(c|centi)${METRE}$`), { factor: 1e7 }],
  [new RegExp(`^${METRE}$`), { factor: 1e9 }],
  [/^(a|aa|å|[aå]ngstr(o|ö|oe)ms?)$/, { factor: 0.1 }],
  [/^(wavenumbers?(cm1)?|cm1|1cm)$/, { factor: 1e7, inverse: true }],
  [/^(m1|1m)$/, { factor: 1e9, inverse: true }],
  [/^hz$/, { factor: LIGHT_NM_PER_S, inverse: true }],
  [/^mhz$/, { factor: LIGHT_NM_PER_S / 1e6, inverse: true }],
  [/^ghz$/, { factor: LIGHT_NM_PER_S / 1e9, inverse: true }],
  [/^thz$/, { factor: LIGHT_NM_PER_S / 1e12, inverse: true }],
];

const findUnit = (name: string): SpectralUnit | undefined =>
  UNITS.find(([pattern]) => pattern.test(foldName(name)))?.[1];

export const isSpectralUnit = (name: string): boolean => findUnit(name) !== undefined;

export const countsFrom = (first: number, values: readonly number[]): boolean =>
  values.every((value, at) => value === first + at);

function guessUnit(values: readonly number[]): string {
  if (values.every((value) => value < 1e-4)) return 'metres';
  return values.every((value) => value < 100) ? 'micrometres' : 'nanometres';
}

/** Scales without the binary residue of, say, 0.45 x 1000. */
const scaled = (value: number, factor: number): number =>
  factor === 1 ? value : Number((value * factor).toPrecision(15));

export interface SpectralAxis {
  readonly centres: readonly number[];
  readonly widths?: readonly number[];
  readonly unit?: string;
}

/** Band centres and widths in nanometres; nothing, with a warning, if they are not wavelengths. */
export function toNanometres(
  { centres, widths, unit = '' }: SpectralAxis,
  subject: string,
  { onWarning }: TaskOptions,
): Pick<BandData, 'wavelengthsNm' | 'fwhmNm'> {
  const leaveOut = (reason: string): BandData => {
    onWarning?.(`${subject} is opened without wavelengths: ${reason}`);
    return {};
  };
  const isUnstated = /^(|unknown|unspecified|none)$/.test(foldName(unit));
  const areNumbers =
    countsFrom(0, centres) || (isUnstated && centres.length > 2 && countsFrom(1, centres));
  if (areNumbers) return leaveOut('it lists band numbers in their place');
  if (!centres.every(Number.isFinite) || centres.every((value) => value <= 0)) {
    return leaveOut('those that it lists are not all positive numbers');
  }
  const name = isUnstated ? guessUnit(centres) : unit;
  const found = findUnit(name);
  if (!found) return leaveOut(`its band axis is in ${quoted(unit)}`);
  if (isUnstated)
    onWarning?.(`${subject} gives no wavelength unit; the values were taken as ${name}`);
  if (found.inverse && centres.some((value) => value <= 0)) {
    return leaveOut(`a value of 0 or less in ${quoted(unit)} has no wavelength`);
  }
  const { factor, inverse } = found;
  const wavelengthsNm = centres.map((value) => (inverse ? factor / value : scaled(value, factor)));
  const fwhmNm = widths?.map((width, band) =>
    inverse ? (width * wavelengthsNm[band]) / centres[band] : scaled(width, factor),
  );
  // A template's unit is often left over values in the other one.
  const isOdd =
    (factor === 1 && centres.every((value) => value > 0.15 && value < 20)) ||
    (factor === 1e3 && centres.every((value) => value > 200 && value < 3000));
  if (isOdd && !isUnstated) {
    const other = factor === 1 ? 'micrometres' : 'nanometres';
    onWarning?.(
      `${subject} says ${quoted(unit)}, which was believed, but its wavelengths look like ${other}`,
    );
  }
  if (fwhmNm?.every((width, band) => width > 2 * wavelengthsNm[band]))
    onWarning?.(
      `The bands of ${subject} are wider than their wavelengths: are the widths in another unit?`,
    );
  return fwhmNm ? { wavelengthsNm, fwhmNm } : { wavelengthsNm };
}

/** Reads labels such as "560.84", "0.46 Micrometers" or "Band 3 (450 nm)", if every band has one. */
export function spectralAxisOfLabels(labels: readonly string[]): SpectralAxis | undefined {
  const matches = labels.map(
    (label) =>
      /^(\d+(?:\.\d+)?) ?(\p{L}*)$/u.exec(label.trim()) ??
      /\((\d+(?:\.\d+)?) ?(\p{L}+)\)$/u.exec(label.trim()),
  );
  const unit = matches[0]?.[2];
  if (unit === undefined || matches.some((match) => match?.[2] !== unit)) return undefined;
  const centres = matches.map((match) => Number(match?.[1]));
  // Bare labels may as well be band numbers, years or depths.
  const isPlausible = unit
    ? /^(n|u|μ|micro)/.test(foldName(unit)) && isSpectralUnit(unit)
    : centres.every((value) => value >= 200 && value <= 20_000) &&
      (centres.some((value) => !Number.isInteger(value)) ||
        (centres[0] < 1800 && !countsFrom(centres[0], centres)));
  return isPlausible ? { centres, unit } : undefined;
}

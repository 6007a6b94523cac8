import type { BandData } from '../cube/header.js';
import type { TaskOptions } from '../platform/task.js';
import { foldName, quoted } from './text/decode.js';
import { guessWavelengthUnit, inNm, wavelengthUnit, widthInNm } from './units/index.js';

export const isSpectralUnit = (name: string): boolean => wavelengthUnit(name) !== undefined;

export const countsFrom = (first: number, values: readonly number[]): boolean =>
  values.every((value, at) => value === first + at);

/** A template's unit is often left over values in the other one. */
export function warnOfOddUnit(
  centres: readonly number[],
  unit: string,
  subject: string,
  { onWarning }: TaskOptions,
): void {
  const { factor, inverse } = wavelengthUnit(unit) ?? {};
  const isOdd =
    (factor === 1 && centres.every((value) => value > 0.15 && value < 20)) ||
    (factor === 1e3 && centres.every((value) => value > 200 && value < 3000));
  if (!isOdd || inverse) return;
  const other = factor === 1 ? 'micrometres' : 'nanometres';
  onWarning?.(
    `${subject} says ${quoted(unit)}, which was believed, but its wavelengths look like ${other}`,
  );
}

export interface SpectralAxis {
  readonly centres: readonly number[];
  readonly widths?: readonly number[];
  readonly unit?: string;
  /** Of the widths, if it is not `unit`. */
  readonly widthUnit?: string;
}

/** Band centres and widths in nanometres; nothing, with a warning, if they are not wavelengths. */
export function toNanometres(
  { centres, widths, unit = '', widthUnit }: SpectralAxis,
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
  const name = isUnstated ? guessWavelengthUnit(centres) : unit;
  const found = wavelengthUnit(name);
  if (!found) return leaveOut(`its band axis is in ${quoted(unit)}`);
  if (isUnstated)
    onWarning?.(`${subject} gives no wavelength unit; the values were taken as ${name}`);
  if (found.inverse && centres.some((value) => value <= 0)) {
    return leaveOut(`a value of 0 or less in ${quoted(unit)} has no wavelength`);
  }
  const wavelengthsNm = centres.map((value) => inNm(value, found));
  const ofWidths = widthUnit ? wavelengthUnit(widthUnit) : found;
  if (widths && !ofWidths)
    onWarning?.(`${subject} is opened without band widths: they are in ${quoted(widthUnit!)}`);
  const fwhmNm =
    ofWidths && widths?.map((width, band) => widthInNm(width, ofWidths, wavelengthsNm[band]));
  if (!isUnstated) warnOfOddUnit(centres, unit, subject, { onWarning });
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
    ? [1, 1e3].includes(wavelengthUnit(unit)?.factor ?? NaN)
    : centres.every((value) => value >= 200 && value <= 20_000) &&
      (centres.some((value) => !Number.isInteger(value)) ||
        (centres[0] < 1800 && !countsFrom(centres[0], centres)));
  return isPlausible ? { centres, unit } : undefined;
}

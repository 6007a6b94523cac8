export const formatPower = (value: number, digits: number): string =>
  value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');

/** A measured value to `digits` significant figures; whole numbers stay whole. */
export function formatNumber(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined || Number.isNaN(value)) return '–';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '-∞';
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return String(value);
  if (size < 1e-3 || size >= 1e7) return formatPower(value, digits);
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

export function formatBytes(bytes: number): string {
  if (bytes === 1) return '1 byte';
  let [amount, units] = [bytes, ['bytes', 'kB', 'MB', 'GB', 'TB']];
  while (amount >= 999.5 && units.length > 1) [amount, units] = [amount / 1000, units.slice(1)];
  return `${formatNumber(amount, 3)} ${units[0]}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 100) return `${formatNumber(seconds, 2)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172_800) return `${formatNumber(seconds / 3600, 2)} h`;
  return `${Math.round(seconds / 86_400)} days`;
}

const SUPERSCRIPTS: Record<string, string> = { '-': '⁻', 1: '¹', 2: '²', 3: '³' };

/** A header's ASCII unit as it is printed: `uW/cm^2` becomes `µW/cm²`. */
export const formatUnit = (unit = ''): string =>
  unit
    .replace(/^erg\/\(s cm2 Angstrom\)$/, 'erg/s/cm²/Å')
    .replace(/\bu(?=[Wms]\b)/g, 'µ')
    .replace(/\^(-?[1-3])(?![\d.])/g, (_all, power: string) =>
      power.replace(/./g, (sign) => SUPERSCRIPTS[sign]),
    );

/** `1 line`, `2 lines`. */
export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

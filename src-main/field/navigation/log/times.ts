import { upperMedian } from '../../../numerics/statistics.js';
const STAMP =
  /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)[ T_]+(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?) ?(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$/i;

/** Year, month, day, hour, minute and second as UTC; `undefined` if there is no such moment. */
export function utcMs(...parts: number[]): number | undefined {
  const [year, month, day, hour = 0, minute = 0, second = 0] = parts;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const isDate = year >= 1 && year <= 9999 && date.getUTCMonth() === month - 1;
  if (!isDate || !(hour < 24 && minute < 60 && second < 60)) return undefined;
  return date.getTime() + 60_000 * (60 * hour + minute) + 1000 * second;
}

/** A year-first date and a time of day, UTC unless it names an offset. */
export function parseTime(text: string): number | undefined {
  const parts = STAMP.exec(text.normalize('NFKC').trim());
  if (!parts) return undefined;
  const time = utcMs(...parts.slice(1, 7).map((part) => Number(part.replace(',', '.'))));
  const zoneMinutes = 60 * Number(parts[8] ?? 0) + Number(parts[9] ?? 0);
  return time === undefined ? undefined : time - (parts[7] === '-' ? -1 : 1) * 60_000 * zoneMinutes;
}

const DAY_MS = 86_400_000;

/** The moment nearest to `nearMs` that has the same time of day as `timeMs`. */
export const nearestMoment = (timeMs: number, nearMs: number): number =>
  timeMs + DAY_MS * Math.round((nearMs - timeMs) / DAY_MS);

/** ISO 8601, to the microsecond. */
export function formatTime(timeMs: number): string {
  const micros = Math.round(timeMs * 1000);
  const whole = Math.floor(micros / 1000);
  const rest = String(micros - 1000 * whole).padStart(3, '0');
  return `${new Date(whole).toISOString().slice(0, -1)}${rest}Z`;
}

export const millisecondsOf = (timesNs: BigInt64Array): Float64Array =>
  Float64Array.from(timesNs, (time) => Number(time / 1000n) / 1000);

/** The usual step from one time to the next; 0 if there is none. */
export const usualStep = (times: Float64Array): number =>
  upperMedian(
    times
      .subarray(1)
      .map((time, at) => time - times[at])
      .filter((step) => step > 0),
  ) ?? 0;

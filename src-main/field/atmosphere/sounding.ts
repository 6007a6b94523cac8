// A radiosonde's ascent, from a table or from the University of Wyoming's text list.
import { indexOf, valueAt } from '../../correction/plan/curves.js';
import { parseTextTable, readText, type TextTable } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { HYDROSTATIC, standardAir, waterAbove } from './air.js';

export interface AirLevel {
  readonly heightKm: number;
  readonly pressureHpa: number;
  readonly kelvin: number;
  /** g/m³ */
  readonly water: number;
}

/** By rising height. */
export type Sounding = readonly AirLevel[];

const MAX_SOUNDING_BYTES = 16_000_000;
const MIN_LEVELS = 3;
/** An ascent that ends below this misses much of the water. */
const LOW_TOP_KM = 5;
const LIST_CELL = 7;
const STEP_KM = 0.02;
const TOP_OF_WATER_KM = 20;

/** The list has fixed columns with blanks for gaps, which a reader of spaced tables cannot tell apart. */
function listAsCsv(text: string): string | undefined {
  const lines = text.split('\n');
  const first = lines.findIndex((line) => /^ {3}PRES {3}HGHT {3}TEMP/i.test(line));
  if (first < 0) return undefined;
  const isRow = (line: string): boolean => /^[-\d. ]+$/.test(line) && /\d/.test(line);
  const start = lines.findIndex((line, at) => at > first && isRow(line));
  const end = lines.findIndex((line, at) => at > start && line.trim() !== '' && !isRow(line));
  const count = Math.ceil(lines[first].trimEnd().length / LIST_CELL);
  const cells = (line: string): string =>
    Array.from({ length: count }, (_, i) => line.slice(i * LIST_CELL, (i + 1) * LIST_CELL)).join();
  // Other lines are blanked, not dropped, so that an error names the file's own line.
  const isKept = (at: number): boolean => at === first || (at >= start && (end < 0 || at < end));
  return lines.map((line, at) => (isKept(at) && line.trim() ? cells(line) : '')).join('\n');
}

/** Over water, in hPa (Bolton 1980). */
const saturation = (celsius: number): number =>
  6.112 * Math.exp((17.67 * celsius) / (celsius + 243.5));

function levelsOf(table: TextTable): AirLevel[] {
  const read = (column: number | undefined): Float64Array =>
    column === undefined
      ? new Float64Array(table.rows.length).fill(NaN)
      : table.numbers(column, { allowMissing: true }).map((v) => (v <= -999 ? NaN : v));
  const [pressure, height, celsius] = [
    ['pressure_hPa', 'pressure', 'PRES'],
    ['height_m', 'geopotential height_m', 'height', 'altitude_m', 'altitude', 'HGHT'],
    ['temperature_C', 'temperature', 'TEMP'],
  ].map((names) => read(table.requireColumn(...names)));
  const [mixing, dewPoint, relative] = [
    ['mixing ratio_g/kg', 'mixing ratio', 'MIXR'],
    ['dew point_C', 'dew point temperature_C', 'dew point', 'DWPT'],
    ['relative humidity_%', 'humidity', 'RELH'],
  ].map((names) => read(table.findColumn(...names)));
  return [...pressure.keys()].flatMap((row) => {
    const vapourHpa = [
      saturation(dewPoint[row]),
      (pressure[row] * mixing[row]) / (622 + mixing[row]),
      (relative[row] / 100) * saturation(celsius[row]),
    ].find(Number.isFinite);
    if (vapourHpa === undefined || Number.isNaN(pressure[row] + height[row] + celsius[row]))
      return [];
    const heightKm = height[row] / 1000;
    const usualHpa = 1013 * standardAir(heightKm).pressure;
    if (!(Math.abs(Math.log(pressure[row] / usualHpa)) < 0.15 + heightKm / 40)) {
      const found = `${pressure[row]} hPa at ${height[row]} m`;
      throw table.errorAt(row, `${found} is not air on Earth: give hPa and metres`);
    }
    if (Math.abs(celsius[row]) > 120 || vapourHpa < 0 || vapourHpa > 100) {
      throw table.errorAt(row, 'the temperature or humidity is out of range: give °C, g/kg or %');
    }
    const kelvin = celsius[row] + 273.15;
    return [{ heightKm, pressureHpa: pressure[row], kelvin, water: (216.7 * vapourHpa) / kelvin }];
  });
}

export async function readSounding(path: string, task: TaskOptions = {}): Promise<Sounding> {
  const { onWarning } = task;
  const text = await readText(path, { onWarning, maxBytes: MAX_SOUNDING_BYTES });
  const table = parseTextTable(listAsCsv(text) ?? text, path, { onWarning });
  const whole = levelsOf(table);
  if (whole.length < table.rows.length) {
    const count = `${table.rows.length - whole.length} of its ${table.rows.length} levels`;
    onWarning?.(`${path}: left out ${count}, for missing values`);
  }
  const levels = whole
    .sort((a, b) => a.heightKm - b.heightKm)
    .filter((level, at, all) => level.heightKm !== all[at - 1]?.heightKm);
  if (levels.length < MIN_LEVELS) {
    const needs = 'pressure, height, temperature and a dew point, mixing ratio or humidity';
    const message = `${path} has ${levels.length} levels with ${needs}; a sounding needs ${MIN_LEVELS}`;
    throw new SpectrabenchError('format', message, { field: 'sounding' });
  }
  const topKm = levels[levels.length - 1].heightKm;
  if (topKm < LOW_TOP_KM) {
    onWarning?.(`${path} ends at ${topKm.toFixed(1)} km; the standard atmosphere continues it`);
  }
  return levels;
}

const waterDensity = (km: number): number => waterAbove(km) - waterAbove(km + STEP_KM);

/** The air at any height. Past either end, the standard atmosphere's trend continues the ascent. */
export function airOf(sounding: Sounding): (heightKm: number) => AirLevel {
  const [heights, logPressures, kelvins, waters] = [
    sounding.map((level) => level.heightKm),
    sounding.map((level) => Math.log(level.pressureHpa)),
    sounding.map((level) => level.kelvin),
    sounding.map((level) => level.water),
  ];
  return (heightKm) => {
    const [low, high] = [sounding[0], sounding[sounding.length - 1]];
    if (heightKm >= low.heightKm && heightKm <= high.heightKm) {
      const at = indexOf(heights, heightKm);
      const pressureHpa = Math.exp(valueAt(logPressures, at));
      return { heightKm, pressureHpa, kelvin: valueAt(kelvins, at), water: valueAt(waters, at) };
    }
    const end = heightKm < low.heightKm ? low : high;
    const [there, here] = [standardAir(end.heightKm), standardAir(heightKm)];
    const fall =
      end === low
        ? Math.exp((HYDROSTATIC * (end.heightKm - heightKm)) / end.kelvin)
        : here.pressure / there.pressure;
    return {
      heightKm,
      pressureHpa: end.pressureHpa * fall,
      kelvin: (end.kelvin * here.kelvin) / there.kelvin,
      water: (end.water * waterDensity(heightKm)) / waterDensity(end.heightKm),
    };
  };
}

/** g/cm² above a height. */
export function waterColumnOf(sounding: Sounding, elevationKm: number): number {
  const air = airOf(sounding);
  let column = 0;
  for (let km = elevationKm + STEP_KM / 2; km < TOP_OF_WATER_KM; km += STEP_KM) {
    column += (air(km).water * STEP_KM) / 10;
  }
  return column;
}

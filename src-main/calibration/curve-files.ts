// The small tables that users bring: line lists, spectra, certificates and efficiency curves.
import {
  foldName,
  parseTextTable,
  quoted,
  readTextTable,
  readText,
  type TextTable,
} from '../formats/text/index.js';
import { titledAxis, valuesInNm } from '../formats/spectra/axis.js';
import {
  radiometricUnit,
  radiometricUnitInTitle,
  requireRadianceUnit,
  wavelengthUnitInTitle,
  wavelengthUnitsAmong,
} from '../formats/units/index.js';
import { basename } from 'node:path';
import { SpectrabenchError } from '../platform/errors.js';
import { statPath } from '../platform/files.js';
import type { TaskOptions } from '../platform/task.js';
import { customLamp, isLampName, type Lamp, namedLamp } from './lamps/lamps.js';
import { parseLooseList } from './lamps/loose-list.js';
import { extent } from '../numerics/statistics.js';

export interface SpectralCurve {
  /** Ascending. */
  readonly wavelengthsNm: Float64Array;
  readonly values: Float64Array;
}

const MAX_BYTES = 16e6;
const WAVELENGTH_NAMES = [
  'wavelength',
  'wavelength_nm',
  'wavelengths',
  'lambda',
  'nm',
  'wavenumber',
];

const readUsersTable = (path: string, { onWarning }: TaskOptions): Promise<TextTable> =>
  readTextTable(path, { onWarning, maxBytes: MAX_BYTES });

function wavelengthsIn(table: TextTable, column: number, task: TaskOptions): Float64Array {
  const unit = wavelengthUnitInTitle(table.header?.[column] ?? '', table.name);
  return Float64Array.from(valuesInNm([...table.numbers(column)], unit, table.name, task));
}

function curveIn(
  table: TextTable,
  valueNames: string[],
  task: TaskOptions,
): SpectralCurve & { title: string } {
  if (table.columnCount < 2 || table.rows.length < 2) {
    throw new SpectrabenchError(
      'format',
      `${table.name} needs two columns, wavelength and value, and two rows or more`,
    );
  }
  const first = table.findColumn(...WAVELENGTH_NAMES) ?? titledAxis(table.header) ?? 0;
  const beginsWithName = (title: string): boolean =>
    valueNames.some((name) => foldName(title).startsWith(foldName(name)));
  const named = table.findColumn(...valueNames) ?? table.header?.findIndex(beginsWithName) ?? -1;
  const second = named >= 0 ? named : first === 0 ? 1 : 0;
  const [nm, values] = [wavelengthsIn(table, first, task), table.numbers(second)];
  const order = [...nm.keys()].sort((a, b) => nm[a] - nm[b]);
  const repeat = order.find((row, i) => i > 0 && nm[row] === nm[order[i - 1]]);
  if (repeat !== undefined) throw table.errorAt(repeat, `${nm[repeat]} nm is listed twice`);
  return {
    wavelengthsNm: Float64Array.from(order, (row) => nm[row]),
    values: Float64Array.from(order, (row) => values[row]),
    title: table.header?.[second] ?? '',
  };
}

/** A table of radiance, converted to `unit`, which is also what a table with no unit is taken to hold. */
export async function readRadianceCurve(
  path: string,
  unit: 'W/m²/sr/µm' | 'µW/cm²/sr/nm',
  task: TaskOptions = {},
): Promise<SpectralCurve> {
  const table = await readUsersTable(path, task);
  const { title, wavelengthsNm, values } = curveIn(
    table,
    ['radiance', 'spectral radiance', 'ground_gain'],
    task,
  );
  // The `atmosphere` command's table has a fixed unit.
  const isOurs = foldName(title) === 'groundgain';
  const stated = radiometricUnitInTitle(isOurs ? 'W/m²/sr/µm' : title);
  if (!stated) task.onWarning?.(`${path} names no unit of radiance; it is taken to be ${unit}`);
  const wanted = radiometricUnit(unit);
  const [from, to] = [stated ?? wanted, wanted].map((each) =>
    requireRadianceUnit(each, `${path}: ${quoted(title)}`),
  );
  const converted = (value: number, at: number): number =>
    value * (from(wavelengthsNm[at]) / to(wavelengthsNm[at]));
  return { wavelengthsNm, values: values.map(converted) };
}

/** A table of quantum or grating efficiency, in per cent or as fractions; gives fractions. */
export async function readEfficiencyCurve(
  path: string,
  task: TaskOptions = {},
): Promise<SpectralCurve> {
  const { title, wavelengthsNm, values } = curveIn(
    await readUsersTable(path, task),
    ['efficiency', 'qe'],
    task,
  );
  const most = extent(values)[1];
  if (most > 100)
    throw new SpectrabenchError(
      'input',
      `${path} has an efficiency of ${most}, which is over 100 %`,
    );
  const inPerCent = most > 1.5 || /%|per ?cent|pct/i.test(title);
  return { wavelengthsNm, values: values.map((value) => (inPerCent ? value / 100 : value)) };
}

/** A line of text that names a column of wavelengths among others. */
function isLampHeader(line: string): boolean {
  const cells = line.replace(/[([].*?[)\]]/g, '').split(/[,;|\s]+/);
  const names = cells.map(foldName).filter(Boolean);
  const isSentence = !/[,;|\t]/.test(line) && names.length > 3;
  const isWavelength = (name: string): boolean => WAVELENGTH_NAMES.map(foldName).includes(name);
  return names.some(isWavelength) && !names.every(isWavelength) && !isSentence && !/\d/.test(line);
}

/** A list's remarks may also give a supply's frequency or a slit's length. */
function unitAmong(words: string, name: string): string | undefined {
  const [unit, other] = wavelengthUnitsAmong(
    words.replace(/[\d.]+ ?([kM]?Hz|[cm]?m)(?![\p{L}^⁻-])/gu, ''),
  );
  if (other)
    throw new SpectrabenchError(
      'format',
      `${name} names both ${unit} and ${other}: start a remark with #`,
    );
  return unit ?? (/wave ?number/i.test(words) ? 'cm-1' : undefined);
}

/** A built-in lamp's name, or a file of wavelengths, with strengths beside them or not. */
export async function resolveLamp(nameOrPath: string, task: TaskOptions = {}): Promise<Lamp> {
  if (isLampName(nameOrPath) || !(await statPath(nameOrPath))) return namedLamp(nameOrPath);
  const [name, { onWarning }] = [basename(nameOrPath), task];
  const text = await readText(nameOrPath, { onWarning, maxBytes: MAX_BYTES });
  const hasHeader = text.split('\n', 100).some(isLampHeader);
  const table = hasHeader ? parseTextTable(text, nameOrPath, { onWarning }) : undefined;
  const column = table?.findColumn(...WAVELENGTH_NAMES);
  if (!table || column === undefined) {
    const { wavelengths, strengths, words } = parseLooseList(text, nameOrPath, task);
    const nm = valuesInNm([...wavelengths], unitAmong(words, nameOrPath), nameOrPath, task);
    return customLamp(nm, { name, strengths });
  }
  const strength = table.findColumn('strength', 'intensity', 'height');
  const strengths =
    strength === undefined ? undefined : table.numbers(strength, { allowMissing: true });
  return customLamp(wavelengthsIn(table, column, task), { name, strengths });
}

/** Counts in the order of the file, with the pixel number of each. Pixels must go in even steps. */
export async function readLampSpectrum(
  path: string,
  task: TaskOptions = {},
): Promise<{ pixels: Float64Array; counts: Float64Array }> {
  const table = await readUsersTable(path, task);
  const named = table.findColumn('pixel', 'pixels', 'column', 'band', 'index');
  const countColumn =
    table.findColumn('counts', 'count', 'intensity', 'dn') ??
    (table.columnCount > 1 && named !== 1 ? 1 : 0);
  if (countColumn === named)
    throw new SpectrabenchError('format', `${path} has no column of counts`);
  const counts = table.numbers(countColumn);
  const pixelColumn = named ?? (countColumn > 0 ? 0 : undefined);
  const indices = counts.map((_, index) => index);
  if (pixelColumn === undefined) return { pixels: indices, counts };
  const pixels = table.numbers(pixelColumn);
  if (named === undefined && !pixels.every(Number.isInteger)) {
    task.onWarning?.(
      `The first column of ${path} holds no pixel numbers; each row is taken to be one pixel`,
    );
    return { pixels: indices, counts };
  }
  const step = pixels[1] - pixels[0];
  const uneven = pixels.findIndex(
    (pixel, row) =>
      row > 0 && (step === 0 || Math.abs(pixel - pixels[row - 1] - step) > 1e-3 * Math.abs(step)),
  );
  if (uneven >= 0)
    throw table.errorAt(
      uneven,
      `pixel ${pixels[uneven]} follows ${pixels[uneven - 1]}; pixels must go in even steps, with none left out`,
    );
  return { pixels, counts };
}

import { Cube } from '../cube/cube.js';
import type { BandData, Provenance } from '../cube/header.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { TaskOptions } from '../platform/task.js';
import { foldName } from '../schema/fold-name.js';
import {
  type Column,
  numberColumn,
  stackColumns,
  takeRows,
  textColumn,
  textsOf,
  titleOf,
  withDistinctNames,
} from './columns.js';

const MAX_COLUMNS_LISTED = 20;
/** Wavelengths that were printed with two decimals still agree. */
const SAME_WAVELENGTH_NM = 0.01;

/** A spectrum for each row. */
export interface RowSpectra extends Pick<BandData, 'wavelengthsNm' | 'fwhmNm'> {
  readonly bands: number;
  /** Physical values, a row after another. NaN where one is missing. */
  readonly values: Float64Array;
  readonly units?: string;
}

/** Plain data, so that it crosses threads and hosts. */
export interface TableData {
  readonly columns: readonly Column[];
  readonly spectra?: RowSpectra;
  readonly provenance?: Provenance;
}

/** How the bands of `other` differ from those of `first`, if they do. */
export function spectraDifference(first?: RowSpectra, other?: RowSpectra): string | undefined {
  if (first?.bands !== other?.bands) return `${other?.bands ?? 0} bands, not ${first?.bands ?? 0}`;
  const [wanted, found] = [first?.wavelengthsNm, other?.wavelengthsNm];
  if (!wanted !== !found) return found ? 'wavelengths, not band numbers' : 'no wavelengths';
  const moved = wanted?.findIndex((nm, band) => Math.abs(nm - found![band]) > SAME_WAVELENGTH_NM);
  if (moved !== undefined && moved >= 0)
    return `band ${moved} at ${found![moved]} nm, not ${wanted![moved]} nm`;
  if (first?.units && other?.units && first.units !== other.units)
    return `spectra in ${other.units}, not ${first.units}`;
  return undefined;
}

/**
 * Typed columns, and optionally a spectrum a row. It is held in memory and never changes.
 *
 * @example
 * const table = new Table({
 *   columns: [textColumn('id', ['007', '008']), numberColumn('fat', [12.5, 9.1], '%')],
 * });
 */
export class Table implements TableData {
  readonly rows: number;
  readonly columns: readonly Column[];
  readonly spectra?: RowSpectra;
  readonly provenance?: Provenance;

  constructor({ columns, spectra, provenance }: TableData) {
    this.rows = columns[0]?.values.length ?? (spectra ? spectra.values.length / spectra.bands : 0);
    this.columns = columns;
    this.spectra = spectra;
    this.provenance = provenance;
    const names = new Set<string>();
    for (const { name, values } of columns) {
      if (!name.trim()) throw new SpectrabenchError('input', 'A column has no name');
      if (names.has(name)) throw new SpectrabenchError('input', `Two columns are named "${name}"`);
      names.add(name);
      if (values.length === this.rows) continue;
      const problem = `has ${values.length} values; the table has ${this.rows} rows`;
      throw new SpectrabenchError('shape', `The column "${name}" ${problem}`);
    }
    if (!spectra) return;
    const { bands, values, wavelengthsNm } = spectra;
    if (!Number.isInteger(this.rows) || !(bands >= 1) || values.length !== this.rows * bands) {
      const problem = `${values.length} values are not a spectrum of ${bands} bands for each row`;
      throw new SpectrabenchError('shape', problem);
    }
    if (wavelengthsNm && wavelengthsNm.length !== bands)
      throw new SpectrabenchError(
        'shape',
        `${bands} bands have ${wavelengthsNm.length} wavelengths`,
      );
  }

  /** The rows of each in turn. A column that one lacks is missing there; their bands must agree. */
  static concat(tables: readonly Table[]): Table {
    const first = tables.at(0)?.spectra;
    for (const [index, { spectra }] of tables.entries()) {
      const difference = spectraDifference(first, spectra);
      if (difference) throw new SpectrabenchError('shape', `Table ${index + 1} has ${difference}`);
    }
    const names = new Set(tables.flatMap(({ columns }) => columns.map(({ name }) => name)));
    const columns = [...names].map((name) =>
      stackColumns(
        name,
        tables.map(({ columns, rows }) => ({ column: columns.find((c) => c.name === name), rows })),
      ),
    );
    if (!first) return new Table({ columns });
    const values = new Float64Array(first.bands * tables.reduce((sum, { rows }) => sum + rows, 0));
    let filled = 0;
    for (const { spectra, rows } of tables) {
      values.set(spectra!.values, filled);
      filled += rows * first.bands;
    }
    return new Table({ columns, spectra: { ...first, values } });
  }

  /** By its name or its title. Letter case and punctuation count only if they tell two apart. */
  findColumn(name: string): Column | undefined {
    const exact = this.columns.find((column) => column.name === name || titleOf(column) === name);
    const like = this.columns.filter((column) => foldName(column.name) === foldName(name));
    return exact ?? (like.length === 1 && foldName(name) ? like[0] : undefined);
  }

  /** As `findColumn`, but one that is not there is an error, in which the table is `subject`. */
  column(name: string, subject = 'The table'): Column {
    const column = this.findColumn(name);
    if (column) return column;
    const names = this.columns.slice(0, MAX_COLUMNS_LISTED).map((each) => `"${each.name}"`);
    const found = names.join(', ') || 'only spectra';
    throw new SpectrabenchError('input', `${subject} has no column "${name}"; it has ${found}`);
  }

  numbers(name: string): Float64Array {
    const column = this.column(name);
    if (column.type === 'number') return column.values;
    throw new SpectrabenchError('input', `The column "${column.name}" holds text, not numbers`);
  }

  texts(name: string): readonly string[] {
    return textsOf(this.column(name));
  }

  spectrum(row: number): Float64Array {
    const { bands, values } = this.requireSpectra();
    this.#checkRows([row]);
    return values.subarray(row * bands, (row + 1) * bands);
  }

  /** Those rows, in that order: this is how a table is filtered and sorted. */
  take(rows: readonly number[]): Table {
    this.#checkRows(rows);
    const columns = this.columns.map((column) => takeRows(column, rows));
    return new Table({ columns, spectra: this.spectra && takeSpectra(this.spectra, rows) });
  }

  /** With these after its own. One whose name is taken gets a number. */
  withColumns(added: readonly Column[]): Table {
    const columns = withDistinctNames([...this.columns, ...added]);
    return new Table({ columns, spectra: this.spectra });
  }

  /** The spectra as a cube with a line for each row, and one sample. */
  toCube(): Cube {
    const { values, ...bands } = this.requireSpectra();
    return Cube.fromArray(values, { ...bands, lines: this.rows, samples: 1 });
  }

  /**
   * Its columns, and in place of its spectra the pixels of `cube`, a row each: the way back from
   * `toCube`. Labels become a column of class names, and scores a column each.
   *
   * @example
   * const smoothed = await table.withCube(savitzkyGolay(table.toCube(), { window: 11, order: 2 }));
   */
  async withCube(cube: Cube, { signal }: TaskOptions = {}): Promise<Table> {
    const rows = cube.lines * cube.samples;
    if (rows !== this.rows)
      throw new SpectrabenchError('shape', `${rows} spectra do not fit ${this.rows} rows`);
    const physical = cube.physical('float64');
    const values = await physical.toArray({ dtype: 'float64', order: 'bip', signal });
    const { bands, classes, bandNames, wavelengthsNm, fwhmNm, units } = physical.header;
    const bare = new Table({ columns: this.columns });
    if (classes && bands === 1) {
      const nameOf = (label: number): string =>
        label > 0 ? (classes[label]?.name ?? `Class ${label}`) : '';
      return bare.withColumns([textColumn('class', Array.from(values, nameOf))]);
    }
    return bare.withBands({ bands, values, wavelengthsNm, fwhmNm, units }, bandNames);
  }

  /** With these as its spectra or, if the bands have names and no wavelengths, as more columns. */
  withBands(spectra: RowSpectra, bandNames?: readonly string[]): Table {
    const { bands, values, wavelengthsNm, units } = spectra;
    if (wavelengthsNm || !bandNames) return new Table({ columns: this.columns, spectra });
    const valuesIn = (band: number): Float64Array =>
      Float64Array.from({ length: values.length / bands }, (_, row) => values[row * bands + band]);
    return this.withColumns(
      bandNames.map((name, band) =>
        numberColumn(name || `Score ${band + 1}`, valuesIn(band), units),
      ),
    );
  }

  requireSpectra(): RowSpectra {
    if (this.spectra) return this.spectra;
    const rule = 'a band’s column is headed by its wavelength, such as 900 or 900nm';
    throw new SpectrabenchError('input', `The table has no spectra: ${rule}`);
  }

  #checkRows(rows: readonly number[]): void {
    const wrong = rows.find((row) => !Number.isInteger(row) || row < 0 || row >= this.rows);
    if (wrong === undefined) return;
    throw new SpectrabenchError('input', `There is no row ${wrong}: the table has ${this.rows}`);
  }
}

/** The spectra in those rows. Row -1 gives missing values. */
export function takeSpectra(spectra: RowSpectra, rows: readonly number[]): RowSpectra {
  const { bands } = spectra;
  const values = new Float64Array(rows.length * bands).fill(NaN);
  rows.forEach((row, at) => {
    if (row >= 0) values.set(spectra.values.subarray(row * bands, (row + 1) * bands), at * bands);
  });
  return { ...spectra, values };
}

import { SpectrabenchError } from '../../platform/errors.js';
import type { Calibration, SensorMap } from '../calibration.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { indexOf } from './curves.js';
import { type CameraSettings, litRows } from '../settings.js';

const misfit = (problem: string): SpectrabenchError =>
  new SpectrabenchError('shape', `The calibration does not fit the frames: ${problem}`, {
    field: 'calibration',
  });

/** The part of a row between its first and last finite values. */
export function finiteRun<List extends Float32Array | Float64Array>(
  row: List,
): { first: number; values: List } {
  let [first, end] = [0, row.length];
  while (first < end && !Number.isFinite(row[first])) first++;
  while (end > first && !Number.isFinite(row[end - 1])) end--;
  return { first, values: row.subarray(first, end) as List };
}

/** A calibration laid over frames of one size. Each part is checked when a step first asks for it. */
export class Sensor {
  readonly rows: number;
  readonly columns: number;
  readonly settings: CameraSettings;
  private readonly given: Calibration | undefined;
  private readonly wholePixel: boolean;

  constructor(
    frame: { rows: number; columns: number },
    options: { settings: CameraSettings; calibration?: Calibration; wholePixel?: boolean },
  ) {
    this.rows = frame.rows;
    this.columns = frame.columns;
    this.settings = options.settings;
    this.given = options.calibration;
    this.wholePixel = options.wholePixel ?? false;
  }

  get calibration(): Calibration {
    return this.given ?? {};
  }

  get lit(): { first: number; count: number } {
    return litRows(this.settings, this.rows);
  }

  lacks(variable: string, neededFor: string): SpectrabenchError {
    const message = this.given
      ? `The calibration has no "${variable}", which ${neededFor} needs`
      : `No calibration was given, which ${neededFor} needs`;
    return new SpectrabenchError('missing', message, { field: 'calibration' });
  }

  fitted<Data extends NumberArray>(name: string, map?: SensorMap<Data>): Data | undefined {
    if (!map) return undefined;
    const { rows, columns, data } = map;
    if (rows === this.rows && columns === this.columns && data.length === rows * columns)
      return data;
    throw misfit(`"${name}" is ${rows} x ${columns}; a frame is ${this.rows} x ${this.columns}`);
  }

  /** One of the finer maps, unless the correction is to be by whole pixels. */
  private fine<Data extends NumberArray>(name: string, map?: SensorMap<Data>): Data | undefined {
    return this.wholePixel ? undefined : this.fitted(name, map);
  }

  get wavelengthMap(): Float32Array | Float64Array | undefined {
    return this.fine('wavelength_map', this.calibration.wavelengthMap);
  }

  get keystoneMap(): Float32Array | undefined {
    return this.fine('keystone_map', this.calibration.keystoneMap);
  }

  get badPixels(): Uint8Array | undefined {
    return this.fine('bad_pixels', this.calibration.badPixels);
  }

  /** Where the lit rows start in an array that has one entry for each of them, or for every row. */
  litOffsetIn(name: string, rows: number): number {
    const { first, count } = this.lit;
    if (rows === count) return 0;
    if (rows === this.rows) return first;
    const slice = JSON.stringify(this.settings.row_slice);
    throw misfit(`"${name}" has ${rows} rows; "row_slice" ${slice} keeps ${count} of ${this.rows}`);
  }

  requireColumns(name: string, columns: number): void {
    if (columns === this.columns) return;
    throw misfit(`"${name}" has ${columns} columns; a frame has ${this.columns}`);
  }

  /** The whole-pixel shift of each lit row, and how many columns all rows then share. */
  smile(): { shifts: Uint32Array; width: number } {
    const all = this.calibration.smileShifts;
    if (!all) throw this.lacks('smile_shifts', 'the smile correction');
    this.fitted('flat_field_pic', this.calibration.flatField);
    const { sphereTable } = this.calibration;
    if (sphereTable) this.requireColumns('rad_ref', sphereTable.columns);
    const outside = all.find((shift) => shift < 0 || shift >= this.columns);
    if (outside !== undefined) {
      throw misfit(`"smile_shifts" holds ${outside}; a shift is from 0 to ${this.columns - 1}`);
    }
    const offset = this.litOffsetIn('smile_shifts', all.length);
    const shifts = Uint32Array.from(all.subarray(offset, offset + this.lit.count));
    return { shifts, width: this.columns - all.reduce((a, b) => Math.max(a, b), 0) };
  }

  /** The wavelength of each column of a straightened frame, if the calibration tells. */
  grid(): Float64Array | undefined {
    const { wavelengthsNm, smileShifts } = this.calibration;
    const map = this.wavelengthMap;
    if (!wavelengthsNm) return map && this.gridOfMap(map);
    const width = map && !smileShifts ? wavelengthsNm.length : this.smile().width;
    if (wavelengthsNm.length !== width && wavelengthsNm.length !== this.columns) {
      const left = `a frame of ${this.columns} columns leaves ${width} after the smile correction`;
      throw misfit(`"wavelengths" has ${wavelengthsNm.length} values; ${left}`);
    }
    const grid = wavelengthsNm.subarray(0, width);
    if (grid.length >= 2 && grid.every(Number.isFinite)) return grid;
    throw new SpectrabenchError('input', 'The calibration\'s "wavelengths" are not all numbers');
  }

  /** The middle row's wavelengths, as far as every row sees them. */
  private gridOfMap(map: Float32Array | Float64Array): Float64Array {
    const { first, count } = this.lit;
    const runs = Array.from({ length: count }, (_, i) => {
      const at = (first + i) * this.columns;
      return finiteRun(map.subarray(at, at + this.columns)).values;
    }).filter((run) => run.length >= 2);
    const middle = runs[runs.length >> 1] ?? [];
    let [from, to] = [0, middle.length - 1];
    for (const run of runs) {
      from = Math.max(from, Math.ceil(indexOf(middle, run[0]) - 1e-3));
      to = Math.min(to, Math.floor(indexOf(middle, run[run.length - 1]) + 1e-3));
    }
    if (to > from) return Float64Array.from(middle.slice(from, to + 1));
    throw misfit('the rows of "row_slice" share no wavelengths in "wavelength_map"');
  }
}

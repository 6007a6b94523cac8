// Which columns of a straightened frame make each band. Column i spans the positions i to i + 1.
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { finiteQuantile, indexOf, intervalOf, valueAt } from './curves.js';
import type { Sensor } from './sensor.js';
import { requireSetting } from '../settings.js';

export type BinKind = 'fastBin' | 'slowBin';

export interface Bands {
  /** One more than there are bands. They fall when ascending bands come from a reversed sensor. */
  readonly edges: Float64Array;
  readonly edgesNm: Float64Array;
  readonly wavelengthsNm: number[];
  readonly fwhmNm: number[];
}

const LINE_WIDTH_ROWS = 9;

const extent = (list: Float64Array): number =>
  list.reduce((a, b) => Math.max(a, b)) - list.reduce((a, b) => Math.min(a, b));

const steps = (count: number, at: (index: number) => number): Float64Array =>
  Float64Array.from({ length: count + 1 }, (_, index) => at(index));

/** Ties go to the even digit, as in NumPy, so that edges fall on the same columns as OpenHSI's. */
function roundToTenth(value: number): number {
  const rounded = Math.round(value * 10);
  return (rounded - value * 10 === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) / 10;
}

function requireOneWay(grid: Float64Array): void {
  const sign = Math.sign(grid[grid.length - 1] - grid[0]);
  const turn = grid.findIndex((nm, i) => i > 0 && !((nm - grid[i - 1]) * sign > 0));
  if (turn < 0) return;
  const message = `The calibration's wavelengths turn back at column ${turn} (${grid[turn].toFixed(1)} nm): calibrate again`;
  throw new SpectrabenchError('input', message, { field: 'calibration' });
}

function fastEdges(
  sensor: Sensor,
  grid: Float64Array,
  fwhm: number,
  warn: () => void,
): Float64Array {
  const range = extent(sensor.calibration.linearWavelengthsNm ?? grid);
  const fitting = Math.floor((fwhm * sensor.columns) / range);
  if (fitting < 1) warn();
  const width = Math.max(1, fitting);
  return steps(Math.floor(grid.length / width), (band) => band * width);
}

function slowEdges(
  sensor: Sensor,
  grid: Float64Array,
  fwhm: number,
  warn: () => void,
): Float64Array {
  const falling = grid[0] > grid[grid.length - 1];
  const lowest = falling ? grid[grid.length - 1] : grid[0];
  const count = Math.floor(extent(grid) / fwhm);
  if (count >= grid.length) {
    warn();
    return steps(grid.length, (column) => (falling ? grid.length - column : column));
  }
  if (sensor.wavelengthMap) return steps(count, (i) => indexOf(grid, lowest + i * fwhm) + 0.5);
  const nearest = steps(count, (band) => {
    const nm = roundToTenth(lowest + band * fwhm);
    const i = intervalOf(grid, nm);
    return (Math.abs(grid[i + 1] - nm) < Math.abs(grid[i] - nm) ? i + 1 : i) + Number(falling);
  });
  const distinct = nearest.filter((edge, i) => edge !== nearest[i - 1]);
  if (distinct.length < nearest.length) warn();
  return distinct;
}

function centreOf(grid: Float64Array, from: number, to: number): number {
  if (!Number.isInteger(from) || !Number.isInteger(to)) {
    return (valueAt(grid, from - 0.5) + valueAt(grid, to - 0.5)) / 2;
  }
  const inside = grid.subarray(Math.min(from, to), Math.max(from, to));
  return inside.reduce((sum, nm) => sum + nm) / inside.length;
}

/** The width of a narrow line at a wavelength, or 0 if that was not measured. */
function lineWidths(sensor: Sensor): (nm: number) => number {
  const widths = sensor.fitted('line_width_map', sensor.calibration.lineWidthMap);
  const map = sensor.fitted('wavelength_map', sensor.calibration.wavelengthMap);
  if (!widths || !map) return () => 0;
  const { columns, lit } = sensor;
  const origins = Array.from(
    { length: LINE_WIDTH_ROWS },
    (_, i) => (lit.first + Math.floor(((i + 0.5) * lit.count) / LINE_WIDTH_ROWS)) * columns,
  );
  return (nm) =>
    finiteQuantile(
      origins.map((at) => widths[at + intervalOf(map.subarray(at, at + columns), nm)]),
    ) || 0;
}

/** Without `kind`, each column is a band. */
export function layOutBands(
  sensor: Sensor,
  grid: Float64Array,
  kind: BinKind | undefined,
  task: TaskOptions,
): Bands {
  if (kind === 'slowBin' || sensor.wavelengthMap) requireOneWay(grid);
  let edges = steps(grid.length, (column) => column);
  if (kind) {
    const fwhm = requireSetting(sensor.settings, 'fwhm_nm', 'binning');
    const warn = (): void =>
      task.onWarning?.(
        `"fwhm_nm" ${fwhm} is narrower than a pixel, so such bands are one pixel wide`,
      );
    edges = (kind === 'fastBin' ? fastEdges : slowEdges)(sensor, grid, fwhm, warn);
    if (edges.length < 2) {
      const message = `"fwhm_nm" ${fwhm} is wider than the ${extent(grid).toFixed(1)} nm that the sensor covers`;
      throw new SpectrabenchError('input', message, { field: 'fwhm_nm' });
    }
  }
  const edgesNm = edges.map((edge) => valueAt(grid, edge - 0.5));
  const wavelengthsNm = Array.from(edges.subarray(1), (to, i) => centreOf(grid, edges[i], to));
  const lineWidthAt = lineWidths(sensor);
  // Adding cubes is within 4 % of the width of a box blurred by a Gaussian, whatever their ratio.
  const fwhmNm = wavelengthsNm.map((nm, i) =>
    Math.cbrt(Math.abs(edgesNm[i + 1] - edgesNm[i]) ** 3 + lineWidthAt(nm) ** 3),
  );
  return { edges, edgesNm, wavelengthsNm, fwhmNm };
}

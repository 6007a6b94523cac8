// Where each value of a corrected frame comes from: the crop, the smile, the bins and keystone.
import type { TaskOptions } from '../../platform/task.js';
import { type Bands, type BinKind, layOutBands } from './bands.js';
import { binsOfMapRow, buildBinning, type PixelTraits, type RowBins } from './binning.js';
import { finiteQuantile, valueAt } from './curves.js';
import type { Resampling } from './kernel.js';
import { buildMixing } from './keystone.js';
import type { Sensor } from './sensor.js';

/** The frames as one step of a list meets them. */
export interface FrameLayout {
  readonly rows: number;
  readonly columns: number;
  /** Whether each column has one wavelength. */
  readonly straight: boolean;
  readonly bands?: Bands;
}

export interface GeometrySteps {
  readonly crop: boolean;
  readonly smile: boolean;
  readonly bin?: BinKind;
}

export interface Geometry {
  readonly resampling: Resampling;
  readonly layout: FrameLayout;
}

/** Whether the steps add or interpolate pixels. */
export const resamples = (sensor: Sensor, { smile, bin }: GeometrySteps): boolean =>
  bin !== undefined ||
  (smile && Boolean(sensor.wavelengthMap ?? sensor.keystoneMap ?? sensor.badPixels));

/** `traits` are maps of the frames that come in. */
export function buildGeometry(
  sensor: Sensor,
  from: FrameLayout,
  steps: GeometrySteps,
  traits: PixelTraits,
  task: TaskOptions,
): Geometry {
  const { rows, columns } = from;
  const { first: firstRow, count: samples } = steps.crop ? sensor.lit : { first: 0, count: rows };
  const still = new Uint32Array(samples);
  const frame = { rows, columns, firstRow, samples };
  if (!steps.smile && !steps.bin) {
    return {
      resampling: { ...frame, bands: columns, shifts: still },
      layout: { ...from, rows: samples },
    };
  }

  const map = steps.smile ? sensor.wavelengthMap : undefined;
  const smile = map || from.straight ? { shifts: still, width: columns } : sensor.smile();
  // Bins without the smile step take the same columns of every row.
  const shifts = steps.smile ? smile.shifts : smile.shifts.fill(finiteQuantile(smile.shifts));
  const grid = sensor.grid();
  if (!grid && steps.bin) throw sensor.lacks('wavelengths', 'binning');
  const bands = grid && layOutBands(sensor, grid, steps.bin, task);
  const edges = bands?.edges ?? Float64Array.from({ length: smile.width + 1 }, (_, i) => i);
  const count = edges.length - 1;
  const layout = { rows: samples, columns: count, straight: true, bands };
  if (!resamples(sensor, steps)) return { resampling: { ...frame, bands: count, shifts }, layout };

  const litOrigin = (row: number): number => (sensor.lit.first + row) * sensor.columns;
  const rowBins = Array.from(shifts, (shift, row): RowBins => {
    const origin = (firstRow + row) * columns;
    if (!map || !bands) return { edges, origin: origin + shift, first: 0, end: columns - shift };
    const at = litOrigin(row);
    return binsOfMapRow(map.subarray(at, at + columns), bands.edgesNm, origin);
  });
  const shared = !map && !traits.bad && !traits.divisor;
  const binning = buildBinning(shared ? rowBins.slice(0, 1) : rowBins, shared, traits);

  const keystone = steps.smile ? sensor.keystoneMap : undefined;
  const keystoneRows =
    keystone && rowBins.map((_, row) => keystone.subarray(litOrigin(row), litOrigin(row + 1)));
  const mixing =
    keystoneRows &&
    buildMixing(samples, count, (row, band) => {
      const inRow = rowBins[row].edges;
      return valueAt(keystoneRows[row], shifts[row] + (inRow[band] + inRow[band + 1] - 1) / 2);
    });
  return { resampling: { ...frame, bands: count, shifts, binning, mixing }, layout };
}

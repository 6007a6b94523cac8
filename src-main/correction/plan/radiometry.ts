// Counts = dark + response x radiance. Both maps are of the whole raw frame, at the frames' exposure.
import { callNative } from '../../numerics/addon.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { SphereTable } from '../calibration.js';
import { cubicSpline, requireCurve } from './curves.js';
import type { Sensor } from './sensor.js';
import { bitDepthOf, requireSetting } from '../settings.js';

/** A sphere frame with more of its pixels saturated than this is not chosen by default. */
const MOST_SATURATED = 0.01;

export interface DarkMaps {
  readonly bias: Float32Array;
  readonly rate: Float32Array;
}

/** The count from which a pixel is saturated, if that is known. */
export function saturationOf({ settings, calibration }: Sensor): number | undefined {
  const bits = bitDepthOf(settings.pixel_format) ?? calibration.conditions?.bitDepth;
  return calibration.noise?.saturationDn ?? (bits === undefined ? undefined : 2 ** bits - 1);
}

/** The lit rows of one of the table's frames. */
function frameOf(
  sensor: Sensor,
  table: SphereTable,
  exposure: number,
  luminance: number,
): Float32Array {
  const { rows, columns, luminances, counts } = table;
  sensor.requireColumns('rad_ref', columns);
  const row =
    (exposure * luminances.length + luminance) * rows + sensor.litOffsetIn('rad_ref', rows);
  return counts.subarray(row * columns, (row + sensor.lit.count) * columns);
}

/** A straight line through each pixel's dark counts against exposure. */
function fitDark(sensor: Sensor, table: SphereTable): DarkMaps {
  const dark = table.luminances.indexOf(0);
  if (dark < 0) throw sensor.lacks('rad_ref at luminance 0', 'the dark correction');
  const times = table.exposuresMs;
  const frames = times.map((_, exposure) => frameOf(sensor, table, exposure, dark));
  const bias = new Float32Array(sensor.rows * sensor.columns).fill(NaN);
  const rate = new Float32Array(bias.length);
  const origin = sensor.lit.first * sensor.columns;
  const lit = (map: Float32Array): Float32Array => map.subarray(origin, origin + frames[0].length);
  callNative('fitDark', {
    frames: frames.map((counts, i) => ({ counts, time: times[i] })),
    bias: lit(bias),
    rate: lit(rate),
  });
  return { bias, rate };
}

export function darkMapsOf(sensor: Sensor, task: TaskOptions): DarkMaps | undefined {
  const { dark, sphereTable } = sensor.calibration;
  const bias = sensor.fitted('dark_bias', dark?.biasDn);
  const rate = sensor.fitted('dark_rate', dark?.rateDnPerMs);
  if (bias && rate) return { bias, rate };
  if (!sphereTable) return undefined;
  const { exposuresMs } = sphereTable;
  if (exposuresMs.length === 1 && exposuresMs[0] !== sensor.settings.exposure_ms) {
    task.onWarning?.(
      `The calibration has a dark frame at ${exposuresMs[0]} ms only; it is used unchanged at this exposure`,
    );
  }
  return fitDark(sensor, sphereTable);
}

export function darkAt({ bias, rate }: DarkMaps, exposureMs: number): Float32Array {
  const dark = new Float32Array(bias.length);
  for (let i = 0; i < dark.length; i++) dark[i] = bias[i] + rate[i] * exposureMs;
  return dark;
}

/** The table's frames in the order in which a pixel tries them, as [exposure, luminance] indices. */
function framesToTry(
  sensor: Sensor,
  table: SphereTable,
  exposureMs: number,
  task: TaskOptions,
): [number, number][] {
  const { exposuresMs: times, luminances } = table;
  const away = (i: number): number => Math.abs(times[i] - exposureMs);
  const exposures = [...times.keys()].sort((a, b) => away(a) - away(b) || times[b] - times[a]);
  const lit = [...luminances.keys()].filter((i) => luminances[i] > 0);
  lit.sort((a, b) => luminances[b] - luminances[a]);
  if (lit.length === 0) throw sensor.lacks('rad_ref at a luminance above 0', 'radiance');
  const top = saturationOf(sensor) ?? Infinity;
  const isValid = (luminance: number): boolean => {
    const frame = frameOf(sensor, table, exposures[0], luminance);
    let spoilt = 0;
    for (let i = 0; i < frame.length; i++) if (!(frame[i] < top)) spoilt++;
    return spoilt <= MOST_SATURATED * frame.length;
  };
  const wanted = sensor.settings.luminance;
  const chosen =
    wanted === undefined ? (lit.find(isValid) ?? lit[lit.length - 1]) : luminances.indexOf(wanted);
  if (chosen < 0) {
    const message = `"luminance" is ${wanted} in the settings; the calibration has ${lit.map((i) => luminances[i]).join(', ')}`;
    throw new SpectrabenchError('input', message, { field: 'luminance' });
  }
  if (!isValid(chosen)) {
    task.onWarning?.(
      `The sphere frame at ${times[exposures[0]]} ms and ${luminances[chosen]} cd/m² is saturated in places; dimmer frames stand in there`,
    );
  }
  return lit
    .slice(lit.indexOf(chosen))
    .flatMap((luminance) => exposures.map((exposure): [number, number] => [exposure, luminance]));
}

/** The sphere's radiance in each lit pixel, at its stated luminance. */
function sphereRadiances(sensor: Sensor): Float32Array {
  const curve = sensor.calibration.sphereRadiance;
  if (!curve) throw sensor.lacks('sfit', 'radiance');
  requireCurve(curve.wavelengthsNm, curve.values, 'The sphere\'s radiance ("sfit")');
  const grid = sensor.grid();
  if (!grid) throw sensor.lacks('wavelengths', 'radiance');
  const spline = cubicSpline(curve.wavelengthsNm, curve.values);
  const onGrid = grid.map(spline);
  if (onGrid.some(Number.isNaN)) {
    const span = (list: Float64Array): string =>
      `${list[0].toFixed(1)} to ${list[list.length - 1].toFixed(1)} nm`;
    const message = `The sphere's radiance ("sfit") covers ${span(curve.wavelengthsNm)}; the sensor sees ${span(grid)}`;
    throw new SpectrabenchError('input', message, { field: 'calibration' });
  }
  const { columns, lit, wavelengthMap } = sensor;
  const radiances = new Float32Array(lit.count * columns);
  if (wavelengthMap) {
    const origin = lit.first * columns;
    for (let i = 0; i < radiances.length; i++) radiances[i] = spline(wavelengthMap[origin + i]);
    return radiances;
  }
  sensor.smile().shifts.forEach((shift, row) => {
    const line = radiances.subarray(row * columns, (row + 1) * columns);
    line
      .fill(onGrid[0], 0, shift)
      .fill(onGrid[onGrid.length - 1], shift)
      .set(onGrid, shift);
  });
  return radiances;
}

function requireSphereLuminance(luminance: number | undefined): number {
  if (luminance !== undefined && luminance > 0 && Number.isFinite(luminance)) return luminance;
  const problem =
    luminance === undefined
      ? 'The calibration has no sphere luminance ("spec_rad_ref_luminance"), which radiance needs'
      : `The sphere luminance is ${luminance}; it must be above 0`;
  const advice =
    "Give the cd/m² on the sphere's certificate as the sphere luminance (--sphere-luminance)";
  throw new SpectrabenchError('missing', `${problem}. ${advice}`, { field: 'sphereLuminance' });
}

/** Counts for each µW/cm²/sr/nm. NaN where that is not known. */
export function responseOf(
  sensor: Sensor,
  { bias, rate }: DarkMaps,
  sphereLuminance: number | undefined,
  task: TaskOptions,
): Float32Array {
  const exposureMs = requireSetting(sensor.settings, 'exposure_ms', 'radiance');
  const { responsivity, sphereTable: table } = sensor.calibration;
  const response = new Float32Array(bias.length).fill(NaN);
  const measured = sensor.fitted('responsivity', responsivity);
  if (measured) {
    for (let i = 0; i < response.length; i++) response[i] = measured[i] * exposureMs || NaN;
    return response;
  }
  if (!table) throw sensor.lacks('rad_ref', 'radiance');
  const certified = requireSphereLuminance(sphereLuminance ?? sensor.calibration.sphereLuminance);
  const radiances = sphereRadiances(sensor);
  const top = saturationOf(sensor) ?? Infinity;
  const origin = sensor.lit.first * sensor.columns;
  let unknown = 0;
  for (const [exposure, luminance] of framesToTry(sensor, table, exposureMs, task)) {
    const frame = frameOf(sensor, table, exposure, luminance);
    const time = table.exposuresMs[exposure];
    const factor = (exposureMs / time) * (certified / table.luminances[luminance]);
    unknown = 0;
    for (let i = 0, at = origin; i < frame.length; i++, at++) {
      if (!Number.isNaN(response[at])) continue;
      if (frame[i] < top)
        response[at] = ((frame[i] - bias[at] - rate[at] * time) * factor) / radiances[i];
      else unknown++;
    }
    if (unknown === 0) break;
  }
  if (unknown > radiances.length / 2) {
    const message = `Most pixels are saturated (NaN, or ${top} counts or more) in every sphere frame: is this calibration for another bit depth?`;
    throw new SpectrabenchError('input', message, { field: 'calibration' });
  }
  return response;
}

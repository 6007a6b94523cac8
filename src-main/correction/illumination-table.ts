import type { TaskOptions } from '../platform/task.js';
import type { IlluminationSpectrum } from './illumination.js';

/** µW/cm²/sr/nm in one W/m²/sr/µm. */
const RADIANCE_FACTOR = 0.1;

/**
 * Reads the columns `wavelength_nm`, `ground_gain` and, if they are there, `path_radiance` and
 * `spherical_albedo`. Radiances are in W/m²/sr/µm, unless a title has another unit in brackets.
 */
export async function loadIllumination(
  path: string,
  task: TaskOptions = {},
): Promise<IlluminationSpectrum> {
  const { quoted, readTextTable } = await import('../formats/text/index.js');
  const { radiometricUnitInTitle, requireRadianceUnit } = await import('../formats/units/index.js');
  const table = await readTextTable(path, task);
  const wavelengthsNm = table.numbers(table.requireColumn('wavelength_nm'));
  const order = [...wavelengthsNm.keys()].sort((a, b) => wavelengthsNm[a] - wavelengthsNm[b]);
  const read = (column: number, factorAt = (_nm: number) => 1): number[] => {
    const values = table.numbers(column);
    return order.map((row) => values[row] * factorAt(wavelengthsNm[row]));
  };
  const readRadiance = (column: number): number[] => {
    const title = table.header![column];
    const unit = radiometricUnitInTitle(title);
    const factorAt = unit && requireRadianceUnit(unit, `${path}: ${quoted(title)}`);
    return read(column, (nm) => RADIANCE_FACTOR * (factorAt?.(nm) ?? 1));
  };
  const [pathRadiance, albedo] = ['path_radiance', 'spherical_albedo'].map((name) =>
    table.findColumn(name),
  );
  return {
    wavelengthsNm: order.map((row) => wavelengthsNm[row]),
    gain: readRadiance(table.requireColumn('ground_gain')),
    path: pathRadiance === undefined ? undefined : readRadiance(pathRadiance),
    albedo: albedo === undefined ? undefined : read(albedo),
  };
}

import { readFileSync } from 'node:fs';
import { referencePath } from '../../../../test-support/outside.js';
import { parseTextTable } from '../../../formats/text/index.js';
import { readAtmosphereScenario } from '../scenario.js';

export const RECORDED = [
  'aircraft_continental_dry',
  'aircraft_maritime_humid',
  'drone_continental_hazy',
  'ground_continental_clean',
  'ground_maritime_low_sun',
  'openhsi_default',
  'openhsi_visibility40',
];

export const recordedText = (...parts: string[]) =>
  readFileSync(referencePath('atmosphere', ...parts), 'utf8');

/** A scenario, and what 6S gave for it. */
export async function recorded(name: string) {
  const path = referencePath('atmosphere', 'scenarios', `${name}.json`);
  const scenario = await readAtmosphereScenario(path);
  const table = parseTextTable(recordedText('scenarios', `${name}.csv`), name);
  const column = (title: string) => table.numbers(table.header!.indexOf(title));
  const level = Math.cos((scenario.sun_zenith_deg! * Math.PI) / 180) / Math.PI;
  const [gas, down, up] = ['t_gas', 't_down', 't_up'].map(column);
  const truth = {
    wavelengthsNm: column('wavelength_nm'),
    path: column('radiance_r0_W_m2_sr_um'),
    gain: column('solar_W_m2_um').map((solar, i) => level * solar * gas[i] * down[i] * up[i]),
    albedo: column('spherical_albedo'),
  };
  return { path, scenario, truth };
}

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../../test-support/index.js';
import { readSensorBands } from '../analysis/preprocess/sensors.js';
import { loadIllumination } from '../correction/index.js';
import { readSpectra } from '../formats/spectra/index.js';
import { readEfficiencyCurve, readRadianceCurve, resolveLamp } from './curve-files.js';

function saved(text: string) {
  const path = join(temporaryFolder(), 'table.csv');
  writeFileSync(path, text);
  return path;
}
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 9));

it.each([
  ['Wavenumber (cm-1)', 25_000, 12_500],
  ['Wavelength [Å]', 4000, 8000],
  ['wavelength (m)', 4e-7, 8e-7],
  ['Wavelength (µm)', 0.4, 0.8],
])('every reader of tables takes the same wavelengths from %s', async (title, first, last) => {
  const path = saved(`${title},strength\n${first},0.5\n${last},0.25\n`);
  const found = [
    (await readEfficiencyCurve(path)).wavelengthsNm,
    (await readRadianceCurve(path, 'W/m²/sr/µm')).wavelengthsNm,
    (await readSpectra(path)).wavelengthsNm!,
    (await readSensorBands(path)).wavelengthsNm,
    (await resolveLamp(path)).lines.map(({ nm }) => nm),
    (await resolveLamp(saved(`${title}\n${first}\n${last}\n`))).lines.map(({ nm }) => nm),
  ];
  for (const nm of found) expect([...nm]).toEqual(near([400, 800]));
});

it('reads band widths in their own unit', async () => {
  const path = saved('Wavelength (nm),FWHM (µm),leaf\n500,0.01,1\n600,0.02,2\n');
  for (const read of [readSpectra, readSensorBands])
    expect((await read(path)).fwhmNm).toEqual([10, 20]);
});

it('converts a radiance per wavenumber at each wavelength', async () => {
  const path = saved('Wavenumber,error,radiance mW/(m2 sr cm-1)\n1000,9,100\n2000,9,100\n');
  const { wavelengthsNm, values } = await readRadianceCurve(path, 'W/m²/sr/µm');
  expect([...wavelengthsNm, ...values]).toEqual(near([5000, 10_000, 40, 10]));
});

it('refuses an irradiance where a radiance is wanted', async () => {
  const path = saved('wavelength_nm,ground_gain (W/m2/nm)\n400,1\n500,2\n');
  await expect(readRadianceCurve(path, 'W/m²/sr/µm')).rejects.toThrow('is an irradiance');
  await expect(loadIllumination(path)).rejects.toThrow('is an irradiance');
});

it('converts an illumination whose title has a unit', async () => {
  const path = saved('wavelength_nm,ground_gain (W/nm/m2/sr),path_radiance\n400,1,10\n500,2,20\n');
  expect(await loadIllumination(path)).toMatchObject({
    gain: near([100, 200]),
    path: near([1, 2]),
  });
});

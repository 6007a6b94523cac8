import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  describeWith,
  projectPath,
  runPython,
  temporaryFolder,
} from '../../../test-support/index.js';
import {
  loadCalibration,
  loadCameraSettings,
  saveCalibration,
  saveCameraSettings,
} from './files.js';
import { fullCalibration } from '../testing/full-calibration.js';
import { plainCamera } from '../testing/bench-camera.js';

const stored = projectPath('test-support', 'stored', 'calibration-v1', 'calibration.nc');

async function saved() {
  const path = join(temporaryFolder(), 'calibration.nc');
  await saveCalibration(fullCalibration(), path);
  return path;
}

describe('a calibration file', () => {
  it('keeps every part, and is not overwritten unasked', async () => {
    const path = await saved();
    expect(await loadCalibration(path)).toEqual(fullCalibration());
    await expect(saveCalibration({}, path)).rejects.toMatchObject({ kind: 'exists' });
  });

  it('of version 1 opens', async () => {
    const { noise, conditions, wavelengthMap, sphereTable } = await loadCalibration(stored);
    expect(noise).toEqual({ readNoiseDn: 2, electronsPerDn: 3, saturationDn: 4000 });
    expect([conditions?.bitDepth, wavelengthMap?.data[13], sphereTable?.exposuresMs]).toEqual([
      12,
      402.5,
      [5, 10, 20],
    ]);
  });

  it.each<[string, (bytes: Buffer) => Uint8Array, RegExp]>([
    ['cut off', (bytes) => bytes.subarray(0, bytes.length - 900), /is cut short/],
    ['cut in its first bytes', (bytes) => bytes.subarray(0, 20), /is damaged/],
    ['empty', () => Buffer.alloc(0), /is empty/],
    ['a pickle', () => Buffer.from([0x80, 4, 0x95, 0, 0, 0, 0, 0]), /pickle/],
    ['text', () => Buffer.from('{}'), /not a NetCDF-4/],
    ['damaged', (bytes) => bytes.fill(7, 60), /is damaged/],
  ])('that is %s is refused with the cause', async (_, spoil, message) => {
    const path = join(temporaryFolder(), 'spoilt.nc');
    writeFileSync(path, spoil(readFileSync(stored)));
    await expect(loadCalibration(path)).rejects.toThrow(message);
  });
});

describeWith({ python: ['xarray', 'netCDF4'] }, 'a calibration file in Python', () => {
  it("has OpenHSI's layout in xarray, and a newer version is refused", async () => {
    const path = await saved();
    const found = runPython(
      `import json, sys, netCDF4, xarray
with xarray.open_dataset(sys.argv[1]) as d:
    print(json.dumps([d.rad_ref.dims, float(d.rad_ref.sel(exposure=10, luminance=10000)[1, 2]), d.sfit_y.dims,
        d.flat_field_pic.dims, str(d.smile_shifts.dtype), float(d.wavelength_map[1, 1]), d.spec_rad_ref_luminance]))
with netCDF4.Dataset(sys.argv[1], "a") as d: d.spectrabench_calibration_version = 2.0`,
      path,
    );
    expect(found).toEqual([
      ['cross_track', 'wavelength_index', 'exposure', 'luminance'],
      fullCalibration().sphereTable!.counts[(3 * 3 + 1) * 12 + 2],
      ['sfit_dim'],
      ['flat_field_pic_dim_x', 'flat_field_pic_dim_y'],
      'int16',
      402.5,
      50000,
    ]);
    await expect(loadCalibration(path)).rejects.toThrow(/version 2, from a newer Spectrabench/);
  });
});

describe('a settings file', () => {
  it('carries keys that mean nothing here', async () => {
    const path = join(temporaryFolder(), 'settings.json');
    const settings = { ...plainCamera().settings, radiosonde_region: 'pac' };
    await saveCameraSettings(settings, path);
    expect(await loadCameraSettings(path)).toEqual(settings);
  });

  it('names a key that is wrong', async () => {
    const path = join(temporaryFolder(), 'settings.json');
    writeFileSync(path, '\ufeff{"fwhm_nm": -4}');
    await expect(loadCameraSettings(path)).rejects.toThrow(/settings.json: "fwhm_nm" is -4/);
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  describeWith,
  referencePath,
  runCli,
  runPython,
  temporaryFolder,
} from '../../test-support/index.js';
import { valueAt } from '../correction/plan/curves.js';
import { loadCalibration } from '../correction/files/files.js';
import {
  compareCalibrations,
  fitFlat,
  fitLampFrame,
  fitWavelengths,
  lampInVacuum,
  namedLamp,
  readCalibrationFrame,
  readEfficiencyCurve,
  readSphereCertificate,
  signalToNoise,
} from './index.js';
import { median, rootMeanSquare } from '../numerics/statistics.js';
import { luminanceOf } from './radiometry/certificate.js';

const openhsi = (path: string) => referencePath('openhsi', path);
const jsonAt = (path: string) => JSON.parse(readFileSync(openhsi(path), 'utf8'));
const polyval = (coefficients: number[], x: number) =>
  coefficients.reduce((sum, each) => sum * x + each, 0);

describeWith({ reference: true, python: ['xarray', 'netCDF4'] }, 'the calibrate command', () => {
  it('is within 0.02 nm RMS and 0.05 nm at worst on the synthetic frames', async () => {
    const folder = temporaryFolder();
    const frames = openhsi('hgar/frames.nc');
    const run = await runCli([
      'calibrate',
      '--flat',
      `${frames}#flat_field_pic`,
      '--lamp',
      frames,
      '-o',
      folder,
      '--json',
    ]);
    expect(run.json).toMatchObject({ grade: 'good', warnings: [] });
    expect(run.json.linesUsed).toBeGreaterThan(12);
    const found = runPython<Record<string, number>>(
      `
import json, sys, numpy as np, xarray as xr
file, truth, settings = xr.open_dataset(sys.argv[1]), json.load(open(sys.argv[2])), json.load(open(sys.argv[3]))
true = np.polyval(truth['wavelength_poly'], np.arange(1240) - np.array(truth['smile_px'])[:, None])
error = (file.wavelength_map.values - true)[22:903][((true >= 436) & (true <= 842))[22:903]]
first, end = settings['row_slice']
shifts, whole = file.smile_shifts.values, file.wavelengths.values
shifted = np.array([true[first + i, shift:shift + len(whole)] for i, shift in enumerate(shifts)])
print(json.dumps(dict(rms=np.sqrt(np.mean(error ** 2)), worst=abs(error).max(), first=first, end=end, rows=len(shifts),
    columns=int(len(whole) + shifts.max()), wholePixel=abs(shifted - whole).max(), width=float(file.line_width_map[460, 600]))))`,
      join(folder, 'calibration.nc'),
      openhsi('hgar/truth.json'),
      join(folder, 'settings.json'),
    );
    expect(found.rms).toBeLessThan(0.02);
    expect(found.worst).toBeLessThan(0.05);
    expect(found).toMatchObject({ columns: 1240, rows: found.end - found.first });
    expect([found.first >= 22, found.end <= 903, found.rows > 870]).toEqual([true, true, true]);
    // Whole-pixel shifts are at best within half a column, which is 0.22 nm.
    expect(found.wholePixel).toBeLessThan(0.3);
    expect(found.width).toBeCloseTo(2.6, 1);
  });
});

describeWith({ reference: true }, 'real instruments', () => {
  it("puts the prototype's lines within 0.06 nm RMS of their measured places", async () => {
    const path = openhsi('real/prototype/frames.nc');
    const flat = await readCalibrationFrame(path, { role: 'flat' });
    const { rows } = fitFlat(flat);
    const { wavelengthMap } = fitLampFrame(await readCalibrationFrame(path, { role: 'lamp' }), {
      rows,
    });
    const measured = jsonAt('real/prototype/measured_lines.json');
    const errors = measured.lines_nm.flatMap((nm: number, line: number) =>
      Array.from({ length: measured.rows[1] - measured.rows[0] }, (_, i) => {
        const row = measured.rows[0] + i;
        return (
          valueAt(
            wavelengthMap.data,
            row * 2064 + polyval(measured.column_poly_in_row[line], row),
          ) - nm
        );
      }),
    );
    expect(rootMeanSquare(errors)).toBeLessThan(0.06);
    expect(() => fitLampFrame(flat)).toThrow(/as in a flat field/);
  });

  it('calibrates on a fluorescent tube', async () => {
    const frame = await readCalibrationFrame(openhsi('real/prototype/fluorescent.nc'));
    const { spectrum, verdict } = fitLampFrame(frame, { lamp: 'fluorescent' });
    expect(verdict.grade).toBe('fair');
    // The same optics as above, set up anew: its lines lie near, and not on, their places there.
    const measured = jsonAt('real/prototype/measured_lines.json');
    for (const nm of [404.656, 435.833, 546.074, 763.511]) {
      const line = spectrum.lines.find((each) => Math.abs(each.nm! - nm) < 0.01)!;
      expect(
        Math.abs(line.column - measured.column_at_row_380[measured.lines_nm.indexOf(nm)]),
      ).toBeLessThan(12);
    }
    const [tallest] = spectrum.lines.toSorted((a, b) => b.counts - a.counts);
    expect(valueAt(spectrum.wavelengthsNm, tallest.column)).toBeCloseTo(611, 0);
  });

  it.each([
    ['acam', [330, 960], 1.1],
    ['deimos', [650, 841], 0.9],
    ['floyds-red', [480, 1100], 1.1],
    ['msp1000', [398, 880], 0.9],
    ['sprat', [350, 820], 1.1],
  ])('identifies the arc of %s with a range a tenth off', (name, [low, high], scale) => {
    const arc = jsonAt(`real/arcs/${name}.json`);
    const lamp = arc.medium === 'vacuum' ? lampInVacuum(namedLamp(arc.lamp)) : namedLamp(arc.lamp);
    const { wavelengthsNm, verdict } = fitWavelengths(arc.counts, {
      lamp,
      rangeNm: [low * scale, high * scale],
    });
    expect(verdict.grade).not.toBe('poor');
    const errors = arc.lines.map(({ pixel, nm }: any) =>
      Math.abs(valueAt(wavelengthsNm, pixel) - nm),
    );
    // The sources' own lists are only as good as their residuals.
    expect(rootMeanSquare(errors)).toBeLessThan(Math.max(0.005, 2 * arc.polynomial_rms_nm));
    expect(median(errors)).toBeLessThan(0.2);
  });

  it("finds no drift between OpenHSI's real calibration and itself, and finds a shift", async () => {
    const before = await loadCalibration(openhsi('real/calibration/calibration.nc'));
    expect(compareCalibrations(before, before).verdict.grade).toBe('good');
    const drift = compareCalibrations(
      { ...before, wavelengthsNm: before.wavelengthsNm!.map((nm) => nm + 0.5) },
      before,
    );
    expect([drift.worstShiftNm.toFixed(6), drift.verdict.grade]).toEqual(['0.500000', 'fair']);
  });

  it("computes the real sphere's certified luminance from its spectrum", async () => {
    const certificate = await readSphereCertificate(openhsi('real/curves/112704-1-1_1nm_data.csv'));
    expect(Math.abs(luminanceOf(certificate) / 52020 - 1)).toBeLessThan(0.015);
  });

  it.each(['defaults', 'changed'])("matches OpenHSI's SNR (%s)", async (name) => {
    const reference = jsonAt('snr.json');
    const given = reference[name];
    const { snr } = signalToNoise({
      apertureMm: given.aperture_mm,
      focalLengthMm: given.focal_length_mm,
      pixelWidthUm: given.pixel_length_x_um,
      pixelLengthUm: given.pixel_length_y_um,
      exposureMs: given.integration_time_ms,
      bandwidthNm: given.bandwidth_nm,
      albedo: given.surface_albedo,
      transmission: given.optical_trans_efficiency,
      quantumEfficiency: await readEfficiencyCurve(openhsi(`real/curves/${given.qe}`)),
      gratingEfficiency: await readEfficiencyCurve(openhsi(`real/curves/${given.grating}`)),
      radiance: {
        wavelengthsNm: Float64Array.from(reference.wavelength_nm),
        values: Float64Array.from(reference.radiance_W_m2_sr_um),
      },
    });
    expect(snr).toHaveLength(given.snr.length);
    snr.forEach((value, i) => expect(value / given.snr[i]).toBeCloseTo(1, 6));
  });
});

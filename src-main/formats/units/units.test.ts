import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith, projectPath, runPython } from '../../../test-support/index.js';
import {
  inNm,
  radiometricUnit,
  radiometricUnitInTitle,
  wavelengthUnit,
  wavelengthUnitInTitle,
} from './index.js';

describeWith({ python: ['astropy'] }, 'random units, against astropy', () => {
  let cases: any;
  beforeAll(() => {
    const script = projectPath('src-main/formats/testing/spell_units.py');
    cases = runPython(readFileSync(script, 'utf8'), '1');
  }, 120_000);
  const agree = (found: number, wanted: number) => Math.abs(found / wanted - 1) < 1e-11;

  it('gives each radiance and irradiance its kind and size, alone and in a title', () => {
    expect(cases.radiometric.length).toBeGreaterThan(900);
    const wrong = cases.radiometric.filter(({ text, quantity, nm, factor }: any) =>
      [
        radiometricUnit(text),
        ...[`L (${text})`, `Sphere 3 [${text}]`, `spectrum in ${text}`].map(radiometricUnitInTitle),
      ].some(
        (unit) =>
          !unit?.quantity || unit.quantity !== quantity || !agree(unit.factorAt(nm), factor),
      ),
    );
    expect(wrong.map(({ text }: any) => text)).toEqual([]);
  });

  it('converts each spectral axis, alone and in a title', () => {
    expect(cases.spectral.length).toBeGreaterThan(400);
    const wrong = cases.spectral.filter(({ text, value, nm }: any) =>
      [text, wavelengthUnitInTitle(`Axis [${text}]`, 'a.csv')].some((spelled) => {
        const unit = wavelengthUnit(spelled);
        return !unit || !agree(inNm(value, unit), nm);
      }),
    );
    expect(wrong.map(({ text }: any) => text)).toEqual([]);
  });
});

describe('a title over radiances', () => {
  it.each([
    ['W/nm/m2/sr', 1000],
    ['Spectral Radiance (uW/cm2-sr-nm)', 10],
    ['Radiance U W Cm2 Sr Nm', 10],
    ['radiance_W_m2_sr_um', 1],
    ['sphere_3_mW_m2_sr_nm', 1],
    ['MW/M2/SR/NM', 1],
    ['Wm-2sr-1nm-1', 1000],
    ['mWm⁻²nm⁻¹sr⁻¹', 1],
    ['W m -2 sr -1 nm -1', 1000],
    ['W/m2 sr nm', 1000],
    ['W/m2 sr-1 nm-1', 1000],
    ['uW/cm^2/sr/nm-1', 10],
    ['W m<sup>-2</sup> sr<sup>-1</sup> µm<sup>-1</sup>', 1],
    ['microwatts per square centimeter per nanometer per steradian', 10],
    ['Radiance / W m-2 sr-1 nm-1', 1000],
    ['Radiance (W/m2/sr/nm, at 1000 cd/m2)', 1000],
    ['Radiance (x10⁻³ W/m2/sr/nm)', 1],
    ['0.01 W/(m2 sr um)', 0.01],
    ['W/m2/sr/10nm', 100],
    ['W/m3/sr', 1e-6],
    ['Radiance (in W/m2/sr/nm)', 1000],
    ['microflicks', 0.01],
    // At 10 µm, a micrometre spans 100 wavenumbers.
    ['mW/m2/sr/cm-1', 0.1],
    ['mW m-2 sr-1 (cm-1)-1', 0.1],
    ['W/cm2/sr/wavenumber', 1e6],
  ])('reads %s', (title, factor) => {
    const unit: any = radiometricUnitInTitle(title);
    expect(unit).toMatchObject({ quantity: 'radiance' });
    expect(unit.factorAt(10_000) / factor).toBeCloseTo(1, 12);
  });

  it.each([
    ['L (W/m2/sr)', 'not per wavelength'],
    ['L (W/sr/nm)', 'not a power per area'],
    ['L (photons/s/cm2/sr/nm)', '"photons"'],
    ['L (W/ft2/sr/nm)', '"ft"'],
    ['Luminance cd/m2', 'not'],
    ['Radiance (a.u.)', 'not'],
    ['DN/(uW/cm2/sr/nm)', 'not a power per area'],
    ['W/m2/sr/um * 100', 'multiply or divide'],
    ['(W/m2/sr/um)/100', 'multiply or divide'],
    ['Radiance x 1000 (W/m2/sr/um)', 'multiply or divide'],
    ['mW m-2 sr-1 cm-1', 'per wavenumber'],
    ['MW/m2/sr/nm', 'megawatts'],
    ['Irradiance', 'irradiance'],
    ['W/(m2 sr nm', 'not'],
    ['ft-2 W m-2 sr-1 nm-1', 'not'],
    ['L (femto W/m2/sr/nm)', '"femto"'],
    ['W/m2/sr/um (scale factor 100)', 'multiply or divide'],
    [`W/${'('.repeat(1e5)}`, 'not known'],
  ])('refuses case %#', (title, problem) => {
    expect(radiometricUnitInTitle(title)).toEqual({ problem: expect.stringContaining(problem) });
  });

  it.each(['', 'radiance', 'Radiance (sphere 2)', 'L'])('finds no unit in %j', (title) => {
    expect(radiometricUnitInTitle(title)).toBeUndefined();
  });
});

describe('a title over wavelengths', () => {
  it.each([
    ['Wavenumber (cm-1)', 20_000],
    ['Wave number', 20_000],
    ['Wavenumber..cm.1.', 20_000],
    ['wavenumber_cm', 20_000],
    ['Wavenumber [1/m]', 2e6],
    ['ν̃ / cm⁻¹', 20_000],
    ['1/CM', 20_000],
    ['Frequency (THz)', 599.584916],
    ['wavelengthNm', 500],
    ['Длина волны (мкм)', 0.5],
    ['Wavelength (air, nm)', 500],
    ['wavelength nm, 25 um slit', 500],
    ['Wavelengths ASD 0.35-2.5 microns 2151 ch', 0.5],
    ['WAVELENGTH (ΜM)', 0.5],
    ['Wavelength in micro-metres', 0.5],
    ['Wavelength (A)', 5000],
    ['λ/Å', 5000],
    ['lambda_m', 5e-7],
    ['Wavelength (10⁻¹⁰ m)', 5000],
    ['Wavelength (0.1 nm)', 5000],
  ])('reads %s', (title, value) => {
    expect(inNm(value, wavelengthUnit(wavelengthUnitInTitle(title, 'a.csv')!)!)).toBeCloseTo(
      500,
      9,
    );
  });

  it.each([
    ['Wavelength (furlongs)', '"furlongs"'],
    ['Energy (eV)', '"eV"'],
    ['time_ms', '"time"'],
    ['Raman shift (cm-1)', 'shift'],
    ['Frequency', 'does not state'],
    ['Wavelength x 10 (nm)', 'multiply or divide'],
    ['nm or um', 'both nm and um'],
  ])('refuses %s', (title, problem) => {
    expect(() => wavelengthUnitInTitle(title, 'a.csv')).toThrow(problem);
  });

  it.each([
    '',
    'Wavelength',
    'Wavelength (vacuum)',
    'Wavelength (ASD)',
    'Wavelength A',
    'wavelength(s)',
    'x',
  ])('finds no unit in %j', (title) =>
    expect(wavelengthUnitInTitle(title, 'a.csv')).toBeUndefined(),
  );
});

import { finiteQuantile } from '../../correction/plan/curves.js';
import type { Report } from '../../schema/report.js';
import { radianceOver } from './agreement.js';
import { waterAbove } from './air.js';
import { type EmpiricalFit, finiteRms } from './empirical-line.js';
import type { Atmosphere } from './model.js';
import type { MeasuredPanel } from './panels.js';

const WAVELENGTH = { label: 'Wavelength', unit: 'nm' };

export function atmosphereReport(atmosphere: Atmosphere): Report {
  const { conditions, wavelengthsNm: x } = atmosphere;
  const { sunZenithDeg, sunAzimuthDeg, aerosol, aot550, waterCm, ozoneAtmCm } = conditions;
  const water = waterCm * waterAbove(conditions.elevationKm);
  return {
    facts: {
      Sun: `zenith ${sunZenithDeg.toFixed(2)}°, azimuth ${sunAzimuthDeg.toFixed(2)}°`,
      Aerosol: `${aerosol}, depth ${aot550.toFixed(3)} at 550 nm`,
      Gases: `${water.toFixed(2)} g/cm² water above the ground, ${ozoneAtmCm.toFixed(3)} atm-cm ozone`,
    },
    charts: [
      {
        title: 'Radiance at the sensor',
        x: WAVELENGTH,
        y: { label: 'W/m²/sr/µm' },
        series: [
          { name: 'White', x, y: radianceOver(atmosphere, 1) },
          { name: '30 % grey', x, y: radianceOver(atmosphere, 0.3) },
          { name: 'Black', x, y: atmosphere.path },
        ],
      },
    ],
    values: { conditions },
  };
}

export function empiricalLineReport(
  { path, gain, throughZero, quality }: EmpiricalFit,
  panels: readonly MeasuredPanel[],
  wavelengthsNm: readonly number[] | undefined,
): Report {
  const x = wavelengthsNm ? WAVELENGTH : { label: 'Band' };
  const rms = quality && finiteRms(quality.residuals.map(finiteRms));
  const rSquared = quality && finiteQuantile(quality.rSquared);
  const rows = panels.map(({ name, source, reflectance }, i) => ({
    name,
    source,
    reflectance: finiteQuantile(reflectance),
    leftOutRms: quality && finiteRms(quality.leftOut[i]),
  }));
  const lines = [
    { name: 'Gain', x: wavelengthsNm, y: gain },
    { name: 'Offset', x: wavelengthsNm, y: path },
  ];
  const misses = quality?.residuals.map((y, i) => ({ name: panels[i].name, x: wavelengthsNm, y }));
  return {
    facts: {
      Line: throughZero ? 'gain only, through zero' : 'gain and offset',
      Fit: quality
        ? `${rms?.toFixed(4)} RMS in reflectance, median R² ${rSquared?.toFixed(5)}`
        : 'exact: one more panel would test it',
    },
    tables: [
      {
        title: 'Panels',
        columns: ['Panel', 'Reflectance', 'From', ...(quality ? ['RMS if left out'] : [])],
        rows: rows.map(({ name, reflectance, source, leftOutRms }) => [
          name,
          Number(reflectance.toFixed(4)),
          source,
          ...(leftOutRms === undefined ? [] : [Number(leftOutRms.toFixed(4))]),
        ]),
      },
    ],
    charts: [
      { title: 'Empirical line', x, y: { label: 'Signal' }, series: lines },
      ...(misses ? [{ title: 'Residuals', x, y: { label: 'Reflectance' }, series: misses }] : []),
    ],
    values: { throughZero, rms: rms ?? null, rSquared: rSquared ?? null, panels: rows },
  };
}

import type { Hdf5Reader } from '../../formats/hdf5/index.js';
import { wavelengthUnit } from '../../formats/units/index.js';
import { SpectrabenchError } from '../../platform/errors.js';

/** Factors to our unit from each that a file may name, written without spaces or case. */
export const UNITS = {
  kpc: { kpc: 1, pc: 1e-3, mpc: 1e3 },
  'km/s': { 'km/s': 1, 'kms-1': 1, 'm/s': 1e-3, 'cm/s': 1e-5, 'kpc/s': 3.085677581491367e16 },
  Msun: { msun: 1, solmass: 1, '1e10msun': 1e10 },
  Gyr: { gyr: 1, myr: 1e-3, yr: 1e-9 },
  'Lsun/Angstrom': {
    'lsun/angstrom': 1,
    'lsun/angstrom/msun': 1,
    'lsun/aa': 1,
    'sollum/angstrom': 1,
    'lsun/nm': 0.1,
  },
  'mass fraction': { dimensionless: 1, massfraction: 1 },
} satisfies Record<string, Record<string, number>>;

/** Ångströms in one of a unit of length. */
export function angstromsIn(unit: string): number | undefined {
  const found = wavelengthUnit(unit);
  return found?.inverse === false ? found.factor * 10 : undefined;
}

function factorTo(unit: keyof typeof UNITS | 'Angstrom', given: string): number | undefined {
  const key = given.toLowerCase().replace(/[\s^_]/g, '');
  if (key === '') return 1;
  if (unit === 'Angstrom') return angstromsIn(given);
  return Object.entries(UNITS[unit]).find(([name]) => name === key)?.[1];
}

/** An array in `unit`, converted from the one that its attribute names. */
export function readQuantity(
  file: Hdf5Reader,
  name: string,
  unit: keyof typeof UNITS | 'Angstrom',
): Float64Array {
  const { attributes } = file.require(name);
  const given = String(attributes.unit ?? attributes.units ?? '');
  const factor = factorTo(unit, given);
  if (factor === undefined) {
    const message = `${file.path}: "${name}" is in "${given}", which is not known. Convert it to ${unit}`;
    throw new SpectrabenchError('format', message);
  }
  const values = file.numbers(name);
  return factor === 1 ? values : values.map((value) => value * factor);
}

export function requireFinite(values: Float64Array, subject: string): void {
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new SpectrabenchError('input', `${subject}: value ${bad} is ${values[bad]}`);
}

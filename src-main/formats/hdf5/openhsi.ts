// OpenHSI's layout: datacube(wavelength, x, y), with x across the track and y along it.
import type { Axis, AxisOrder, CubeHeader } from '../../cube/header.js';
import { LOST_VARIABLE, STOCK_DESCRIPTION } from '../arrays/names.js';
import { defined } from '../format.js';
import { addBandLists, attributesOf } from './cube-array.js';
import type { Hdf5Writer, NewAttributes } from './writer.js';

export const OPENHSI_ORDER: AxisOrder = ['bands', 'samples', 'lines'];
export const OLD_STYLE_ORDER: AxisOrder = ['samples', 'lines', 'bands'];
export const DIMENSIONS: Record<Axis, string> = { lines: 'y', samples: 'x', bands: 'wavelength' };

/** The lists that have a value for each line. OpenHSI gives time and temperature their own dimensions. */
export const LINE_LISTS = {
  y: { dimensions: ['y'], attributes: { long_name: 'along-track', units: 'pixels' } },
  time: {
    dimensions: ['time'],
    attributes: {
      long_name: 'along-track',
      units: 'nanoseconds since 1970-01-01',
      calendar: 'proleptic_gregorian',
    },
  },
  temperature: {
    dimensions: ['temperature'],
    attributes: { long_name: 'camera temperature', units: 'degrees Celsius' },
  },
  [LOST_VARIABLE]: {
    dimensions: ['y'],
    attributes: { long_name: 'lines lost just before this one' },
  },
};

export const countUp = (first: number, length: number): BigInt64Array =>
  BigInt64Array.from({ length }, (_, at) => BigInt(first + at));

/** Writes what does not depend on the lines, and gives the attributes for the cube's array. */
export function addFrameDescription(file: Hdf5Writer, header: CubeHeader): NewAttributes {
  const { wavelengthsNm, bands } = header;
  const attributes = attributesOf(header);
  file.setAttributes(attributes.file);
  file.add('wavelength', {
    data: wavelengthsNm ? Float64Array.from(wavelengthsNm) : countUp(0, bands),
    dimensions: ['wavelength'],
    attributes: wavelengthsNm
      ? { long_name: 'wavelength_nm', units: 'nanometers' }
      : { long_name: 'band number', units: '1' },
  });
  addBandLists(file, header, ['wavelength']);
  return { long_name: STOCK_DESCRIPTION, ...defined(attributes.array) };
}

export function addSampleNumbers(file: Hdf5Writer, samples: number): void {
  file.add('x', {
    data: countUp(0, samples),
    dimensions: ['x'],
    attributes: { long_name: 'cross-track', units: 'pixels' },
  });
}

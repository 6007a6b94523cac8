import { readPrimaryImage } from '../../formats/fits/primary-image.js';
import { readHdf5 } from '../../formats/hdf5/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { formatBytes } from '../../platform/files.js';
import type { TaskOptions } from '../../platform/task.js';
import { readQuantity, requireFinite } from './arrays.js';
import { pipe3dGrid } from './pipe3d.js';
import { binOf } from './spaxels.js';

const MAX_TEMPLATE_VALUES = 2 ** 26;

/** Spectra of single stellar populations. Each axis rises. */
export interface TemplateGrid {
  /** Mass fractions. */
  readonly metallicities: Float64Array;
  readonly agesGyr: Float64Array;
  /** At rest, in Å. */
  readonly wavelengths: Float64Array;
  /** Lsun/Å for each Msun, at [metallicity, age, wavelength]. */
  readonly flux: Float64Array;
}

/** Spectra, one after another, on shared wavelengths. */
export type Spectra = Pick<TemplateGrid, 'wavelengths' | 'flux'>;

export function checkTemplates(grid: TemplateGrid, name = 'The templates'): TemplateGrid {
  const axes = { metallicity: grid.metallicities, age: grid.agesGyr, wavelength: grid.wavelengths };
  for (const [key, axis] of Object.entries(axes)) {
    requireFinite(axis, `${name}, "${key}"`);
    const fall = axis.findIndex((value, at) => at > 0 && value <= axis[at - 1]);
    if (fall < 0 && axis.length > Number(key === 'wavelength')) continue;
    const problem = fall < 0 ? 'has too few values' : `does not rise at value ${fall}`;
    throw new SpectrabenchError('format', `${name}: "${key}" ${problem}`);
  }
  const lengths = Object.values(axes).map(({ length }) => length);
  if (grid.flux.length !== lengths[0] * lengths[1] * lengths[2]) {
    const message = `${name}: "flux" has ${grid.flux.length} values; its axes are ${lengths.join(' x ')}`;
    throw new SpectrabenchError('shape', message);
  }
  requireFinite(grid.flux, `${name}, "flux"`);
  return grid;
}

const readRubixLayout = (path: string, task: TaskOptions): Promise<TemplateGrid> =>
  readHdf5(path, (file) => {
    const { shape } = file.require('flux');
    const count = shape.reduce((product, length) => product * length, 1);
    if (count > MAX_TEMPLATE_VALUES) {
      const sizes = `${formatBytes(count * 8)}; the limit is ${formatBytes(MAX_TEMPLATE_VALUES * 8)}`;
      throw new SpectrabenchError('limit', `${path}: "flux" needs ${sizes}`);
    }
    const axes = ['metallicity', 'age', 'wavelength'].map((name) =>
      file.require(name).shape.join(' x '),
    );
    if (shape.join() !== axes.join()) {
      const wanted = `metallicity x age x wavelength is ${axes.join(' x ')}`;
      throw new SpectrabenchError(
        'shape',
        `${path}: "flux" is ${shape.join(' x ')}, but ${wanted}`,
      );
    }
    const linear = (name: string, unit: 'Gyr' | 'mass fraction'): Float64Array => {
      const stored = file.numbers(name);
      if (!(stored[0] < 0)) return readQuantity(file, name, unit);
      task.onWarning?.(`${path}: "${name}" is negative, so it is read as log10 of the ${unit}`);
      return stored.map((value) => 10 ** value);
    };
    const grid = {
      metallicities: linear('metallicity', 'mass fraction'),
      agesGyr: linear('age', 'Gyr'),
      wavelengths: readQuantity(file, 'wavelength', 'Angstrom'),
      flux: readQuantity(file, 'flux', 'Lsun/Angstrom'),
    };
    return checkTemplates(grid, path);
  });

/** rubix's HDF5 layout, or a Pipe3D library: FITS, gzipped or not. */
export async function readTemplates(path: string, task: TaskOptions = {}): Promise<TemplateGrid> {
  const image = await readPrimaryImage(path, MAX_TEMPLATE_VALUES);
  return image ? checkTemplates(pipe3dGrid(image, path), path) : readRubixLayout(path, task);
}

/** Only what spans `from` to `to`, with a point to spare at each end. */
export function cropSpectra(grid: Spectra, from: number, to: number): Spectra {
  const { wavelengths } = grid;
  const first = Math.max(0, binOf(wavelengths, from) - 1);
  const length = Math.min(wavelengths.length, binOf(wavelengths, to) + 3) - first;
  const flux = new Float64Array((grid.flux.length / wavelengths.length) * length);
  for (let row = 0; row * length < flux.length; row++) {
    const start = row * wavelengths.length + first;
    flux.set(grid.flux.subarray(start, start + length), row * length);
  }
  return { wavelengths: wavelengths.slice(first, first + length), flux };
}

/** Each spectrum's integral from its first wavelength to each of the others. */
export function runningIntegrals({ wavelengths, flux }: Spectra): Float64Array {
  const integral = new Float64Array(flux.length);
  for (let start = 0; start < flux.length; start += wavelengths.length) {
    for (let i = 1, at = start + 1; i < wavelengths.length; i++, at++) {
      const width = wavelengths[i] - wavelengths[i - 1];
      integral[at] = integral[at - 1] + (width * (flux[at] + flux[at - 1])) / 2;
    }
  }
  return integral;
}

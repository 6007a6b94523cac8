import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { runPython } from '../../../test-support/index.js';

export const PYTHON_READERS = [
  'numpy',
  'scipy',
  'h5py',
  'netCDF4',
  'xarray',
  'astropy',
  'spectral',
  'osgeo',
  'PIL',
  'tifffile',
];

export const runScript = <T>(name: string, folder: string) =>
  runPython<T>(readFileSync(new URL(name, import.meta.url), 'utf8'), folder);

/** A folder for a whole suite, inside a parent of its own. Gives a function for paths in it. */
export function suiteFolder() {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'spectrabench-')));
  mkdirSync(join(parent, 'files'));
  afterAll(() => rmSync(parent, { recursive: true, force: true }));
  return (name = '') => join(parent, 'files', name);
}

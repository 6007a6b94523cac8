import { endianness } from 'node:os';
import type { Cube } from '../../cube/index.js';
import { bytesOf } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { writeBytes } from '../../platform/files.js';
import { type OutputOptions, writeWhole } from '../../platform/output.js';
import type { TaskOptions } from '../../platform/task.js';
import { refuseMispairing } from '../envi/pairing.js';
import type { SpectraSet } from './spectra-set.js';

const MAX_LIBRARY_VALUES = 100_000_000;

/** A library opens as a cube one sample wide, with a spectrum on each line. */
export async function spectraOfLibrary(
  cube: Cube,
  name: string,
  task: TaskOptions,
): Promise<SpectraSet> {
  const { lines, samples, bands, metadata, wavelengthsNm, fwhmNm, units, scale, goodBands } =
    cube.header;
  if (samples !== 1) {
    throw new SpectrabenchError(
      'format',
      `${name} is an image of ${lines} x ${samples} pixels, not a spectral library`,
    );
  }
  if (lines * bands > MAX_LIBRARY_VALUES) {
    throw new SpectrabenchError(
      'limit',
      `${name} holds more than the ${MAX_LIBRARY_VALUES} values that a library may`,
    );
  }
  const unscaled = cube.withHeader({ scale: undefined }).physical('float64');
  const all = await unscaled.toArray({ ...task, dtype: 'float64', order: 'bip' });
  const listed = metadata?.['spectra names'];
  const names =
    typeof listed === 'object' ? listed.map(String) : listed === undefined ? [] : [String(listed)];
  if (names.length > 0 && names.length !== lines) {
    task.onWarning?.(
      `${name} has ${names.length} names for ${lines} spectra, so they were numbered instead`,
    );
  }
  const values = Array.from({ length: lines }, (_, line) =>
    all
      .subarray(line * bands, (line + 1) * bands)
      .map((value, band) => (goodBands?.[band] === false ? NaN : value)),
  );
  const nameOf = (line: number): string =>
    (names.length === lines && names[line]) || `Spectrum ${line + 1}`;
  return {
    names: values.map((_, line) => nameOf(line)),
    values,
    wavelengthsNm,
    fwhmNm,
    units,
    scale,
  };
}

/** ENVI has no way to quote the characters that end an item or a list. */
const listItem = (text: string): string =>
  text.replace(/\s+/g, ' ').replaceAll(',', ';').replaceAll('{', '(').replaceAll('}', ')');

export async function writeEnviLibrary(
  path: string,
  set: SpectraSet,
  options: OutputOptions,
): Promise<void> {
  const bands = set.values[0].length;
  const list = (items?: readonly unknown[]): string | undefined =>
    items && `{${items.join(',\n ')}}`;
  const fields = {
    samples: bands,
    lines: set.values.length,
    bands: 1,
    'header offset': 0,
    'file type': 'ENVI Spectral Library',
    'data type': 5,
    interleave: 'bsq',
    'byte order': endianness() === 'LE' ? 0 : 1,
    'reflectance scale factor': set.scale,
    'data units': set.units && listItem(set.units),
    'wavelength units': set.wavelengthsNm && 'Nanometers',
    'spectra names': list(set.names.map(listItem)),
    wavelength: list(set.wavelengthsNm),
    fwhm: list(set.fwhmNm),
  };
  const lines = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : `${key} = ${value}\n`,
  );
  const data = new Float64Array(set.values.length * bands);
  set.values.forEach((spectrum, line) => data.set(spectrum, line * bands));
  const stem = path.replace(/\.(sli|hdr)$/i, '');
  await refuseMispairing(`${stem}.hdr`, `${stem}.sli`);
  return writeWhole([`${stem}.sli`, `${stem}.hdr`], options, async ([sli, hdr]) => {
    await writeBytes(sli, bytesOf(data));
    await writeBytes(hdr, `ENVI\n${lines.join('')}`);
  });
}

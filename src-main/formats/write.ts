import { extname } from 'node:path';
import type { Cube } from '../cube/cube.js';
import { valueCount } from '../cube/header.js';
import { describeShape } from '../cube/region.js';
import { SpectrabenchError } from '../platform/errors.js';
import { formatBytes, freeBytes } from '../platform/files.js';
import { refuseInputs } from '../platform/inputs.js';
import { refuseExisting } from '../platform/output.js';
import { lineTablePath } from './envi/line-table.js';
import { enviPaths } from './envi/locate.js';
import { refuseMispairing } from './envi/pairing.js';
import type { FormatWriter, WriteOptions } from './format.js';
import { filesOfCube } from './open.js';
import { dataBytes } from './raw/write.js';
import { type FileFormat, formatOfExtension, FORMATS } from './registry.js';

function outputFormat(path: string): FileFormat & { writer: () => Promise<FormatWriter> } {
  const format = formatOfExtension(extname(path));
  if (format?.writer) return { ...format, writer: format.writer };
  const choices = FORMATS.filter(({ writer }) => writer).map(
    ({ label, extensions }) => `${extensions[0]} (${label})`,
  );
  throw new SpectrabenchError(
    'input',
    `${path} does not end as a format that is written. Use ${choices.join(', ')}.`,
    { field: 'output' },
  );
}

/** The files that a cube written to `path` consists of: for ENVI, the header and the data. */
export const outputFiles = (path: string): string[] =>
  outputFormat(path).name === 'envi' ? enviPaths(path) : [path];

/** Refuses to write `path` as ENVI if that would part any header from its data. */
export const refuseOrphaning = (path: string): Promise<void> =>
  refuseMispairing(...enviPaths(path));

/** All that writing `path` may replace: for ENVI, the line table too. */
export function filesReplacedBy(path: string): string[] {
  if (formatOfExtension(extname(path))?.name !== 'envi') return [path];
  const [header, data] = enviPaths(path);
  return [header, data, lineTablePath(header)];
}

/**
 * Refuses outputs that would replace any file of the inputs, by whatever name. It is for work that
 * reads on another thread or later: what the running work has opened, `writeWhole` knows by itself.
 */
export async function refuseReplacing(
  outputs: readonly string[],
  inputs: readonly string[],
): Promise<void> {
  const read: string[] = [];
  for (const input of new Set(inputs)) read.push(...(await filesOfCube(input)));
  refuseInputs(outputs.flatMap(filesReplacedBy), read);
}

/** Refuses now, before long work, a name or an option that `writeCube` would refuse. */
export async function checkOutput(path: string, options: WriteOptions = {}): Promise<void> {
  const { name, label, interleaves } = outputFormat(path);
  if (options.interleave && !interleaves.includes(options.interleave)) {
    throw new SpectrabenchError(
      'input',
      `${label} is written as ${interleaves.join(' or ')}, not ${options.interleave}`,
      { field: 'interleave' },
    );
  }
  if (options.compress && name !== 'netcdf' && name !== 'hdf5') {
    throw new SpectrabenchError('input', `Only NetCDF and HDF5 are compressed, not ${label}`, {
      field: 'compress',
    });
  }
  if (options.oldStyle && (name !== 'netcdf' || options.interleave)) {
    const message = "OpenHSI's old style is an order of its own, for a .nc file with no interleave";
    throw new SpectrabenchError('input', message, { field: 'oldStyle' });
  }
  if (name === 'envi') await refuseOrphaning(path);
  await refuseExisting(outputFiles(path), options);
}

export async function checkWritable(
  cube: Cube,
  path: string,
  options: WriteOptions,
): Promise<void> {
  await checkOutput(path, options);
  if (cube.lines === Infinity)
    throw new SpectrabenchError('usage', 'This cube has endless lines: slice them before writing');
  if (valueCount(cube) === 0)
    throw new SpectrabenchError(
      'input',
      `There is nothing to write: the cube has ${describeShape(cube)}`,
    );
  const [needed, free] = [dataBytes(cube.header), await freeBytes(path)];
  if (needed > free && !options.compress) {
    throw new SpectrabenchError(
      'io',
      `${path} needs ${formatBytes(needed)}, but the disk has only ${formatBytes(free)} free`,
    );
  }
}

/** Writes in the format that the extension names, in bounded memory. The files appear whole or not at all. */
export async function writeCube(
  cube: Cube,
  path: string,
  options: WriteOptions = {},
): Promise<void> {
  await checkWritable(cube, path, options);
  const { provenance } = options;
  const writer = await outputFormat(path).writer();
  await writer.write(provenance ? cube.withHeader({ provenance }) : cube, path, options);
}

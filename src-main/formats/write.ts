import { basename, extname } from 'node:path';
import type { Cube } from '../cube/cube.js';
import { valueCount } from '../cube/header.js';
import { describeShape } from '../cube/region.js';
import { SpectrabenchError } from '../platform/errors.js';
import { formatBytes, freeBytes, statPath } from '../platform/files.js';
import { refuseExisting } from '../platform/output.js';
import { enviPaths } from './envi/locate.js';
import type { FormatWriter, WriteOptions } from './format.js';
import { openCubeFile } from './open.js';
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

/** Refuses to write `path` if its header would replace one that another data file depends on. */
export async function refuseOrphaning(path: string): Promise<void> {
  const [headerPath, dataPath] = enviPaths(path);
  if (!(await statPath(headerPath))) return;
  const old = await openCubeFile(headerPath).catch(() => undefined);
  await old?.cube.close();
  const oldData = old?.files[1];
  if (oldData === undefined || basename(oldData).toLowerCase() === basename(dataPath).toLowerCase())
    return;
  throw new SpectrabenchError(
    'input',
    `${headerPath} describes ${oldData}, which could not be read once that header was replaced. Choose another name, or delete both first.`,
    { field: 'output' },
  );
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

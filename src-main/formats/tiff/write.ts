import type { Cube } from '../../cube/cube.js';
import { type CubeHeader, INTERLEAVES } from '../../cube/header.js';
import { bytesPerValue } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { readBytes, removePath, statPath, writeBytes } from '../../platform/files.js';
import { unwatched } from '../../platform/inputs.js';
import { type OutputOptions, writeWhole } from '../../platform/output.js';
import { VERSION } from '../../platform/package.js';
import type { TaskOptions } from '../../platform/task.js';
import type { WriteOptions } from '../format.js';
import { clearValueOf } from '../legend.js';
import { MAX_HEADER_BYTES } from '../limits.js';
import { dataBytes, fillRawFile } from '../raw/write.js';
import { formatLegendXml, OUR_LEGEND, paletteTags } from './classes.js';
import { formatDirectory, type TagValues } from './directory.js';
import { formatGdalMetadata } from './gdal-metadata.js';
import { geoTags } from './geo.js';

const STRIP_BYTES = 256 * 1024;
const MAX_BANDS = 65_535;
const MAX_CLASSIC_BYTES = 2 ** 32 - 1;
const BLACK_IS_ZERO = 1;

/** All that comes before the values, which follow as uncompressed strips without gaps. */
export function formatTiffHeader(header: CubeHeader, isPlanar: boolean, isBig: boolean): Buffer {
  const { lines, samples, bands, dtype } = header;
  const rowBytes = samples * (isPlanar ? 1 : bands) * bytesPerValue(dtype);
  const rows = Math.max(1, Math.min(lines, Math.floor(STRIP_BYTES / rowBytes)));
  const perPlane = Math.ceil(lines / rows);
  const strips = Array.from({ length: perPlane * (isPlanar ? bands : 1) }, (_, at) => {
    const row = (at % perPlane) * rows;
    return {
      start: (Math.floor(at / perPlane) * lines + row) * rowBytes,
      bytes: Math.min(rows, lines - row) * rowBytes,
    };
  });
  const sizes = (values: number[]): Uint32Array | BigUint64Array =>
    isBig ? BigUint64Array.from(values, BigInt) : Uint32Array.from(values);
  const isFloat = dtype[0] === 'f';
  const tags: TagValues = {
    width: Uint32Array.of(samples),
    height: Uint32Array.of(lines),
    bitsPerSample: new Uint16Array(bands).fill(8 * bytesPerValue(dtype)),
    compression: Uint16Array.of(1),
    photometric: Uint16Array.of(BLACK_IS_ZERO),
    description: /^[\n -~]*$/.test(header.description ?? '') ? header.description : undefined,
    samplesPerPixel: Uint16Array.of(bands),
    rowsPerStrip: Uint32Array.of(rows),
    stripByteCounts: sizes(strips.map(({ bytes }) => bytes)),
    planar: Uint16Array.of(isPlanar ? 2 : 1),
    software: `Spectrabench ${VERSION}`,
    extraSamples: new Uint16Array(bands - 1),
    sampleFormat: new Uint16Array(bands).fill(' uif'.indexOf(dtype[0])),
    ...paletteTags(header),
    ...geoTags(header),
    gdalMetadata: formatGdalMetadata(header),
    // GIS programs leave NaN out of a map only when it is declared.
    gdalNoData: (clearValueOf(header) ?? (isFloat && header.map ? NaN : undefined))
      ?.toString()
      .toLowerCase()
      .replace('infinity', 'inf'),
  };
  const from = (offset: number): Buffer =>
    formatDirectory(
      { ...tags, stripOffsets: sizes(strips.map(({ start }) => offset + start)) },
      isBig,
    );
  return from(from(0).length);
}

const isOurLegend = (path: string): Promise<boolean> =>
  unwatched(() => readBytes(path, MAX_HEADER_BYTES)).then(
    (bytes) => bytes.includes(OUR_LEGEND),
    () => false,
  );

/** Lets `fill` write the TIFF's draft, and gives it its legend, so that both appear or neither. */
export async function writeTiffWhole(
  path: string,
  header: CubeHeader,
  options: OutputOptions & TaskOptions,
  fill: (draft: string) => Promise<void>,
): Promise<void> {
  const legendPath = `${path}.aux.xml`;
  let legend = formatLegendXml(header);
  // GDAL would give the classes of a map that is gone or replaced to the new file.
  if (await isOurLegend(legendPath)) {
    if (await statPath(path)) legend ??= '<PAMDataset/>\n';
    else await removePath(legendPath);
  }
  await writeWhole(legend ? [legendPath, path] : [path], options, async (drafts) => {
    await fill(drafts.at(-1)!);
    if (legend) await writeBytes(drafts[0], legend);
  });
}

export async function write(cube: Cube, path: string, options: WriteOptions): Promise<void> {
  const { header } = cube;
  if (cube.bands > MAX_BANDS)
    throw new SpectrabenchError(
      'limit',
      `A TIFF holds at most ${MAX_BANDS} bands, not ${cube.bands}`,
    );
  const interleave = options.interleave ?? (header.order[2] === 'bands' ? 'bip' : 'bsq');
  const isPlanar = interleave === 'bsq' && cube.bands > 1;
  const classic = formatTiffHeader(header, isPlanar, false);
  const before =
    classic.length + dataBytes(header) > MAX_CLASSIC_BYTES
      ? formatTiffHeader(header, isPlanar, true)
      : classic;
  const layout = { order: INTERLEAVES[interleave], before };
  await writeTiffWhole(path, header, options, (draft) => fillRawFile(cube, draft, layout, options));
}

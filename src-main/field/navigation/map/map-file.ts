// A map is written pixel by pixel where the flight passes, so its file must be uncompressed BIP.
import { extname } from 'node:path';
import { Cube, type CubeHeader } from '../../../cube/index.js';
import { printHeader } from '../../../formats/envi/print.js';
import { reserve, writeAt } from '../../../formats/raw/store.js';
import { dataBytes } from '../../../formats/raw/write.js';
import { formatTiffHeader, writeTiffWhole } from '../../../formats/tiff/write.js';
import { outputFiles, refuseOrphaning } from '../../../formats/write.js';
import { bytesOf } from '../../../numerics/dtype.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import { formatBytes, freeBytes, openFile, writeBytes } from '../../../platform/files.js';
import { type OutputOptions, writeWhole } from '../../../platform/output.js';
import { subtask, type TaskOptions } from '../../../platform/task.js';
import { MapWriter } from './map-writer.js';
import type { Painter } from './resampler.js';

const BLANK_BYTES = 2 ** 20;
const MAX_CLASSIC_TIFF_BYTES = 2 ** 32 - 1;

const isTiff = (path: string): boolean => /^\.tiff?$/i.test(extname(path));

/** The files that a map consists of. For ENVI, the header comes last. */
export function mapFiles(path: string): string[] {
  if (isTiff(path)) return [path];
  if (/^\.(hdr|img|bip)$/i.test(extname(path))) return outputFiles(path).toReversed();
  const problem = `${path}: a map is GeoTIFF (.tif) or ENVI (.hdr); "convert" makes other formats from it`;
  throw new SpectrabenchError('input', problem, { field: 'output' });
}

async function blankPixels({ dtype, bands, ignoreValue = NaN }: CubeHeader): Promise<Uint8Array> {
  const shape = { lines: 1, samples: Math.ceil(BLANK_BYTES / 8 / bands), bands };
  const values = new Float64Array(shape.samples * bands).fill(ignoreValue);
  const bytes = bytesOf(await Cube.fromArray(values, shape).toArray({ dtype }));
  return bytes.some(Boolean) ? bytes : new Uint8Array(0);
}

/** Pixels that `paint` does not reach hold the header's ignore value, or NaN. */
export async function writeMap(
  path: string,
  header: CubeHeader,
  paint: (painter: Painter) => Promise<void>,
  options: OutputOptions & TaskOptions,
): Promise<void> {
  if (!isTiff(path)) await refuseOrphaning(path);
  const [needed, free] = [dataBytes(header), await freeBytes(path)];
  if (needed > free) {
    const sizes = `${formatBytes(needed)} for ${header.samples} x ${header.lines} pixels, but the disk has ${formatBytes(free)} free`;
    throw new SpectrabenchError('io', `${path} needs ${sizes}`);
  }
  let before: Uint8Array = isTiff(path)
    ? formatTiffHeader(header, false, false)
    : new Uint8Array(0);
  if (isTiff(path) && before.length + needed > MAX_CLASSIC_TIFF_BYTES)
    before = formatTiffHeader(header, false, true);
  const fill = async (data: string): Promise<void> => {
    const rowBytes = needed / header.lines;
    const layout = {
      ...{ offset: before.length, rows: header.lines, rowBytes },
      pixelBytes: rowBytes / header.samples,
      blank: await blankPixels(header),
    };
    const file = await openFile(data, 'w');
    try {
      await file.truncate(before.length + needed);
      // Where zeros stand for no data, the file stays sparse.
      if (layout.blank.length > 0) await reserve(file, before.length + needed);
      await writeAt(file, before, 0);
      const writer = new MapWriter(file, layout);
      await paint((runs, bytes) => writer.paint(runs, bytes));
      await writer.clearRest(subtask(options, 0.9, 1));
    } finally {
      await file.close();
    }
  };
  if (isTiff(path)) return writeTiffWhole(path, header, options, fill);
  await writeWhole(mapFiles(path), options, async ([data, text]) => {
    await fill(data);
    await writeBytes(text, printHeader(header, options));
  });
}

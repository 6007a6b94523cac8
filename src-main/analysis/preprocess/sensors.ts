import { openCube } from '../../formats/index.js';
import { axisInNm, widthsInNm } from '../../formats/spectra/axis.js';
import { readSpectra } from '../../formats/spectra/index.js';
import { looksNumeric, readTextTable } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { countTo } from '../pixels/basis.js';
import type { SensorBands } from './resample.js';

/** The bands of their surface-reflectance products. docs/analysis-methods.md gives the sources. */
export const SENSORS = {
  'sentinel-2a': {
    bandNames: 'B1 B2 B3 B4 B5 B6 B7 B8 B8A B9 B11 B12'.split(' '),
    wavelengthsNm: [
      442.7, 492.4, 559.8, 664.6, 704.1, 740.5, 782.8, 832.8, 864.7, 945.1, 1613.7, 2202.4,
    ],
    fwhmNm: [21, 66, 36, 31, 15, 15, 20, 106, 21, 20, 91, 175],
  },
  'landsat-8': {
    bandNames: 'B1 B2 B3 B4 B5 B6 B7'.split(' '),
    wavelengthsNm: [443, 482, 561.5, 654.5, 865, 1608.5, 2200.5],
    fwhmNm: [16, 60, 57, 37, 28, 85, 187],
  },
} satisfies Record<string, SensorBands>;

/** A table of bands may hold no spectrum. Its widths are in its wavelengths' unit unless titled. */
async function bandsInTable(path: string, task: TaskOptions): Promise<Partial<SensorBands>> {
  const table = await readTextTable(path, { ...task, mayBeOneColumn: true });
  const titles = table.header ?? [];
  const isNumeric = (column: number): boolean => table.texts(column).some(looksNumeric);
  const columns = countTo(table.columnCount);
  const titled = (pattern: RegExp): number | undefined =>
    columns.find((column) => pattern.test(titles[column] ?? '') && isNumeric(column));
  const width = columns.find((column) => /fwhm|width/i.test(titles[column] ?? ''));
  const centre =
    titled(/wave ?(length|number)|cent(er|re)|lambda|λ/i) ?? columns.find(isNumeric) ?? 0;
  const stored = table.numbers(centre);
  const wavelengthsNm = axisInNm(stored, titles[centre] ?? '', path, task);
  if (!wavelengthsNm) return {};
  const names = columns.find(
    (column) => /name|band/i.test(titles[column] ?? '') && !isNumeric(column),
  );
  const axis = { stored, nm: wavelengthsNm };
  return {
    wavelengthsNm,
    fwhmNm:
      width === undefined ? undefined : widthsInNm(table.numbers(width), titles[width], axis, path),
    bandNames: names === undefined ? undefined : table.texts(names),
  };
}

async function bandsIn(path: string, task: TaskOptions): Promise<Partial<SensorBands>> {
  if (/\.(csv|tsv|txt)$/i.test(path)) return bandsInTable(path, task);
  if (/\.sli$/i.test(path)) return readSpectra(path, task);
  const cube = await openCube(path, task);
  await cube.close();
  return cube.header;
}

/** The bands of a cube, or of a table of wavelengths with or without a column of FWHM. */
export async function readSensorBands(path: string, task: TaskOptions = {}): Promise<SensorBands> {
  const { wavelengthsNm, fwhmNm, bandNames } = await bandsIn(path, task);
  if (!wavelengthsNm) throw new SpectrabenchError('input', `${path} gives no wavelengths`);
  if (fwhmNm?.some((width) => !(width >= 0))) {
    throw new SpectrabenchError('input', `${path} has a band width that is missing or negative`);
  }
  return { wavelengthsNm, fwhmNm, bandNames };
}

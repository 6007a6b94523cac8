// A row of a table for each class of a label image, or for each patch of touching pixels.
import { Cube } from '../../cube/index.js';
import { MAX_TABLE_CELLS } from '../../formats/text/records.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { numberColumn, Table, textColumn } from '../../table/index.js';
import { patchesOf, readLabels } from '../learning/labels.js';
import { goodBandsOf, plural } from '../pixels/basis.js';
import { className } from './labels.js';
import { labelledSpectra } from './statistics.js';

const MAX_ROWS = 1_000_000;

export interface MeasureOptions extends TaskOptions {
  /** `class` by default. A region is pixels of one class that touch, at a corner too. */
  readonly by?: 'class' | 'region';
  /** Classes or regions with fewer pixels are left out. */
  readonly minPixels?: number;
}

interface Part {
  readonly row: number;
  readonly label: number;
  readonly pixels: number;
  incomplete: number;
  lineSum: number;
  sampleSum: number;
}

const tooMany = (what: string): SpectrabenchError =>
  new SpectrabenchError('limit', `A table cannot hold ${what}. Leave out the smallest regions.`);

/** By key, in the order of their rows. Pixels of those that are too small become unlabelled. */
function partsOf(
  labels: Uint16Array,
  keys: ArrayLike<number>,
  options: MeasureOptions,
): Map<number, Part> {
  const { minPixels = 1, by = 'class' } = options;
  const sizes = new Uint32Array(by === 'class' ? 2 ** 16 : labels.length);
  for (let pixel = 0; pixel < labels.length; pixel++) if (labels[pixel]) sizes[keys[pixel]]++;
  const parts = new Map<number, Part>();
  let small = 0;
  sizes.forEach((pixels, key) => {
    if (pixels === 0) return;
    if (pixels < minPixels) return void small++;
    if (parts.size === MAX_ROWS) throw tooMany(`more than ${MAX_ROWS} regions`);
    const label = by === 'class' ? key : labels[key];
    parts.set(key, { row: parts.size, label, pixels, incomplete: 0, lineSum: 0, sampleSum: 0 });
  });
  if (small === 0) return parts;
  options.onWarning?.(
    `Left out ${small} of ${small + parts.size} for having under ${plural(minPixels, 'pixel')}`,
  );
  for (let pixel = 0; pixel < labels.length; pixel++)
    if (sizes[keys[pixel]] < minPixels) labels[pixel] = 0;
  return parts;
}

/**
 * The size, centre and mean spectrum in `cube` of each class or region of `image`, in which 0 is
 * unlabelled. Regions are numbered by their first pixel, in reading order. Each band's mean is over
 * the pixels that have a value there. The labels are held in memory, and the cube is streamed.
 *
 * @example
 * const seeds = await measureLabels(reflectance, labels, { by: 'region', minPixels: 20 });
 */
export async function measureLabels(
  cube: Cube,
  image: Cube,
  options: MeasureOptions = {},
): Promise<Table> {
  const { lines, samples, bands } = cube;
  const labels = await readLabels(cube, image, 'The label image', options);
  const keys = options.by === 'region' ? patchesOf(labels, samples) : labels;
  const parts = partsOf(labels, keys, options);
  if (parts.size * bands > MAX_TABLE_CELLS) throw tooMany(`${parts.size} rows of ${bands} bands`);
  const sums = new Float64Array(parts.size * bands);
  const gaps = new Uint32Array(sums.length);
  const badBands = bands - goodBandsOf(cube.header).length;
  const kept = Cube.fromArray(labels, { lines, samples, bands: 1 });
  for await (const runs of labelledSpectra(cube, kept, subtask(options, 0.3, 1))) {
    for (const { line, start, count, values } of runs) {
      const part = parts.get(keys[line * samples + start])!;
      const first = part.row * bands;
      part.lineSum += line * count;
      part.sampleSum += (start + (count - 1) / 2) * count;
      for (let at = 0; at < values.length;) {
        let missing = 0;
        for (let band = first; band < first + bands; band++) {
          const value = values[at++];
          if (Number.isFinite(value)) sums[band] += value;
          else {
            gaps[band]++;
            missing++;
          }
        }
        if (missing > badBands) part.incomplete++;
      }
    }
  }
  const rows = [...parts.values()];
  if (rows.length === 0) options.onWarning?.('Nothing is labelled, so the table has no rows');
  const values = sums.map((sum, at) => sum / (rows[Math.floor(at / bands)].pixels - gaps[at]));
  const { wavelengthsNm, fwhmNm, units, bandNames } = cube.physical('float64').header;
  const columns = [
    ...(options.by === 'region'
      ? [
          numberColumn(
            'region',
            rows.map(({ row }) => row + 1),
          ),
        ]
      : []),
    textColumn(
      'class',
      rows.map(({ label }) => className(image.header, label)),
    ),
    numberColumn(
      'area_px',
      rows.map(({ pixels }) => pixels),
    ),
    numberColumn(
      'incomplete_px',
      rows.map(({ incomplete }) => incomplete),
    ),
    numberColumn(
      'line',
      rows.map(({ lineSum, pixels }) => lineSum / pixels),
    ),
    numberColumn(
      'sample',
      rows.map(({ sampleSum, pixels }) => sampleSum / pixels),
    ),
  ];
  return new Table({ columns }).withBands(
    { bands, values, wavelengthsNm, fwhmNm, units },
    bandNames,
  );
}

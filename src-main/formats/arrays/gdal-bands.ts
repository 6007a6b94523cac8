// GDAL writes a cube to NetCDF as the images Band1, Band2, and so on.
import { allocateValues, copyView, subview, viewOf } from '../../cube/block.js';
import { INTERLEAVES } from '../../cube/header.js';
import { range, shapeOf, wholeRegion } from '../../cube/region.js';
import type { CubeSource } from '../../cube/source.js';
import { defined, type OpenOptions } from '../format.js';
import { toNanometres } from '../wavelengths.js';
import { type Catalogue, chooseArray, type StoredArray } from './catalogue.js';
import { VARIABLE_PREFIX } from './names.js';
import { textOf } from './values.js';

/** The bands in order, if the file holds two or more that are alike. */
function gdalBands({ arrays, attributes }: Catalogue): StoredArray[] | undefined {
  const named = new Map(arrays.map((array) => [array.name, array]));
  const bands: StoredArray[] = [];
  for (let band; (band = named.get(`Band${bands.length + 1}`));) bands.push(band);
  const isAlike = ({ shape, dtype, attributes: own }: StoredArray): boolean =>
    shape.length === 2 &&
    shape.join() === bands[0].shape.join() &&
    dtype === bands[0].dtype &&
    Object.is(own._FillValue, bands[0].attributes._FillValue);
  return 'GDAL' in attributes && bands.length > 1 && bands.every(isAlike) ? bands : undefined;
}

async function stackBands(
  file: Catalogue,
  bands: readonly StoredArray[],
  sourceOf: (band: StoredArray) => Promise<CubeSource>,
  options: OpenOptions,
): Promise<CubeSource> {
  const sources: CubeSource[] = [];
  for (const band of bands) sources.push(await sourceOf(band));
  const [{ header: first }] = sources;
  if (!first.map)
    options.onWarning?.(`GDAL usually stores the last line first: ${file.path} may be upside down`);
  const factors = (key: 'gains' | 'offsets', neutral: number): number[] | undefined =>
    sources.some(({ header }) => header[key])
      ? sources.map(({ header }) => header[key]?.[0] ?? neutral)
      : undefined;
  const centres = bands.map(({ attributes }) => Number(attributes.wavelength));
  const unit = textOf(bands[0].attributes.wavelength_units);
  const ofFile = Object.entries(first.metadata ?? {}).filter(
    ([key]) => !key.startsWith(VARIABLE_PREFIX),
  );
  const order = INTERLEAVES.bsq;
  return {
    header: defined({
      ...first,
      ...(centres.every(Number.isFinite) && toNanometres({ centres, unit }, file.path, options)),
      bands: sources.length,
      order,
      gains: factors('gains', 1),
      offsets: factors('offsets', 0),
      metadata: Object.fromEntries(ofFile),
    }),
    async read(region, { signal, into }) {
      const shape = shapeOf(region);
      const block = { data: into ?? allocateValues(first.dtype, shape), shape, order };
      for (let at = 0; at < shape.bands; at++) {
        const source = sources[region.bands.start + at * region.bands.step];
        const image = await source.read({ ...region, bands: range(0, 1) }, { signal });
        const place = { ...wholeRegion(shape), bands: range(at, 1) };
        copyView(viewOf(image), subview(viewOf(block), place));
      }
      return block;
    },
    async close() {
      for (const source of sources) await source.close?.();
    },
  };
}

/** The array that `chooseArray` picks, unless none is named and GDAL's bands make a cube. */
export async function chooseSource(
  file: Catalogue,
  sourceOf: (array: StoredArray) => Promise<CubeSource>,
  options: OpenOptions,
): Promise<{ source: CubeSource; variable?: string }> {
  const bands = options.variable === undefined ? gdalBands(file) : undefined;
  if (bands) return { source: await stackBands(file, bands, sourceOf, options) };
  const array = chooseArray(file, options.variable);
  return { source: await sourceOf(array), variable: array.name };
}

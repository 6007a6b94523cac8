// Cubes in HDF5 files, which NetCDF-4 and MATLAB 7.3 files also are.
import { extname } from 'node:path';
import { type Interleave, INTERLEAVES } from '../../cube/header.js';
import type { CubeSource } from '../../cube/source.js';
import { bytesPerValue, type DType } from '../../numerics/dtype.js';
import { storageOrder } from '../arrays/axes.js';
import { type Catalogue, choicesOf, lengthOf, type StoredArray } from '../arrays/catalogue.js';
import { arraySource, layoutInFile } from '../arrays/cube.js';
import { chooseSource } from '../arrays/gdal-bands.js';
import { asUnsigned, withSign } from '../arrays/values.js';
import { type OpenedFile, type OpenOptions, type VariableChoice } from '../format.js';
import { checkClaim } from '../limits.js';
import { openMatlabArray } from '../matlab/cube.js';
import { RawSource } from '../raw/source.js';
import type { FileStore } from '../raw/store.js';
import { TileCache } from '../raw/tile-cache.js';
import { type Hdf5Reader, withHdf5Store, withReader } from './reader.js';
import { Hdf5Source } from './source.js';

/** An `interleave` attribute, as in ENVI, names the axes of an array that has no dimensions. */
function withNamedAxes(array: StoredArray): StoredArray {
  const interleave = String(array.attributes.interleave).toLowerCase();
  if (
    array.shape.length !== 3 ||
    array.dimensions.some(Boolean) ||
    !Object.hasOwn(INTERLEAVES, interleave)
  )
    return array;
  return { ...array, dimensions: INTERLEAVES[interleave as Interleave] };
}

function catalogueOf(file: Hdf5Reader, store: FileStore): Catalogue {
  const cache = new TileCache(file.path);
  return {
    path: file.path,
    attributes: file.attributes,
    arrays: file.arrays.map(withNamedAxes),
    values: ({ name }) => file.read(name),
    texts: ({ name }) => file.strings(name),
    source(array, axes, header) {
      const { name } = array;
      checkClaim(file.path, lengthOf(array) * bytesPerValue(header.dtype), store.size);
      const isFiltered = file.isFiltered(name);
      const isWhole = header.lines * header.samples * header.bands === lengthOf(array);
      const place = isWhole ? file.locate(name) : undefined;
      if (place) return new RawSource({ ...header, order: storageOrder(axes) }, store, place);
      const chunks = file.chunksOf(name);
      return new Hdf5Source(store, { name, axes, isFiltered, chunks }, header, cache);
    },
  };
}

const isMatlabFile = async (store: FileStore): Promise<boolean> =>
  (await store.readUpTo(0, 6)).toString('latin1') === 'MATLAB';

/** MATLAB's axes run the other way, and its text and empty arrays are stored as numbers. */
const asMatlabArray = (array: StoredArray): StoredArray => ({
  ...array,
  shape: array.shape.toReversed(),
  dtype:
    array.attributes.MATLAB_class === 'char' || array.attributes.MATLAB_empty
      ? undefined
      : array.dtype,
});

function asMatlab(file: Catalogue): Catalogue {
  return {
    ...file,
    arrays: file.arrays.map(asMatlabArray),
    source: (array, axes, header) => file.source(array, axes.toReversed(), header),
  };
}

export const open = (path: string, options: OpenOptions): Promise<OpenedFile> =>
  withHdf5Store(path, (store) =>
    withReader(path, async (reader) => {
      const file = catalogueOf(reader, store);
      if (await isMatlabFile(store))
        return {
          format: 'mat73',
          files: [path],
          ...(await openMatlabArray(asMatlab(file), options)),
        };
      const isNetcdf = '_NCProperties' in file.attributes || /^\.(nc4?|cdf)$/i.test(extname(path));
      const sourceOf = async (array: StoredArray): Promise<CubeSource> => {
        const meant = withSign(array);
        const layout = layoutInFile(file, array, options);
        const stored = await arraySource(file, { ...meant, dtype: array.dtype }, layout, options);
        return meant === array ? stored : asUnsigned(stored, meant.dtype as DType);
      };
      const format = isNetcdf ? 'netcdf4' : 'hdf5';
      return { format, files: [path], ...(await chooseSource(file, sourceOf, options)) };
    }),
  );

export const variables = (path: string): Promise<VariableChoice[]> =>
  withHdf5Store(path, (store) =>
    withReader(path, async ({ arrays }) =>
      choicesOf((await isMatlabFile(store)) ? arrays.map(asMatlabArray) : arrays),
    ),
  );

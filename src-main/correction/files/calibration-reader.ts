import { copyView } from '../../cube/block.js';
import type { MetadataValue } from '../../cube/header.js';
import { range } from '../../cube/region.js';
import type { Range } from '../../cube/source.js';
import { type Hdf5Reader, readHdf5, type StoredArray } from '../../formats/hdf5/index.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { refuseNewer } from '../../platform/versions.js';
import {
  CALIBRATION_VERSION,
  LUMINANCE_ATTRIBUTE,
  NOISE_ATTRIBUTES,
  SPHERE_AXES,
  VERSION_ATTRIBUTE,
} from './calibration-names.js';
import type {
  Calibration,
  NoiseModel,
  OtherVariable,
  RadianceCurve,
  SensorMap,
  SphereTable,
} from '../calibration.js';
import { conditionsOfMetadata, metadataOfConditions } from '../conditions.js';
import { runsOf } from './runs.js';

const MAX_VALUES = 2 ** 26;
const MAX_TABLE_VALUES = 2 ** 29;
const SLAB_VALUES = 2 ** 18;

type ArrayType<Data> = new (values: ArrayLike<number>) => Data;

const refusal = (path: string, problem: string): SpectrabenchError =>
  new SpectrabenchError('format', `${path} ${problem}`, { field: 'calibration' });

const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

const numbersOf = (
  file: Hdf5Reader,
  { name, dtype }: StoredArray,
  ranges?: Range[],
): NumberArray =>
  dtype?.endsWith('int64') ? file.numbers(name, ranges) : (file.read(name, ranges) as NumberArray);

/** Hands out each variable once, so that those left over are known. */
class Variables {
  readonly #left: Map<string, StoredArray>;
  readonly #file: Hdf5Reader;
  readonly #path: string;

  constructor(file: Hdf5Reader) {
    this.#left = new Map(file.arrays.map((array) => [array.name, array]));
    this.#file = file;
    this.#path = file.path;
  }

  #take(name: string, maxValues: number): StoredArray | undefined {
    const found = this.#left.get(name);
    this.#left.delete(name);
    const count = product(found?.shape ?? []);
    if (count <= maxValues) return found;
    throw new SpectrabenchError(
      'limit',
      `${this.#path}: "${name}" has ${count} values; the limit is ${maxValues}`,
    );
  }

  array(name: string, dimensions: number): OtherVariable | undefined {
    const found = this.#take(name, MAX_VALUES);
    if (!found) return undefined;
    const { shape, dtype } = found;
    if (shape.length === dimensions && dtype && product(shape) > 0)
      return { shape, data: numbersOf(this.#file, found) };
    throw refusal(
      this.#path,
      `holds "${name}" of shape [${shape.join(', ')}]; it must be a ${dimensions}-D array of numbers`,
    );
  }

  list(name: string): Float64Array | undefined {
    const found = this.array(name, 1);
    return found && new Float64Array(found.data);
  }

  /** As `type`, if that is given. */
  map<Data extends NumberArray>(name: string, type?: ArrayType<Data>): SensorMap<Data> | undefined {
    const found = this.array(name, 2);
    if (!found) return undefined;
    const data = (!type || found.data instanceof type ? found.data : new type(found.data)) as Data;
    return { rows: found.shape[0], columns: found.shape[1], data };
  }

  curve(name: string): RadianceCurve | undefined {
    const [xs, ys] = [this.list(`${name}_x`), this.list(`${name}_y`)];
    if (!xs && !ys) return undefined;
    if (!xs || !ys) throw refusal(this.#path, `has no "${name}_${xs ? 'y' : 'x'}"`);
    const falling = xs[0] > xs[xs.length - 1];
    return { wavelengthsNm: falling ? xs.reverse() : xs, values: falling ? ys.reverse() : ys };
  }

  sphereTable(): SphereTable | undefined {
    const found = this.#take('rad_ref', MAX_TABLE_VALUES);
    if (!found) return undefined;
    const { shape, dimensions: named } = found;
    const axes = SPHERE_AXES.map((name) => named.indexOf(name));
    const [rows, columns, exposures, levels] = axes.map((axis) => shape[axis]);
    const [exposuresMs, luminances] = ['exposure', 'luminance'].map((name) => [
      ...(this.list(name) ?? []),
    ]);
    const count = product(shape);
    if (!(count > 0) || rows * columns * exposures * levels !== count) {
      throw refusal(
        this.#path,
        `holds "rad_ref" on ${named.join(', ')}; it must be on ${SPHERE_AXES.join(', ')}`,
      );
    }
    if (
      exposuresMs.length !== exposures ||
      luminances.length !== levels ||
      !exposuresMs.every((ms) => ms > 0)
    ) {
      throw refusal(
        this.#path,
        'does not give the exposures, all above 0, and the luminances of "rad_ref"',
      );
    }
    return { rows, columns, exposuresMs, luminances, counts: readFrames(this.#file, found, axes) };
  }

  others(task: TaskOptions): Record<string, OtherVariable> {
    const entries = [...this.#left].flatMap(
      ([name, { shape, dtype, dimensions }]): [string, OtherVariable][] => {
        if (dimensions[0] === name) return [];
        if (dtype && [1, 2].includes(shape.length) && product(shape) > 0 && !name.includes('/')) {
          return [[name, this.array(name, shape.length) as OtherVariable]];
        }
        task.onWarning?.(`${this.#path}: the variable "${name}" is left out`);
        return [];
      },
    );
    return Object.fromEntries(entries);
  }
}

/** Turns the table into whole frames, a slab at a time. `axes` are where SPHERE_AXES lie. */
function readFrames(file: Hdf5Reader, table: StoredArray, axes: number[]): Float32Array {
  const { name, shape } = table;
  const [rows, columns, exposures, levels] = axes.map((axis) => shape[axis]);
  const counts = new Float32Array(rows * columns * exposures * levels);
  // Slabs follow the chunks: each is then inflated once, and copied in long runs.
  const chunk = file.chunksOf(name) ?? shape.with(axes[0], 1);
  const [chunkRows, , chunkExposures, chunkLevels] = axes.map((axis) => chunk[axis]);
  const slabRows =
    chunkRows * Math.ceil(SLAB_VALUES / (chunkRows * columns * chunkExposures * chunkLevels));
  const slabs = runsOf(rows, slabRows).flatMap((inRows) =>
    runsOf(exposures, chunkExposures).flatMap((inExposures) =>
      runsOf(levels, chunkLevels).map((inLevels) => [
        inRows,
        range(0, columns),
        inExposures,
        inLevels,
      ]),
    ),
  );
  for (const parts of slabs) {
    const ranges = shape.map((_, axis) => parts[axes.indexOf(axis)] ?? range(0, 1));
    const slab = numbersOf(file, table, ranges);
    const sizes = ranges.map(({ count }) => count);
    const [rowStep, columnStep, exposureStep, levelStep] = axes.map((axis) =>
      product(sizes.slice(axis + 1)),
    );
    const [inRows, , inExposures, inLevels] = parts;
    const size = { lines: inLevels.count, samples: inRows.count, bands: columns };
    for (let exposure = 0; exposure < inExposures.count; exposure++) {
      const frame = (inExposures.start + exposure) * levels + inLevels.start;
      copyView(
        {
          data: slab,
          shape: size,
          offset: exposure * exposureStep,
          strides: { lines: levelStep, samples: rowStep, bands: columnStep },
        },
        {
          data: counts,
          shape: size,
          offset: (frame * rows + inRows.start) * columns,
          strides: { lines: rows * columns, samples: columns, bands: 1 },
        },
      );
    }
  }
  return counts;
}

function noiseOf(attributes: Record<string, MetadataValue>): NoiseModel | undefined {
  const [readNoiseDn, electronsPerDn, saturationDn] = Object.values(NOISE_ATTRIBUTES).map((name) =>
    Number(attributes[name]),
  );
  if (!(readNoiseDn >= 0 && electronsPerDn > 0)) return undefined;
  return { readNoiseDn, electronsPerDn, ...(saturationDn > 0 && { saturationDn }) };
}

function calibrationOf(file: Hdf5Reader, task: TaskOptions): Calibration {
  const { path } = file;
  const attributes = Object.fromEntries(
    Object.entries(file.attributes).filter(([name]) => !name.startsWith('_')),
  );
  refuseNewer(path, attributes[VERSION_ATTRIBUTE], CALIBRATION_VERSION, { field: 'calibration' });
  const variables = new Variables(file);
  const shifts = variables.list('smile_shifts');
  if (shifts?.some((shift) => !Number.isInteger(shift) || Math.abs(shift) >= 2 ** 15)) {
    throw refusal(path, 'holds "smile_shifts" that are not whole numbers of columns');
  }
  const map = variables.map<NumberArray>('wavelength_map');
  const bad = variables.map<NumberArray>('bad_pixels');
  const [biasDn, rateDnPerMs] = ['dark_bias', 'dark_rate'].map((name) =>
    variables.map(name, Float32Array),
  );
  const arrays: Calibration = {
    smileShifts: shifts && Int16Array.from(shifts),
    wavelengthsNm: variables.list('wavelengths'),
    linearWavelengthsNm: variables.list('wavelengths_linear'),
    flatField: variables.map('flat_field_pic'),
    lampFrame: variables.map('HgAr_pic'),
    sphereTable: variables.sphereTable(),
    sphereRadiance: variables.curve('sfit'),
    whiteRadiance: variables.curve('rad_fit'),
    wavelengthMap: map && {
      ...map,
      data: map.data instanceof Float32Array ? map.data : new Float64Array(map.data),
    },
    keystoneMap: variables.map('keystone_map', Float32Array),
    lineWidthMap: variables.map('line_width_map', Float32Array),
    badPixels: bad && { ...bad, data: new Uint8Array(bad.data) },
    dark: biasDn && rateDnPerMs && { biasDn, rateDnPerMs },
    responsivity: variables.map('responsivity', Float32Array),
  };
  if (!(VERSION_ATTRIBUTE in attributes) && !Object.values(arrays).some(Boolean)) {
    throw refusal(
      path,
      'is not a calibration: it has none of "smile_shifts", "wavelengths" and "rad_ref"',
    );
  }
  const conditions = conditionsOfMetadata(attributes);
  const noise = noiseOf(attributes);
  const understood = [
    VERSION_ATTRIBUTE,
    LUMINANCE_ATTRIBUTE,
    ...(noise ? Object.values(NOISE_ATTRIBUTES) : []),
    ...Object.keys(metadataOfConditions(conditions)),
  ];
  const filled = <T extends object>(value: T): T | undefined =>
    Object.keys(value).length > 0 ? value : undefined;
  const all: Calibration = {
    ...arrays,
    sphereLuminance:
      LUMINANCE_ATTRIBUTE in attributes ? Number(attributes[LUMINANCE_ATTRIBUTE]) : undefined,
    noise,
    conditions: filled(conditions),
    attributes: filled(
      Object.fromEntries(Object.entries(attributes).filter(([name]) => !understood.includes(name))),
    ),
    otherVariables: filled(variables.others(task)),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

export const readCalibration = (path: string, task: TaskOptions): Promise<Calibration> =>
  readHdf5(path, (file) => calibrationOf(file, task));

// SIMCA's folder: its three YAML files, and NAME.h5 with the one dataset NAME for each array.
import { join } from 'node:path';
import { stringify } from 'yaml';
import { type Hdf5Writer, writeHdf5 } from '../../formats/hdf5/index.js';
import { makeProvenance } from '../../formats/provenance.js';
import type { TypedArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { formatBytes, freeBytes, writeBytes } from '../../platform/files.js';
import { type OutputOptions, refuseExisting, writeWhole } from '../../platform/output.js';
import { checkpoint, type TaskOptions } from '../../platform/task.js';
import { peakOf } from '../solvers/quality.js';
import { DESIGN_PARTS } from './design.js';
import { applyPsf, psfImage, psfOf } from './detector.js';
import { type Image, type Stack, stackToCube } from './images.js';
import { filteredScene, filteringCube, weighBands } from './projection.js';
import type { Simulation } from './simulate.js';

/** What SIMCA's files do not say. A folder without it is SIMCA's own. */
export const NOTES_FILE = 'spectrabench.json';
export const FOLDER_VERSION = 1;

const ARRAYS = [
  'wavelengths',
  'band_widths',
  'interpolated_scene',
  'scene_labels',
  'panchro',
  'psf',
  'pattern',
  'filtering_cube',
  'filtered_interpolated_scene',
  'measurement',
  'list_of_patterns',
  'list_of_filtering_cubes',
  'list_of_compressed_measurements',
] as const;

export type ArrayName = (typeof ARRAYS)[number];
type Stored = { readonly data: TypedArray; readonly shape: number[] };
type Writers = Partial<Record<ArrayName, (file: Hdf5Writer, name: string) => Promise<void>>>;

export const configFile = (part: string): string => `config_${part}.yml`;

const ALL_FILES = [
  ...ARRAYS.map((name) => `${name}.h5`),
  ...Object.keys(DESIGN_PARTS).map(configFile),
  NOTES_FILE,
];

/** Refuses a folder that already holds an acquisition, before long work. */
export const checkFolder = (folder: string, options: OutputOptions): Promise<void> =>
  refuseExisting(
    ALL_FILES.map((name) => join(folder, name)),
    options,
  );

const ofImage = ({ rows, columns, values }: Image): Stored => ({
  data: values,
  shape: [rows, columns],
});

const ofStack = async (stack: Stack): Promise<Stored> => ({
  data: await stackToCube(stack).toArray({ order: 'bip' }),
  shape: [stack.rows, stack.columns, stack.bands],
});

function arrayWriters(simulation: Simulation, { signal }: TaskOptions): Writers {
  const { design, optics, scene, labels, patterns, measurements, panchromatic } = simulation;
  const psf = psfOf(optics, design);
  const one = (make: () => Stored | Promise<Stored>) => async (file: Hdf5Writer, name: string) =>
    void file.add(name, await make());
  const eachShot =
    (make: (pattern: Image) => Stored | Promise<Stored>) =>
    async (file: Hdf5Writer, name: string) => {
      for (const [shot, pattern] of patterns.entries()) {
        const { data, shape } = await make(pattern);
        const dtype = data instanceof BigInt64Array ? 'int64' : 'float64';
        if (shot === 0)
          file.allocate(name, {
            dtype,
            shape: [patterns.length, ...shape],
            chunks: [1, 1, ...shape.slice(1)],
          });
        file.write(name, [shot, ...shape.map(() => 0)], [1, ...shape], data);
      }
    };
  const isWhole = ['random', 'blue-noise type 1'].includes(design.pattern.type);
  const ofPattern = (pattern: Image): Stored => ({
    ...ofImage(pattern),
    ...(isWhole && { data: BigInt64Array.from(pattern.values, BigInt) }),
  });
  const ofFilter = async (pattern: Image): Promise<Stored> =>
    ofStack(await filteringCube(optics, pattern, { signal }));
  const shared: Writers = {
    wavelengths: one(() => ({ data: optics.wavelengthsNm, shape: [optics.bands] })),
    interpolated_scene: one(() =>
      ofStack(weighBands(optics, { ...scene, values: scene.values.slice() })),
    ),
    panchro: one(() => ofImage(panchromatic)),
    ...(!optics.compatible && {
      band_widths: one(() => ({ data: optics.bandWeights, shape: [optics.bands] })),
    }),
    ...(psf && { psf: one(() => ofImage(psfImage(psf))) }),
    ...(labels && {
      scene_labels: one(() => ({
        ...ofImage(labels),
        data: new (peakOf(labels.values) < 128 ? Int8Array : Int32Array)(labels.values),
      })),
    }),
  };
  if (patterns.length > 1) {
    const { bands: shots, rows, columns, values } = measurements;
    return {
      ...shared,
      list_of_patterns: eachShot(ofPattern),
      list_of_filtering_cubes: eachShot(ofFilter),
      list_of_compressed_measurements: one(() => ({ data: values, shape: [shots, rows, columns] })),
    };
  }
  return {
    ...shared,
    pattern: one(() => ofPattern(patterns[0])),
    filtering_cube: one(() => ofFilter(patterns[0])),
    filtered_interpolated_scene: one(async () => {
      const light = await filteredScene(optics, scene, patterns[0], { signal });
      if (psf) applyPsf(light, psf);
      return ofStack(light);
    }),
    measurement: one(() => ofImage(measurements)),
  };
}

async function textFiles({
  design,
  optics,
  patterns,
  noise,
  scene,
  scenePath,
}: Simulation): Promise<Record<string, string>> {
  const saved = structuredClone(design);
  // SIMCA reads the keys of both dispersers.
  const element = saved['system architecture']['dispersive element'];
  [element.A, element.G] = [element.A ?? 0, element.G ?? 0];
  const custom = design.pattern.type.startsWith('custom') ? design.pattern['file path'] : undefined;
  if (custom)
    saved.pattern['file path'] = patterns.length > 1 ? 'list_of_patterns.h5' : 'pattern.h5';
  const configs = Object.entries(DESIGN_PARTS).map(([part, { members }]) => {
    const own = Object.fromEntries(Object.entries(saved).filter(([key]) => key in members));
    return [configFile(part), stringify(own, { sortMapEntries: true, version: '1.1' })];
  });
  const model = optics.compatible ? 'compatible' : 'physical';
  const provenance = await makeProvenance(
    'simulate cassi',
    { model, design },
    { scene: scenePath, pattern: custom },
  );
  const notes = { formatVersion: FOLDER_VERSION, model, noise, units: scene.units, provenance };
  return {
    ...Object.fromEntries(configs),
    [NOTES_FILE]: `${JSON.stringify(notes, undefined, 2)}\n`,
  };
}

/** Writes the files directly in `folder`, all or none, and gives their names. */
export async function saveSimulation(
  simulation: Simulation,
  folder: string,
  options: OutputOptions & TaskOptions = {},
): Promise<string[]> {
  await checkFolder(folder, options);
  const { scene, measurements, optics } = simulation;
  const filterValues = measurements.values.length * optics.bands;
  const needed = 8 * (scene.values.length + filterValues * (measurements.bands > 1 ? 1 : 2));
  const free = await freeBytes(folder);
  if (needed > free)
    throw new SpectrabenchError(
      'io',
      `${folder} needs ${formatBytes(needed)}, but the disk has only ${formatBytes(free)} free`,
    );
  const arrays = Object.entries(arrayWriters(simulation, options));
  const texts = Object.entries(await textFiles(simulation));
  const names = [...arrays.map(([name]) => `${name}.h5`), ...texts.map(([name]) => name)];
  // What is left of a replaced acquisition would be read as a part of this one, so it goes too.
  const stale = ALL_FILES.filter((name) => !names.includes(name));
  await writeWhole(
    [...names, ...stale].map((name) => join(folder, name)),
    options,
    async (drafts) => {
      for (const [at, [name, write]] of arrays.entries()) {
        await checkpoint(options, at / arrays.length);
        await writeHdf5(drafts[at], {}, (file) => write(file, name));
      }
      for (const [at, [, text]] of texts.entries())
        await writeBytes(drafts[arrays.length + at], text);
    },
  );
  return names;
}

import type { Provenance } from '../../cube/header.js';
import { readHdf5, writeHdf5 } from '../../formats/hdf5/index.js';
import { chunksWithin } from '../../formats/hdf5/writer.js';
import { makeProvenance } from '../../formats/provenance.js';
import { parseJson } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { formatBytes, freeBytes } from '../../platform/files.js';
import { type OutputOptions, refuseExisting } from '../../platform/output.js';
import { checkpoint, subtask, type TaskOptions } from '../../platform/task.js';
import { refuseNewer } from '../../platform/versions.js';
import type { SpectSystem } from './config.js';
import type { EntryRange } from './matrix.js';
import {
  computeShard,
  missingShards,
  planShards,
  readShard,
  removeShards,
  shardFolderOf,
  shardPath,
  type ShardPlan,
  shardRange,
} from './shards.js';
import { matrixSize, productOf, tooLarge } from './size.js';

const FORMAT_VERSION = 1;
const CHUNK_VALUES = 2 ** 16;
/** pymatcal's scripts write the first name, and its guide has the second. */
const NAMES = ['sysmat', 'systmat'];
const UNITS = { 'solid-angle': 'probability', area: 'mm2', binary: '1' };
/** Of the progress shown. */
const MERGE_SHARE = 0.1;

export interface WriteMatrixOptions extends OutputOptions, TaskOptions {
  /** The config's file, for the output's provenance. */
  readonly configPath?: string;
}

export interface WrittenMatrix {
  readonly shape: readonly number[];
  readonly rays: number;
  readonly shards: number;
  /** Shards that an earlier, interrupted run had finished. */
  readonly resumed: number;
}

/** The fewest rectangular blocks of `shape` that make up a range of its entries, in order. */
function* blocksOf(
  shape: readonly number[],
  { first, count }: EntryRange,
): Generator<{ start: number[]; size: number[] }> {
  const strides = shape.map((_, axis) => productOf(shape.slice(axis + 1)));
  for (let at = first; at < first + count;) {
    const left = first + count - at;
    const start = shape.map((length, axis) => Math.floor(at / strides[axis]) % length);
    const cut = strides.findIndex((stride) => at % stride === 0 && stride <= left);
    const length = Math.min(shape[cut] - start[cut], Math.floor(left / strides[cut]));
    yield { start, size: shape.map((whole, axis) => (axis < cut ? 1 : whole)).with(cut, length) };
    at += length * strides[cut];
  }
}

/** Evened out, because a chunk that overhangs the array takes its whole size on disk. */
const chunksOf = (shape: readonly number[]): number[] =>
  chunksWithin(shape, CHUNK_VALUES).map((most, axis) =>
    Math.ceil(shape[axis] / Math.ceil(shape[axis] / most)),
  );

/** Refuses at once an output that exists, or a disk without room for the shards and their merge. */
export async function checkOutput(
  plan: ShardPlan,
  output: string,
  options: OutputOptions = {},
): Promise<void> {
  if (!/\.(h5|hdf5?|he5)$/i.test(output)) {
    const problem = `${output} must end in .h5 or .hdf5: a system matrix is written as HDF5`;
    throw new SpectrabenchError('input', problem, { field: 'output' });
  }
  await refuseExisting([output], options);
  const toCompute = (await missingShards(plan)).length / plan.shards;
  const [needed, free] = [matrixSize(plan.system).bytes * (1 + toCompute), await freeBytes(output)];
  if (needed <= free) return;
  const room = `with its shards it needs ${formatBytes(needed)}, and the disk has ${formatBytes(free)} free`;
  throw tooLarge(plan.system, 'entries', room);
}

/** Joins the shards into `sysmat`, and then removes them. After a failure they stay. */
export async function mergeShards(
  plan: ShardPlan,
  output: string,
  options: WriteMatrixOptions = {},
): Promise<void> {
  const { system } = plan;
  const { shape } = matrixSize(system);
  const inputs = { config: options.configPath };
  const provenance = await makeProvenance('simulate spect', { system }, inputs).catch(() =>
    // The config may have been moved during a long run; the system itself is recorded anyway.
    makeProvenance('simulate spect', { system }),
  );
  await writeHdf5(output, options, async (file) => {
    file.setAttributes({
      sysmat_format_version: FORMAT_VERSION,
      sysmat_axes: 'tangential shift, radial shift, rotation, crystal, voxel',
      sysmat_units: UNITS[system.kind],
      spectrabench_provenance: JSON.stringify(provenance),
    });
    file.allocate(NAMES[0], { dtype: 'float64', shape, chunks: chunksOf(shape) });
    for (let index = 0; index < plan.shards; index++) {
      await checkpoint(options, index / plan.shards);
      const values = await readShard(plan, index);
      if (!values) {
        const problem = 'is missing or damaged. Run the same command again to compute it.';
        throw new SpectrabenchError('missing', `${shardPath(plan, index)} ${problem}`);
      }
      let done = 0;
      for (const { start, size } of blocksOf(shape, shardRange(plan, index))) {
        file.write(NAMES[0], start, size, values.subarray(done, (done += productOf(size))));
      }
    }
  });
  await removeShards(plan);
}

/** Streams the matrix to an HDF5 file. Called again after an interruption, it goes on from there. */
export async function writeMatrix(
  system: SpectSystem,
  output: string,
  options: WriteMatrixOptions & { readonly shards?: number } = {},
): Promise<WrittenMatrix> {
  return completeMatrix(planShards(system, shardFolderOf(output), options), output, options);
}

/** Computes the shards that are absent or damaged, then merges. */
export async function completeMatrix(
  plan: ShardPlan,
  output: string,
  options: WriteMatrixOptions,
): Promise<WrittenMatrix> {
  await checkOutput(plan, output, options);
  const share = (1 - MERGE_SHARE) / plan.shards;
  let resumed = 0;
  for (let index = 0; index < plan.shards; index++) {
    await checkpoint(options);
    const task = subtask(options, index * share, (index + 1) * share, 'Tracing');
    if (!(await computeShard(plan, index, task))) resumed++;
  }
  const merging = subtask(options, 1 - MERGE_SHARE, 1, 'Merging');
  await mergeShards(plan, output, { ...options, ...merging });
  const { shape, rays } = matrixSize(plan.system);
  return { shape, rays, shards: plan.shards, resumed };
}

export interface StoredMatrix {
  readonly shape: readonly number[];
  readonly values: Float64Array;
  /** Absent from pymatcal's files. */
  readonly system?: SpectSystem;
}

/** Reads a matrix of ours or of pymatcal's into memory. A file's only array may have any name. */
export const readMatrix = (path: string, name?: string): Promise<StoredMatrix> =>
  readHdf5(path, (file) => {
    const { sysmat_format_version: version, spectrabench_provenance: recorded } = file.attributes;
    refuseNewer(path, version, FORMAT_VERSION);
    const only = file.arrays.length === 1 ? file.arrays[0].name : NAMES[0];
    const array = file.require(name ?? NAMES.find((known) => file.find(known)) ?? only);
    const provenance =
      typeof recorded === 'string' ? (parseJson(recorded, path) as Provenance) : undefined;
    const system = provenance?.parameters?.system as SpectSystem | undefined;
    return { shape: array.shape, values: file.numbers(array.name), system };
  });

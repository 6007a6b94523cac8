// A matrix is computed as shards: ranges of entries, each in a file of its own. Any process may
// compute any shard, at any time and more than once, which gives resuming and cluster jobs alike.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { bytesOf } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { listFolder, readBytes, removePath, statPath } from '../../platform/files.js';
import { writeOwnFile } from '../../platform/output.js';
import { VERSION } from '../../platform/package.js';
import type { TaskOptions } from '../../platform/task.js';
import type { SpectSystem } from './config.js';
import { requireIndex } from './geometry.js';
import { computeEntries, type EntryRange } from './matrix.js';
import { matrixSize } from './size.js';

const FORMAT_VERSION = 1;
const USUAL_ENTRIES = 2 ** 20;
const USUAL_RAYS = 2 ** 27;
const MOST_ENTRIES = 2 ** 23;
/** Shards grow, up to `MOST_ENTRIES`, rather than outnumber this. */
const MANY_SHARDS = 10_000;
const CHECKSUM_BYTES = 20;
/** A shard, or the draft of one. */
const SHARD_NAME = /^\.?[\da-f]{16}-\d+-\d+\.shard(\.\w+\.part)?$/;

/** Plain JSON. The shards are numbered from 0 to `shards` - 1. */
export interface ShardPlan {
  readonly formatVersion: number;
  readonly system: SpectSystem;
  readonly folder: string;
  readonly shards: number;
  readonly entriesPerShard: number;
}

export const shardFolderOf = (output: string): string => `${output}.shards`;

/** `shards` asks for about that many; a shard never passes 67 MB. */
export function planShards(
  system: SpectSystem,
  folder: string,
  options: { readonly shards?: number } = {},
): ShardPlan {
  const { entries, rays } = matrixSize(system);
  const usual = Math.min(MANY_SHARDS, Math.max(entries / USUAL_ENTRIES, rays / USUAL_RAYS));
  const wanted = options.shards ?? Math.ceil(usual);
  if (!Number.isInteger(wanted) || wanted < 1) {
    throw new SpectrabenchError('input', `The number of shards must be 1 or more; got ${wanted}`);
  }
  const entriesPerShard = Math.min(MOST_ENTRIES, Math.ceil(entries / wanted));
  const shards = Math.ceil(entries / entriesPerShard);
  return { formatVersion: FORMAT_VERSION, system, folder, shards, entriesPerShard };
}

export function shardRange(plan: ShardPlan, index: number): EntryRange {
  if (plan.formatVersion !== FORMAT_VERSION) {
    const problem = `has format version ${plan.formatVersion}; this release reads ${FORMAT_VERSION}`;
    throw new SpectrabenchError('format', `The plan of shards ${problem}`);
  }
  requireIndex(index, plan.shards, 'shard');
  const first = index * plan.entriesPerShard;
  return { first, count: Math.min(plan.entriesPerShard, matrixSize(plan.system).entries - first) };
}

const fingerprints = new WeakMap<SpectSystem, string>();

/** Shards of another system, or of another release, have other names and are never mixed in. */
function fingerprintOf(system: SpectSystem): string {
  if (!fingerprints.has(system)) {
    const fields = Object.entries(system).sort(([a], [b]) => (a < b ? -1 : 1));
    const hash = createHash('sha256').update(JSON.stringify([FORMAT_VERSION, VERSION, fields]));
    fingerprints.set(system, hash.digest('hex').slice(0, 16));
  }
  return fingerprints.get(system)!;
}

function shardName(plan: ShardPlan, index: number): string {
  const { first, count } = shardRange(plan, index);
  return `${fingerprintOf(plan.system)}-${first}-${count}.shard`;
}

export const shardPath = (plan: ShardPlan, index: number): string =>
  join(plan.folder, shardName(plan, index));

const checksumOf = (bytes: Uint8Array): Buffer => createHash('sha1').update(bytes).digest();

/** A shard's file is float64 values and then their checksum. `undefined` if absent or damaged. */
export async function readShard(plan: ShardPlan, index: number): Promise<Float64Array | undefined> {
  const [path, { count }] = [shardPath(plan, index), shardRange(plan, index)];
  const length = 8 * count + CHECKSUM_BYTES;
  if ((await statPath(path))?.size !== length) return undefined;
  const file = await readBytes(path, length);
  const values = new Float64Array(count);
  bytesOf(values).set(file.subarray(0, 8 * count));
  return checksumOf(bytesOf(values)).equals(file.subarray(8 * count)) ? values : undefined;
}

/** Computes a shard into its file unless that is there and sound. Says whether it had to. */
export async function computeShard(
  plan: ShardPlan,
  index: number,
  task: TaskOptions = {},
): Promise<boolean> {
  if (await readShard(plan, index)) return false;
  const bytes = bytesOf(await computeEntries(plan.system, shardRange(plan, index), task));
  const content = Buffer.concat([bytes, checksumOf(bytes)]);
  await writeOwnFile(shardPath(plan, index), content);
  return true;
}

const namesIn = async (folder: string): Promise<string[]> =>
  (await statPath(folder)) ? (await listFolder(folder)).map(({ name }) => name) : [];

/** The shards that have no file yet. */
export async function missingShards(plan: ShardPlan): Promise<number[]> {
  const present = new Set(await namesIn(plan.folder));
  const all = Array.from({ length: plan.shards }, (_, index) => index);
  return all.filter((index) => !present.has(shardName(plan, index)));
}

/** Removes every shard, of whatever plan, and the folder if it then holds nothing else. */
export async function removeShards({ folder }: ShardPlan): Promise<void> {
  const names = await namesIn(folder);
  const shards = names.filter((name) => SHARD_NAME.test(name));
  for (const name of shards) await removePath(join(folder, name));
  if (shards.length === names.length) await removePath(folder);
}

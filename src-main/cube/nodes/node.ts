import { SpectrabenchError } from '../../platform/errors.js';
import { checkpoint } from '../../platform/task.js';
import { subview, type View } from '../block.js';
import { type Evaluation, partOfRun, stream } from '../evaluation.js';
import { type Axis, type AxisOrder, type CubeHeader, valueCount } from '../header.js';
import type { Program } from '../kernels.js';
import type { Lease } from '../lease.js';
import { programOf, store } from '../program.js';
import { composeRegions, shapeOf } from '../region.js';
import type { Region, Tiling } from '../source.js';
import { tilesFollowing, tilingOfResult, tilingWithin } from '../tiling.js';

/** Evaluation recurses through the chain. */
const MAX_DEPTH = 500;

/** How a node's values are cheapest to go through. */
export interface Traversal {
  readonly order: AxisOrder;
  /** Axes that are computed whole, so that cutting them repeats work. */
  readonly whole: readonly Axis[];
  /** The values come from a camera, which gives each line once. */
  readonly isLive: boolean;
}

export const traversalOf = (inputs: readonly CubeNode[]): Traversal =>
  (inputs.find((input) => input.traversal.isLive) ?? inputs[0]).traversal;

/**
 * One step of a cube's description. Regions are in bounds, rising and not empty.
 * A node overrides `fill`, `describe` or both: each is by default made from the other.
 */
export abstract class CubeNode {
  readonly depth: number;
  /** Of the first tiled input, in this node's own positions. */
  tiling: Tiling | undefined;

  constructor(
    readonly header: CubeHeader,
    readonly inputs: readonly CubeNode[],
    readonly traversal: Traversal = traversalOf(inputs),
  ) {
    const tiled = traversal.isLive ? undefined : inputs.find((input) => input.tiling);
    this.tiling = tiled?.tiling && tilingOfResult(tiled.tiling, tiled.header, header);
    this.depth = inputs.reduce((deepest, input) => Math.max(deepest, input.depth + 1), 0);
    if (this.depth > MAX_DEPTH) {
      throw new SpectrabenchError(
        'limit',
        `A chain may have ${MAX_DEPTH} operations. Call resolve() part of the way, or give concat all of its cubes at once.`,
      );
    }
  }

  /** Writes a region of any size into a view of the node's dtype. */
  async fill(region: Region, target: View, run: Evaluation): Promise<void> {
    for await (const [program, tile] of this.programs(region, run)) {
      await store(program, subview(target, tile), run);
    }
  }

  /** A region that fits in memory, as a program that later steps may extend. Its views are read-only. */
  async describe(region: Region, lease: Lease, run: Evaluation): Promise<Program> {
    const values = lease.take(this.header.dtype, shapeOf(region), this.traversal.order);
    await this.fill(region, values, run);
    return programOf(values);
  }

  /** The region where it already lies in memory. */
  peek(_region: Region): View | undefined {
    return undefined;
  }

  /** Releases what this node itself holds. */
  close(): Promise<void> | void {}

  /** Tiles, placed within `region`, in the cheapest order. */
  tilesOf(region: Region, maxValues: number, whole: readonly Axis[] = []): Generator<Region> {
    const { traversal } = this;
    const tiling = this.tiling && tilingWithin(this.tiling, region);
    const uncut = [...traversal.whole, ...whole];
    return tilesFollowing(tiling, [], shapeOf(region), traversal.order, maxValues, uncut);
  }

  /** Streams a region of any size, with each tile's place within it. */
  programs(
    region: Region,
    run: Evaluation,
    whole?: readonly Axis[],
  ): AsyncGenerator<[Program, Region]> {
    return stream(
      {
        tiles: this.tilesOf(region, run.maxValues, whole),
        total: valueCount(shapeOf(region)),
        readsAhead: !this.traversal.isLive,
        produce: (tile, lease, part) => this.describe(composeRegions(region, tile), lease, part),
      },
      run,
    );
  }
}

/** Fills `target` one tile after another. `fillTile` is given the tile's place in the cube. */
export async function fillByTiles(
  region: Region,
  target: View,
  run: Evaluation,
  parts: Iterable<Region>,
  fillTile: (region: Region, target: View, run: Evaluation) => Promise<void>,
): Promise<void> {
  const total = valueCount(target.shape);
  let done = 0;
  for (const tile of parts) {
    const part = subview(target, tile);
    const from = done / total;
    done += valueCount(part.shape);
    await fillTile(composeRegions(region, tile), part, partOfRun(run, from, done / total));
    await checkpoint(run, done / total);
  }
}

export async function closeAll(root: CubeNode): Promise<void> {
  const nodes = new Set([root]);
  for (const node of nodes) for (const input of node.inputs) nodes.add(input);
  const results = await Promise.allSettled([...nodes].map(async (node) => node.close()));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

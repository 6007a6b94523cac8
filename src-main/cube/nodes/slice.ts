import { subview, type View } from '../block.js';
import { sliceHeader } from '../derive-header.js';
import type { Evaluation } from '../evaluation.js';
import type { CubeHeader } from '../header.js';
import type { Program } from '../kernels.js';
import type { Lease } from '../lease.js';
import { partOf } from '../program.js';
import { composeRegions, risingRegion, turnsOf, wholeRegion } from '../region.js';
import type { Region } from '../source.js';
import { tilingWithin } from '../tiling.js';
import { CubeNode } from './node.js';

/** Passes each request on in its input's coordinates, so only what is asked for is read. */
export class SliceNode extends CubeNode {
  readonly #input: CubeNode;
  readonly #outer: Region;

  constructor(input: CubeNode, outer: Region, header = sliceHeader(input.header, outer)) {
    super(header, [input]);
    this.tiling &&= tilingWithin(input.tiling!, outer);
    const isNested = input instanceof SliceNode;
    this.#input = isNested ? input.#input : input;
    this.#outer = isNested ? composeRegions(input.#outer, outer) : outer;
  }

  override fill(region: Region, target: View, run: Evaluation): Promise<void> {
    const inner = composeRegions(this.#outer, region);
    return this.#input.fill(risingRegion(inner), subview(target, turnsOf(inner)), run);
  }

  override async describe(region: Region, lease: Lease, run: Evaluation): Promise<Program> {
    const inner = composeRegions(this.#outer, region);
    return partOf(await this.#input.describe(risingRegion(inner), lease, run), turnsOf(inner));
  }

  override peek(region: Region): View | undefined {
    const inner = composeRegions(this.#outer, region);
    const values = this.#input.peek(risingRegion(inner));
    return values && subview(values, turnsOf(inner));
  }
}

/** The same values under another header. */
export const relabelled = (input: CubeNode, header: CubeHeader): CubeNode =>
  new SliceNode(input, wholeRegion(input.header), header);

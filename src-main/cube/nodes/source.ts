import type { TypedArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { asBlock, checkLength, isPacked, type View, viewOf } from '../block.js';
import type { Evaluation } from '../evaluation.js';
import { copyInBackground, type Program } from '../kernels.js';
import type { Lease } from '../lease.js';
import { programOf } from '../program.js';
import { shapeOf } from '../region.js';
import type { CubeSource, Region } from '../source.js';
import { CubeNode, fillByTiles, type Traversal } from './node.js';

export class SourceNode extends CubeNode {
  readonly #source: CubeSource;
  #closing: Promise<void> | undefined;

  constructor(source: CubeSource, traversal?: Traversal) {
    super(source.header, [], traversal ?? { order: source.header.order, whole: [], isLive: false });
    this.#source = source;
    this.tiling = source.tiling;
  }

  protected async read(region: Region, run: Evaluation, into?: TypedArray): Promise<View> {
    if (this.#closing) {
      throw new SpectrabenchError(
        'usage',
        'This cube, or one made from the same source, was closed',
      );
    }
    const { signal, onWarning, onProgress } = run;
    const { data, order } = await this.#source.read(region, {
      signal,
      onWarning,
      onProgress,
      into,
    });
    const shape = shapeOf(region);
    checkLength(data, shape);
    return viewOf({ data, shape, order });
  }

  override async describe(region: Region, lease: Lease, run: Evaluation): Promise<Program> {
    const { dtype, order } = this.header;
    const into = lease.take(dtype, shapeOf(region), order).data;
    return programOf(await this.read(region, run, into), dtype);
  }

  /** Lets the source write straight into a target that is laid out as the source is. */
  override fill(region: Region, target: View, run: Evaluation): Promise<void> {
    const { order } = this.header;
    if (this.traversal.isLive || !isPacked(target, order)) return super.fill(region, target, run);
    const parts = this.tilesOf(region, run.maxValues);
    return fillByTiles(region, target, run, parts, async (tile, part, partRun) => {
      const into = asBlock(part, order)?.data;
      const found = await this.read(tile, partRun, into);
      const isInPlace =
        found.data.buffer === into?.buffer && found.data.byteOffset === into.byteOffset;
      if (isInPlace && isPacked(found, order)) return;
      const apart = isInPlace ? { ...found, data: found.data.slice() } : found;
      await copyInBackground(apart, part, run);
    });
  }

  override close(): Promise<void> | void {
    if (!this.#source.close) return undefined;
    return (this.#closing ??= (async () => this.#source.close?.())());
  }
}

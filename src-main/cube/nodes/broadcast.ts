import { broadcastView, type View } from '../block.js';
import { type Evaluation, keptBy, withoutProgress } from '../evaluation.js';
import { AXES, type AxisOrder, type CubeHeader } from '../header.js';
import type { Program } from '../kernels.js';
import { Lease } from '../lease.js';
import { programOf } from '../program.js';
import { byAxis, range, shapeOf } from '../region.js';
import type { Region } from '../source.js';
import { CubeNode } from './node.js';

const MEMO_BYTES = 128 * 2 ** 20;
const MEMO_ENTRIES = 4096;

/** The regions that were computed last. */
class Memo {
  readonly #views = new Map<string, View>();
  #bytes = 0;

  async get(region: Region, compute: () => Promise<View>): Promise<View> {
    const key = AXES.map((axis) => region[axis])
      .flatMap(({ start, count, step }) => [start, count, step])
      .join();
    const view = this.#views.get(key) ?? (await compute());
    this.#forget(key);
    for (const oldest of this.#views.keys()) {
      if (this.#bytes <= MEMO_BYTES && this.#views.size < MEMO_ENTRIES) break;
      this.#forget(oldest);
    }
    this.#views.set(key, view);
    this.#bytes += view.data.byteLength;
    return view;
  }

  #forget(key: string): void {
    this.#bytes -= this.#views.get(key)?.data.byteLength ?? 0;
    this.#views.delete(key);
  }
}

/** Repeats its input along axes of length 1. A dark frame is computed once, not for each block. */
export class BroadcastNode extends CubeNode {
  readonly #order: AxisOrder;
  #memo = new Memo();

  /** `order` is that of the values which these will meet. */
  constructor(input: CubeNode, header: CubeHeader, order: AxisOrder) {
    super(header, [input]);
    this.#order = order;
  }

  override async describe(region: Region, _lease: Lease, run: Evaluation): Promise<Program> {
    const [input] = this.inputs;
    const own = byAxis((axis) => (input.header[axis] === 1 ? range(0, 1) : region[axis]));
    // A camera gives other frames to the next evaluation.
    const memo = this.traversal.isLive ? keptBy(run, this, () => new Memo()) : this.#memo;
    const values = await memo.get(own, async () => {
      // Never released: the memo decides how long it lasts.
      const view = new Lease().take(input.header.dtype, shapeOf(own), this.#order);
      await input.fill(own, view, withoutProgress(run));
      return view;
    });
    return programOf(broadcastView(values, shapeOf(region)));
  }

  override close(): void {
    this.#memo = new Memo();
  }
}

import {
  type ArrayOf,
  bytesPerValue,
  type DType,
  dtypeOf,
  type TypedArray,
} from '../numerics/dtype.js';
import { type TaskOptions, throwIfCancelled } from '../platform/task.js';
import {
  allocateValues,
  asBlock,
  checkDType,
  checkInto,
  type Layout,
  orderOf,
  subview,
  viewOf,
} from './block.js';
import { BLOCK_VALUES, type Evaluation, startEvaluation, stream } from './evaluation.js';
import { AXES, type Axis, type AxisOrder, valueCount } from './header.js';
import type { Lease } from './lease.js';
import { convert } from './nodes/convert.js';
import type { CubeNode } from './nodes/node.js';
import {
  checkAxis,
  endlessError,
  resolveSelection,
  risingRegion,
  type Selection,
  shapeOf,
  turnsOf,
} from './region.js';
import type { Block, Region } from './source.js';
import { tilesFollowing } from './tiling.js';

interface CommonOptions<D extends DType> extends TaskOptions {
  /** The cube's own by default. Values are converted as by `astype`. */
  readonly dtype?: D;
  /** How the values lie in the result: the cube's own order by default. */
  readonly order?: Layout;
  /** The most that a block holds, unless it must hold a whole axis. */
  readonly maxBytes?: number;
}

export interface ValueOptions<D extends DType = DType> extends CommonOptions<D> {
  /** Memory to fill, of the result's length. It sets the dtype. */
  readonly into?: ArrayOf<D>;
  /** Lets a cube in memory give its own values, which must not be changed, and ignore `into`. */
  readonly share?: boolean;
}

export interface BlockOptions<D extends DType = DType> extends CommonOptions<D> {
  /** The only axis to cut. */
  readonly along?: Axis;
  /** Axes not to cut: ['bands'] gives whole spectra. */
  readonly whole?: readonly Axis[];
  /** Faster, but a block must not be changed, and is valid only until the next is asked for. */
  readonly reuse?: boolean;
  /** Lets the blocks follow a compressed file's tiles, so that only `region` says where each lies. */
  readonly anyOrder?: boolean;
}

export interface PlacedBlock<Data extends TypedArray = TypedArray> extends Block<Data> {
  readonly region: Region;
}

function sharedBlock(node: CubeNode, region: Region, order: AxisOrder): Block | undefined {
  const values = node.peek(risingRegion(region));
  return values && asBlock(subview(values, turnsOf(region)), order);
}

function prepare<D extends DType>(
  source: CubeNode,
  options: CommonOptions<D>,
  dtype: DType = options.dtype ?? source.header.dtype,
): { node: CubeNode; order: AxisOrder; maxValues: number; run: Evaluation } {
  const { maxBytes = BLOCK_VALUES * bytesPerValue(checkDType(dtype)) } = options;
  const maxValues = maxBytes / bytesPerValue(dtype);
  return {
    node: convert(source, dtype),
    order: orderOf(options.order ?? source.header.order),
    maxValues,
    run: startEvaluation(options, maxValues),
  };
}

export async function readRegion<D extends DType>(
  source: CubeNode,
  selection: Selection,
  options: ValueOptions<D>,
): Promise<Block<ArrayOf<D>>> {
  const { into, share } = options;
  const { node, order, run } = prepare(source, options, options.dtype ?? (into && dtypeOf(into)));
  const { dtype } = node.header;
  const region = resolveSelection(selection, node.header);
  const shape = shapeOf(region);
  if (shape.lines === Infinity) throw endlessError('read');
  if (into) checkInto(into, dtype, shape);
  const shared = share ? sharedBlock(node, region, order) : undefined;
  const block = shared ?? { data: into ?? allocateValues(dtype, shape), shape, order };
  if (!shared && block.data.length > 0) {
    await node.fill(risingRegion(region), subview(viewOf(block), turnsOf(region)), run);
  }
  throwIfCancelled(run);
  run.onProgress?.(1);
  return block as Block<ArrayOf<D>>;
}

const LONGEST_WHOLE_ROW = 2 ** 16;

/**
 * Cutting the result's fastest axis would leave a file a write for every few values. It is cut all
 * the same if it is very long, or if the node computes planes across it.
 */
function wholeRows({ header, traversal }: CubeNode, [, , fastest]: AxisOrder): Axis[] | undefined {
  const isFree = traversal.whole.length < 2 || traversal.whole.includes(fastest);
  return isFree && header[fastest] <= LONGEST_WHOLE_ROW ? [fastest] : undefined;
}

export async function* readBlocks<D extends DType>(
  source: CubeNode,
  options: BlockOptions<D>,
): AsyncGenerator<PlacedBlock<ArrayOf<D>>> {
  const { node, order, maxValues, run } = prepare(source, options);
  const { header, traversal } = node;
  const { along, reuse, maxBytes } = options;
  const asked = along
    ? AXES.filter((axis) => axis !== checkAxis(along))
    : (options.whole?.map(checkAxis) ?? (options.anyOrder ? wholeRows(node, order) : undefined));
  const whole =
    traversal.isLive && !along
      ? [...traversal.whole, ...(asked ?? [])]
      : (asked ?? (maxBytes ? [] : traversal.whole));
  if (header.lines === Infinity && whole.includes('lines')) throw endlessError('make a block of');
  // A camera's lines are passed on as they come, unless a size is asked for.
  const blockValues = header.lines === Infinity && !maxBytes ? 1 : maxValues;
  const produce = async (region: Region, lease: Lease, part: Evaluation): Promise<Block> => {
    const shared = reuse && sharedBlock(node, region, order);
    if (shared) return shared;
    const shape = shapeOf(region);
    const data = reuse
      ? lease.take(header.dtype, shape, order).data
      : allocateValues(header.dtype, shape);
    await node.fill(region, viewOf({ data, shape, order }), part);
    return { data, shape, order };
  };
  const pipeline = {
    tiles: tilesFollowing(
      options.anyOrder ? node.tiling : undefined,
      traversal.whole,
      header,
      traversal.isLive ? traversal.order : header.order,
      blockValues,
      whole,
    ),
    total: valueCount(header),
    readsAhead: !traversal.isLive,
    produce,
  };
  for await (const [block, region] of stream(pipeline, run)) {
    yield { ...(block as Block<ArrayOf<D>>), region };
  }
}

import { ARRAY_TYPES, type DType, integerRange } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { broadcastView, orderOfView, subview, type View, viewOf } from '../block.js';
import {
  BAND_FIELDS,
  computedHeader,
  isStoredEncoded,
  LINE_FIELDS,
  STORAGE_FIELDS,
  withNewAxis,
  without,
} from '../derive-header.js';
import { type Evaluation, withoutProgress } from '../evaluation.js';
import { AXES, type CubeHeader, INTERLEAVES, type Shape } from '../header.js';
import type { FloatDType, Operation, Program } from '../kernels.js';
import { Lease } from '../lease.js';
import { continued, floatFor, isFloat, programOf, store, valuesOf } from '../program.js';
import { describeShape, shapeOf } from '../region.js';
import type { Region } from '../source.js';
import { BroadcastNode } from './broadcast.js';
import { convert } from './convert.js';
import { withOneIgnoreValue } from './ignored.js';
import { CubeNode, traversalOf } from './node.js';
import { relabelled } from './slice.js';

/** A number, one number for each band, or a node of the result's shape. */
type Operand = number | ArrayLike<number> | CubeNode;
type Step = readonly [Operation, Operand];

/** A program is run once its operands hold this much, so that a sum of many cubes stays small. */
const MAX_WAITING_BYTES = 32 * 2 ** 20;

function constantView(values: ArrayLike<number>, precision: FloatDType, shape: Shape): View {
  const own = { lines: 1, samples: 1, bands: values.length };
  const data = new ARRAY_TYPES[precision](values);
  return broadcastView(viewOf({ data, shape: own, order: INTERLEAVES.bip }), shape);
}

/** Adds its steps to its input's program, so that neighbouring steps run as one native pass. */
class ElementwiseNode extends CubeNode {
  readonly #steps: readonly { operation: Operation; operand: View | CubeNode }[];
  readonly #precision: FloatDType;

  constructor(input: CubeNode, header: CubeHeader, precision: FloatDType, steps: readonly Step[]) {
    const nodes = [
      input,
      ...steps.flatMap(([, given]) => (given instanceof CubeNode ? given : [])),
    ];
    const isFull = (node: CubeNode): boolean => !(node instanceof BroadcastNode);
    super(header, nodes, traversalOf([...nodes.filter(isFull), ...nodes]));
    this.#precision = precision;
    this.#steps = steps.map(([operation, given]) => ({
      operation,
      operand:
        given instanceof CubeNode
          ? given
          : constantView(typeof given === 'number' ? [given] : given, precision, header),
    }));
  }

  override async describe(region: Region, lease: Lease, run: Evaluation): Promise<Program> {
    const operands = new Lease();
    const program = await this.#extend(region, operands, run);
    if (operands.bytes <= MAX_WAITING_BYTES) {
      lease.absorb(operands);
      return program;
    }
    const values = lease.take(program.dtype, shapeOf(region), orderOfView(program.input));
    await store(program, values, run);
    operands.release();
    return programOf(values);
  }

  async #extend(region: Region, lease: Lease, run: Evaluation): Promise<Program> {
    const given = await this.inputs[0].describe(region, lease, run);
    const program = await continued(given, this.#precision, lease, run);
    const steps = [...program.steps];
    for (const { operation, operand } of this.#steps) {
      const values =
        operand instanceof CubeNode
          ? await operandValues(operand, region, program.input, lease, withoutProgress(run))
          : subview(operand, region);
      steps.push({ operation, operand: values });
    }
    return { ...program, steps, dtype: this.header.dtype };
  }
}

/** The operand's values, contiguous along the same axis as those that they will meet. */
async function operandValues(
  operand: CubeNode,
  region: Region,
  beside: View,
  lease: Lease,
  run: Evaluation,
): Promise<View> {
  const program = await operand.describe(region, lease, run);
  const order = orderOfView(beside);
  if (operand instanceof BroadcastNode || orderOfView(program.input)[2] === order[2]) {
    return valuesOf(program, lease, run);
  }
  const values = lease.take(program.dtype, shapeOf(region), order);
  await store(program, values, run);
  return values;
}

/** (stored x gain + offset) / scale, and NaN for the ignore value. */
export function physical(given: CubeNode, dtype = floatFor(given.header.dtype)): CubeNode {
  if (!isFloat(dtype)) {
    throw new SpectrabenchError('usage', `Physical values are float32 or float64, not ${dtype}`);
  }
  if (!isStoredEncoded(given.header)) return convert(given, dtype);
  const input = withOneIgnoreValue(given);
  const { gains, offsets, scale = 1, ignoreValue = NaN, dtype: stored } = input.header;
  const steps: Step[] = [];
  if (!Number.isNaN(ignoreValue)) {
    steps.push(['equalToNaN', stored === 'float32' ? Math.fround(ignoreValue) : ignoreValue]);
  }
  if (gains?.some((gain) => gain !== 1)) steps.push(['mul', gains]);
  if (offsets?.some((offset) => offset !== 0)) steps.push(['add', offsets]);
  if (scale !== 1) steps.push(['div', scale]);
  const header = without(input.header, STORAGE_FIELDS);
  if (steps.length === 0) return convert(relabelled(input, header), dtype);
  return new ElementwiseNode(input, { ...header, dtype }, floatFor(stored, dtype), steps);
}

/** Converts stored values. No-data that would become 0, a real value, becomes the largest one instead. */
export function astype(given: CubeNode, dtype: DType): CubeNode {
  const input = dtype === given.header.dtype ? given : withOneIgnoreValue(given);
  const plain = convert(input, dtype);
  const { ignoreValue, dtype: stored } = input.header;
  if (!ignoreValue || isFloat(dtype) || plain.header.ignoreValue !== 0) return plain;
  const largest = integerRange(dtype)[1];
  const steps: Step[] = [
    ['equalToNaN', stored === 'float32' ? Math.fround(ignoreValue) : ignoreValue],
    ['replaceNaN', largest],
  ];
  const precision = floatFor(stored, dtype);
  const header = { ...input.header, dtype: precision, ignoreValue: largest };
  return convert(new ElementwiseNode(input, header, precision, steps), dtype);
}

/** Physical values, in the stored dtype where they are the stored values. */
export const decoded = (input: CubeNode): CubeNode =>
  isStoredEncoded(input.header) ? physical(input) : input;

/** The left header, with the right one's description of each axis that only the right one spans. */
function broadcastHeader(left: CubeHeader, right: CubeHeader): CubeHeader {
  let header = left;
  for (const axis of AXES) {
    if (right[axis] === left[axis] || right[axis] === 1) continue;
    if (left[axis] !== 1) {
      throw new SpectrabenchError(
        'shape',
        `Cannot combine ${describeShape(left)} with ${describeShape(right)}: the ${axis} must be equal in number, or 1`,
      );
    }
    const fields = { lines: LINE_FIELDS, samples: [], bands: BAND_FIELDS }[axis];
    const adopted = Object.fromEntries(fields.map((field) => [field, right[field]]));
    header = { ...withNewAxis(header, axis, right[axis]), ...adopted };
  }
  const isRightPlane = right.lines === header.lines && right.samples === header.samples;
  const map = header.map ?? (isRightPlane ? right.map : undefined);
  const goodBands =
    right.bands === header.bands && right.goodBands
      ? right.goodBands.map((isGood, band) => isGood && (header.goodBands?.[band] ?? true))
      : header.goodBands;
  return without({ ...header, map, goodBands }, []);
}

function checkConstant(operand: number | ArrayLike<number>, bands: number): void {
  if (typeof operand === 'number') return;
  const isList = typeof operand === 'object' && typeof operand?.length === 'number';
  if (!isList || Array.from(operand).some((value) => typeof value !== 'number')) {
    throw new SpectrabenchError('usage', 'An operand is a number, a list of numbers or a Cube');
  }
  if (operand.length !== bands && operand.length !== 1) {
    throw new SpectrabenchError(
      'shape',
      `The operand has ${operand.length} values, but the cube has ${bands} bands`,
    );
  }
}

export function arithmetic(stored: CubeNode, operation: Operation, operand: Operand): CubeNode {
  const left = decoded(stored);
  const keepsUnits = ['add', 'sub', 'rsub'].includes(operation);
  const resultHeader = (header: CubeHeader, dtype: DType): CubeHeader =>
    computedHeader(keepsUnits ? header : without(header, ['units']), dtype);
  if (!(operand instanceof CubeNode)) {
    const spreads = left.header.bands === 1 && typeof operand === 'object' && operand?.length > 1;
    const bands = spreads ? operand.length : left.header.bands;
    checkConstant(operand, bands);
    const input = spreads
      ? new BroadcastNode(left, withNewAxis(left.header, 'bands', bands), left.traversal.order)
      : left;
    const dtype = floatFor(left.header.dtype);
    return new ElementwiseNode(input, resultHeader(input.header, dtype), dtype, [
      [operation, operand],
    ]);
  }
  const right = decoded(operand);
  const dtype = floatFor(left.header.dtype, right.header.dtype);
  const header = resultHeader(broadcastHeader(left.header, right.header), dtype);
  const isFull = (node: CubeNode): boolean =>
    AXES.every((axis) => node.header[axis] === header[axis]);
  const leader = [left, right].find(isFull) ?? left;
  const spread = (node: CubeNode): CubeNode =>
    isFull(node) ? node : new BroadcastNode(convert(node, dtype), header, leader.traversal.order);
  const ordered = { ...header, order: leader.header.order };
  return new ElementwiseNode(spread(left), ordered, dtype, [[operation, spread(right)]]);
}

export function clip(stored: CubeNode, min: number, max: number): CubeNode {
  if (typeof min !== 'number' || typeof max !== 'number' || !(min <= max)) {
    throw new SpectrabenchError(
      'input',
      `Cannot clip to ${min} to ${max}: give a minimum, then a maximum`,
    );
  }
  const input = decoded(stored);
  const { dtype } = input.header;
  const precision = floatFor(dtype);
  const areWhole = [min, max].every((bound) => Math.floor(bound) === bound);
  const header = computedHeader(input.header, areWhole ? dtype : precision);
  return new ElementwiseNode(input, header, precision, [
    ['atLeast', min],
    ['atMost', max],
  ]);
}

export function replaceNaN(stored: CubeNode, value: number): CubeNode {
  if (typeof value !== 'number') throw new SpectrabenchError('usage', 'nanToNum takes a number');
  const input = decoded(stored);
  const { header } = input;
  if (!isFloat(header.dtype)) return input;
  return new ElementwiseNode(input, header, header.dtype, [['replaceNaN', value]]);
}

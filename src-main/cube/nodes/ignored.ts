import type { Evaluation } from '../evaluation.js';
import { ignoredRange, storedIgnoreValue } from '../ignore-value.js';
import type { Program } from '../kernels.js';
import type { Lease } from '../lease.js';
import { programOf } from '../program.js';
import { shapeOf } from '../region.js';
import type { Region } from '../source.js';
import { CubeNode } from './node.js';

class OneIgnoreValueNode extends CubeNode {
  override async describe(region: Region, lease: Lease, run: Evaluation): Promise<Program> {
    const [input] = this.inputs;
    const { dtype, ignoreValue = NaN } = this.header;
    const values = lease.take(dtype, shapeOf(region), this.traversal.order);
    await input.fill(region, values, run);
    const [low, high] = ignoredRange(input.header);
    const marker = dtype.endsWith('int64') ? BigInt(ignoreValue) : ignoreValue;
    const { data } = values;
    for (let at = 0; at < data.length; at++)
      if (data[at] <= high && data[at] >= low) data[at] = marker;
    return programOf(values);
  }
}

/** The same cube, with every value that means no data made equal to its ignore value. */
export function withOneIgnoreValue(input: CubeNode): CubeNode {
  const [low, high] = ignoredRange(input.header);
  if (!(low < high)) return input;
  const header = { ...input.header, ignoreValue: storedIgnoreValue(input.header) };
  return new OneIgnoreValueNode(header, [input]);
}

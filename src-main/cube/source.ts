import type { TypedArray } from '../numerics/dtype.js';
import type { TaskOptions } from '../platform/task.js';
import type { Axis, AxisOrder, CubeHeader, Shape } from './header.js';

/** The indices start, start + step, ...: `count` of them. A source sees only steps of 1 or more. */
export interface Range {
  readonly start: number;
  readonly count: number;
  readonly step: number;
}

export type Region = Readonly<Record<Axis, Range>>;

/** Values in memory, without gaps, in the machine's byte order. */
export interface Block<Data extends TypedArray = TypedArray> {
  readonly data: Data;
  readonly shape: Shape;
  readonly order: AxisOrder;
}

export interface ReadOptions extends TaskOptions {
  /** Memory that the source may fill and return: of the region's length and its dtype, not zeroed. */
  readonly into?: TypedArray;
}

/** The pieces of a source that are unpacked whole, however little of one is wanted. */
export interface Tiling {
  readonly tile: Shape;
  /** How many the source keeps in memory. */
  readonly kept: number;
  /** How much of the first tile lies before the cube's start: nothing by default. */
  readonly skipped?: Shape;
}

/** Where a cube's values come from: a file, an array, an operation, a camera. */
export interface CubeSource {
  readonly header: CubeHeader;
  /** Lets evaluation finish some tiles before it starts on others. */
  readonly tiling?: Tiling;
  /**
   * Gives an in-bounds region in the header's dtype, in whichever order is cheapest. Reads may overlap
   * in time. An endless source is asked for whole lines, each run starting where the last ended,
   * or at line 0 to capture afresh.
   */
  read(region: Region, options: ReadOptions): Promise<Block>;
  close?(): Promise<void> | void;
}

// Stacks of pages as ImageJ and Python's tifffile write them.
import { orderOf } from '../../cube/block.js';
import { AXES, type Axis, type AxisOrder } from '../../cube/header.js';
import { byAxis } from '../../cube/region.js';
import type { CubeSource } from '../../cube/source.js';
import { MAX_BANDS } from '../limits.js';
import { storedBytes } from '../raw/encoding.js';
import { UNCOMPRESSED } from './codecs.js';
import type { Plane } from './planes.js';

/** The axes of a stack: its pages, their rows and their columns. */
const STACK_AXES: AxisOrder = ['bands', 'lines', 'samples'];

/** The array's shape, if the description is tifffile's and names no axes. */
export const unnamedShape = (description: string): number[] | undefined =>
  description.includes('"axes"')
    ? undefined
    : /^\{.{0,40}"shape": \[(\d+), (\d+), (\d+)\]/.exec(description)?.slice(1).map(Number);

export const statedImages = (description: string): number =>
  description.includes('"truncated": true')
    ? (unnamedShape(description)?.[0] ?? 1)
    : Number(/^ImageJ=.*\nimages=(\d+)/.exec(description)?.[1] ?? 1);

/** Past 4 GB only the first image has a page, and the others follow its values. */
export function withUnlistedPlanes(
  planes: readonly Plane[],
  images: number,
  fileBytes: number,
): readonly Plane[] {
  const [first] = planes;
  const bytes = first.lines * first.samples * storedBytes(first.type);
  const isPlain = first.compression === UNCOMPRESSED && !first.isTiled && first.bands === 1;
  const fits = images <= MAX_BANDS && first.offsets[0] + images * bytes <= fileBytes;
  if (planes.length > 1 || images < 2 || !isPlain || !fits) return planes;
  return Array.from({ length: images }, (_, at) => ({
    ...first,
    tileLines: first.lines,
    offsets: [first.offsets[0] + at * bytes],
    byteCounts: [bytes],
  }));
}

/** A stack whose pages, rows and columns are `axes`. What was said of its bands no longer holds. */
export function withAxes(source: CubeSource, axes: AxisOrder): CubeSource {
  const given = orderOf(axes);
  const renamed = (axis: Axis): Axis => given[STACK_AXES.indexOf(axis)];
  const stored = (axis: Axis): Axis => STACK_AXES[given.indexOf(axis)];
  if (AXES.every((axis) => renamed(axis) === axis)) return source;
  const reorder = ([a, b, c]: AxisOrder): AxisOrder =>
    orderOf([renamed(a), renamed(b), renamed(c)]);
  const { dtype, order, description, ignoreValue } = source.header;
  const shape = byAxis((axis) => source.header[stored(axis)]);
  return {
    header: { ...shape, dtype, order: reorder(order), description, ignoreValue },
    async read(region, options) {
      const block = await source.read(
        byAxis((axis) => region[renamed(axis)]),
        options,
      );
      const read = byAxis((axis) => block.shape[stored(axis)]);
      return { data: block.data, shape: read, order: reorder(block.order) };
    },
    close: () => source.close?.(),
  };
}

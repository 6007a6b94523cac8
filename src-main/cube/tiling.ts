// Blocks that follow a compressed source's tiles. A tiling only chooses an order, never a value.
import { AXES, type Axis, type AxisOrder, type Shape } from './header.js';
import { byAxis, composeRegions, range, shapeOf, tiles } from './region.js';
import type { Range, Region, Tiling } from './source.js';

const countAlong = ({ tile, skipped }: Tiling, shape: Shape, axis: Axis): number =>
  Math.ceil((shape[axis] + (skipped?.[axis] ?? 0)) / tile[axis]);

/** The tiling as a region of the cube sees it. With steps, a tile's size may be a fraction. */
export function tilingWithin({ tile, kept, skipped }: Tiling, region: Region): Tiling {
  const size = byAxis((axis) => Math.max(1, tile[axis] / Math.abs(region[axis].step)));
  const before = byAxis((axis) => {
    const { start, step } = region[axis];
    const into = (start + (skipped?.[axis] ?? 0)) % tile[axis];
    return size[axis] === 1
      ? 0
      : step > 0
        ? into / step
        : Math.max(0, tile[axis] - 1 - into) / -step;
  });
  return { tile: size, kept, skipped: before };
}

/** For a result of another shape: where an axis has changed, any part may need all of the input's. */
export function tilingOfResult(tiling: Tiling, input: Shape, result: Shape): Tiling {
  const changed = AXES.filter((axis) => input[axis] !== result[axis]);
  return {
    tile: byAxis((axis) => (changed.includes(axis) ? result : tiling.tile)[axis]),
    kept: changed.reduce((kept, axis) => kept / countAlong(tiling, input, axis), tiling.kept),
    skipped: byAxis((axis) => (changed.includes(axis) ? 0 : (tiling.skipped?.[axis] ?? 0))),
  };
}

/**
 * Cuts a shape into cells of as many tiles as the source keeps. Where it keeps enough for the plain
 * order, or `whole` leaves nothing to cut, the one cell is the shape.
 */
function* cellsOf(
  shape: Shape,
  order: AxisOrder,
  whole: readonly Axis[],
  tiling: Tiling,
): Generator<Region> {
  const counts = byAxis((axis) => countAlong(tiling, shape, axis));
  const free = order.filter((axis) => !whole.includes(axis));
  let room = AXES.reduce(
    (left, axis) => left / (free.includes(axis) ? 1 : counts[axis]),
    tiling.kept,
  );
  const taken = { ...counts };
  for (const axis of free.slice(1).toReversed()) {
    taken[axis] = Math.max(1, Math.min(counts[axis], Math.floor(room)));
    room /= taken[axis];
  }
  if (AXES.some((axis) => taken[axis] < counts[axis])) taken[free[0]] = 1;
  const cuts = byAxis((axis): Range[] => {
    const edge = (cell: number): number => {
      const place = cell * taken[axis] * tiling.tile[axis] - (tiling.skipped?.[axis] ?? 0);
      return cell * taken[axis] >= counts[axis]
        ? shape[axis]
        : Math.min(shape[axis], Math.max(0, Math.ceil(place)));
    };
    const length = Math.ceil(counts[axis] / taken[axis]);
    return Array.from({ length }, (_, cell) => range(edge(cell), edge(cell + 1) - edge(cell)));
  });
  const [slow, middle, fast] = order;
  for (const i of cuts[slow])
    for (const j of cuts[middle])
      for (const k of cuts[fast]) yield { [slow]: i, [middle]: j, [fast]: k } as Region;
}

/** As `tiles`, but one cell is finished before the next. `together` are axes that no cell cuts. */
export function* tilesFollowing(
  tiling: Tiling | undefined,
  together: readonly Axis[],
  ...[shape, order, maxValues, whole = []]: Parameters<typeof tiles>
): Generator<Region> {
  if (!tiling || AXES.some((axis) => shape[axis] === 0))
    return yield* tiles(shape, order, maxValues, whole);
  for (const cell of cellsOf(shape, order, [...together, ...whole], tiling))
    for (const part of tiles(shapeOf(cell), order, maxValues, whole))
      yield composeRegions(cell, part);
}

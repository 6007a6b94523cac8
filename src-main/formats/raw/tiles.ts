// What files that are cut into tiles or chunks have in common.
import { type CubeHeader, type Shape, valueCount } from '../../cube/header.js';
import { byAxis, composeRanges, lastOf, range } from '../../cube/region.js';
import type { Range, Region, Tiling } from '../../cube/source.js';
import { bytesPerValue } from '../../numerics/dtype.js';
import { TILE_MEMORY_BYTES } from '../limits.js';

/** Smaller tiles are unpacked and kept several together, since each costs some work of its own. */
const GROUP_BYTES = TILE_MEMORY_BYTES / 192;
/** A group's last tile may be unpacked again for the next region, so few tiles are not grouped. */
const FEWEST_GROUPED = 8;

type Sized = Shape & Pick<CubeHeader, 'dtype'>;

export interface Overlap {
  readonly tile: number;
  readonly inTile: Range;
  readonly inRegion: Range;
}

/** The tiles along one axis that hold a part of the range. */
export function overlaps({ start, count, step }: Range, size: number): Overlap[] {
  const found: Overlap[] = [];
  for (let at = 0; at < count;) {
    const index = start + at * step;
    const within = Math.min(count - at, Math.ceil((size - (index % size)) / step));
    found.push({
      tile: Math.floor(index / size),
      inTile: { start: index % size, count: within, step },
      inRegion: range(at, within),
    });
    at += within;
  }
  return found;
}

export function tilingOf(stored: Shape, cube: Sized): Tiling {
  const tile = byAxis((axis) => Math.min(stored[axis], cube[axis]));
  return { tile, kept: TILE_MEMORY_BYTES / (valueCount(tile) * bytesPerValue(cube.dtype)) };
}

/** Whole tiles that are unpacked together, and the part of a region that lies in them. */
export type Group = Readonly<Record<'unpacked' | 'inGroup' | 'inRegion', Region>>;

function groupsAlong(
  wanted: Range,
  tile: number,
  together: number,
  length: number,
): Record<keyof Group, Range>[] {
  return overlaps(wanted, tile * together).map(({ inRegion }) => {
    const part = composeRanges(wanted, inRegion);
    if (tile === 1) return { unpacked: part, inGroup: range(0, part.count), inRegion };
    const start = part.start - (part.start % tile);
    const end = Math.min(length, (Math.floor(lastOf(part) / tile) + 1) * tile);
    const inGroup = { ...part, start: part.start - start };
    return { unpacked: range(start, end - start), inGroup, inRegion };
  });
}

/** The groups of a region. The next region along any axis meets the same ones where it shares tiles. */
export function* groupsOf(region: Region, tile: Shape, cube: Sized): Generator<Group> {
  let room = GROUP_BYTES / (valueCount(tile) * bytesPerValue(cube.dtype));
  const [allBands, allSamples, allLines] = (['bands', 'samples', 'lines'] as const).map((axis) => {
    const { count, step } = region[axis];
    const spanned = Math.ceil(((count - 1) * step + 1) / tile[axis]);
    const isDense = tile[axis] === 1 || step <= 2 * tile[axis];
    const isGrouped = isDense && (tile[axis] === 1 || spanned >= FEWEST_GROUPED);
    const together = isGrouped ? Math.max(1, Math.floor(room)) : 1;
    room /= Math.min(together, spanned);
    return groupsAlong(region[axis], tile[axis], together, cube[axis]);
  });
  for (const lines of allLines) {
    for (const bands of allBands) {
      for (const samples of allSamples) {
        const part = (side: keyof Group): Region => ({
          lines: lines[side],
          samples: samples[side],
          bands: bands[side],
        });
        yield { unpacked: part('unpacked'), inGroup: part('inGroup'), inRegion: part('inRegion') };
      }
    }
  }
}

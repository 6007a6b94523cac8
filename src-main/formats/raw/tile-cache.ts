// Unpacks each tile of a file once for a pass over it, in whichever order the pass goes.
//
// Tiles are kept in memory up to a limit. Some passes need more at once: whole spectra from a file
// with a chunk for each band need every chunk. The tiles that do not fit then wait in a scratch file.
import {
  allocateValues,
  copyView,
  orderOf,
  reorderBlock,
  subview,
  type View,
  viewOf,
} from '../../cube/block.js';
import {
  AXES,
  type AxisOrder,
  type CubeHeader,
  type Shape,
  valueCount,
} from '../../cube/header.js';
import { lastOf, shapeOf } from '../../cube/region.js';
import type { Block, ReadOptions, Region } from '../../cube/source.js';
import { bytesOf, bytesPerValue, dtypeOf } from '../../numerics/dtype.js';
import { ScratchFile, scratchFolder } from '../../platform/scratch.js';
import { checkpoint, type TaskOptions, throwIfCancelled } from '../../platform/task.js';
import { Turns } from '../../platform/turns.js';
import { TILE_MEMORY_BYTES } from '../limits.js';
import { RawSource } from './source.js';
import { ByteStore } from './store.js';
import { type Group, groupsOf } from './tiles.js';

/** A cube that is never closed gives its scratch file back after this long without a read. */
const IDLE_MS = 60_000;

export interface TiledArray {
  /** Tells it from the file's other arrays. */
  readonly name: string;
  readonly header: CubeHeader;
  readonly tile: Shape;
  /** Gives a region of whole tiles. */
  unpack(region: Region): Promise<Block> | Block;
}

interface Kept {
  readonly shape: Shape;
  readonly bytes: number;
  /** It was let go mostly unread and then wanted again, so the pass comes back to its tiles. */
  readonly hasReturned: boolean;
  /** How many of its values are still to be asked for. */
  unread: number;
  lastPart: Region;
}

type InMemory = Kept & { readonly block: Block };
type OnDisk = Kept & { readonly source: RawSource; readonly offset: number };

const hasLinesLeft = ({ lastPart: { lines }, shape }: Kept): boolean =>
  lastOf(lines) + lines.step < shape.lines;

/** A pass over some of the bands or samples leaves values unread, but ends at the last line. */
const isSpent = (tile: Kept): boolean =>
  tile.unread <= 0 || (!tile.hasReturned && tile.lastPart.lines.start > 0 && !hasLinesLeft(tile));

/** Tiles by their last use. Those that a pass has finished with are the first to go. */
class Shelf<Tile extends Kept> {
  readonly spent = new Map<string, Tile>();
  readonly open = new Map<string, Tile>();
  bytes = 0;

  take(key: string): Tile | undefined {
    const tile = this.open.get(key) ?? this.spent.get(key);
    if (tile && (this.open.delete(key) || this.spent.delete(key))) this.bytes -= tile.bytes;
    return tile;
  }

  /** `part` has just been read from it. */
  put(key: string, tile: Tile, part?: Region): void {
    if (part) tile.unread -= valueCount(shapeOf((tile.lastPart = part)));
    (isSpent(tile) ? this.spent : this.open).set(key, tile);
    this.bytes += tile.bytes;
  }
}

class ScratchStore extends ByteStore {
  constructor(
    path: string,
    readonly file: ScratchFile,
  ) {
    super(path, Infinity);
  }

  async fill(bytes: Uint8Array, position: number): Promise<void> {
    this.file.read(bytes, position);
  }
}

/** The axes along which a tile is being cut come first, so that each part lies in one piece. */
function orderForParts({ shape, order }: Block, part: Region): AxisOrder {
  const cut = AXES.filter((axis) => part[axis].count * part[axis].step < shape[axis]);
  return orderOf([...new Set([...cut, ...order])] as unknown as AxisOrder);
}

export class TileCache {
  #memory = new Shelf<InMemory>();
  #disk = new Shelf<OnDisk>();
  /** The keys of tiles that were let go mostly unread. */
  readonly #dropped = new Set<string>();
  #scratch: ScratchStore | undefined;
  #hasWarned = false;
  /** Reads take turns, since two at once would unpack a tile twice and push out each other's. */
  readonly #turns = new Turns();
  #idle: NodeJS.Timeout | undefined;

  constructor(private readonly path: string) {}

  read(array: TiledArray, region: Region, options: ReadOptions): Promise<Block> {
    return this.#turns.take(async () => {
      const { dtype, order } = array.header;
      const shape = shapeOf(region);
      const block = { data: options.into ?? allocateValues(dtype, shape), shape, order };
      for (const group of groupsOf(region, array.tile, array.header)) {
        throwIfCancelled(options);
        const values = await this.#partOf(array, group, options);
        copyView(values, subview(viewOf(block), group.inRegion));
      }
      this.#idle?.refresh();
      return block;
    });
  }

  async #partOf(array: TiledArray, { unpacked, inGroup }: Group, task: TaskOptions): Promise<View> {
    const key = `${AXES.map((axis) => Object.values(unpacked[axis])).join()} ${array.name}`;
    const waiting = this.#disk.take(key);
    if (waiting) {
      this.#disk.put(key, waiting, inGroup);
      return viewOf(await waiting.source.read(inGroup, {}));
    }
    let tile = this.#memory.take(key);
    if (!tile) {
      const shape = shapeOf(unpacked);
      const unread = valueCount(shape);
      const bytes = unread * bytesPerValue(array.header.dtype);
      this.#makeRoom(bytes, task);
      const block = await array.unpack(unpacked);
      tile = {
        block,
        shape,
        bytes,
        unread,
        hasReturned: this.#dropped.has(key),
        lastPart: inGroup,
      };
      await checkpoint({ signal: task.signal });
    }
    this.#memory.put(key, tile, inGroup);
    return subview(viewOf(tile.block), inGroup);
  }

  #drop(key: string, { shape, unread }: Kept): void {
    if (2 * unread > valueCount(shape)) this.#dropped.add(key);
  }

  #makeRoom(bytes: number, task: TaskOptions): void {
    const memory = this.#memory;
    for (const tiles of [memory.spent, memory.open]) {
      for (const [key, tile] of tiles) {
        if (memory.bytes + bytes <= TILE_MEMORY_BYTES) return;
        memory.take(key);
        // Most passes go by lines. One that goes another way shows it by coming back.
        const isWanted = !isSpent(tile) && (tile.hasReturned || hasLinesLeft(tile));
        if (isWanted) this.#spill(key, tile, task);
        else this.#drop(key, tile);
      }
    }
  }

  #spill(key: string, { block, ...tile }: InMemory, task: TaskOptions): void {
    if (!this.#scratch) {
      this.#scratch = new ScratchStore(this.path, new ScratchFile());
      this.#idle = setTimeout(() => void this.clear(), IDLE_MS).unref();
    }
    let place: number | undefined;
    for (const [spentKey, spent] of this.#disk.spent) {
      if (spent.bytes < tile.bytes) continue;
      this.#disk.take(spentKey);
      this.#drop(spentKey, spent);
      place = spent.offset;
      break;
    }
    const { data, shape, order } = reorderBlock(block, orderForParts(block, tile.lastPart));
    const offset = this.#scratch.file.write(bytesOf(data), place);
    if (offset !== undefined) {
      const header = { ...shape, dtype: dtypeOf(data), order };
      const source = new RawSource(header, this.#scratch, { offset });
      this.#disk.put(key, { ...tile, source, offset });
    } else if (!this.#hasWarned) {
      this.#hasWarned = true;
      task.onWarning?.(
        `Reading ${this.path} is slow: its tiles fit neither in memory nor in ${scratchFolder()}. Make room there, or name another folder in TMPDIR (TEMP on Windows).`,
      );
    }
  }

  clear(): Promise<void> {
    return this.#turns.take(() => {
      clearTimeout(this.#idle);
      this.#scratch?.file.close();
      this.#scratch = this.#idle = undefined;
      this.#memory = new Shelf();
      this.#disk = new Shelf();
      this.#dropped.clear();
    });
  }
}

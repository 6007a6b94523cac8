import { allocateValues, copyView, subview, type View, viewOf } from '../../cube/block.js';
import {
  type Axis,
  type AxisOrder,
  type CubeHeader,
  type Shape,
  valueCount,
} from '../../cube/header.js';
import { byAxis, range, shapeOf } from '../../cube/region.js';
import type { Block, CubeSource, Range, ReadOptions, Region, Tiling } from '../../cube/source.js';
import { bytesPerValue } from '../../numerics/dtype.js';
import { checkpoint, throwIfCancelled } from '../../platform/task.js';
import { storageOrder } from '../arrays/axes.js';
import { type RawLayout, RawSource } from '../raw/source.js';
import type { FileStore } from '../raw/store.js';
import type { TileCache } from '../raw/tile-cache.js';
import { type Overlap, overlaps, tilingOf } from '../raw/tiles.js';
import { type Hdf5Reader, withReader } from './reader.js';

export interface Hdf5Array {
  readonly name: string;
  readonly axes: readonly (Axis | undefined)[];
  readonly chunks?: readonly number[];
  readonly isFiltered: boolean;
}

/** The part of a region that lies in one chunk. */
type Piece = Record<Axis, Overlap> & { readonly key: string };

/** The library is quick with chunks this small, and very slow with parts of large ones. */
const SMALL_CHUNK_BYTES = 64 * 1024;
const PIECES_PER_TURN = 16;

function piecesOf(region: Region, chunk: Shape): Piece[] {
  const along = byAxis((axis) => overlaps(region[axis], chunk[axis]));
  return along.lines.flatMap((lines) =>
    along.samples.flatMap((samples) =>
      along.bands.map((bands) => ({
        lines,
        samples,
        bands,
        key: `${lines.tile} ${samples.tile} ${bands.tile}`,
      })),
    ),
  );
}

/**
 * An array that is not stored whole. Large plain chunks are read straight from the file once the
 * library has shown where they lie. It unpacks the others whole, and they are kept for a while.
 */
export class Hdf5Source implements CubeSource {
  readonly header: CubeHeader;
  /** Left out where the chunks need no unpacking. */
  readonly tiling?: Tiling;
  readonly #chunk: Shape;
  readonly #storedOrder: AxisOrder;
  readonly #places = new Map<string, RawLayout | undefined>();

  constructor(
    private readonly store: FileStore,
    private readonly array: Hdf5Array,
    header: Omit<CubeHeader, 'order'>,
    private readonly cache: TileCache,
  ) {
    this.#chunk = byAxis((axis) => array.chunks?.[array.axes.indexOf(axis)] ?? header[axis]);
    this.#storedOrder = storageOrder(array.axes);
    const isPlainlyCut = array.chunks?.every((length, at) => array.axes[at] ?? length === 1);
    const isSmall = valueCount(this.#chunk) * bytesPerValue(header.dtype) < SMALL_CHUNK_BYTES;
    if (array.chunks && (array.isFiltered || isSmall || !isPlainlyCut))
      this.tiling = tilingOf(this.#chunk, header);
    // The axes that chunks cut finest are the cheapest to step along.
    const covered = (axis: Axis): number => Math.min(1, this.#chunk[axis] / header[axis]);
    this.header = {
      ...header,
      order: storageOrder(this.#storedOrder.toSorted((a, b) => covered(a) - covered(b))),
    };
  }

  #ranges(region: Region): Range[] {
    return this.array.axes.map((axis) => (axis ? region[axis] : range(0, 1)));
  }

  #chunkRegion(piece: Piece): Region {
    return byAxis((axis) => {
      const start = piece[axis].tile * this.#chunk[axis];
      return range(start, Math.min(this.#chunk[axis], this.header[axis] - start));
    });
  }

  async #withLibrary<T>(use: (file: Hdf5Reader) => T | Promise<T>): Promise<T> {
    await this.store.requireUnchanged();
    return withReader(this.store.path, use);
  }

  #readByLibrary(file: Hdf5Reader, region: Region, into?: Block['data']): Block {
    return {
      data: file.read(this.array.name, this.#ranges(region), into),
      shape: shapeOf(region),
      order: this.#storedOrder,
    };
  }

  async #locate(pieces: readonly Piece[], { signal }: ReadOptions): Promise<void> {
    const unknown = pieces.filter(({ key }) => !this.#places.has(key));
    if (unknown.length === 0) return;
    await this.#withLibrary(async (file) => {
      for (const [at, piece] of unknown.entries()) {
        const corner = this.#ranges(this.#chunkRegion(piece)).map(({ start }) => start);
        this.#places.set(piece.key, file.locateChunk(this.array.name, corner));
        if (at % PIECES_PER_TURN === 0) await checkpoint({ signal });
      }
    });
  }

  async #readPiece(piece: Piece, { signal }: ReadOptions, into?: Block['data']): Promise<Block> {
    const header = { ...this.#chunk, dtype: this.header.dtype, order: this.#storedOrder };
    const chunk = new RawSource(header, this.store, this.#places.get(piece.key) as RawLayout);
    return chunk.read(
      byAxis((axis) => piece[axis].inTile),
      { signal, into },
    );
  }

  async read(region: Region, options: ReadOptions): Promise<Block> {
    const { dtype, order } = this.header;
    const shape = shapeOf(region);
    const data = options.into ?? allocateValues(dtype, shape);
    const byLibrary = (): Promise<Block> =>
      this.#withLibrary((file) => this.#readByLibrary(file, region, data));
    if (!this.array.chunks) return byLibrary();
    if (this.tiling) {
      const array = { name: this.array.name, header: this.header, tile: this.tiling.tile };
      return this.#withLibrary((file) => {
        const unpack = (part: Region): Block => this.#readByLibrary(file, part);
        return this.cache.read({ ...array, unpack }, region, { ...options, into: data });
      });
    }
    const pieces = piecesOf(region, this.#chunk);
    const block = { data, shape, order };
    const placeOf = (piece: Piece): View =>
      subview(
        viewOf(block),
        byAxis((axis) => piece[axis].inRegion),
      );
    await this.#locate(pieces, options);
    // A chunk that was never written has no place, and only the library knows its fill value.
    if (pieces.some(({ key }) => !this.#places.get(key))) return byLibrary();
    if (pieces.length === 1) return this.#readPiece(pieces[0], options, data);
    for (const piece of pieces) {
      throwIfCancelled(options);
      copyView(viewOf(await this.#readPiece(piece, options)), placeOf(piece));
    }
    return block;
  }

  async close(): Promise<void> {
    await this.cache.clear();
    await this.store.close();
  }
}

import {
  allocateValues,
  asBlock,
  copyView,
  reorderBlock,
  stridesOf,
  subview,
  viewOf,
} from '../../cube/block.js';
import { AXES, type Axis, type CubeHeader, INTERLEAVES } from '../../cube/header.js';
import { byAxis, shapeOf } from '../../cube/region.js';
import type { Block, CubeSource, ReadOptions, Region, Tiling } from '../../cube/source.js';
import { bytesOf } from '../../numerics/dtype.js';
import { badFile } from '../format.js';
import { checkClaim } from '../limits.js';
import { decodeValues, storedBytes } from '../raw/encoding.js';
import { RawSource } from '../raw/source.js';
import type { ByteStore } from '../raw/store.js';
import { TileCache } from '../raw/tile-cache.js';
import { overlaps, tilingOf } from '../raw/tiles.js';
import { mostPackedBytes, UNCOMPRESSED, undoPredictor, unpack } from './codecs.js';
import type { Plane } from './planes.js';

class TiledSource implements CubeSource {
  readonly tiling: Tiling;
  readonly #cache: TileCache;

  constructor(
    readonly header: CubeHeader,
    private readonly store: ByteStore,
    private readonly planes: readonly Plane[],
    private readonly bigEndian: boolean,
  ) {
    const [{ tileLines: lines, tileSamples: samples, bands }] = planes;
    this.tiling = tilingOf({ lines, samples, bands }, header);
    this.#cache = new TileCache(store.path);
  }

  async #decode(plane: Plane, row: number, column: number): Promise<Block> {
    const { tileLines, tileSamples, bands, type } = plane;
    const index = row * Math.ceil(plane.samples / tileSamples) + column;
    const shape = {
      lines: Math.min(tileLines, plane.lines - row * tileLines),
      samples: tileSamples,
      bands,
    };
    const order = INTERLEAVES.bip;
    if (plane.byteCounts[index] === 0) {
      // GDAL leaves out tiles that hold no data.
      const data = allocateValues('float64', shape).fill(this.header.ignoreValue ?? 0);
      return reorderBlock({ data, shape, order }, order, { dtype: this.header.dtype });
    }
    const layout = {
      valuesPerRow: tileSamples * bands,
      valuesPerPixel: bands,
      width: storedBytes(type),
    };
    const rowBytes = layout.valuesPerRow * layout.width;
    const size = tileLines * rowBytes;
    const length = Math.min(plane.byteCounts[index], mostPackedBytes(size));
    const packed = await this.store.read(plane.offsets[index], length);
    const unpacked = await unpack(packed, plane.compression, size, this.store.path);
    const bytes = unpacked.subarray(0, shape.lines * rowBytes);
    if (bytes.length < shape.lines * rowBytes)
      throw badFile(
        this.store.path,
        `is damaged: strip or tile ${index} has ${bytes.length} of its ${shape.lines * rowBytes} bytes`,
      );
    undoPredictor(bytes, plane.predictor, this.bigEndian, layout);
    return { data: decodeValues(bytes, { type }), shape, order };
  }

  async #unpack(region: Region): Promise<Block> {
    const shape = shapeOf(region);
    let block: Block | undefined;
    for (const bands of overlaps(region.bands, this.planes[0].bands)) {
      const plane = this.planes[bands.tile];
      for (const lines of overlaps(region.lines, plane.tileLines)) {
        for (const samples of overlaps(region.samples, plane.tileSamples)) {
          const tile = await this.#decode(plane, lines.tile, samples.tile);
          const piece = { lines, samples, bands };
          const inTile = byAxis((axis) => piece[axis].inTile);
          const isAll = (axis: Axis): boolean =>
            inTile[axis].count === shape[axis] && tile.shape[axis] === shape[axis];
          if (AXES.every(isAll)) return tile;
          const { dtype, order } = this.header;
          block ??= { data: allocateValues(dtype, shape), shape, order };
          const inRegion = byAxis((axis) => piece[axis].inRegion);
          const [from, to] = [subview(viewOf(tile), inTile), subview(viewOf(block), inRegion)];
          // A strip is often a few kB, which take less time to copy than the addon does to call.
          const [run, place] = [asBlock(from, order), asBlock(to, order)];
          if (run && place) bytesOf(place.data).set(bytesOf(run.data));
          else copyView(from, to);
        }
      }
    }
    return block as Block;
  }

  read(region: Region, options: ReadOptions): Promise<Block> {
    const { header, tiling } = this;
    const unpack = (part: Region): Promise<Block> => this.#unpack(part);
    return this.#cache.read({ name: '', header, tile: tiling.tile, unpack }, region, options);
  }

  async close(): Promise<void> {
    await this.#cache.clear();
    await this.store.close();
  }
}

/** Uncompressed strips that follow one another, in evenly spaced planes, are read as a plain raster. */
export function tiffSource(
  header: CubeHeader,
  store: ByteStore,
  planes: readonly Plane[],
  bigEndian: boolean,
): CubeSource {
  const { type, lines, samples, bands, offsets } = planes[0];
  const rowBytes = samples * bands * storedBytes(type);
  const spacing = planes.length > 1 ? planes[1].offsets[0] - offsets[0] : lines * rowBytes;
  const isRegular = (plane: Plane, at: number): boolean =>
    plane.compression === UNCOMPRESSED &&
    !plane.isTiled &&
    plane.offsets.every(
      (offset, strip) =>
        plane.byteCounts[strip] > 0 &&
        offset === offsets[0] + at * spacing + strip * plane.tileLines * rowBytes,
    );
  if (spacing >= lines * rowBytes && planes.every(isRegular)) {
    const strides = {
      ...stridesOf(header, header.order),
      ...(planes.length > 1 && { bands: spacing / storedBytes(type) }),
    };
    return new RawSource(header, store, { offset: offsets[0], type, bigEndian, strides });
  }
  checkClaim(store.path, planes.length * lines * rowBytes, store.size);
  for (const plane of planes)
    plane.offsets.forEach((offset, at) => store.require(offset, plane.byteCounts[at]));
  return new TiledSource(header, store, planes, bigEndian);
}

import { writeFileSync } from 'node:fs';
import type { Shape } from '../../cube/header.js';
import { formatDirectory } from '../tiff/directory.js';

export const DEFLATE = 8;

/**
 * A TIFF of uint16 in strips, if a tile is as wide as the cube, or else in tiles. A tile has one band
 * or all. `pack` gives the bytes of the tile at a corner; bytes that it gives again are stored once.
 */
export function writeTiledTiff(
  path: string,
  shape: Shape,
  tile: Shape,
  pack: (corner: Shape) => Uint8Array,
  compression = DEFLATE,
): void {
  const pieces: Uint8Array[] = [];
  for (let bands = 0; bands < shape.bands; bands += tile.bands)
    for (let lines = 0; lines < shape.lines; lines += tile.lines)
      for (let samples = 0; samples < shape.samples; samples += tile.samples)
        pieces.push(pack({ lines, samples, bands }));
  const places = new Map<Uint8Array, number>();
  let end = 0;
  for (const piece of new Set(pieces)) {
    places.set(piece, end);
    end += piece.length;
  }
  const one = (value: number) => Uint32Array.of(value);
  const head = (start: number) => {
    const offsets = Uint32Array.from(pieces, (piece) => start + places.get(piece)!);
    const counts = Uint32Array.from(pieces, ({ length }) => length);
    const layout =
      tile.samples === shape.samples
        ? { rowsPerStrip: one(tile.lines), stripOffsets: offsets, stripByteCounts: counts }
        : {
            ...{ tileHeight: one(tile.lines), tileWidth: one(tile.samples) },
            ...{ tileOffsets: offsets, tileByteCounts: counts },
          };
    const image = {
      ...{ width: one(shape.samples), height: one(shape.lines), samplesPerPixel: one(shape.bands) },
      ...{ bitsPerSample: one(16), compression: one(compression) },
      planar: one(tile.bands < shape.bands ? 2 : 1),
    };
    return formatDirectory({ ...image, ...layout }, false);
  };
  writeFileSync(path, Buffer.concat([head(head(0).length), ...places.keys()]));
}

import { describe, expect, it } from 'vitest';
import { Random } from '../numerics/random.js';
import { Cube } from './cube.js';
import { AXES, INTERLEAVES, valueCount } from './header.js';
import { byAxis, indicesOf } from './region.js';
import type { Region, Tiling } from './source.js';

const SHAPE = { lines: 12, samples: 10, bands: 6 };
const PLAIN = Cube.fromArray(
  Float64Array.from({ length: valueCount(SHAPE) }, (_, at) => at),
  SHAPE,
);

function tiled(tiling: Tiling, reads: Region[] = []) {
  return new Cube({
    header: PLAIN.header,
    tiling,
    read: (region) => (reads.push(region), PLAIN.read(region)),
  });
}

describe('a tiled source', () => {
  const tile = { lines: 6, samples: 5, bands: 6 };
  const maxBytes = 8 * 120;

  async function corners(cube: Cube, anyOrder: boolean) {
    const found = [];
    for await (const { region } of cube.blocks({ maxBytes, anyOrder }))
      found.push(`${region.lines.start},${region.samples.start}`);
    return found.join(' ');
  }

  it('gives blocks in its own order unless any will do, and then finishes each tile', async () => {
    const cube = tiled({ tile, kept: 1 });
    expect(await corners(cube, false)).toBe('0,0 2,0 4,0 6,0 8,0 10,0');
    expect(await corners(cube, true)).toBe('0,0 4,0 0,5 4,5 6,0 10,0 6,5 10,5');
    expect(await corners(tiled({ tile, kept: 2 }), true)).toBe(await corners(PLAIN, false));
  });

  it('leaves the rows of the result whole, unless that would compute planes again', async () => {
    async function firstShape(cube: Cube) {
      for await (const { shape } of cube.blocks({ maxBytes: 960, anyOrder: true, order: 'bip' }))
        return shape;
    }
    expect(await firstShape(PLAIN.toInterleave('bsq'))).toEqual({ ...SHAPE, lines: 2 });
    expect(await firstShape(PLAIN.mapPlanes('bands', ({ data }) => data))).toEqual({
      ...SHAPE,
      bands: 2,
    });
  });

  it('is reduced a tile at a time', async () => {
    const reads: Region[] = [];
    await tiled({ tile, kept: 1 }, reads).mean().toArray({ maxBytes });
    const visits = reads.map(
      ({ lines, samples }) => `${Math.floor(lines.start / 6)}${samples.start}`,
    );
    expect(visits).toEqual(['00', '00', '05', '05', '10', '10', '15', '15']);
  });

  it('gives each value once, whatever the tiles and the steps after them', async () => {
    const random = new Random(3);
    const steps: ((cube: Cube) => Cube)[] = [
      (cube) => cube,
      (cube) => cube.sum('bands'),
      (cube) => cube.bin('lines', 2, 'sum'),
      (cube) => cube.take('samples', [1, 0, 1]),
      (cube) => Cube.concat([cube, cube], 'samples'),
      (cube) => cube.sub(cube.max('lines')).toInterleave('bsq'),
      (cube) => cube.mapSpectra((from, to) => to.set(from)),
    ];
    for (let round = 0; round < 140; round++) {
      const tiling = {
        tile: byAxis((axis) => 1 + random.integer(SHAPE[axis])),
        kept: 6 * random.uniform(),
      };
      const part = byAxis(() => {
        const step = [1, 1, 2, -1, -2][random.integer(5)];
        return [step > 0 ? random.integer(2) : -1 - random.integer(2), null, step] as const;
      });
      const [cube, plain] = [tiled(tiling), PLAIN].map((each) =>
        steps[round % steps.length](each.slice(part)),
      );
      const expected = await plain.toArray({ order: 'bip' });
      const found: number[][] = Array.from(expected as Float64Array, () => []);
      const order = INTERLEAVES.bip;
      for await (const { data, region } of cube.blocks({ anyOrder: true, maxBytes: 400, order })) {
        const [lines, samples, bands] = AXES.map((axis) => indicesOf(region[axis]));
        const places = lines.flatMap((line) =>
          samples.flatMap((sample) =>
            bands.map((band) => (line * cube.samples + sample) * cube.bands + band),
          ),
        );
        places.forEach((place, at) => found[place].push(Number(data[at])));
      }
      expect(found, `round ${round}`).toEqual(
        Array.from(expected as Float64Array, (value) => [value]),
      );
    }
  });
});

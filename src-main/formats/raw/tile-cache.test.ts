import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { subview, copyView, viewOf } from '../../cube/block.js';
import { type BlockOptions, Cube } from '../../cube/cube.js';
import { AXES, INTERLEAVES, type Shape, valueCount } from '../../cube/header.js';
import { byAxis } from '../../cube/region.js';
import { Random } from '../../numerics/random.js';
import { ScratchFile } from '../../platform/scratch.js';
import { Hdf5Reader } from '../hdf5/reader.js';
import { writeHdf5 } from '../hdf5/writer.js';
import { openCube } from '../index.js';
import { writeTiledTiff } from '../testing/tiled.js';
import * as codecs from '../tiff/codecs.js';

// The cube is five times the memory for tiles.
vi.mock('../limits.js', async (original) => ({ ...(await original()), TILE_MEMORY_BYTES: 24_576 }));

const SHAPE = { lines: 48, samples: 80, bands: 16 };
const VALUES = Uint16Array.from({ length: valueCount(SHAPE) }, (_, at) => at);
const TRUTH = Cube.fromArray(VALUES, SHAPE);
const BLOCK_BYTES = 3 * 80 * 16 * 2;

function tileAt(corner: Shape, tile: Shape) {
  const values = Uint16Array.from({ length: valueCount(tile) }, (_, at) => {
    const line = corner.lines + Math.floor(at / tile.bands / tile.samples);
    const sample = corner.samples + (Math.floor(at / tile.bands) % tile.samples);
    return (line * SHAPE.samples + sample) * SHAPE.bands + corner.bands + (at % tile.bands);
  });
  return deflateSync(values);
}

/** The cube in a file, and how many times over it has been unpacked. */
async function stored(extension: string, [lines, samples, bands]: readonly number[]) {
  const path = join(temporaryFolder(), `cube.${extension}`);
  const tile = { lines, samples, bands };
  const tiles = AXES.reduce((count, axis) => count * Math.ceil(SHAPE[axis] / tile[axis]), 1);
  if (extension === 'tif') {
    writeTiledTiff(path, SHAPE, tile, (corner) => tileAt(corner, tile));
    const { mock } = vi.spyOn(codecs, 'unpack');
    return { cube: await openCube(path), unpackings: () => mock.calls.length / tiles };
  }
  await writeHdf5(path, {}, (file) => {
    const shape = AXES.map((axis) => SHAPE[axis]);
    file.allocate('c', { dtype: 'uint16', shape, chunks: [lines, samples, bands], compress: true });
    file.write('c', [0, 0, 0], shape, VALUES);
  });
  const cube = await openCube(path);
  const { mock } = vi.spyOn(Hdf5Reader.prototype, 'read');
  const chunksIn = ([, ranges]: (typeof mock.calls)[0]) =>
    ranges!.reduce((all, part, at) => all * Math.ceil(part!.count / tile[AXES[at]]), 1);
  return {
    cube,
    unpackings: () => mock.calls.reduce((sum, call) => sum + chunksIn(call), 0) / tiles,
  };
}

async function gathered(cube: Cube, options: BlockOptions) {
  const all = {
    data: new Uint16Array(valueCount(cube)),
    shape: cube.shape,
    order: INTERLEAVES.bip,
  };
  let count = 0;
  for await (const block of cube.blocks({ maxBytes: BLOCK_BYTES, ...options })) {
    copyView(viewOf(block), subview(viewOf(all), block.region));
    count += block.data.length;
  }
  expect(count).toBe(all.data.length);
  return Buffer.from(all.data.buffer);
}

const same = (actual: Buffer, expected: Uint16Array = VALUES) =>
  expect(actual.equals(Buffer.from(expected.buffer))).toBe(true);

const copied = (cube: Cube) =>
  cube.mapSpectra((from, to) => to.set(from), { inputDtype: 'uint16', dtype: 'uint16' });

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

describe.each([
  ['tif', 'strips of a line', [1, 80, 16]],
  ['tif', 'strips of a band', [5, 80, 1]],
  ['tif', 'square tiles', [32, 16, 16]],
  ['tif', 'tiles larger than the memory', [32, 32, 16]],
  ['tif', 'tiles of a band', [32, 32, 1]],
  ['h5', 'a chunk a band', [48, 80, 1]],
  ['h5', 'a chunk a column', [48, 1, 16]],
  ['h5', 'tiny tall chunks', [20, 2, 1]],
  ['h5', 'chunks that fit no axis', [17, 7, 3]],
] as const)('a .%s with %s', (extension, _, tile) => {
  it.each([
    ['by lines', 1, (cube: Cube) => gathered(cube, { along: 'lines' })],
    ['by bands', 2, (cube: Cube) => gathered(cube, { along: 'bands' })],
    ['in its own order', 2, (cube: Cube) => gathered(cube, {})],
    ['by whole spectra', 1, (cube: Cube) => gathered(copied(cube), { anyOrder: true })],
  ])('read %s, is unpacked at most about %i times', async (_, times, pass) => {
    const { cube, unpackings } = await stored(extension, tile);
    same(await pass(cube));
    expect(unpackings()).toBeGreaterThanOrEqual(1);
    expect(unpackings()).toBeLessThan(1.25 * times);
    await cube.close();
  });

  it('is unpacked about once for a picture of three bands, a few lines at a time', async () => {
    const { cube, unpackings } = await stored(extension, tile);
    const [picture, truth] = [cube, TRUTH].map((each) => each.take('bands', [12, 7, 2]));
    same(await gathered(picture, { along: 'lines', maxBytes: 1000 }), await truth.toArray());
    expect(unpackings()).toBeLessThan(1.25);
  });

  it('needs no scratch file when blocks may follow its tiles, also from within one', async () => {
    const { cube, unpackings } = await stored(extension, tile);
    const spills = vi.spyOn(ScratchFile.prototype, 'write');
    const part = { lines: [3, null], samples: [null, 5, -1] } as const;
    const expected = await TRUTH.slice(part).toArray<'uint16'>();
    same(await gathered(cube.slice(part), { anyOrder: true }), expected);
    expect(unpackings()).toBeLessThan(1.25);
    expect(spills).not.toHaveBeenCalled();
  });

  it('gives the right values to reads that overlap in time', async () => {
    const { cube } = await stored(extension, tile);
    const random = new Random(7);
    const span = (length: number) =>
      [
        random.integer(length / 2),
        length - random.integer(length / 2),
        1 + random.integer(3) ** 2,
      ] as const;
    await Promise.all(
      Array.from({ length: 12 }, async () => {
        const part = byAxis((axis) => span(SHAPE[axis]));
        const [found, expected] = [cube, TRUTH].map((each) => each.read(part, { order: 'bip' }));
        same(Buffer.from((await found).data.buffer), (await expected).data as Uint16Array);
      }),
    );
    await cube.close();
  });
});

describe('the scratch file', () => {
  it('has no name, and its room is used again for each row of tiles', async () => {
    const { cube } = await stored('tif', [12, 16, 16]);
    const folder = temporaryFolder();
    vi.stubEnv('TMPDIR', folder).stubEnv('TEMP', folder);
    const { mock } = vi.spyOn(ScratchFile.prototype, 'write');
    same(await gathered(cube, { along: 'lines' }));
    expect(mock.results.map(({ value }) => value)).toEqual([0, 0, 0, 0]);
    expect(readdirSync(folder)).toEqual([]);
    await cube.close();
  });

  it('is done without, with a warning, where it cannot be made', async () => {
    const { cube, unpackings } = await stored('h5', [48, 80, 1]);
    const folder = join(temporaryFolder(), 'missing');
    vi.stubEnv('TMPDIR', folder).stubEnv('TEMP', folder);
    const onWarning = vi.fn();
    same(await gathered(cube, { along: 'lines', onWarning }));
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining(folder)]]);
    expect(unpackings()).toBeGreaterThan(2);
  });
});

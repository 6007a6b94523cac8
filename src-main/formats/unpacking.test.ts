import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync, gzipSync, inflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { describeWith, runPython, temporaryFolder } from '../../test-support/index.js';
import { Random } from '../numerics/random.js';
import { openCube } from './index.js';
import { encodePng } from './png.js';
import { numbersOf } from './testing/cubes.js';
import { writeTiledTiff } from './testing/tiled.js';

const SHAPE = { lines: 4, samples: 8, bands: 1 };
const BYTES = 64;
const [LZW, DEFLATE, PACKBITS, ZSTD] = [5, 8, 32_773, 50_000];

const valuesAt = async (path: string) => numbersOf(await openCube(path));

function tiff(compression: number, packed: Uint8Array) {
  const path = join(temporaryFolder(), 'cube.tif');
  writeTiledTiff(path, SHAPE, SHAPE, () => packed, compression);
  return path;
}

/** A frame of RFC 8878 that states no size, with a block for each run of ones. */
function zstdOnes(...runs: number[]) {
  const blocks = runs.map((length, at) => {
    const block = Buffer.of(0, 0, 0, 1);
    block.writeUIntLE(8 * length + 2 + Number(at === runs.length - 1), 0, 3);
    return block;
  });
  return Buffer.concat([Buffer.from('28b52ffd0058', 'hex'), ...blocks]);
}

describe('compressed data that is not as long as declared', () => {
  const ones = (length: number) => Buffer.alloc(length, 1);

  it.each([
    ['Deflate', DEFLATE, (length: number) => deflateSync(ones(length))],
    ['Zstandard', ZSTD, (length: number) => zstdOnes(length)],
  ])('is refused in a TIFF with %s', async (_, compression, pack) => {
    expect(await valuesAt(tiff(compression, pack(BYTES)))).toEqual(Array(32).fill(257));
    await expect(valuesAt(tiff(compression, pack(BYTES - 2)))).rejects.toThrow('62 of its 64');
    await expect(valuesAt(tiff(compression, pack(100_000)))).rejects.toThrow(/more than its/);
  });

  it('is not unpacked past its end with PackBits or LZW, which have no end of their own', async () => {
    expect(await valuesAt(tiff(PACKBITS, Buffer.alloc(1e5, 0x81)))).toEqual(Array(32).fill(0x8181));
    await expect(valuesAt(tiff(PACKBITS, Buffer.alloc(1e5, 0x80)))).rejects.toThrow('0 of its 64');
    expect(await valuesAt(tiff(LZW, Buffer.alloc(1e5)))).toEqual(Array(32).fill(0));
  });

  it('gives values or an error wherever Zstandard data is damaged', async () => {
    const random = new Random(1);
    for (let round = 0; round < 60; round++) {
      const packed = zstdOnes(16, 16, 16, 16);
      packed[4 + random.integer(packed.length - 4)] = random.integer(256);
      await valuesAt(tiff(ZSTD, packed)).then(
        (values) => expect(values).toHaveLength(32),
        (error) => expect(error.message).toMatch(/cube\.tif .*damaged/),
      );
    }
  });

  it('is refused in a gzipped ENVI file', async () => {
    const path = join(temporaryFolder(), 'cube');
    const fields = 'samples = 8\nlines = 4\nbands = 1\ndata type = 12\nfile compression = 1';
    writeFileSync(`${path}.hdr`, `ENVI\n${fields}\n`);
    writeFileSync(`${path}.img`, gzipSync(ones(1e6)));
    await expect(valuesAt(`${path}.hdr`)).rejects.toThrow('more than its header says');
  });

  it('is refused in a PNG', async () => {
    const path = join(temporaryFolder(), 'picture.png');
    const file = encodePng({ width: 8, height: 1000, channels: 1, data: ones(8000) });
    file.writeUInt32BE(4, 20);
    file.writeUInt32BE(crc32(file.subarray(12, 29)), 29);
    writeFileSync(path, file);
    await expect(valuesAt(path)).rejects.toThrow('more than its header says');
  });
});

describeWith({ python: ['h5py', 'netCDF4', 'scipy'] }, 'a deflated array', () => {
  it('is refused if a chunk or variable has another length, and read with any filters', async () => {
    const folder = temporaryFolder();
    runPython(
      `
import h5py, netCDF4, numpy, os, scipy.io, sys, zlib
os.chdir(sys.argv[1])
values = numpy.arange(60, dtype="u2").reshape(3, 4, 5)
with h5py.File("all.h5", "w") as file:
    for name, length in {"short": 118, "long": 10**6}.items():
        array = file.create_dataset(name, values.shape, "u2", chunks=values.shape, compression="gzip")
        array.id.write_direct_chunk((0, 0, 0), zlib.compress(bytes(length)))
    packed = dict(data=values, chunks=(2, 3, 5), compression="gzip")
    file.create_dataset("summed", shuffle=True, fletcher32=True, **packed)
    file.create_dataset("scaled", scaleoffset=0, **packed)
with netCDF4.Dataset("summed.nc", "w") as file:
    names = [file.createDimension(*axis).name for axis in zip(("y", "x", "band"), values.shape)]
    file.createVariable("c", "u2", names, zlib=True, fletcher32=True)[:] = values
scipy.io.savemat("long.mat", {"c": numpy.random.default_rng(1).random((10, 10, 10))}, do_compression=True)
print("{}")`,
      folder,
    );
    const at = (name: string) => valuesAt(join(folder, name));
    for (const name of ['all.h5#summed', 'all.h5#scaled', 'summed.nc'])
      expect(await at(name), name).toEqual([...Array(60).keys()]);
    await expect(at('all.h5#short')).rejects.toThrow('a chunk has 118 of its 120 bytes');
    await expect(at('all.h5#long')).rejects.toThrow('a chunk has more than its 120 bytes');

    const matlab = readFileSync(join(folder, 'long.mat'));
    const packed = deflateSync(
      Buffer.concat([inflateSync(matlab.subarray(136)), Buffer.alloc(1e6)]),
    );
    matlab.writeUInt32LE(packed.length, 132);
    writeFileSync(join(folder, 'long.mat'), Buffer.concat([matlab.subarray(0, 136), packed]));
    await expect(at('long.mat')).rejects.toThrow('more than its header says');
  });
});

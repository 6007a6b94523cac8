import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { AXES, type Shape, valueCount } from '../../src-main/cube/header.js';
import { writeTiledTiff } from '../../src-main/formats/testing/tiled.js';
import { Random } from '../../src-main/numerics/random.js';
import { projectPath } from '../../test-support/outside.js';
import { measureCli, requireRoom, rounded, runPeer, type Suite } from '../harness.js';

/** 470 MB, so that a row of large tiles does not fit in the memory kept for them. */
const SHAPE = { lines: 1024, samples: 1024, bands: 224 };
const MOST_SLOWER = 3;

type Layout = readonly [name: string, lines: number, samples: number, bands: number];

const LAYOUTS: Record<string, readonly Layout[]> = {
  tif: [
    ['strips of a line', 1, 1024, 224],
    ['strips of a band', 4, 1024, 1],
    ['256 x 256 tiles', 256, 256, 224],
    ['512 x 512 tiles', 512, 512, 224],
    ['512 x 512 tiles of a band', 512, 512, 1],
    ['a strip a band', 1024, 1024, 1],
    ['tall, thin tiles', 1024, 16, 1],
  ],
  h5: [
    ['a chunk a line', 1, 1024, 224],
    ['a chunk a band', 1024, 1024, 1],
    ['a chunk a column', 1024, 1, 224],
    ['cubes of 32', 32, 32, 32],
    ['tall, thin chunks', 1024, 4, 4],
    ['a quarter of the cube', 1024, 256, 224],
  ],
};

/** Counts with 5 bits of noise, which deflate about as a camera's do. */
function packedTile(tile: Shape): Buffer {
  const random = new Random(1);
  const values = new Uint16Array(valueCount(tile));
  const noise = Uint16Array.from({ length: 2 ** 16 }, () => 1000 + random.integer(32));
  for (let at = 0; at < values.length; at += noise.length)
    values.set(noise.subarray(0, values.length - at), at);
  return deflateSync(values, { level: 1 });
}

function writeLayout(path: string, tile: Shape): void {
  const packed = packedTile(tile);
  if (path.endsWith('.tif')) return writeTiledTiff(path, SHAPE, tile, () => packed);
  writeFileSync(`${path}.chunk`, packed);
  const sizes = [SHAPE, tile].map((shape) => JSON.stringify(AXES.map((axis) => shape[axis])));
  runPeer(projectPath('bench', 'peers', 'write_chunks.py'), path, ...sizes, `${path}.chunk`);
}

const suite: Suite = async ({ folder, report }) => {
  const bytes = 2 * valueCount(SHAPE);
  requireRoom(folder, 5 * bytes);
  const output = join(folder, 'out.img');
  const commands: Record<string, (path: string) => string[]> = {
    statistics: (path) => ['info', path, '--stats'],
    'convert to BIL': (path) => ['convert', path, '--interleave', 'bil', '-o', output],
    'a recipe on whole spectra': (path) => [
      'analyze',
      'apply',
      path,
      '--step',
      'snv',
      '-o',
      output,
    ],
  };
  for (const [extension, layouts] of Object.entries(LAYOUTS)) {
    const path = join(folder, `cube.${extension}`);
    const runs = layouts.flatMap(([name, lines, samples, bands]) => {
      writeLayout(path, { lines, samples, bands });
      return Object.entries(commands).map(([work, command]) => {
        const run = measureCli([...command(path)]);
        for (const file of [output, output.replace(/img$/, 'hdr')]) rmSync(file, { force: true });
        return { name, work, ...run };
      });
    });
    for (const work of Object.keys(commands)) {
      const sorted = runs
        .filter((run) => run.work === work)
        .sort((a, b) => a.wallSeconds - b.wallSeconds);
      const [best, worst] = [sorted[0], sorted.at(-1)!];
      const speed = ({ name, wallSeconds }: typeof best): string =>
        `${name}: ${rounded(bytes / 1e6 / wallSeconds)} MB/s`;
      const peak = Math.max(...sorted.map(({ peakMegabytes }) => peakMegabytes));
      report({
        work: `${work}: the slowest of ${layouts.length} shapes in a deflated .${extension}`,
        ours: `${speed(worst)}; at most ${rounded(peak)} MB of memory`,
        against: speed(best),
        ratio: worst.wallSeconds / best.wallSeconds,
        target: `within ${MOST_SLOWER} x of the best`,
        met: worst.wallSeconds <= MOST_SLOWER * best.wallSeconds,
      });
    }
  }
};

export default suite;

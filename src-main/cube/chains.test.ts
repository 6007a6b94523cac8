import { expect, it } from 'vitest';
import { describeOnEachIsa } from '../../test-support/index.js';
import { Random } from '../numerics/random.js';
import { Cube } from './cube.js';
import { type AxisOrder, INTERLEAVES } from './header.js';
import { type Eager, ORDERS, positions } from './testing/eager.js';
import { LINKS, type Pair, pick, randomPair } from './testing/random-chain.js';

const CHAINS = Number(process.env.SPECTRABENCH_CHAINS ?? 60);
const BLOCK_BYTES = [40, 300, 4000, undefined];
const ELEMENTWISE = ['constant', 'combine', 'astype', 'clip', 'nanToNum', 'physical', 'slice'];

/** Equal, but for the order in which float64 sums were taken: one float32 step at most. */
function expectClose(found: ArrayLike<number | bigint>, expected: number[], story: string) {
  expect(found.length, story).toBe(expected.length);
  const wrong = expected.findIndex((value, i) => {
    const given = Number(found[i]);
    return (
      !Object.is(given, value) && !(Math.abs(given - value) <= 2 ** -23 * Math.abs(value) + 1e-10)
    );
  });
  if (wrong >= 0)
    expect.fail(`${story}: value ${wrong} is ${found[wrong]}, not ${expected[wrong]}`);
}

async function expectBlocks(
  cube: Cube,
  eager: Eager,
  options: { order: AxisOrder },
  story: string,
) {
  const seen = new Set<string>();
  let count = 0;
  for await (const { data, shape, region } of cube.blocks(options)) {
    const places = positions(shape, options.order).map((at) => ({
      lines: region.lines.start + at.lines,
      samples: region.samples.start + at.samples,
      bands: region.bands.start + at.bands,
    }));
    expectClose(
      data,
      places.map((at) => eager.at(at)),
      story,
    );
    for (const at of places) seen.add(`${at.lines},${at.samples},${at.bands}`);
    count += data.length;
  }
  expect([count, seen.size], story).toEqual(Array(2).fill(cube.lines * cube.samples * cube.bands));
}

function extend(start: Pair, random: Random, names: string[]): Pair {
  return names.reduce((pair, name) => LINKS[name](pair, random), start);
}

describeOnEachIsa('a chain of operations equals the eager reference', (isa) => {
  it.each(Object.entries(INTERLEAVES))(
    'from %s, at each block size',
    async (interleave, order) => {
      for (let chain = 0; chain < CHAINS; chain++) {
        const seed = chain * 1000 + isa.length * 100 + (interleave.charCodeAt(2) % 100);
        const random = new Random(seed);
        const [lines, samples, bands] = random.shuffle(
          [4, 7, 21].map((most) => 1 + random.integer(most)),
        );
        const choices = chain % 4 === 0 ? ELEMENTWISE : Object.keys(LINKS);
        const names = Array.from({ length: 1 + random.integer(5) }, () => pick(random, choices));
        const { cube, eager } = extend(
          randomPair(random, { lines, samples, bands }, order),
          random,
          names,
        );
        expect([cube.shape, cube.dtype], `seed ${seed}`).toEqual([eager.shape, eager.dtype]);
        for (const maxBytes of BLOCK_BYTES) {
          const story = `seed ${seed}, ${names.join(' > ')}, blocks of ${maxBytes}`;
          const options = { order: pick(random, ORDERS), maxBytes, reuse: random.integer(2) === 0 };
          if (random.integer(3) === 0) await expectBlocks(cube, eager, options, story);
          else expectClose(await cube.toArray(options), eager.list(options.order), story);
        }
      }
    },
    600_000,
  );

  it('with rows longer than a kernel takes at once', async () => {
    const random = new Random(isa.length);
    for (const name of [...Object.keys(LINKS), 'reduce', 'reduce', 'bin']) {
      if (['dot', 'ownMinimum', 'mapLines', 'mapSpectra'].includes(name)) continue;
      const [lines, samples, bands] = random.shuffle([2, 19, 71]);
      const { cube, eager } = extend(randomPair(random, { lines, samples, bands }), random, [
        'constant',
        name,
      ]);
      const order = pick(random, ORDERS);
      expectClose(await cube.toArray({ order }), eager.list(order), name);
    }
  });

  it.each(['uint8', 'int8', 'uint16', 'int16', 'float32'] as const)(
    'in a sum of %s over lines whose length is no multiple of a strip',
    async (dtype) => {
      const random = new Random(7);
      const [lines, bands] = [5, 1024 + 3 * 128 + 37];
      const counts = Float32Array.from({ length: lines * bands }, () => random.integer(120));
      const dark = Array.from({ length: bands }, () => random.integer(9));
      const stored = await Cube.fromArray(counts, { lines, samples: 1, bands })
        .astype(dtype)
        .resolve();
      const found = await stored.sub(dark).div(7).clip(0, 15).sum('lines').toArray();
      const expected = dark.map((level, band) => {
        let sum = 0;
        for (let at = band; at < counts.length; at += bands)
          sum += Math.min(15, Math.max(0, Math.fround((counts[at] - level) / 7)));
        return sum;
      });
      expect(found).toEqual(Float32Array.from(expected));
    },
  );
});

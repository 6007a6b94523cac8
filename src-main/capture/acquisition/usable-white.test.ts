import { expect, it } from 'vitest';
import { FrameAverager } from '../../camera/average.js';
import { Random } from '../../numerics/random.js';
import { References } from './references.js';
import { withUsableWhite } from './usable-white.js';

const format = { rows: 64, columns: 20, bitDepth: 16 };
const camera: any = { format, settings: [] };

function taken(light: (band: number) => number, ceiling = Infinity) {
  const random = new Random(light(5));
  const averager = new FrameAverager(format);
  for (let frame = 0; frame < 16; frame++) {
    const count = (_: unknown, pixel: number) =>
      Math.min(ceiling, random.normal(100 + light(pixel % 20), 5));
    averager.add(Uint16Array.from({ length: 64 * 20 }, count));
  }
  return { ...averager.result(), conditions: { frameSize: [64, 20] as const } };
}

it('refuses a white from a 12-bit sensor that clips in a 16-bit format', () => {
  const white = taken((band) => 250 * band, 4095);
  expect(() => new References().keep('white', white, camera)).toThrow('20.0 % of its pixels');
});

it('masks a faint band for the live view, and keeps the white whole for its file', () => {
  const references = new References();
  references.keep(
    'white',
    taken((band) => (band === 0 ? 1 : 3000)),
    camera,
  );
  references.keep(
    'dark',
    taken(() => 0),
    camera,
  );
  const found = withUsableWhite(
    references.lines(camera, () => undefined),
    { bands: 20 },
  );
  expect(found.warnings).toEqual([expect.stringContaining('64 of 1280 pixels (band 0)')]);
  const { values, usable } = found.references.white!;
  expect([...usable!].map(Number.isNaN)).toEqual([...values].map((_, pixel) => pixel % 20 === 0));
  expect(values.some(Number.isNaN)).toBe(false);
});

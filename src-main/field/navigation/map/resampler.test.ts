import { expect, it } from 'vitest';
import { Resampler, type Swath } from './resampler.js';

/** One pixel as wide as `width`, between two rows of a map of one-metre pixels. */
const strip = (width: number, top: number, bottom: number, firstSource: number): Swath => ({
  from: Float64Array.of(0, -top, 0, width, -top, 0),
  to: Float64Array.of(0, -bottom, 0, width, -bottom, 0),
  firstSource,
});

/** The map's rows, each as the values that it holds. Scan pixel n holds n + 1. */
async function paintedRows(width: number, height: number, swaths: Swath[]) {
  const picture = new Uint8Array(width * height);
  const grid = { width, height, pixelSize: 1, map: { transform: [0, 1, 0, 0, 0, -1] as const } };
  const resampler = new Resampler(grid, 1, (runs, bytes) => {
    for (const { row, column, place, length } of runs)
      picture.set(bytes.subarray(place, place + length), row * width + column);
  });
  await resampler.add(swaths, Uint8Array.of(1, 2, 3), {});
  await resampler.finish();
  const rows = Array.from({ length: height }, (_, row) =>
    [...new Set(picture.subarray(row * width, (row + 1) * width))].join(''),
  );
  return { rows: rows.join(''), missed: resampler.missed };
}

it('gives a map pixel that two lines cover to the later, and drops what lies outside', async () => {
  const swaths = [strip(9, -5, 3, 0), strip(9, 4, 2, 1), strip(9, 5, NaN, 2)];
  expect(await paintedRows(4, 6, swaths)).toEqual({ rows: '112200', missed: 1 });
});

it('takes lines that cover more map pixels than it first has room for', async () => {
  const swaths = [strip(1000, 0, 200, 0), strip(1000, 190, 800, 1), strip(1000, 790, 900, 2)];
  const { rows } = await paintedRows(1000, 900, swaths);
  expect(rows).toBe('1'.repeat(190) + '2'.repeat(600) + '3'.repeat(110));
});

it('refuses a pixel that its block does not hold', async () => {
  await expect(paintedRows(2, 2, [strip(2, 0, 2, 3)])).rejects.toThrow(/outside/);
});

import { expect, it } from 'vitest';
import { readIndexRanges, readInterval, readRanges } from './ranges.js';

it.each([
  [
    '0-50,152-180',
    [
      [0, 50],
      [152, 180],
    ],
  ],
  [
    ' 1340 nm – 1450nm; 1800 to 1950, 2500 ',
    [
      [1340, 1450],
      [1800, 1950],
      [2500, 2500],
    ],
  ],
  ['9e2:.5', [[900, 0.5]]],
  ['', []],
])('reads the ranges %j', (text, ranges) => expect(readRanges(text)).toEqual({ ranges }));

it.each(['5-', '-5', '1-2-3', 'red'])('names %j as what it could not read', (part) =>
  expect(readRanges(`${part}, 1-2`).misread).toContain(part),
);

it('takes only whole numbers for pixels, and only one true range for an interval', () => {
  expect(['4-7', '4.5-7', 'x'].map(readIndexRanges)).toEqual([[[4, 7]], undefined, undefined]);
  expect(['900:400', '400', '1-2, 3-4'].map(readInterval)).toEqual([
    [900, 400],
    undefined,
    undefined,
  ]);
});

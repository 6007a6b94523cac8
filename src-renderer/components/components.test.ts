import { describe, expect, it } from 'vitest';
import { nextTick, ref } from 'vue';
import { toCsv } from './download.js';
import { readTypedNumber } from './fields/typed-number.js';
import { formatBytes, formatNumber, formatUnit } from './format.js';
import { placeView, toPicture, wholeView, zoomAbout } from './image/placement.js';
import { percentileStretch, valuesAt } from './image/raster.js';
import { plotTable } from './plot/plot-table.js';
import { useUndo } from './use-undo.js';

it.each([
  [65535, '65535'],
  [0.123456, '0.1235'],
  [123456.7, '123457'],
  [0.00001, '1e-5'],
  [1.5e12, '1.5e12'],
  [NaN, '–'],
])('shows %d as %s', (value, text) => expect(formatNumber(value)).toBe(text));

it('rounds a size up into the next unit', () => expect(formatBytes(999_900)).toBe('1 MB'));

it.each([
  ['uW/cm^2/sr/nm', 'µW/cm²/sr/nm'],
  ['W m^-2 um^-1', 'W m⁻² µm⁻¹'],
  ['10^-20 lumens', '10^-20 lumens'],
])('prints the unit %s as %s', (unit, text) => expect(formatUnit(unit)).toBe(text));

describe('a typed number', () => {
  it.each([
    ['2,5', 2.5],
    ['0,125', 0.125],
    [' −1e3 ', -1000],
    ['10 000', 10_000],
  ])('reads "%s"', (text, value) => expect(readTypedNumber(text, {})).toEqual({ value }));

  it.each([
    ['', {}, 'Enter a number'],
    ['0x10', {}, 'Enter a number'],
    ['1,000', {}, 'could mean either'],
    ['1.5', { integer: true }, 'whole'],
    ['12', { min: 0, max: 10, unit: 'ms' }, 'from 0 to 10 ms'],
  ])('says what is wrong with "%s"', (text, limits, problem) =>
    expect(readTypedNumber(text, limits).problem).toContain(problem),
  );
});

it('exports names as text, and numbers in full', () => {
  expect(toCsv([['=1+1', 'a,"b"', '-3', -1 / 3, NaN]])).toBe(
    `'=1+1,"a,""b""",'-3,-0.3333333333333333,\n`,
  );
});

it('tabulates a plot with one x column for series that share it', () => {
  const series = [
    { name: 'a', x: [4, 5], y: [1, 2] },
    { name: 'b', x: [4, 5], y: [3, 4] },
    { name: 'c', y: [9] },
  ];
  expect(plotTable({ series, x: { label: 'x', unit: 'nm' }, y: { label: 'y' } })).toEqual([
    ['x (nm)', 'a', 'b', 'x (nm)', 'c'],
    [4, 1, 3, 0, 9],
    [5, 2, 4, undefined, undefined],
  ]);
});

describe('a picture', () => {
  it.each([{}, { upward: true, fill: true }])('zooms about the pointer (%o)', (fitting) => {
    const [picture, pane] = [
      { width: 50, height: 20 },
      { width: 400, height: 300 },
    ];
    const pointer = { x: 90, y: 170 };
    const before = placeView(picture, pane, wholeView(picture), fitting);
    const anchor = toPicture(before, pointer);
    const after = placeView(
      picture,
      pane,
      zoomAbout(wholeView(picture), before, anchor, 3)!,
      fitting,
    );
    expect(after.scaleX).toBe(24);
    expect(toPicture(after, pointer)).toEqual({
      x: expect.closeTo(anchor.x),
      y: expect.closeTo(anchor.y),
    });
  });

  it('stretches past outliers and NaN, but shows a lone bright pixel', () => {
    const ramp = Float32Array.from({ length: 1000 }, (_, index) => index);
    ramp.set([NaN, 1e9], 500);
    const { low, high } = percentileStretch({ width: 1000, height: 1, data: ramp });
    expect([low, high]).toEqual([[4], [996]]);
    const star = new Float32Array(1000).fill(7, 3, 4);
    expect(percentileStretch({ width: 1000, height: 1, data: star }).high).toEqual([7]);
  });

  it('reads values from a tile, never from an overview', () => {
    const overview = { x: 0, y: 0, width: 1, height: 1, step: 8, data: Float32Array.of(5) };
    const tile = { x: 4, y: 4, width: 2, height: 1, data: Float32Array.of(1, 2) };
    expect(valuesAt([overview, tile], { x: 5.5, y: 4.5 })).toEqual([2]);
    expect(valuesAt([overview, tile], { x: 1, y: 1 })).toEqual([]);
  });
});

it('undoes and redoes an edit', async () => {
  const state = ref({ gain: 1 });
  const history = useUndo(state);
  state.value.gain = 2;
  await nextTick();
  history.undo();
  await nextTick();
  expect([state.value.gain, history.canUndo.value]).toEqual([1, false]);
  history.redo();
  expect(state.value.gain).toBe(2);
});

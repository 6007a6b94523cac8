import { describe, expect, it } from 'vitest';
import { Cube } from '../cube/index.js';
import { joinTables, numberColumn, Table, textColumn } from './index.js';

const spectra = { bands: 2, wavelengthsNm: [500, 600], values: Float64Array.of(1, 2, 3, 4, 5, 6) };
const seeds = new Table({ columns: [textColumn('id', ['a', 'b', 'c'])], spectra });
const keyed = (ids: string[], name = 'id') => new Table({ columns: [textColumn(name, ids)] });
const sheetOf = (ids: string[]) =>
  keyed(ids).withColumns([
    numberColumn(
      'fat',
      ids.map((_, row) => 10 + row),
      '%',
    ),
  ]);

describe('a table', () => {
  it('refuses columns and spectra that do not fit its rows', () => {
    expect(() => seeds.withColumns([numberColumn('x', [1])])).toThrow(/"x" has 1 values.*3 rows/);
    expect(() => new Table({ columns: keyed(['a']).columns, spectra })).toThrow(/6 values/);
    expect(() => seeds.take([3])).toThrow('There is no row 3');
    expect(() => seeds.numbers('ID')).toThrow('"id" holds text');
    expect(() => seeds.column('fat')).toThrow('no column "fat"; it has "id"');
  });

  it('is a cube, and takes spectra, scores and classes back from one', async () => {
    const doubled = await seeds.withCube(seeds.toCube().mul(2));
    expect([...doubled.take([2, 0]).spectra.values]).toEqual([10, 12, 2, 4]);
    expect(doubled.spectra.wavelengthsNm).toEqual([500, 600]);
    const named = seeds.toCube().withHeader({ wavelengthsNm: undefined, bandNames: ['id', 'y'] });
    const scores = await seeds.withCube(named);
    expect(scores.columns.map(({ name }) => name)).toEqual(['id', 'id 2', 'y']);
    expect([[...scores.numbers('y')], scores.spectra]).toEqual([[2, 4, 6], undefined]);
    const classes = ['None', 'oat', 'rye'].map((name) => ({ name }));
    const labels = Cube.fromArray(Uint8Array.of(2, 0, 1), {
      lines: 3,
      samples: 1,
      bands: 1,
      classes,
    });
    expect((await seeds.withCube(labels)).texts('class')).toEqual(['rye', '', 'oat']);
  });

  it('is stacked on others by the names of its columns, if units and bands agree', () => {
    const all = Table.concat([sheetOf(['a']), new Table({ columns: [numberColumn('id', [7])] })]);
    expect([all.texts('id'), [...all.numbers('fat (%)')]]).toEqual([
      ['a', '7'],
      [10, NaN],
    ]);
    const grams = new Table({ columns: [numberColumn('fat', [1], 'g')] });
    expect(() => Table.concat([all, grams])).toThrow('has % in one table and g in another');
    const moved = new Table({ ...seeds, spectra: { ...spectra, wavelengthsNm: [500, 601] } });
    expect(() => Table.concat([seeds, moved])).toThrow('Table 2 has band 1 at 601 nm, not 600 nm');
    expect([...Table.concat([seeds, seeds]).spectrum(4)]).toEqual([3, 4]);
  });
});

describe('a join', () => {
  const table = keyed(['b', 'Tray_01', 'x', 'b', '', '1-11', '007', '1.05']);
  const sheet = sheetOf(['a', 'b', 'tray 1', '', '11-1', '7', '1.5']);

  it('keeps every row, and reports all that does not pair off', () => {
    const warnings = [];
    const joined = joinTables(table, sheet, { on: 'ID', onWarning: (text) => warnings.push(text) });
    expect([...joined.table.numbers('fat')]).toEqual([11, NaN, NaN, 11, NaN, NaN, NaN, NaN]);
    expect(joined.report).toEqual({
      matched: 2,
      missing: ['Tray_01', 'x', '1-11', '007', '1.05'],
      unused: ['a', 'tray 1', '11-1', '7', '1.5'],
      repeated: ['b'],
      near: [
        { key: 'Tray_01', inSheet: 'tray 1' },
        { key: '007', inSheet: '7' },
      ],
      withoutKey: { table: 1, sheet: 1 },
    });
    expect(warnings).toHaveLength(6);
  });

  it('takes near keys when asked, unless there are two', () => {
    const { table: joined } = joinTables(table, sheet, { on: 'id', loose: true });
    expect([...joined.numbers('fat')]).toEqual([11, 12, NaN, 11, NaN, NaN, 15, NaN]);
    expect(() =>
      joinTables(keyed(['a1']), sheetOf(['A1', 'a-1']), { on: 'id', loose: true }),
    ).toThrow('"a1" could be any of "A1", "a-1"');
  });

  it('refuses a key that the sheet has twice, which a second column may tell apart', () => {
    const twice = sheetOf(['a', 'a']).withColumns([numberColumn('object', [1, 2])]);
    expect(() => joinTables(seeds, twice, { on: 'id' })).toThrow('more than one row for "a"');
    const objects = keyed(['a'], 'scan').withColumns([textColumn('n', ['2'])]);
    const options = { on: ['scan', 'n'], sheetOn: ['id', 'object'] };
    expect([...joinTables(objects, twice, options).table.numbers('fat')]).toEqual([11]);
  });

  it('brings the sheet’s spectra along', () => {
    const { table: joined } = joinTables(keyed(['c', 'z']), seeds, { on: 'id' });
    expect([...joined.spectra.values]).toEqual([5, 6, NaN, NaN]);
  });
});

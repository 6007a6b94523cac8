import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeWith, runCli, runPython, temporaryFolder } from '../../test-support/index.js';
import { stripedScene, valuesOf } from '../analysis/testing/scenes.js';
import {
  applyRecipe,
  Cube,
  measureLabels,
  numberColumn,
  prepareLive,
  Random,
  readRecipe,
  readTable,
  runBatch,
  Table,
  textColumn,
  writeCube,
  writeTable,
} from '../index.js';
import { stepsFromWords } from './command-line.js';

const recipe = (words: string) => ({ steps: stepsFromWords(words.split(' ')) });
const SEGMENT = 'band-maths expression=b0>0.5';

/** The second band is `gain` times the first. */
function tray(gain = 10, wavelengthsNm = [500, 600]) {
  // prettier-ignore
  const first = [
    1, 0, 0, 4,
    0, 2, 0, 8,
    0, 0, 0, 0,
    6, 6, 0, 0,
  ];
  const values = Float32Array.from(first.flatMap((value) => [value, gain * value]));
  return Cube.fromArray(values, { lines: 4, samples: 4, bands: 2, wavelengthsNm });
}
const measured = async (words: string) => (await applyRecipe(tray(), recipe(words))).table;

describe('measure', () => {
  it('gives each region its size, centre and mean in the input, past the steps between', async () => {
    const table = await measured(`${SEGMENT} measure by=region`);
    expect(['region', 'area_px', 'line', 'sample'].map((name) => [...table.numbers(name)])).toEqual(
      [
        [1, 2, 3],
        [2, 2, 2],
        [0.5, 0.5, 3],
        [0.5, 3, 0.5],
      ],
    );
    expect([...table.spectra.values]).toEqual([1.5, 15, 6, 60, 6, 60]);
    expect(table.spectra.wavelengthsNm).toEqual([500, 600]);
  });

  it('follows a crop and a bin with the means of the same pixels', async () => {
    const table = await measured(`crop lines=0:2 bin lines=2 samples=2 ${SEGMENT} measure`);
    expect([...table.spectrum(0)]).toEqual([15 / 8, 150 / 8]);
  });

  it('takes any earlier result by its name, and gives a score a column', async () => {
    const scored = 'band-maths expression=b1+1 name=more band-maths expression=b0>30 measure';
    expect([...(await measured(`${scored} of=band-maths#1`)).numbers('more')]).toEqual([61]);
    await expect(measured(`${scored} of=snv`)).rejects.toMatchObject({
      field: 'of',
      message: expect.stringContaining('there are input, band-maths, band-maths'),
    });
  });

  it('counts the pixels that lack a value, and averages the rest', async () => {
    const cube = Cube.fromArray(Float32Array.of(1, NaN, 3, 4), { lines: 1, samples: 2, bands: 2 });
    const table = await measureLabels(
      cube,
      Cube.fromArray(Uint8Array.of(1, 1), { lines: 1, samples: 2, bands: 1 }),
    );
    expect([...table.spectrum(0), ...table.numbers('incomplete_px')]).toEqual([2, 4, 1]);
  });

  it.each([
    ['measure', 'Measure needs labels'],
    ['band-maths expression=b0/7 measure', 'labels are whole numbers'],
    ['join sheet=a.csv on=id', 'needs a table'],
    [`${SEGMENT} measure mnf`, 'not neighbours'],
    [`${SEGMENT} measure by=region crop lines=1:`, 'not the rows'],
    [`${SEGMENT} measure of=band-maths snv`, 'has no spectra'],
  ])('refuses %s', (words, message) => expect(measured(words)).rejects.toThrow(message));

  it('is left out live, with a word', async () => {
    const warnings = [];
    const live = await prepareLive(recipe(`${SEGMENT} measure`), tray().header, {
      onWarning: (text) => warnings.push(text),
    });
    expect([live.header.bands, warnings]).toEqual([1, ['Live, the recipe ends before "measure"']]);
  });
});

describeWith({ python: ['scipy'] }, 'measure and SciPy', () => {
  it('agree on seeded regions', async () => {
    const [random, shape, folder] = [
      new Random(5),
      { lines: 300, samples: 200 },
      temporaryFolder(),
    ];
    const values = Float32Array.from({ length: 60_000 * 40 }, () => random.integer(1000));
    const cube = Cube.fromArray(values, { ...shape, bands: 40 });
    await writeCube(cube, join(folder, 'cube.npy'));
    const { table } = await applyRecipe(
      cube,
      recipe('band-maths expression=b0>650 measure by=region minPixels=5'),
    );
    const rows = runPython<number[][]>(
      `import json, sys, numpy as np, scipy.ndimage as ni
cube = np.load(sys.argv[1]).astype(float)
mask = cube[..., 0] > 650
labels, count = ni.label(mask, np.ones((3, 3)))
kept = np.flatnonzero(np.bincount(labels.ravel()) >= 5)[1:]
print(json.dumps(np.column_stack([ni.sum(mask, labels, kept), ni.center_of_mass(mask, labels, kept), ni.mean(cube[..., 39], labels, kept)]).tolist()))`,
      join(folder, 'cube.npy'),
    );
    expect(rows.length).toBeGreaterThan(100);
    const columns = ['area_px', 'line', 'sample'].map((name) => table.numbers(name));
    expect(
      Array.from({ length: table.rows }, (_, row) => [
        ...columns.map((c) => c[row]),
        table.spectrum(row)[39],
      ]),
    ).toEqual(rows);
  });
});

describe('a table of spectra', () => {
  const { cube } = stripedScene(1);
  const pixels = cube.slice({ lines: [0, 4] });
  const tableOf = () =>
    new Table({ columns: [numberColumn('n', [...Array(96).keys()])] }).withCube(pixels);

  it.each([
    'snv',
    'msc',
    'absorbance',
    'continuum',
    'savitzky-golay window=5',
    'bad-bands bands=1',
    'bin bands=2',
    'crop bands=2:',
    'resample wavelengths=550:800:50',
    'mask expression=b0>0.6',
  ])('gets from %s what the same pixels of a cube get', async (words) => {
    const { table } = await applyRecipe(await tableOf(), recipe(words));
    expect([...table.spectra.values].map(Math.fround)).toEqual(
      await valuesOf((await applyRecipe(pixels, recipe(words))).cube),
    );
    expect(table.numbers('n')[95]).toBe(95);
  });

  it('keeps its columns through scores to classes', async () => {
    const steps = recipe('pca components=2 k-means clusters=3').steps;
    const { table: scores } = await applyRecipe(await tableOf(), { steps: steps.slice(0, 1) });
    expect(scores.columns.map(({ name }) => name)).toEqual(['n', 'PC 1', 'PC 2']);
    const { table } = await applyRecipe(await tableOf(), { steps });
    expect(table.columns.map(({ name }) => name)).toEqual(['n', 'class']);
    const classes = table.texts('class');
    expect(new Set([0, 4, 8].map((row) => classes[row])).size).toBe(3);
    expect(classes.slice(0, 12)).toEqual(classes.slice(12, 24));
  });

  it('is joined to a workbook and prepared on the command line', async () => {
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, 'seeds.csv'), 'id;900;950\n007;0,1;0,01\n008;1;0,1\n');
    const lab = new Table({
      columns: [textColumn('ID', ['008', '9']), numberColumn('oil', [4.5, 3], '%')],
    });
    await writeTable(lab, join(cwd, 'lab.xlsx'));
    const words =
      'analyze apply seeds.csv --step join sheet=lab.xlsx on=id --step absorbance --json -o'.split(
        ' ',
      );
    const { stdout } = await runCli([...words, 'out.csv'], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({
      rows: 2,
      join: { matched: 1, missing: ['007'], unused: ['9'] },
    });
    const out = await readTable(join(cwd, 'out.csv'));
    expect([out.texts('id'), out.texts('oil (%)')]).toEqual([
      ['007', '008'],
      ['', '4.5'],
    ]);
    [1, 2, 0, 1].forEach((wanted, at) => expect(out.spectra.values[at]).toBeCloseTo(wanted, 6));
    expect((await runCli([...words, 'out.hdr'], { cwd })).stderr).toContain(
      'The result is a table',
    );
  });
});

describe('a batch of tables', () => {
  const steps = recipe(`${SEGMENT} measure by=region`);
  async function trays() {
    const folder = temporaryFolder();
    const at = (...parts: string[]) => join(folder, ...parts);
    await writeCube(tray(10), at('in', '01.hdr'));
    await writeCube(tray(20), at('in', '02.hdr'));
    return at;
  }

  it.each(['csv', 'xlsx'])('is gathered as %s, with what earlier runs made', async (extension) => {
    const at = await trays();
    const run = async (stored = steps) =>
      runBatch(stored, [at('in')], at('out'), { extension, jobs: 2 });
    expect(await run()).toMatchObject({ done: 2, table: at('out', `all-scans.${extension}`) });
    await writeCube(tray(30), at('in', '03.hdr'));
    await writeCube(tray().mul(0), at('in', 'empty.hdr'));
    rmSync(at('out', '02.html'));
    const again = await run();
    expect(again.files.map(({ status }) => status)).toEqual(['skipped', 'done', 'done', 'done']);
    const all = await readTable(again.table);
    expect(all.texts('scan').join()).toBe('01,01,01,02,02,02,03,03,03');
    expect([0, 3, 6].map((row) => all.spectrum(row)[1])).toEqual([15, 30, 45]);
    expect(readFileSync(at('out', 'empty.html'), 'utf8')).toContain('Nothing is labelled');
    expect((await readRecipe(again.table)).steps.map(({ type }) => type)).toEqual([
      'band-maths',
      'measure',
    ]);
  });

  it('fails a scan with other bands, and gathers the rest', async () => {
    const at = await trays();
    await writeCube(tray(10, [500, 700]), at('in', '03.hdr'));
    const summary = await runBatch(steps, [at('in')], at('out'), { jobs: 1 });
    expect(summary).toMatchObject({ done: 2, failed: 1 });
    expect(summary.files[2].error).toContain('band 1 at 700 nm, not 600 nm');
    expect((await readTable(summary.table)).rows).toBe(6);
  });

  it('replaces no gathered table that someone has edited, and no page of theirs', async () => {
    const at = await trays();
    const run = () => runBatch(steps, [at('in')], at('out'), { jobs: 1 });
    const { table } = await run();
    writeFileSync(at('out', '03.html'), 'mine');
    await writeCube(tray(30), at('in', '03.hdr'));
    expect((await run()).files[2].error).toContain('03.html already exists');
    appendFileSync(table, 'mine\n');
    await expect(run()).rejects.toThrow('all-scans.csv already exists');
  });

  it('keeps the reports of cubes only when asked', async () => {
    const at = await trays();
    const run = (reports?: boolean) =>
      runBatch(recipe('pca components=1'), [at('in')], at('out'), { reports, jobs: 1 });
    await run();
    expect(existsSync(at('out', '01.html'))).toBe(false);
    await run(true);
    expect(readFileSync(at('out', '01.html'), 'utf8')).toContain('PC 1');
  });
});

import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { writeHdf5 } from '../src-main/formats/hdf5/index.js';
import { type App, expect, test } from './support/index.js';
import { dragIn, readCsv, waitForDraft } from './support/analyze.js';

/** An ENVI cube of floats whose values are `valueAt(line, sample, band)`. */
function writeEnvi(
  path: string,
  [lines, samples, bands]: number[],
  valueAt: (...at: number[]) => number,
  extra = '',
) {
  const values = Float32Array.from({ length: lines * samples * bands }, (_, at) =>
    valueAt(Math.floor(at / bands / samples), Math.floor(at / bands) % samples, at % bands),
  );
  writeFileSync(path.replace(/hdr$/, 'img'), new Uint8Array(values.buffer));
  const size = `lines = ${lines}\nsamples = ${samples}\nbands = ${bands}`;
  writeFileSync(path, `ENVI\n${size}\ninterleave = bip\ndata type = 4\nbyte order = 0\n${extra}\n`);
  return path;
}

async function pointAt(app: App, title: string, x: number, y: number) {
  const point = await app.pointIn(title, x, y);
  await app.page.mouse.move(point.x, point.y);
  return point;
}

async function clickAt(app: App, title: string, x: number, y: number) {
  const point = await pointAt(app, title, x, y);
  await app.page.mouse.click(point.x, point.y);
}

test('the example opens with its labels, and every tool works on it', async ({ app }) => {
  const title = 'River valley';
  await app.go('Analyze');
  await expect(app.button('Open the example')).toBeVisible();
  await app.look('analyze-first');
  await app.button('Open the example').click();
  await expect(app.pane('True labels')).toContainText('Meadow', { timeout: 90_000 });
  await clickAt(app, title, 60, 200);
  await clickAt(app, title, 250, 90);
  await pointAt(app, title, 180.5, 150.5);
  await expect(app.pane('Spectrum')).toContainText(/Line 1[45]\d, sample 1[78]\d/);
  await expect(app.button('Export Class means as CSV')).toBeVisible();
  await app.look('analyze', { inManual: true });

  await app.button('Hide True labels').click();
  await app.button('Profile').first().click();
  await dragIn(app, title, [20, 20], [380, 280]);
  await expect(app.button('Export Profile as CSV')).toBeVisible();
  await app.button('Ellipse').click();
  await dragIn(app, title, [20, 20], [80, 60]);
  await app.button('Add class').click();
  await app.button('Polygon').click();
  for (const [x, y] of [
    [300, 200],
    [380, 210],
    [340, 280],
    [300, 200],
  ])
    await clickAt(app, title, x, y);
  await app.button('Brush').click();
  await dragIn(app, title, [280, 30], [380, 70]);
  await app.button('Add class').click();
  await app.button('Grow by spectral angle').click();
  await clickAt(app, title, 60, 200);
  const regions = app.page.getByRole('list', { name: 'Regions' }).getByRole('listitem');
  await expect(regions).toHaveText([
    /Ellipse\s+Class 1/,
    /Polygon\s+Class 2/,
    /Brush/,
    /Grown.*Class 3/,
  ]);

  await app.button('Scatter').click();
  await expect(app.button('Export Scatter as CSV')).toBeVisible();
  await app.page.waitForTimeout(200);
  const plot = (await app.pane('Scatter').boundingBox())!;
  await app.page.mouse.move(plot.x + 0.2 * plot.width, plot.y + 0.5 * plot.height);
  await app.page.mouse.down();
  await app.page.mouse.move(plot.x + 0.4 * plot.width, plot.y + 0.72 * plot.height);
  await app.page.mouse.up();
  await expect(app.button('Add as a region')).toBeVisible();
  await app.look('analyze-regions');
});

test('regions give exact numbers, and survive a crash and a missing file', async ({ app }) => {
  const map =
    'map info = {UTM, 1, 1, 500000, 20, 2, 2, 31, North, WGS-84}\nreflectance scale factor = 10';
  const path = writeEnvi(
    join(app.folder, 'ramp.hdr'),
    [20, 30, 2],
    (line, sample, band) => (band ? sample : line),
    map,
  );
  await app.openFile(path);
  await pointAt(app, 'ramp', 4.5, 7.5);
  await expect(app.pane('ramp')).toContainText('Line 7, sample 4: 0.7');
  await expect(app.page.getByText('500009, 5')).toBeVisible();

  await app.page.getByRole('img', { name: 'ramp' }).press('Shift+ArrowDown');
  await expect(app.pane('ramp')).toContainText('Line 8, sample 4: 0.8');
  await app.page.keyboard.press('Enter');
  await expect(app.pane('ramp').locator('ellipse')).toHaveAttribute('cy', '8');

  await app.button('Rectangle').click();
  const corner = await app.pointIn('ramp');
  await dragIn(app, 'ramp', [2, 4], [12, 9]);
  await expect(app.pane('ramp')).toContainText('Class 1');
  expect(await app.pointIn('ramp'), 'the legend moves nothing').toEqual(corner);
  const classes = () => app.page.getByRole('list', { name: 'Classes' });
  await expect(classes()).toContainText('50 px');
  await app.button('Invert region 1').click();
  await expect(classes()).toContainText('550 px');
  await app.button('Undo region change').click();
  await app.button('Move a region').click();
  await dragIn(app, 'ramp', [6, 6], [26, 6]);
  await expect(classes()).toContainText('40 px');
  await dragIn(app, 'ramp', [22, 4], [20, 2]);
  await expect(classes()).toContainText('70 px');
  for (let step = 0; step < 2; step++) await app.button('Undo region change').click();
  await app.fill('Name of class 1', '=Plot');
  await app.button('Add class').click();
  await app.button('Select by value').click();
  await app.fill('At least', 1.8);
  await app.button('Add as a region').click();
  await expect(classes()).toContainText('60 px');

  await waitForDraft(app);
  await app.stop('crash');
  renameSync(path, join(app.folder, 'moved.hdr'));
  renameSync(join(app.folder, 'ramp.img'), join(app.folder, 'moved.img'));
  await app.start();
  await app.go('Analyze');
  await app.choosePath(app.button('Locate ramp…'), join(app.folder, 'moved.hdr'));
  await app.tab('Regions').click();
  await app.field('Contents').selectOption({ label: 'Means alone (CSV)' });
  await app.choosePath(app.button('Export regions…'), join(app.folder, 'means.csv'));
  await expect(app.page.getByText('Saved means.csv')).toBeVisible();
  const [names, ...rows] = readCsv(join(app.folder, 'means.csv'));
  expect(names).toEqual(['band', "'=Plot", 'Class 2']);
  expect(rows.flat().map(Number)).toEqual(
    [0, 0.6, 1.85, 1, 0.65, 1.45].map((value) => expect.closeTo(value, 9)),
  );
});

test('opens spectra, asks which array of a file, and exports it', async ({ app }) => {
  writeFileSync(join(app.folder, 'leaf.csv'), 'Band;Blatt\n0;0,25\n1;0,5\n');
  await app.openFile(join(app.folder, 'leaf.csv'));
  const plotted = readCsv(await app.download(app.button('Export Spectrum as CSV')));
  expect(plotted).toEqual([
    ['Band', 'Blatt'],
    ['0', '0.25'],
    ['1', '0.5'],
  ]);

  const path = join(app.folder, 'two.h5');
  await writeHdf5(path, {}, (file) => {
    file.add('dark', { data: new Float32Array(24), shape: [2, 3, 4] });
    file.add('lit', { data: new Float32Array(24).fill(7), shape: [2, 3, 4] });
  });
  await app.openFile(path);
  await app.button('lit').click();
  await pointAt(app, 'two.h5#lit', 1.5, 0.5);
  await expect(app.pane('two.h5#lit')).toContainText('Line 0, sample 1: 7');
  await app.page.keyboard.press('Control+e');
  await expect(app.page.getByRole('dialog')).toContainText('Export');
});

test('a spectrum shows its error band and its saturated bands', async ({ app }) => {
  // Variance is 4 x the value, and the sensor is full at 100.
  const noise = ['version = 1', 'shape = {2, 3}', 'slope = {4}', 'saturation = {100}'].map(
    (field) => `noise_${field}`,
  );
  await app.openFile(
    writeEnvi(
      join(app.folder, 'noisy.hdr'),
      [2, 2, 3],
      (_line, _sample, band) => [9, 25, 100][band],
      noise.join('\n'),
    ),
  );
  await expect(app.pane('Spectrum')).toContainText('± 1 σ');
  const [names, ...rows] = readCsv(await app.download(app.button('Export Spectrum as CSV')));
  expect(names.at(-1)).toBe('Saturated');
  expect(rows.map((row) => row.slice(1, 4).map(Number))).toEqual([
    [9, 3, 15],
    [25, 15, 35],
    [100, 80, 120],
  ]);
  expect(rows.map((row) => row[4] === '100')).toEqual([false, false, true]);
});

test('a long flight line sharpens to single pixels', async ({ app }) => {
  // Only odd lines are bright, and the overview takes even ones.
  await app.openFile(
    writeEnvi(join(app.folder, 'flight.hdr'), [40_000, 64, 1], (line) => line % 2),
  );
  await pointAt(app, 'flight', 30.5, 61.5);
  await expect(app.pane('flight')).toContainText('Line 61, sample 30: 1');
  const figure = PNG.sync.read(
    readFileSync(await app.download(app.button('Export flight as PNG'))),
  );
  const greens = Array.from(
    { length: figure.height },
    (_, row) => figure.data[4 * (row * figure.width + 20) + 1],
  );
  const stripes = greens.filter((green, row) => green > 200 && greens[row - 1] < 50).length;
  expect(Math.abs(stripes - 64)).toBeLessThanOrEqual(1);
});

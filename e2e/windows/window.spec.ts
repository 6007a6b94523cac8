import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openCube } from '../../src-main/formats/index.js';
import { readCsv, waitForDraft } from '../support/analyze.js';
import { expect } from '../support/index.js';
import { counts, SIZE, test, valuesIn, WAVELENGTHS, writeScan } from './lab.js';
import { onWindows, STICK } from './wine.js';

test('records from the simulated camera, and opens the recording', async ({ app }) => {
  await app.pointIn('Waterfall');
  await app.button('Pause').click();
  await app.button('Recording').click();
  await app.field('Length').selectOption('lines');
  await app.fill('Lines', 20);
  await app.button('Record').click();
  await expect(app.page.getByText('20 lines, 0 lost')).toBeVisible();
  const name = readdirSync(app.folder, { recursive: true, encoding: 'utf8' }).find((each) =>
    each.endsWith('.hdr'),
  )!;
  const cube = await openCube(join(app.folder, name));
  const picture = await cube
    .band(cube.nearestBand(600), { dtype: 'float64' })
    .finally(() => cube.close());
  expect([cube.lines, cube.header.units]).toEqual([20, 'uW/cm^2/sr/nm']);
  expect(picture.filter((value) => value > 0).length).toBeGreaterThan(0.9 * picture.length);

  await app.button('Open in Analyze').click();
  await app.pointIn(name.slice(-23, -4));
});

test('finds a scan on another drive, shows its values, exports it, and has it again after a crash', async ({
  app,
}) => {
  const { page } = app;
  writeScan(join(STICK, 'épi de blé'));
  await app.go('Analyze');
  await app.button('Open a file').click();
  await expect(app.field('Folder')).toHaveValue(onWindows(app.folder));
  await app.fill('Folder', 'C:\\');
  await app.button('E:').click();
  await page.getByRole('button', { name: 'épi de blé.hdr' }).dblclick();
  const showsItsValues = async () => {
    const point = await app.pointIn('épi de blé', 4.5, 7.5);
    await app.page.mouse.click(point.x, point.y);
    await app.page.mouse.move(0, 0);
    await expect(app.pane('Spectrum')).toContainText('Line 7, sample 4');
    const [, ...rows] = readCsv(await app.download(app.button('Export Spectrum as CSV')));
    const spectrum = counts().subarray((7 * SIZE.samples + 4) * SIZE.bands);
    expect(rows.map((row) => row.slice(0, 2).map(Number))).toEqual(
      WAVELENGTHS.map((nm, band) => [nm, spectrum[band]]),
    );
  };
  await showsItsValues();

  await page.keyboard.press('Control+E');
  const dialog = page.getByRole('dialog', { name: 'Export the cube' });
  await dialog.getByLabel('Format').selectOption({ label: 'NetCDF (.nc)' });
  await expect(app.field('Save as')).toHaveValue('E:\\épi de blé-export.nc');
  await dialog.getByRole('button', { name: 'Export', exact: true }).click();
  await expect(dialog).toBeHidden();
  expect(await valuesIn(join(STICK, 'épi de blé-export.nc'))).toEqual([...counts()]);

  await waitForDraft(app);
  await app.restart('crash');
  await app.go('Analyze');
  await showsItsValues();
});

test('lets a command replace a scan that it shows', async ({ app, lab }) => {
  writeScan(lab.path('scan'));
  writeScan(lab.path('new'), counts(1000));
  await app.openFile(lab.path('scan.hdr'));
  await app.pointIn('scan');
  await lab.run(['convert', 'new.hdr', '-o', 'scan.hdr', '--force']);
  expect(await valuesIn(lab.path('scan.hdr'))).toEqual([...counts(1000)]);
});

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, projectPath, test } from './support/index.js';

test('exports a part of the open cube', async ({ app }) => {
  const { Cube, openCube, writeCube } = await import(
    pathToFileURL(projectPath('out', 'main', 'index.js')).href
  );
  const path = join(app.folder, 'leaf.hdr');
  const values = new Uint16Array(6 * 8 * 4).map((_, at) => at);
  await writeCube(
    Cube.fromArray(values, {
      lines: 6,
      samples: 8,
      bands: 4,
      wavelengthsNm: [450, 550, 650, 750],
      scale: 100,
    }),
    path,
  );
  await app.openFile(path);
  await expect(app.page.locator('canvas[data-drawn="true"]:visible').first()).toBeVisible();
  await app.page.keyboard.press('Control+E');

  const dialog = app.page.getByRole('dialog', { name: 'Export the cube' });
  const button = dialog.getByRole('button', { name: 'Export', exact: true });
  await dialog.getByLabel('Format').selectOption({ label: 'NetCDF (.nc)' });
  await app.field('Lines: last').fill('6');
  await expect(dialog).toContainText('Use 0 to 5');
  await expect(button).toBeDisabled();
  await app.field('Lines: last').fill('1');
  await app.field('Bands: first').fill('1');
  await app.field('Bands: step').fill('2');
  await expect(dialog).toContainText('550.0 to 750.0 nm');
  await app.look('export');
  await button.click();
  await expect(dialog).toBeHidden();

  const written = await openCube(join(app.folder, 'leaf-export.nc'));
  expect(written.header).toMatchObject({
    lines: 2,
    samples: 8,
    wavelengthsNm: [550, 750],
    scale: 100,
  });
  expect([...(await written.spectrum(1, 7))]).toEqual([61, 63]);

  await app.page.keyboard.press('Control+E');
  await dialog.getByLabel('Format').selectOption({ label: 'NetCDF (.nc)' });
  await dialog.getByLabel('Interleave').selectOption({ label: 'OpenHSI’s old style' });
  await app.field('Save as').fill(join(app.folder, 'old.nc'));
  await button.click();
  await expect(dialog).toBeHidden();
  const old = await openCube(join(app.folder, 'old.nc'));
  expect(old.header.order).toEqual(['samples', 'lines', 'bands']);
});

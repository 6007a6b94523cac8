import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripedScene } from '../src-main/analysis/testing/scenes.js';
import { readTable, writeCube } from '../src-main/formats/index.js';
import { expect, test } from './support/index.js';

test('measures regions, joins a sheet, saves the table and gathers a folder', async ({ app }) => {
  const { page } = app;
  const at = (...parts: string[]) => join(app.folder, ...parts);
  const addStep = (label: string) => app.field('Add a step').selectOption({ label });
  await writeCube(stripedScene(1).cube, at('first.hdr'));
  await writeCube(stripedScene(2, 12).cube, at('second.hdr'));
  writeFileSync(at('lab.csv'), 'Region;oil (%)\n1;12,5\n2;14,25\n9;3\n');
  await app.go('Analyze');
  await app.openFile(at('first.hdr'));
  await app.pointIn(/^first/);
  await app.tab('Recipe').click();

  await addStep('Measure');
  await expect(page.getByText('Measure needs labels')).toBeVisible();
  await addStep('k-means');
  await app.button('Move the step up').click();
  await app.fill('Clusters', 3);
  await page.getByRole('button', { name: '2. Measure' }).click();
  await expect(app.pane('Rows').getByRole('row')).toHaveCount(4);
  await app.field('A row for each').selectOption('region');
  await expect(app.pane('Rows').getByRole('row')).toHaveCount(7);
  await app.field('Mean of').selectOption({ label: 'The input as it is' });
  await expect(app.field('the command line')).toContainText(
    'measure by=region of=input -o result.csv',
  );
  await app.pointIn(/^After k-means/);
  await app.look('table-measure');

  await addStep('Join a sheet');
  await app.fill('Sheet', at('lab.csv'));
  await app.fill('Key', 'region');
  await expect(page.getByText('2 of 6 rows')).toBeVisible();
  await expect(app.pane('Keys to check')).toContainText('Only in the sheet');
  await app.button('Enlarge the results').click();
  await expect(app.pane('Rows')).toContainText('14.25');
  await app.look('table-enlarged');
  await page.keyboard.press('Escape');
  await app.choosePath(app.button('Export table…'), at('seeds.xlsx'));
  await expect(page.getByText('Saved seeds.xlsx')).toBeVisible();
  const saved = await readTable(at('seeds.xlsx'));
  expect(saved.texts('oil (%)')).toEqual(['12.5', '14.25', '', '', '', '']);
  expect(saved.spectra?.wavelengthsNm).toEqual(stripedScene(1).cube.header.wavelengthsNm);

  await app.button('Run on a folder…').click();
  await app.button('Run').click();
  await expect(page.getByText('The rows of all scans are in all-scans.csv')).toBeVisible();
  await app.look('table-batch');
  const all = await readTable(at('results', 'all-scans.csv'));
  expect([...all.numbers('area_px')]).toEqual([...Array(6).fill(80), ...Array(6).fill(48)]);
  expect(existsSync(at('results', 'second.html'))).toBe(true);
});

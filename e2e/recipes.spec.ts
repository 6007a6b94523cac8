import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripedScene, valuesOf } from '../src-main/analysis/testing/scenes.js';
import { openCube, writeCube } from '../src-main/formats/index.js';
import { type App, expect, test } from './support/index.js';

const addStep = (app: App, label: string) => app.field('Add a step').selectOption({ label });

async function fileValues(path: string) {
  const cube = await openCube(path);
  return valuesOf(cube).finally(() => cube.close());
}

test('builds a recipe with undo, carries its model to another scan, and runs it on a folder', async ({
  app,
}) => {
  const { page } = app;
  const at = (...parts: string[]) => join(app.folder, ...parts);
  const { cube, labels } = stripedScene(1);
  await writeCube(cube, at('first.hdr'));
  await writeCube(labels, at('labels', 'labels.hdr'));
  await writeCube(stripedScene(2, 12).cube, at('second.hdr'));
  await app.go('Analyze');
  await app.openFile(at('second.hdr'));
  await app.pointIn(/^second/);
  await app.openFile(at('first.hdr'));
  await app.pointIn(/^first/);
  await app.tab('Recipe').click();

  await addStep(app, 'Savitzky-Golay');
  await app.fill('Window', 4);
  await expect(page.getByRole('alert')).toContainText('odd number of bands');
  await app.fill('Window', 5);
  await expect(app.field('the command line')).toContainText('--step savitzky-golay window=5');
  await app.pointIn(/^After Savitzky-Golay/);
  await app.look('recipe-step');

  await addStep(app, 'PCA');
  await expect(app.pane('Components')).toContainText('PC 10');
  await app.button('Undo').click();
  await expect(page.getByRole('list', { name: 'Steps' }).getByRole('listitem')).toHaveCount(1);

  await addStep(app, 'Classify');
  await expect(page.getByText('Draw regions on the picture')).toBeVisible();
  await app.field('Training').selectOption('file');
  await app.fill('Training file', at('labels', 'labels.hdr'));
  await expect(page.getByText('480 pixels of held-out regions')).toBeVisible();
  await app.pointIn(/^After Classify/);
  await app.look('recipe-classify');
  const table = await app.download(app.button('Export Confusion matrix as CSV'));
  expect(readFileSync(table, 'utf8')).toContain('Class 2,0,160,0');
  await app.choosePath(app.button('Save report…'), at('report.html'));
  await expect(page.getByText('Saved report.html')).toBeVisible();
  expect(readFileSync(at('report.html'), 'utf8')).toMatch(
    /1\. Savitzky-Golay.*2\. Classify.*Training means.*Confusion matrix/s,
  );

  await app.field('Input').selectOption({ label: 'second' });
  await expect(page.getByText('12 × 24 × 1', { exact: true })).toBeVisible();
  await expect(page.getByText('Uses a model that was fitted earlier')).toBeVisible();
  await app.choosePath(app.button('Export result…'), at('labels', 'found.hdr'));
  await expect(page.getByText('Saved found.hdr')).toBeVisible();
  const wanted = await valuesOf(stripedScene(2, 12).labels);
  expect(await fileValues(at('labels', 'found.hdr'))).toEqual(wanted);

  await app.button('Run on a folder…').click();
  await app.button('Run').click();
  await expect(page.getByText('2 done, 0 skipped, 0 failed')).toBeVisible();
  await app.look('recipe-batch');
  expect(await fileValues(at('results', 'second.hdr'))).toEqual(wanted);
  await page.keyboard.press('Escape');

  await app.tab('Library').click();
  for (const [sample, name] of [
    [1, 'Chalk'],
    [5, 'Clay'],
  ] as const) {
    const point = await app.pointIn(/^second/, sample + 0.5, 3.5);
    await page.mouse.click(point.x, point.y);
    await expect(app.field('Material')).toHaveAttribute('placeholder', `Line 3, sample ${sample}`);
    await app.field('Material').fill(name);
    await app.choosePath(app.button('Add this spectrum…'), at('labels', 'library.sli'));
    await expect(app.pane('Best matches').getByRole('row').nth(1)).toContainText(name);
  }
  await app.look('recipe-library');
});

test('a model fitted on one scan colours the next waterfall', async ({ app }) => {
  const { page } = app;
  await app.pointIn('Waterfall');
  await app.button('Recording').click();
  await app.field('Length').selectOption('lines');
  await app.fill('Lines', 30);
  await app.button('Record').click();
  await app.button('Open in Analyze').click();
  await app.tab('Recipe').click();
  await addStep(app, 'k-means');
  await app.fill('Clusters', 3);
  await expect(app.field('the command line')).toContainText('clusters=3');
  await app.button('Run live').click();
  await expect(app.pane('Waterfall')).toContainText('Cluster 3');
  await app.button('Live recipe').click();
  await expect(page.getByText('Lines analysed')).toBeVisible();
  await app.button('Pause').click();
  await app.look('recipe-live');
});

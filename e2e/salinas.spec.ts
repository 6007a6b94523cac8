import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import { openCube } from '../src-main/formats/index.js';
import { dragIn, readCsv } from './support/analyze.js';
import { type App, expect, needs, referencePath, test } from './support/index.js';

/** Corners [sample, line] of squares of four pixels a side, inside the fields of the public ground truth. */
const FIELDS = [
  {
    truth: 1,
    name: 'Broccoli',
    corners: [
      [18, 2],
      [5, 11],
    ],
  },
  {
    truth: 10,
    name: 'Corn',
    corners: [
      [70, 54],
      [61, 74],
    ],
  },
  {
    truth: 12,
    name: 'Lettuce',
    corners: [
      [63, 8],
      [10, 44],
    ],
  },
];
const SCAN = 'SalinasA_corrected';

async function valuesOf(path: string) {
  const cube = await openCube(path);
  return cube.toArray({ dtype: 'float32', order: 'bip' }).finally(() => cube.close());
}

async function exportResults(app: App, name: string) {
  await expect(app.page.getByText('96 pixels of held-out regions')).toBeVisible({
    timeout: 60_000,
  });
  const table = readCsv(await app.download(app.button('Export Confusion matrix as CSV')));
  await app.choosePath(app.button('Export result…'), join(app.folder, name));
  await expect(app.page.getByText(`Saved ${name}`)).toBeVisible();
  return { table, map: await valuesOf(join(app.folder, name)) };
}

test('Salinas-A goes from regions to a figure and a table, and replays to the same numbers', async ({
  app,
}) => {
  needs({ reference: true });
  await app.openFile(referencePath('files', 'mat', `${SCAN}.mat`));
  await app.pointIn(SCAN);
  await app.button('Rectangle').click();
  for (const [at, { name, corners }] of FIELDS.entries()) {
    await app.button('Add class').click();
    await app.fill(`Name of class ${at + 1}`, name);
    for (const [x, y] of corners) {
      await dragIn(app, SCAN, [x, y], [x + 4, y + 4]);
      // The legend takes its room from the picture, which moves.
      await expect(app.pane(SCAN)).toContainText(name);
    }
  }
  await expect(app.page.getByRole('list', { name: 'Classes' }).getByText('32 px')).toHaveCount(3);

  await app.tab('Recipe').click();
  await app.field('Add a step').selectOption({ label: 'Classify' });
  const first = await exportResults(app, 'first.hdr');
  expect(first.table.map(([name]) => name)).toEqual(['True class', 'Broccoli', 'Corn', 'Lettuce']);
  const truth = await valuesOf(referencePath('files', 'mat', 'SalinasA_gt.mat'));
  const judged = [...truth.keys()].filter((at) =>
    FIELDS.some((field) => field.truth === truth[at]),
  );
  const right = judged.filter((at) => FIELDS[first.map[at] - 1].truth === truth[at]);
  expect(right.length / judged.length).toBeGreaterThan(0.8);

  await app.pointIn('After Classify');
  await app.look('analyze-salinas');
  const figure = PNG.sync.read(
    readFileSync(await app.download(app.button('Export After Classify as PNG'))),
  );
  const scale = figure.height / 83;
  const at = 4 * (Math.floor(4.5 * scale) * figure.width + Math.floor(20.5 * scale));
  expect(figure.data.subarray(at, at + 3).toString('hex'), "Broccoli's colour").toBe('e6553f');

  const workspace = join(app.folder, 'study.sbworkspace');
  await app.choosePath(app.button('Save workspace'), workspace);
  await expect(app.page.getByText('Saved study.sbworkspace')).toBeVisible();
  await app.stop();
  // As on another computer: no draft, and no results to reuse.
  rmSync(join(dirname(app.folder), 'state'), { recursive: true });
  await app.start();
  await app.openFile(workspace);
  await expect(app.pane(SCAN)).toContainText('Lettuce');
  await app.tab('Recipe').click();
  expect(await exportResults(app, 'second.hdr')).toEqual(first);
  await app.pointIn('After Classify');
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from './support/index.js';

const numbersIn = (path: string) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(',').map(Number));

test('observes a galaxy, and saves the spectrum that it showed', async ({ app }) => {
  await app.go('Simulate');
  await app.button('Integral field').click();
  const { x, y } = await app.pointIn('White light', 16.5, 14.5);
  await app.page.mouse.click(x, y);
  await expect(app.pane('White light').locator('g > rect')).toHaveCount(2);
  await app.look('ifu', { inManual: true });
  const shown = numbersIn(await app.download(app.button('Export Spaxel spectra as CSV')));

  const path = join(app.folder, 'seen.npy');
  await app.choosePath(app.button('Save the cube…'), path);
  await expect(app.button('Open in Analyze')).toBeVisible();
  const file = readFileSync(path);
  const [bins, start] = [shown.length, 10 + file.readUInt16LE(8)];
  expect(file.toString('latin1', 10, start)).toContain(`(24, 24, ${bins})`);
  expect(shown[1000][2]).toBeGreaterThan(0);
  expect(file.readDoubleLE(start + ((14 * 24 + 16) * bins + 1000) * 8)).toBe(shown[1000][2]);

  await app.fill('Redshift', 25);
  await expect(app.field('Redshift')).toHaveAccessibleDescription(/leaves nothing to see/);
});

test('finds a source that is clicked onto the coded-mask sky', async ({ app }) => {
  await app.go('Simulate');
  await app.button('Coded mask').click();
  const rows = app.pane('Sources found').locator('tbody tr');
  await expect(rows).toHaveCount(3);
  const { x, y } = await app.pointIn('Sky', 80, 70);
  await app.page.mouse.click(x, y);
  await expect(rows).toHaveCount(4);
  await app.look('coded-mask', { inManual: true });
  const found = numbersIn(await app.download(app.button('Export Sources found as CSV')));
  const [xDeg, yDeg] = [80, 70].map((at) => (Math.atan(((at - 99.5) * 0.45) / 46) * 180) / Math.PI);
  expect(Math.min(...found.map((row) => Math.hypot(row[0] - xDeg, row[1] - yDeg)))).toBeLessThan(
    0.5,
  );

  await app.button('Remove source 1').click();
  await expect(rows).toHaveCount(3);
  await app.tab('Camera').click();
  await expect(app.pane('Camera from the side')).toContainText('Field 88.7°');
  await app.look('coded-mask-camera');
});

test('shows what the engine takes for a file that says little, in its own spelling', async ({
  app,
}) => {
  await app.go('Simulate');
  await app.button('Coded mask').click();
  const path = join(app.folder, 'camera.yml');
  writeFileSync(path, 'Mask:\n  Distance CM: "52,5"\nDetector:\n  pitch_cm: 0.9\n');
  await app.choosePath(app.button('Open settings'), path);
  await expect(app.field('Distance')).toHaveValue('52.5');
  await expect(app.field('Supporting cross')).toBeChecked();
  await app.button('Detector').click();
  await expect(app.field('Sensitive side')).toHaveValue('0.8');
  await app.look('coded-mask-defaults');

  await app.fill('Distance', 60);
  await app.button('YAML').click();
  await expect(app.field('Settings as YAML')).toContainText('Distance CM: ');
  await expect(app.field('Settings as YAML')).not.toContainText('distance_cm');
  await app.button('Form').click();
  await expect(app.field('Distance')).toHaveValue('60');
});

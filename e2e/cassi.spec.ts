import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type App, expect, test } from './support/index.js';

const status = (app: App, words: string) => app.page.getByRole('status').filter({ hasText: words });

test('designs a CASSI, with the form and the YAML in step', async ({ app }) => {
  await app.go('Simulate');
  await expect(status(app, 'Dispersion')).toContainText('24.9 px');
  await app.look('cassi-optics');

  await app.field('Apex angle slider').fill('30');
  await expect(status(app, 'Dispersion')).not.toContainText('24.9 px');
  await app.fill('Apex angle', 85);
  await expect(app.field('Apex angle')).toHaveAccessibleDescription(/totally reflects.*under 82/);

  await app.button('Undo').click();
  await expect(app.field('Apex angle')).not.toHaveValue('85');
  await app.button('Redo').click();

  await app.button('YAML').click();
  const yaml = app.field('Settings as YAML');
  await expect(yaml).toContainText('A: 85 # apex angle');
  await expect(yaml.locator('.cm-lintRange-error')).toHaveText('85');
  await app.look('cassi-yaml');
  await yaml.locator('.cm-lintRange-error').dblclick();
  await app.page.keyboard.type('45');
  await app.button('Form').click();
  await expect(app.field('Apex angle')).toHaveValue('45');
  await expect(app.page.getByRole('alert')).toHaveCount(0);

  // One of SIMCA's three files replaces only its own part.
  const pattern = join(app.folder, 'pattern.yml');
  writeFileSync(pattern, 'pattern:\n  type: blue-noise type 2\n');
  await app.choosePath(app.button('Open settings'), pattern);
  await expect(app.field('Pattern type')).toHaveValue('blue-noise type 2');
  await expect(app.field('Apex angle')).toHaveValue('45');

  const stranger = join(app.folder, 'recipe.json');
  writeFileSync(stranger, '{ "steps": [] }');
  await app.choosePath(app.button('Open settings'), stranger);
  await expect(app.page.getByRole('alert')).toContainText('has no settings of this instrument');
  await app.button('Dismiss').click();

  await app.tab('Mask').click();
  await app.fill('Band', 23);
  await app.pointIn('Filtering cube');
  await app.look('cassi-mask');
  await app.tab('Measurement').click();
  await expect(status(app, 'Throughput')).toContainText('50 %');
  await app.pointIn('Measurement');
  await app.look('cassi-measurement');

  await app.field('Start from an example').selectOption('Two prisms and four shots');
  await expect(status(app, 'Throughput')).toContainText(/Throughput 2\d/);
  await app.tab('Optics').click();
  await app.look('cassi-double');

  const folder = join(app.folder, 'saved');
  await app.choosePath(app.button('Save the acquisition…'), folder);
  await app.button('Open in Analyze').click();
  expect(existsSync(join(folder, 'spectrabench.json'))).toBe(true);
  await app.pointIn(/^interpolated_scene/);
});

test('reconstructs, sweeps, and opens the result in Analyze', async ({ app }) => {
  await app.go('Simulate');
  await app.tab('Reconstruction').click();
  await app.button('Best (slower)').click();
  await app.button('Reconstruct').click();
  await app.pointIn('Reconstruction');
  await app.button('Cancel').first().click();
  await expect(app.button('Cancel')).toHaveCount(0);
  await expect(app.button('Open in Analyze…')).toBeDisabled();
  await expect(status(app, 'Stopped at iteration')).toBeVisible();

  await app.button('GAP-TV (quick)').click();
  await app.button('Reconstruct').click();
  await expect(status(app, 'PSNR')).toContainText(/PSNR 2\d\.\d\d dB/);
  await app.look('cassi', { inManual: true });

  // The saved folder holds the same measurement, so it scores the same.
  const [score] = /PSNR \S+ dB/.exec(await status(app, 'PSNR').innerText())!;
  await app.choosePath(app.button('Save the acquisition…'), join(app.folder, 'shot'));
  await app.button('Dismiss').click();
  await app.button('Saved folder').click();
  await app.fill('Acquisition folder', app.folder);
  await app.button('Reconstruct').click();
  await expect(app.page.getByRole('alert')).toContainText('is not a CASSI acquisition');
  await app.fill('Acquisition folder', join(app.folder, 'shot'));
  await app.button('Reconstruct').click();
  await expect(status(app, 'PSNR')).toContainText(score);

  await app.button('Real capture').click();
  await app.look('cassi-capture');
  await app.button('This design').click();

  await app.tab('Sweep').click();
  await app.fill('Points', 2);
  await app.button('Run the sweep').click();
  await expect(app.page.getByText('Click a point')).toBeVisible();
  await expect(app.button('Cancel')).toHaveCount(0);
  await app.look('cassi-sweep');

  await app.tab('Reconstruction').click();
  await app.choosePath(app.button('Open in Analyze…'), join(app.folder, 'recovered.hdr'));
  await app.pointIn('recovered');
  await expect(app.tab('Sweep')).toBeHidden();
});

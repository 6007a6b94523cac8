import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openCube } from '../src-main/formats/index.js';
import { expect, test } from './support/index.js';

test('a slip of the hand spoils neither a recording nor a calibration', async ({ app }) => {
  const { page } = app;
  const statusBar = page.getByRole('contentinfo');
  await app.button('Pause').click();

  // "4o" set 4 lines on its way, which must not be recorded.
  await app.button('Recording').click();
  await app.field('Length').selectOption('lines');
  const lines = await app.field('Lines').inputValue();
  await app.field('Lines').clear();
  await app.field('Lines').pressSequentially('4o');
  await app.button('Record').click();
  await expect(app.field('Lines')).toBeFocused();
  await page.keyboard.press('Escape');
  await expect(app.field('Lines')).toHaveValue(lines);

  // A visit to the Dark step does not put the twin's cap on a recording.
  await app.field('Length').selectOption('stopped');
  await app.button('Record').click();
  await expect(statusBar).toContainText('Recording');
  await app.go('Calibrate');
  await expect(page.getByText('The camera is recording')).toBeVisible();
  const recorded = async () => Number(/Recording\s*(\d+)/.exec(await statusBar.innerText())![1]);
  await expect.poll(recorded).toBeGreaterThan((await recorded()) + 10);
  await app.go('Capture');
  await app.button('Stop').click();
  await expect(app.button('Open in Analyze')).toBeVisible();
  const scans = readdirSync(app.folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.hdr'),
  );
  expect(scans).toHaveLength(1);
  const cube = await openCube(join(app.folder, scans[0]));
  const green = await cube.band(cube.nearestBand(550), { dtype: 'float64' });
  await cube.close();
  const brightest = Array.from({ length: cube.lines }, (_, line) =>
    Math.max(...green.subarray(line * cube.samples, (line + 1) * cube.samples)),
  );
  expect(Math.min(...brightest)).toBeGreaterThan(1);

  // While darks are taken the camera is not to be had, and Cancel gives it back as it was.
  await app.go('Calibrate');
  await app.fill('Frames to average', 10_000);
  await app.button('Take frames').click();
  await app.go('Capture');
  await expect(app.field('Exposure')).toHaveValue('5');
  await expect(app.field('Exposure')).toBeDisabled();
  await expect(app.button('Record')).toBeDisabled();
  await app.go('Calibrate');
  await app.button('Cancel').click();
  await app.go('Capture');
  await expect(app.field('Exposure')).toHaveValue('10');
  await expect(app.button('Record')).toBeEnabled();

  // Each wrong file replaces the last one's error, and the dialog gives the focus back.
  for (const name of ['paper.pdf', 'empty.hdr']) {
    writeFileSync(join(app.folder, name), '');
    await app.openFile(join(app.folder, name));
    await expect(page.getByRole('alert')).toContainText([name]);
  }
  await expect(page.getByRole('alert')).toHaveCount(1);
  await expect(app.button('Open a file')).toBeFocused();
});

import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { twinCalibration } from '../src-main/camera/twin/calibration.js';
import { Twin } from '../src-main/camera/twin/twin.js';
import { openCube } from '../src-main/formats/index.js';
import { type App, expect, test } from './support/index.js';

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

function recordings(app: App) {
  const names = readdirSync(app.folder, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => /^\d{4}_\d\d_\d\d.\d{4}_\d\d_\d\d-\d\d_\d\d_\d\d\.hdr$/.test(name))
    .map((name) => join(app.folder, name));
}

test('opens on the waterfall, records, and the file holds the scene’s radiance', async ({
  app,
}) => {
  const { page } = app;
  await app.pointIn('Waterfall');
  await app.button('Pause').click();
  await app.button('Recording').click();
  await app.field('Length').selectOption('lines');
  await app.fill('Lines', 40);
  await app.button('Record').click();
  await expect(page.getByText('40 lines, 0 lost')).toBeVisible();
  await app.button('Recording').click();

  await app.button('Resume').click();
  const point = await app.pointIn('Waterfall', 300.5, 20.5);
  await page.mouse.move(point.x, point.y);
  await expect(app.pane('Spectrum')).toContainText(/sample (299|30[01]), /);
  if (process.env.SPECTRABENCH_SCREENSHOTS) {
    const bottom = await app.pointIn('Waterfall', 300, 560);
    await page.mouse.move(bottom.x, bottom.y);
    await expect(app.pane('Waterfall')).toContainText(/line ([6-9]\d\d|\d{4})/, {
      timeout: 200_000,
    });
  }
  await app.button('Pause').click();
  await app.button('Camera').scrollIntoViewIfNeeded();
  await app.look('capture', { inManual: true });

  const [path] = recordings(app);
  expect(existsSync(path.replace(/hdr$/, 'png'))).toBe(true);
  const cube = await openCube(path);
  const { wavelengthsNm, units, lineTimesNs, lineTemperaturesC } = cube.header;
  expect([cube.lines, units, lineTimesNs!.length]).toEqual([40, 'uW/cm^2/sr/nm', 40]);
  expect(lineTemperaturesC![39]).toBeGreaterThan(27);
  const twin = new Twin();
  const [firstRow] = twinCalibration(twin).settings.row_slice!;
  const band = cube.nearestBand(600);
  const picture = await cube.band(band, { dtype: 'float64' });
  await cube.close();
  const errorsFrom = (start: number, count: number) =>
    Array.from({ length: count }, (_, index) => {
      const [line, sample] = [(7 * index) % 40, (97 * index + 5) % cube.samples];
      const [truth] = twin.sceneRadiance(twin.poseOfLine(start + line), firstRow! + sample, [
        wavelengthsNm![band],
      ]);
      return Math.abs(picture[line * cube.samples + sample] / truth - 1);
    });
  // The scene had been passing for a while when Record was pressed.
  const misfits = Array.from({ length: 1500 }, (_, start) =>
    errorsFrom(start, 30).reduce((a, b) => a + b),
  );
  // Shot noise in one band of this scene is about 1.5 %.
  expect(median(errorsFrom(misfits.indexOf(Math.min(...misfits)), 2000))).toBeLessThan(0.02);

  await app.button('Open in Analyze').click();
  await expect(page.getByRole('main')).toContainText(path.slice(-23, -4));
});

test('takes references, warns when they go stale, and survives a pulled cable', async ({ app }) => {
  const { page } = app;
  const settingsFile = join(app.folder, 'small.json');
  writeFileSync(settingsFile, JSON.stringify({ resolution: [200, 320], exposure_ms: 10 }));
  await app.button('Pause').click();
  await app.button('Use files').click();
  await app.fill('Settings file', settingsFile);
  await expect(page.getByText(/ samples ×/)).toBeVisible();
  await app.button('Pause').click();
  await app.button('Readout').click();
  await app.fill('Slit crop', '20-147');
  await expect(page.getByText('Frames of 128 rows × 320 columns')).toBeVisible();
  await app.fill('Band ranges', '5-10, 152-180');
  await expect(app.field('Band ranges')).toHaveValue('4-11, 152-183');
  await app.fill('Band ranges', '');
  await expect(app.field('Band ranges')).toHaveValue('0-319');
  await app.button('Readout').click();

  await app.fill('Exposure', 20);
  await app.button('Dark and white').click();
  await app.fill('Frames averaged', 4);
  await app.button('Take white').click();
  await expect(page.getByText(/The white was not kept: .* saturated/)).toBeVisible();
  await app.button('Auto exposure on the white tile').click();
  await expect(app.field('Exposure')).toHaveValue(/^(9|10)\.?\d*$/);
  for (const kind of ['dark', 'white']) await app.button(`Take ${kind}`).click();
  await expect(app.field('Show reflectance')).toBeChecked();
  await app.button('Ready check').click();
  await expect(
    page.getByText('The dark and the white are fresh and match the camera'),
  ).toBeVisible();
  await app.button('Done').click();
  await app.fill('Exposure', 5);
  await expect(page.getByText(/The white was taken with exposure .* have 5 ms/)).toBeVisible();

  await app.button('Simulation').click();
  await app.button('Resume').click();
  await app.button('Record').click();
  await expect(page.getByText(/^\s*[1-9]\d* lines, [\d.]+ s/)).toBeVisible();
  await expect(app.field('Exposure')).toBeDisabled();
  const asksFirst = await page.evaluate(() => {
    const closing = new Event('beforeunload', { cancelable: true });
    return 'spectrabench' in window || !dispatchEvent(closing);
  });
  expect(asksFirst).toBe(true);
  await Promise.all([
    page.waitForFunction(() => document.body.textContent!.includes('Trying to reconnect')),
    app.button('Unplug').click(),
  ]);
  await expect(page.getByRole('complementary').getByText(/^\s*\d+ lost\s*$/)).toBeVisible();
  await app.button('Stop').click();
  await expect(page.getByText(/lines were lost beside the \d+ recorded/)).toBeVisible();
  await app.button('Pause').click();
  await app.button('Switch theme').click();
  await app.look('capture-fault');

  const [path] = recordings(app);
  const cube = await openCube(path);
  expect(cube.header.linesLostBefore!.filter(Boolean)).toHaveLength(1);
  await cube.close();
  expect(existsSync(path.replace(/[^\\/]+$/, 'WHITEREF_$&'))).toBe(true);
});

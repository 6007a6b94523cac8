import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Twin } from '../src-main/camera/twin/twin.js';
import { openCube } from '../src-main/formats/index.js';
import { type App, expect, test } from './support/index.js';

const LINES = 24;
const SLOW = { timeout: 180_000 };

async function takeStep(app: App, title: string) {
  await app.button('Take frames').click();
  await expect(app.button(`${title}: Good`)).toBeVisible(SLOW);
}

/** Measured over true radiance, in each tenth of the slit at each wavelength. */
async function radianceRatios(path: string, firstRow: number, wavelengths: number[]) {
  const cube = await openCube(path);
  expect(cube.header.units).toBe('uW/cm^2/sr/nm');
  const twin = new Twin();
  const bands = wavelengths.map((nm) => cube.nearestBand(nm));
  const centres = bands.map((band) => cube.header.wavelengthsNm![band]);
  const pictures = await Promise.all(bands.map((band) => cube.band(band, { dtype: 'float64' })));
  await cube.close();
  const { samples } = cube;
  const truthAt = (start: number, line: number, sample: number, nm: number[]) =>
    twin.sceneRadiance(twin.poseOfLine(start + line), firstRow + sample, nm);
  // The scene moves on by a pixel with every frame, so the recording's place in it is searched for.
  const misfit = (start: number, count: number) => {
    let total = 0;
    for (let i = 0; i < count; i++) {
      const [line, sample] = [(7 * i) % LINES, (97 * i + 5) % samples];
      total += Math.abs(
        pictures[1][line * samples + sample] / truthAt(start, line, sample, [centres[1]])[0] - 1,
      );
    }
    return total / count;
  };
  // The best fit is taken, since how good it can be depends on how dark the scene is there.
  const best = (lines: number[], count: number) => {
    const misfits = lines.map((line) => ({ line, misfit: misfit(line, count) }));
    return misfits.sort((a, b) => a.misfit - b.misfit).map(({ line }) => line);
  };
  const [start] = best(best([...Array(30_000).keys()], 8).slice(0, 50), 400);

  const sums = Array.from({ length: 10 * bands.length }, () => ({ measured: 0, truth: 0 }));
  for (let pixel = 0; pixel < LINES * samples; pixel++) {
    const [line, sample] = [Math.floor(pixel / samples), pixel % samples];
    truthAt(start, line, sample, centres).forEach((truth, band) => {
      const sum = sums[10 * band + Math.floor((10 * sample) / samples)];
      sum.measured += pictures[band][pixel];
      sum.truth += truth;
    });
  }
  return sums.map(({ measured, truth }) => measured / truth);
}

test('goes through the wizard on the twin, and captures the scene’s radiance with the result', async ({
  app,
}) => {
  test.setTimeout(1_200_000);
  await app.pointIn('Waterfall');
  await app.go('Calibrate');
  await app.fill('Slit crop', '0-399');
  await app.fill('Frames to average', 6);
  await takeStep(app, 'Dark');
  await app.button(/^Discard 6 frames · 20 ms/).click();
  await expect(app.button(/^Discard 6 frames/)).toHaveCount(2);
  await app.button('Next').click();
  await expect(app.page.getByText(/^Signal at [67]\d % of full scale\.$/)).toBeVisible();
  await takeStep(app, 'Flat field');
  await app.look('calibrate-flat');
  await app.button('Next').click();
  await takeStep(app, 'Lamp');
  await app.look('calibrate', { inManual: true });

  await app.restart();
  await app.pointIn('Waterfall');
  await app.go('Calibrate');
  await expect(app.button('Lamp: Good')).toHaveAttribute('aria-current', 'step', SLOW);
  await app.fill('Lamp or list', 'Ne');
  await expect(app.page.getByRole('alert')).toContainText('they look like HgAr', SLOW);
  await app.fill('Lamp or list', 'HgAr');
  await expect(app.button('Lamp: Good')).toBeVisible(SLOW);

  // The green mercury line lies a quarter of the way along the plot.
  const plot = (await app.pane('Lamp lines').boundingBox())!;
  await app.page.mouse.click(plot.x + 0.285 * plot.width, plot.y + plot.height / 2);
  await expect(app.field('Its wavelength')).toHaveValue('546.075');
  await app.button('Leave out').click();
  await expect(app.field('Correct a peak').locator('option:checked')).toContainText(
    'excluded',
    SLOW,
  );
  await app.look('calibrate-correct');
  await app.button('Undo correction').click();
  await expect(app.field('Correct a peak').locator('option:checked')).toContainText('used', SLOW);

  await app.button('Next').click();
  await takeStep(app, 'Keystone');
  await app.look('calibrate-keystone');
  await app.button('Next').click();
  await takeStep(app, 'Radiometry');
  await app.look('calibrate-radiometry');
  await app.button('Next').click();
  const folder = join(app.folder, 'new');
  await app.fill('Folder', folder);
  await app.button('Save calibration').click();
  await expect(app.button('Capture with it')).toBeVisible(SLOW);
  await app.look('calibrate-review');
  expect(readdirSync(folder).sort()).toEqual(['calibration.nc', 'report.html', 'settings.json']);

  await app.button('Capture with it').click();
  await expect(app.pane('Waterfall')).toBeVisible(SLOW);
  await app.button('Pause').click();
  await app.button('Recording').click();
  await app.field('Length').selectOption('lines');
  await app.fill('Lines', LINES);
  await app.button('Record').click();
  await expect(app.page.getByText(`${LINES} lines, 0 lost`)).toBeVisible(SLOW);

  const name = readdirSync(app.folder, { recursive: true, encoding: 'utf8' }).find((file) =>
    file.endsWith('.hdr'),
  )!;
  expect(readFileSync(join(app.folder, name), 'utf8')).toContain('calibration.nc');
  const [firstRow] = JSON.parse(readFileSync(join(folder, 'settings.json'), 'utf8')).row_slice;
  for (const ratio of await radianceRatios(
    join(app.folder, name),
    firstRow,
    [450, 600, 670, 790, 880],
  )) {
    expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
  }

  // In vacuum the reddest line, 978.45 nm, is longer by 0.268 nm (n = 1.000274).
  await app.go('Calibrate');
  await app.button('Lamp: Good').click();
  await app.field('Wavelengths in vacuum').check();
  await app.button('Save').click();
  await app.fill('Earlier calibration', join(folder, 'calibration.nc'));
  await expect(app.page.getByText(/have moved by up to 0\.2[67]\d* nm/)).toBeVisible(SLOW);
  await app.look('calibrate-drift');
});

test('the SNR follows the controls', async ({ app }) => {
  await app.go('Calibrate');
  await app.button('SNR').click();
  const ratioAt550 = async () => {
    const button = app.pane('Signal-to-noise ratio').getByRole('button', { name: /CSV/ });
    const rows = readFileSync(await app.download(button), 'utf8').split(/\r?\n/);
    return Number(rows.find((row) => row.startsWith('550,'))?.split(',')[2]);
  };
  const before = await ratioAt550();
  await app.look('calibrate-snr');
  await app.fill('Exposure', 40);
  await expect.poll(ratioAt550).toBeCloseTo(2 * before, 1);
});

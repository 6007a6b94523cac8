import { join } from 'node:path';
import { PROCESSING_LEVELS } from '../src-main/correction/steps.js';
import { Cube } from '../src-main/cube/cube.js';
import { openCube, writeCube } from '../src-main/formats/index.js';
import { Random } from '../src-main/numerics/random.js';
import { expect, needs, referencePath, test } from './support/index.js';

async function valueAt(path: string, line: number, sample: number, band: number) {
  const cube = await openCube(path);
  const spectrum = await cube.spectrum(line, sample, { dtype: 'float64' });
  await cube.close();
  return spectrum[band];
}

test('applies a level with the calibration beside the cube, and names one that does not fit', async ({
  app,
}) => {
  needs({ reference: true });
  const camera = (...parts: string[]) => referencePath('openhsi', ...parts);
  await app.openFile(camera('mono12', 'raw.nc'));
  await app.tab('Correct').click();
  await expect(app.page.getByText('12 × 56, 48 bands')).toBeVisible();
  await app.look('correct');

  await app.fill('Calibration file', camera('mono8', 'calibration.nc'));
  await expect(app.page.getByText('does not fit the frames')).toBeVisible();
  await expect(app.button('Correct and save…')).toBeDisabled();
  await app.look('correct-misfit');

  await app.fill('Calibration file', camera('mono12', 'calibration.nc'));
  await app.field('Level').selectOption({ label: `2: ${PROCESSING_LEVELS[3].title}` });
  const output = join(app.folder, 'counts.nc');
  await app.choosePath(app.button('Correct and save…'), output);
  await expect(app.page.getByText('This is the corrected cube')).toBeVisible();
  expect(await valueAt(output, 5, 20, 30)).toBe(
    await valueAt(camera('mono12', 'level2.nc'), 5, 20, 30),
  );
});

test("finds a Specim capture's dark and white", async ({ app }) => {
  needs({ reference: true });
  await app.openFile(referencePath('files', 'envi', 'specim_fx10_rebuilt', 'capture', 'fx10.hdr'));
  await app.tab('Correct').click();
  await expect(app.field('White reference')).toHaveValue(/WHITEREF_fx10.hdr$/);
  await expect(app.pane('Mean across the middle line')).toBeVisible();
  await app.look('correct-references');
  const output = join(app.folder, 'reflectance.hdr');
  await app.choosePath(app.button('Correct and save…'), output);
  await expect(app.page.getByText('This is the corrected cube')).toBeVisible();
  await app.look('correct-saved');
  expect(await valueAt(output, 1, 341, 179)).toBeCloseTo(0.5975427527810061, 6);
});

test('warns of a white that is clipped and faint, before saving and after', async ({ app }) => {
  const shape = { lines: 6, samples: 16, bands: 30 };
  const wavelengthsNm = Array.from({ length: shape.bands }, (_, band) => 400 + 20 * band);
  const random = new Random(1);
  for (const [name, brightness] of Object.entries({
    scan: 0.4,
    WHITEREF_scan: 1,
    DARKREF_scan: 0,
  })) {
    const counts = Uint16Array.from({ length: 6 * 16 * 30 }, (_, at) => {
      const light = 4400 * Math.sin((Math.PI * Math.max(0, (at % 30) - 1)) / 30);
      return Math.min(4095, random.normal(100 + brightness * light, 4));
    });
    await writeCube(
      Cube.fromArray(counts, { ...shape, wavelengthsNm }),
      join(app.folder, `${name}.hdr`),
    );
  }
  const expectWarnings = async () => {
    await expect(app.page.getByText(/within their noise.*400 to 420 nm/)).toBeVisible();
    await expect(app.page.getByText(/The white is saturated in \d+ of 480 pixels/)).toBeVisible();
  };
  await app.openFile(join(app.folder, 'scan.hdr'));
  await app.tab('Correct').click();
  await expectWarnings();
  await app.look('correct-bad-white');
  await app.choosePath(app.button('Correct and save…'), join(app.folder, 'reflectance.hdr'));
  await expect(app.page.getByText('This is the corrected cube')).toBeVisible();
  await expectWarnings();
  await app.look('correct-bad-white-saved');
});

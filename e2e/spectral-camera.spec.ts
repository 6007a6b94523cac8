import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FX10, fx10Path } from '../src-main/capture/testing/fx10.js';
import { readEnviHeader } from '../src-main/formats/index.js';
import { expect, needs, test } from './support/index.js';

test("turns a camera's frames, takes its maker's wavelengths, and keeps both", async ({ app }) => {
  needs({ reference: true });
  const path = (name: string) => join(app.folder, name);
  copyFileSync(fx10Path('scene', 'raw'), path('frames.raw'));
  const size = `lines = ${FX10.lines}\nsamples = ${FX10.bands}\nbands = ${FX10.slit}`;
  writeFileSync(
    path('frames.hdr'),
    `ENVI\n${size}\ndata type = 12\ninterleave = bip\nbyte order = 0`,
  );
  const { wavelengthsNm } = await readEnviHeader(fx10Path('scene', 'hdr'));
  writeFileSync(path('wlcal1b_fwhm.wls'), wavelengthsNm!.map((nm) => `${nm}\t5.5\r\n`).join(''));
  const span = () => app.page.getByText('448 bands, from 397.01 to 1004.5 nm');

  await app.page.getByRole('combobox', { name: 'Camera' }).selectOption('typed');
  await app.fill('Address', `replay:${path('frames.hdr')}`);
  await app.fill('Wavelength file', path('wlcal1b_fwhm.wls'));
  await expect(app.page.getByText(/lists 448 wavelengths.*check the orientation/)).toBeVisible();
  await app.look('wavelengths-refused');
  await app.button('Readout').click();
  await app.field('Spectrum runs').selectOption('down');
  await expect(app.page.getByText('Frames of 1024 rows × 448 columns')).toBeVisible();
  await expect(span()).toBeVisible();
  await app.fill('Or a polynomial', '400; 1,25');
  await expect(app.page.getByText('448 bands, from 400 to 958.75 nm')).toBeVisible();
  await app.fill('Wavelength file', path('wlcal1b_fwhm.wls'));
  await expect(span()).toBeVisible();
  await expect(app.field('Or a polynomial')).toHaveValue('');
  await app.pointIn('Waterfall');
  await app.look('wavelengths');

  await app.button('Presets').click();
  await app.fill('New preset', 'FX10');
  await expect(app.button('FX10')).toBeVisible();
  await app.restart();
  await expect(span()).toBeVisible();
  await app.page.getByRole('combobox', { name: 'Camera' }).selectOption('simulated');
  await expect(span()).toBeHidden();
  await app.button('Presets').click();
  await app.button('FX10').click();
  await expect(span()).toBeVisible();

  await app.button('Pause').click();
  await app.button('Recording').click();
  await app.field('Length').selectOption('lines');
  await app.fill('Lines', 2);
  await app.button('Record').click();
  await expect(app.button('Open in Analyze')).toBeVisible();
  const names = readdirSync(app.folder, { recursive: true, encoding: 'utf8' });
  expect(await readEnviHeader(path(names.find((name) => /\d\.hdr$/.test(name))!))).toMatchObject({
    samples: FX10.slit,
    wavelengthsNm,
    fwhmNm: Array(FX10.bands).fill(5.5),
    metadata: { sensor_orientation: 'down' },
  });
});

test("chooses a GenICam camera's profile, and sets one of its other features", async ({ app }) => {
  needs({ programs: ['arv-tool-0.8'] });
  await app.stop();
  await app.start({ SPECTRABENCH_GENICAM: 'fake' });
  await app.button('Look for cameras').click();
  await app.page.getByRole('combobox', { name: 'Camera' }).selectOption('genicam:Fake_1');
  await app.field('Profile').selectOption('resonon-pika');
  await app.button('Readout').click();
  await expect(app.field('Spectrum runs')).toHaveValue('down');
  await app.look('profile');

  await app.button('Camera features').click();
  await expect(app.field('Width')).toBeDisabled();
  await app.field('Find a feature').fill('test');
  await app.fill('TestRegister', 1234);
  await app.button('Read the features again').click();
  await expect(app.field('TestRegister')).toHaveValue('1234');
  await app.field('Find a feature').fill('');
  await app.look('camera-features');

  await app.stop();
  await app.start({ SPECTRABENCH_GENICAM: 'fake' });
  await expect(app.field('Profile')).toHaveValue('resonon-pika');
  await app.button('Camera features').click();
  await app.field('Find a feature').fill('TestReg');
  await expect(app.field('TestRegister')).toHaveValue('1234');
});

import { fakeGpio } from '../src-main/capture/testing/fake-gpio.js';
import { expect, needs, test } from './support/index.js';

test('records when an armed switch is closed', async ({ app }) => {
  test.skip(process.platform !== 'linux', 'GPIO is read on Linux only');
  needs({ programs: ['cc'] });
  const { env, set } = fakeGpio(app.folder);
  await app.stop();
  await app.start(env);

  await app.button('Recording').click();
  await app.field('Length').selectOption('lines');
  await app.fill('Lines', 5);
  await app.button('Record switch').click();
  await app.fill('Pin', 'gpio:28');
  await app.button('Arm').click();
  await expect(app.page.getByText('no such line')).toBeVisible();
  await app.fill('Pin', 'gpio:17');
  await app.button('Arm').click();
  await expect(app.page.getByText('gpio:17 is off')).toBeVisible();
  set('1');
  await expect(app.page.getByText('5 lines, 0 lost')).toBeVisible();
  await app.look('switch');
  await app.button('Disarm').click();
  await expect(app.field('Pin')).toBeEnabled();
});

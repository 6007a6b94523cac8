import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describeCube } from '../src-main/formats/index.js';
import { type App, expect, test } from './support/index.js';

const scanIn = ({ folder }: App) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => join(folder, name))
    .find((path) => path.endsWith('.hdr'))!;

const untilLines = (app: App) =>
  expect(app.page.getByRole('contentinfo')).toContainText(/Recording\s*[1-9]/);
const messages = (app: App) => app.page.getByRole('region', { name: 'Messages' });

test('a killed recording does not look live, and is named at the next start', async ({ app }, {
  project,
}) => {
  await app.button('Pause').click();
  await app.button('Record').click();
  await untilLines(app);
  // In Electron the window ends with its engine.
  if (project.name !== 'electron') {
    await app.killEngine();
    await expect(app.page.getByText(/The engine was lost after \d+ line/)).toBeVisible();
    await expect(app.button('Stop')).toHaveCount(0);
    await expect(app.button('Record')).toBeDisabled();
    await app.look('engine-lost');
  }
  await app.restart('crash');
  const { lines } = await describeCube(scanIn(app));
  const told = `${basename(scanIn(app))} was cut off before it was finished: it holds ${lines} line`;
  await expect(messages(app)).toContainText(told);
  await app.look('unfinished');

  await app.button('Open').click();
  await expect(app.page.getByRole('list', { name: 'Open cubes' })).toContainText(
    basename(scanIn(app), '.hdr'),
  );
  await expect(messages(app)).toContainText(told);
  await app.look('unfinished-opened');
  await expect
    .poll(() => readdirSync(join(app.folder, '..', 'state', 'unfinished-recordings')))
    .toEqual([]);
});

test('a stopped scan gives the stretch that it covers', async ({ app }) => {
  await app.button('Pause').click();
  for (const section of ['Camera', 'Processing', 'Stage']) await app.button(section).click();
  await app.button('Connect').click();
  await app.fill('Scan to', 400);
  await app.button('Scan and record').click();
  await untilLines(app);
  await app.button('Stop the stage').click();
  const notice = app.page.getByRole('status').filter({ hasText: 'The scan is incomplete' });
  await expect(notice).toHaveClass(/warning/);
  const { stage_to_mm: toMm } = (await describeCube(scanIn(app))).metadata!;
  expect(toMm).toBeLessThan(400);
  const stretch = `0 to ${Number(Number(toMm).toFixed(2))} mm of a scan to 400 mm`;
  await expect(notice).toContainText(stretch);
  await app.look('scan-stopped');
  await app.restart();
  await expect(messages(app)).toContainText(stretch);
});

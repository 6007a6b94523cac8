import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { test as base, type Browser, expect, type Locator, type Page } from '@playwright/test';
import '../../test-support/no-broadcast.js';
import { type Needs, projectPath, unmet } from '../../test-support/outside.js';
import { startServer } from '../../test-support/server.js';
import { DOCUMENTS } from '../windows/wine.js';
import { browserHost, electronHost, type Host, windowsHost } from './hosts.js';
import { smaller } from './png.js';

export { expect };
export { projectPath, referencePath } from '../../test-support/outside.js';

/** The running app, in a browser or in Electron. Take `page` again after a restart. */
export class App {
  #host!: Host;
  #downloads = 0;

  constructor(
    /** An empty folder that is also the app's data folder. */
    readonly folder: string,
    private readonly launch: (env: object) => Promise<Host>,
  ) {}

  get page(): Page {
    return this.#host.page;
  }

  async start(env: object = {}) {
    this.#host = await this.launch(env);
    await expect(this.page.getByRole('navigation', { name: 'Workspaces' })).toBeVisible();
  }

  stop = (how: 'quit' | 'crash' = 'quit') => this.#host.stop(how);

  killEngine = () => this.#host.killEngine!();

  async restart(how: 'quit' | 'crash' = 'quit') {
    await this.stop(how);
    await this.start();
  }

  button = (name: string | RegExp) => this.page.getByRole('button', { name, exact: true });
  tab = (name: string | RegExp) => this.page.getByRole('tab', { name, exact: true });
  field = (label: string | RegExp) => this.page.getByLabel(label, { exact: true });
  /** A picture, plot or table, by its title. */
  pane = (name: string | RegExp) => this.page.getByRole('figure', { name, exact: true });

  async go(workspace: 'Capture' | 'Calibrate' | 'Analyze' | 'Simulate') {
    await this.page.getByRole('navigation').getByRole('button', { name: workspace }).click();
  }

  async fill(label: string | RegExp, value: string | number) {
    await this.field(label).fill(String(value));
    await this.field(label).press('Enter');
  }

  /** Clicks what opens a file dialog, and answers it. */
  choosePath = (opener: Locator, path: string) => this.#host.choosePath(() => opener.click(), path);

  openFile = (path: string) => this.choosePath(this.button('Open a file'), path);

  /** Clicks an export button, and gives the path of what it saved. */
  async download(button: Locator) {
    const path = join(this.folder, `download-${this.#downloads++}`);
    await this.#host.download(() => button.click(), path);
    return path;
  }

  /** Waits until a picture has been drawn, and gives the place on the page of its point `x`, `y`. */
  async pointIn(title: string | RegExp, x = 0, y = 0) {
    const canvas = this.pane(title).locator('canvas');
    await expect(canvas).toHaveAttribute('data-drawn', 'true');
    const place = JSON.parse((await canvas.getAttribute('data-placement'))!);
    const box = (await canvas.boundingBox())!;
    return { x: box.x + place.x + x * place.scaleX, y: box.y + place.y + y * place.scaleY };
  }

  async expectAccessible() {
    const { violations } = await new AxeBuilder({ page: this.page }).setLegacyMode().analyze();
    const serious = violations.filter(
      ({ impact }) => impact === 'serious' || impact === 'critical',
    );
    expect(serious.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
  }

  /**
   * Checks the screen with axe. `npm run screenshots` does so in both themes, saves both pictures in
   * .cache/screens, and copies one that is `inManual` to docs/images.
   */
  async look(name: string, { inManual = false } = {}) {
    await this.expectAccessible();
    if (!process.env.SPECTRABENCH_SCREENSHOTS) return;
    const shoot = async (file: string) => {
      // Plots are drawn a moment after their data arrive.
      await this.page.waitForTimeout(200);
      return this.page.screenshot({ path: projectPath('.cache', 'screens', file) });
    };
    const picture = await shoot(`${name}.png`);
    if (inManual) writeFileSync(projectPath('docs', 'images', `${name}.png`), smaller(picture));
    await this.button('Switch theme').dispatchEvent('click');
    await shoot(`${name}-light.png`);
    await this.expectAccessible();
    await this.button('Switch theme').dispatchEvent('click');
  }
}

/** Skips the running test when what it needs is missing; in CI it fails instead. */
export function needs(things: Needs) {
  const reason = unmet(things);
  base.skip(reason !== undefined, reason);
}

export const test = base.extend<{ app: App }, { chromium: () => Promise<Browser> }>({
  // Launched on demand: where the tests run in Electron, no browser is installed.
  chromium: [
    async ({ playwright, launchOptions }, use) => {
      let browser: Promise<Browser> | undefined;
      await use(() => (browser ??= playwright.chromium.launch(launchOptions)));
      await (await browser)?.close();
    },
    { scope: 'worker' },
  ],

  async app({ chromium }, use, { project }) {
    const parent = project.name === 'windows' ? DOCUMENTS : tmpdir();
    const top = realpathSync(mkdtempSync(join(parent, 'spectrabench-')));
    const env = { SPECTRABENCH_HOME: join(top, 'state'), SPECTRABENCH_DATA: join(top, 'data') };
    mkdirSync(env.SPECTRABENCH_DATA);
    const faults: string[] = [];
    const watch = (page: Page) => {
      page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
      page.on('console', (line) => line.type() === 'error' && faults.push(line.text()));
    };
    const app = new App(env.SPECTRABENCH_DATA, async (more) => {
      const all = { ...env, ...more };
      if (project.name === 'electron') return electronHost(all, watch);
      if (project.name === 'windows') return windowsHost(await chromium(), all, watch);
      return browserHost(await chromium(), await startServer(['serve'], all), watch);
    });
    await app.start();
    await use(app);
    if (base.info().status !== base.info().expectedStatus) {
      const path = projectPath('.cache', 'screens', 'failure.png');
      await app.page.screenshot({ path }).catch(() => undefined);
    }
    await app.stop();
    rmSync(top, { recursive: true, force: true, maxRetries: 5 });
    expect(faults, 'errors in the window').toEqual([]);
  },
});

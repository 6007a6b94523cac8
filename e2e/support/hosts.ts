import { _electron, type Browser, type Page } from '@playwright/test';
import { projectPath } from '../../test-support/outside.js';
import type { RunningServer } from '../../test-support/server.js';
import { onWindows, serveOnWindows } from '../windows/wine.js';

export interface Host {
  readonly page: Page;
  /** Answers the file dialog that `open` brings up. */
  choosePath(open: () => Promise<unknown>, path: string): Promise<void>;
  /** Keeps at `path` the download that `start` begins. */
  download(start: () => Promise<unknown>, path: string): Promise<void>;
  stop(how: 'quit' | 'crash'): Promise<void>;
  /** Leaves the window open. Only where the engine is a process of its own. */
  killEngine?(): Promise<unknown>;
}

type Watch = (page: Page) => void;

export async function browserHost(
  browser: Browser,
  server: RunningServer,
  watch: Watch,
): Promise<Host> {
  const page = await (await browser.newContext()).newPage();
  watch(page);
  await page.goto(server.url);
  return {
    page,
    async choosePath(open, path) {
      await open();
      await page.getByLabel('Name or path').fill(path);
      await page.getByLabel('Name or path').press('Enter');
    },
    async download(start, path) {
      const [file] = await Promise.all([page.waitForEvent('download'), start()]);
      await file.saveAs(path);
    },
    killEngine: () => server.stop('SIGKILL'),
    async stop(how) {
      if (how === 'quit') await page.goto('about:blank');
      await server.stop(how === 'quit' ? 'SIGTERM' : 'SIGKILL');
      await page.context().close();
    },
  };
}

/** The engine under Wine, and its window in this machine's browser. */
export async function windowsHost(browser: Browser, env: object, watch: Watch): Promise<Host> {
  const host = await browserHost(browser, await serveOnWindows(env), watch);
  return { ...host, choosePath: (open, path) => host.choosePath(open, onWindows(path)) };
}

export async function electronHost(env: object, watch: Watch): Promise<Host> {
  const app = await _electron.launch({
    args: [projectPath(), '--use-fake-device-for-media-stream'],
    env: { ...process.env, ...env } as Record<string, string>,
  });
  // The fake webcam needs no consent, and macOS would wait for a person to give it.
  await app.evaluate(({ systemPreferences }) => {
    systemPreferences.askForMediaAccess = async () => true;
  });
  const page = await app.firstWindow();
  watch(page);
  await page.setViewportSize({ width: 1280, height: 720 });
  return {
    page,
    // The system's dialogs cannot be driven, so their answers are given in advance.
    async choosePath(open, path) {
      await app.evaluate(({ dialog }, chosen) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [chosen] });
        dialog.showSaveDialog = async () => ({ canceled: false, filePath: chosen });
      }, path);
      await open();
    },
    async download(start, path) {
      const saved = app.evaluate(
        ({ session }, chosen) =>
          new Promise((done) =>
            session.defaultSession.once('will-download', (_event, item) => {
              item.setSavePath(chosen);
              item.once('done', () => done(undefined));
            }),
          ),
        path,
      );
      await app.evaluate(() => undefined);
      await Promise.all([saved, start()]);
    },
    async stop(how) {
      if (how === 'crash') {
        // On Windows the child is a shell. The next start needs the lock that the app itself holds.
        const closed = app.waitForEvent('close');
        process.kill(await app.evaluate(() => process.pid), 'SIGKILL');
        return void (await closed);
      }
      await app.evaluate(({ dialog }) => {
        dialog.showMessageBox = async () => ({ response: 1, checkboxChecked: false });
      });
      await app.close();
    },
  };
}

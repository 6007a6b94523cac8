import { spawn } from 'node:child_process';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { InstalledBrowser } from './installed.js';
import type { BrowserHost } from './server.js';

/** Long enough for a snap's first start, or for a person to choose a browser. */
const PATIENCE_MS = 120_000;

const forwardingPage = (url: string): string =>
  `<!doctype html><meta charset="utf-8"><meta http-equiv="refresh" content="0;url=${url}">
<title>Spectrabench</title><a href="${url}">Open Spectrabench</a>\n`;

/** Settles only on failure: a browser may hand its page to a running copy and end at once. */
const failureOf = ([program, ...args]: string[]): Promise<false> =>
  new Promise((resolve) =>
    spawn(program, args, { stdio: 'ignore', detached: true })
      .on('error', () => resolve(false))
      .on('exit', (status) => status !== 0 && resolve(false))
      .unref(),
  );

/**
 * Other users can read a command line, so the browser is given the name of a private file that
 * forwards to the address. The file is deleted once the window has connected.
 */
async function openWith(
  browser: InstalledBrowser,
  { url, visited }: Pick<BrowserHost, 'url' | 'visited'>,
  signal: AbortSignal,
): Promise<boolean> {
  await mkdir(browser.folder, { recursive: true, mode: 0o700 });
  const folder = await mkdtemp(join(browser.folder, 'spectrabench-opening-'));
  try {
    const page = join(folder, 'Spectrabench.html');
    await writeFile(page, forwardingPage(url), { mode: 0o600 });
    return await Promise.race([
      visited.then(() => true),
      failureOf(browser.command(page)),
      delay(PATIENCE_MS, false, { signal, ref: false }),
    ]);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Tries each browser in turn, and says whether one showed the window. */
export async function openInBrowser(
  browsers: readonly InstalledBrowser[],
  host: Pick<BrowserHost, 'url' | 'visited'>,
  signal: AbortSignal,
): Promise<boolean> {
  for (const browser of browsers) {
    if (!signal.aborted && (await openWith(browser, host, signal).catch(() => false))) return true;
  }
  return false;
}

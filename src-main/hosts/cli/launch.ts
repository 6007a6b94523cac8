import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { SpectrabenchError } from '../../platform/errors.js';
import { packagePath } from '../../platform/package.js';
import { appBrowsers, usualBrowser } from '../browser/installed.js';
import { electronRuntime } from './electron-runtime.js';
import { serve } from './serve.js';

const START_UP_MS = 10_000;

const hasDisplay = (): boolean =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Resolves once the app has closed, or at once with the reason why it could not open. */
async function openDesktopWindow(file: string | undefined): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display.';
  console.error('Starting Electron (its runtime is downloaded the first time)…');
  const runtime = electronRuntime();
  if ('problem' in runtime) return runtime.problem;
  const startedAt = performance.now();
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env;
  const app = spawn(runtime.path, [packagePath(), ...(file ? [file] : [])], {
    stdio: 'inherit',
    env,
  });
  const status = await new Promise((done) =>
    app.on('error', done).on('exit', (code, signal) => done(code ?? signal)),
  );
  if (status === 0) return undefined;
  if (performance.now() - startedAt < START_UP_MS) {
    return `Electron did not start (${status instanceof Error ? status.message : `it ended with ${status}`}).`;
  }
  throw new SpectrabenchError('internal', 'The window closed unexpectedly');
}

/** Opens the app in Electron where that can run, and otherwise in a browser. */
export async function launch(
  source: string | undefined,
  flags: { readonly browser?: boolean; readonly json?: boolean },
): Promise<void> {
  if (source && !existsSync(source) && !existsSync(source.replace(/#[^#]*$/, ''))) {
    const kind = /[./\\]/.test(source) ? 'missing' : 'usage';
    throw new SpectrabenchError(kind, `"${source}" is neither a file nor a command; see --help`);
  }
  const file = source && resolve(source);
  if (!flags.browser) {
    const obstacle = await openDesktopWindow(file);
    if (!obstacle) return;
    console.error(`${obstacle}\nThe window is served to a browser instead.`);
  }
  const browsers = flags.browser
    ? [usualBrowser(), ...appBrowsers()]
    : [...appBrowsers(), usualBrowser()];
  await serve({ json: flags.json }, { file, browsers: hasDisplay() ? browsers : undefined });
}

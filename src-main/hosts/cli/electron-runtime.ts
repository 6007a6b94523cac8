import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { packagePath } from '../../platform/package.js';
import { printable } from './terminal.js';

const INSTALL_TIME_LIMIT_MS = 600_000;

/** Electron's installer prints only "fetch failed", so this has it print the cause first. */
const SHOW_CAUSES = `
  const { fetch } = globalThis;
  globalThis.fetch = (...request) => fetch(...request).catch((error) => {
    const cause = error.cause?.errors?.[0] ?? error.cause;
    if (cause) console.error('Error: ' + cause.message + (cause.code ? ' [' + cause.code + ']' : ''));
    throw error;
  });`;

const PROXY_ADVICE =
  'Behind a proxy, set ELECTRON_GET_USE_PROXY=1 and HTTPS_PROXY; ELECTRON_MIRROR names another server.';

/** The first pattern that fits the installer's error gives the advice. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/CERT|SELF_SIGNED|LEAF_SIG/, "Set NODE_EXTRA_CA_CERTS to your network's root certificate."],
  [/ENOSPC|EDQUOT/, 'Make room on the disk.'],
  [/\b(EACCES|EPERM|EROFS):/, 'Start it once as a user who may write there.'],
  [/ENOTFOUND|EAI_|ECONN|E\w+UNREACH|TIMEOUT|TIMEDOUT|Response code|terminated/, PROXY_ADVICE],
];

function explain(stderr: string): string {
  const lines = stderr.split(/\r?\n/).filter((line) => line.trim());
  const error = lines.find((line) => /^\w*Error\b/.test(line)) ?? lines.at(-1) ?? 'no reason given';
  if (/^Error: Cannot find module 'electron'/.test(error)) {
    return 'Electron is not part of this installation.';
  }
  const cause = printable(error.replace(/^\w*Error: /, '')).replace(/\.?$/, '.');
  const [, advice = ''] = ADVICE.find(([pattern]) => pattern.test(error)) ?? [];
  return `Electron's runtime could not be downloaded: ${cause} ${advice}`.trimEnd();
}

/** Asks the electron package in `folder` for its runtime, which it downloads the first time. */
export function electronRuntime(
  folder = packagePath(),
  timeLimitMs = INSTALL_TIME_LIMIT_MS,
): { path: string } | { problem: string } {
  const preload = `--import=data:text/javascript,${encodeURIComponent(SHOW_CAUSES)}`;
  const { status, error, stdout, stderr } = spawnSync(
    process.execPath,
    ['-p', "require('electron')"],
    {
      cwd: folder,
      encoding: 'utf8',
      timeout: timeLimitMs,
      // A flag would not reach the installer, which the package starts as a process of its own.
      env: { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${preload}` },
    },
  );
  if (status !== 0) {
    const isLate = (error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT';
    const late = `Error: it was not done after ${timeLimitMs / 1000} s [ETIMEDOUT]`;
    return { problem: explain(isLate ? late : (error?.message ?? stderr)) };
  }
  const path = stdout.trim().split(/\r?\n/).at(-1) ?? '';
  return existsSync(path) ? { path } : { problem: `Electron's runtime is not at ${path}.` };
}

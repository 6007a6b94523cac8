// Windows' Node under Wine, as run.ts sets it up. Paths are this machine's until `onWindows` translates them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, win32 } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isInNamespace } from '../../test-support/gige.js';
import '../../test-support/no-broadcast.js';
import { projectPath } from '../../test-support/outside.js';
import type { RunningServer } from '../../test-support/server.js';

export const CACHE = projectPath('.cache', 'windows');
export const PREFIX = join(CACHE, 'prefix');
export const DRIVE_C = join(PREFIX, 'drive_c');
/** Drive E:. */
export const STICK = join(PREFIX, 'stick');
export const INSTALLED = join(DRIVE_C, 'Program Files', 'Spectrabench é');
export const DOCUMENTS = join(DRIVE_C, 'users', 'Zoë Müller', 'Mes données');
export const NODE = join(DRIVE_C, 'Program Files', 'nodejs', 'node.exe');

export const WINE_ENV = {
  PATH: process.env.PATH,
  HOME: PREFIX,
  LC_ALL: 'C.UTF-8',
  SPECTRABENCH_GENICAM: process.env.SPECTRABENCH_GENICAM,
  WINEPREFIX: PREFIX,
  WINEDEBUG: '-all',
  // Wine would offer to download the first two, and add menu entries with the third.
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
};

export const onWindows = (path: string) => win32.join('C:\\', relative(DRIVE_C, path));

export const COMMAND_LINE = onWindows(join(INSTALLED, 'bin', 'spectrabench.js'));

/** Starts node.exe in `cwd`. It cannot write to a Unix pipe, so its output goes through files. */
export function startNode(args: string[], cwd: string, env: object = {}) {
  if (!isInNamespace()) throw new Error('Run these tests with "npm run test:windows"');
  const folder = mkdtempSync(join(tmpdir(), 'spectrabench-wine-'));
  const files = ['stdin', 'stdout', 'stderr'].map((name) => openSync(join(folder, name), 'w+'));
  const child = spawn('wine', [onWindows(NODE), ...args], {
    cwd,
    env: { ...WINE_ENV, ...env },
    stdio: files,
  });
  files.forEach(closeSync);
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  let last: { stdout: string; stderr: string } | undefined;
  const output = () => last ?? { stdout: read('stdout'), stderr: read('stderr') };
  const ended = once(child, 'close').then(([status]) => {
    last = output();
    rmSync(folder, { recursive: true });
    return { status: status as number | null, ...last };
  });
  return {
    ended,
    output,
    /** Waits for something that the program must bring about before it ends. */
    async until(isSo: () => unknown) {
      while (!(await isSo())) {
        if (last) throw new Error(`The program ended first: ${last.stdout} ${last.stderr}`);
        await sleep(20);
      }
    },
    kill(signal: NodeJS.Signals = 'SIGKILL') {
      child.kill(signal);
      return ended;
    },
  };
}

export async function serveOnWindows(env: object): Promise<RunningServer> {
  const translated = Object.entries(env).map(([name, value]) => [
    name,
    value.startsWith(DRIVE_C) ? onWindows(value) : value,
  ]);
  const server = startNode(
    [COMMAND_LINE, 'serve', '--json'],
    DOCUMENTS,
    Object.fromEntries(translated),
  );
  await server.until(() => server.output().stdout.includes('\n'));
  return {
    url: JSON.parse(server.output().stdout).url,
    log: () => server.output().stderr,
    // Windows has no gentler signal for a program without a console.
    stop: async () => (await server.kill()).status,
  };
}

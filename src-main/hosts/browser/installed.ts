import { existsSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { posix, win32 } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findProgram } from '../../platform/programs.js';
import { statePath } from '../../platform/state.js';

export interface InstalledBrowser {
  /** A folder that it can read, also from inside a snap's or a flatpak's sandbox. */
  readonly folder: string;
  /** The program and arguments that show a local page. */
  command(page: string): string[];
}

/** What the search looks at. */
export interface Machine {
  readonly platform: NodeJS.Platform;
  readonly env: NodeJS.ProcessEnv;
  readonly home: string;
  readonly isRoot: boolean;
  exists(path: string): boolean;
  findProgram(name: string): string | undefined;
}

const thisMachine = (): Machine => ({
  platform: process.platform,
  env: process.env,
  home: homedir(),
  isRoot: process.getuid?.() === 0,
  exists: existsSync,
  findProgram,
});

const WINDOWS_PROGRAMS = {
  chrome: 'Google\\Chrome\\Application\\chrome.exe',
  edge: 'Microsoft\\Edge\\Application\\msedge.exe',
};
const MAC_APPS = ['Google Chrome', 'Microsoft Edge', 'Chromium', 'Brave Browser'];
const SNAPS = ['chromium', 'brave'];
const LINUX_PROGRAMS = [
  'google-chrome',
  'google-chrome-stable',
  'chromium',
  'chromium-browser',
  'microsoft-edge',
  'brave-browser',
];
const FLATPAKS = ['com.google.Chrome', 'org.chromium.Chromium', 'com.microsoft.Edge'];

interface Place {
  /** Where it lies, if it is installed. */
  readonly path: string;
  readonly folder: string;
  readonly launcher?: readonly string[];
}

function chromiumPlaces({ platform, env, home, findProgram }: Machine): Place[] {
  const folderFor = (name: string): string => statePath('browser', name);
  if (platform === 'win32') {
    const tops = [env.ProgramFiles, env['ProgramFiles(x86)'], env.LOCALAPPDATA];
    return Object.entries(WINDOWS_PROGRAMS).flatMap(([name, program]) =>
      tops.flatMap((top) =>
        top ? { path: win32.join(top, program), folder: folderFor(name) } : [],
      ),
    );
  }
  if (platform === 'darwin') {
    return MAC_APPS.flatMap((name) =>
      ['/', home].map((top) => {
        const path = posix.join(top, 'Applications', `${name}.app`);
        // Without -n, a browser that is already running gets none of the arguments.
        return { path, folder: folderFor(name), launcher: ['open', '-n', '-a', path, '--args'] };
      }),
    );
  }
  return [
    // Snaps come first: Ubuntu's chromium-browser is a script that starts one.
    ...SNAPS.map((name) => ({
      path: `/snap/bin/${name}`,
      folder: posix.join(home, 'snap', name, 'common', 'spectrabench'),
    })),
    ...LINUX_PROGRAMS.map((name) => ({ path: findProgram(name) ?? '', folder: folderFor(name) })),
    ...FLATPAKS.flatMap((id) =>
      ['/var/lib', posix.join(home, '.local', 'share')].map((top) => ({
        path: posix.join(top, 'flatpak', 'exports', 'bin', id),
        folder: posix.join(home, '.var', 'app', id, 'data', 'spectrabench'),
      })),
    ),
  ];
}

/** Chrome and its relatives, which can show a page as a window with no tabs or address bar. */
export function appBrowsers(machine = thisMachine()): InstalledBrowser[] {
  return chromiumPlaces(machine)
    .filter(({ path }) => machine.exists(path))
    .map(({ path, folder, launcher = [path] }) => ({
      folder,
      command: (page) => [
        ...launcher,
        `--app=${pathToFileURL(page)}`,
        // A profile of its own keeps the token from extensions, and these flags from other sites.
        `--user-data-dir=${folder}`,
        '--no-first-run',
        '--no-default-browser-check',
        '--disable-background-networking',
        '--start-maximized',
        // Otherwise there is no WebGL without a GPU, as on a remote desktop.
        '--enable-unsafe-swiftshader',
        // Chromium refuses to start as root with its sandbox.
        ...(machine.isRoot ? ['--no-sandbox'] : []),
      ],
    }));
}

/** Whichever browser the person has chosen. */
export function usualBrowser({ platform, home } = thisMachine()): InstalledBrowser {
  if (platform === 'win32') {
    const opener = ['rundll32', 'url.dll,FileProtocolHandler'];
    return { folder: tmpdir(), command: (page) => [...opener, page] };
  }
  if (platform === 'darwin') return { folder: tmpdir(), command: (page) => ['open', page] };
  // A snap sees neither /tmp nor hidden folders. A flatpak is handed the file by its portal.
  return { folder: home, command: (page) => ['xdg-open', page] };
}

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { appBrowsers, type Machine, usualBrowser } from './installed.js';
import { openInBrowser } from './open.js';

const machine = (platform: NodeJS.Platform, programs: string[], more = {}): Machine => ({
  platform,
  env: { ProgramFiles: 'C:\\Programs', 'ProgramFiles(x86)': 'C:\\Programs (x86)' },
  home: '/home/ada',
  isRoot: false,
  exists: (path) => programs.includes(path),
  findProgram: (name) => programs.find((path) => path === `/usr/bin/${name}`),
  ...more,
});

describe('installed browsers', () => {
  it.each([
    ['win32', 'C:\\Programs (x86)\\Microsoft\\Edge\\Application\\msedge.exe', []],
    ['darwin', '/Applications/Google Chrome.app', ['open', '-n', '-a']],
    ['linux', '/usr/bin/chromium', []],
  ] as const)('are found on %s, and open an app window', (platform, path, launcher) => {
    const [browser, ...others] = appBrowsers(machine(platform, [path]));
    const command = browser.command(join(tmpdir(), 'a #1.html'));
    expect([others, command.slice(0, launcher.length + 1)]).toEqual([[], [...launcher, path]]);
    expect(command).toContainEqual(expect.stringMatching(/^--app=file:.*a%20%231.html$/));
    expect(command).not.toContain('--no-sandbox');
  });

  it('get their page where a sandbox lets them read it', () => {
    const flatpak = '/var/lib/flatpak/exports/bin/com.google.Chrome';
    const ubuntu = machine('linux', ['/usr/bin/chromium-browser', '/snap/bin/chromium', flatpak]);
    const folders = appBrowsers(ubuntu).map(({ folder }) => folder);
    expect(folders[0]).toBe('/home/ada/snap/chromium/common/spectrabench');
    expect(folders[2]).toBe('/home/ada/.var/app/com.google.Chrome/data/spectrabench');
    expect(usualBrowser(ubuntu).folder).toBe('/home/ada');
  });
});

describe('opening the window', () => {
  const url = 'http://127.0.0.1:1/?token=secret';
  const never = new Promise<void>(() => undefined);
  const browserThat = (script: string) => ({
    folder: temporaryFolder(),
    command: vi.fn((page: string) => [process.execPath, '-e', script, page]),
  });

  it('passes over browsers that fail, and hands the token over in a private file', async () => {
    const absent = { folder: temporaryFolder(), command: () => ['no-such-browser'] };
    const browsers = [absent, browserThat('process.exit(1)'), browserThat(''), browserThat('')];
    const [, , working, spare] = browsers as ReturnType<typeof browserThat>[];
    let visit!: () => void;
    const visited = new Promise<void>((resolve) => (visit = resolve));
    const opening = openInBrowser(browsers, { url, visited }, new AbortController().signal);

    await vi.waitUntil(() => working.command.mock.calls.length > 0, 60_000);
    const [page] = working.command.mock.calls[0];
    expect(page).not.toMatch(/secret|[/\\]\./);
    expect(readFileSync(page, 'utf8')).toContain(`content="0;url=${url}"`);
    if (process.platform !== 'win32') expect(statSync(page).mode & 0o077).toBe(0);
    visit();
    expect(await opening).toBe(true);
    expect(spare.command).not.toHaveBeenCalled();
    expect(browsers.flatMap(({ folder }) => readdirSync(folder))).toEqual([]);
  });

  it('leaves no file behind when it is interrupted', async () => {
    const [browser, stop] = [browserThat(''), new AbortController()];
    const opening = openInBrowser([browser], { url, visited: never }, stop.signal);
    await vi.waitUntil(() => browser.command.mock.calls.length > 0, 60_000);
    stop.abort();
    expect([await opening, readdirSync(browser.folder)]).toEqual([false, []]);
  });
});

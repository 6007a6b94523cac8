// `npm run test:windows`: installs the package for Windows' Node under Wine, and runs the tests beside this file.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { run } from '../../scripts/run.js';
import { inNamespace, isInNamespace, NAMESPACE_PROGRAMS } from '../../test-support/gige.js';
import { generateProject } from '../../test-support/gyp.js';
import { findProgram, projectPath, unmet } from '../../test-support/outside.js';
import { CACHE, DOCUMENTS, INSTALLED, NODE, PREFIX, STICK, WINE_ENV } from './wine.js';

const NODE_PACKAGE = 'nodejs=22';
const TARGET = 'x86_64-w64-mingw32';
const COMPILER = `${TARGET}-g++-posix`;
const PROGRAMS = ['wine', COMPILER, 'make', 'chromium', ...NAMESPACE_PROGRAMS];
const nodeFolder = join(CACHE, 'node');
const importLibrary = join(nodeFolder, 'node.a');

/** Does `work` unless it was finished before, from the same `source`. */
function once(name: string, source: string, work: () => void) {
  const stamp = join(CACHE, `${name}.done`);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === source) return;
  rmSync(stamp, { force: true });
  console.error(`Setting up ${name}…`);
  work();
  writeFileSync(stamp, source);
}

function fetchNode() {
  rmSync(nodeFolder, { recursive: true, force: true });
  const source = ['--platform', 'win-64', '--override-channels', '-c', 'conda-forge'];
  run('micromamba', ['create', '-qy', '-p', nodeFolder, ...source, NODE_PACKAGE], { quiet: true });
  // The package has no import library, so one is made from the names that the program exports.
  const tables = execFileSync(`${TARGET}-objdump`, ['-p', join(nodeFolder, 'node.exe')], {
    maxBuffer: 2 ** 28,
  });
  const names = String(tables).match(/\b(napi|node_api|uv)_\w+$/gm)!;
  const list = join(nodeFolder, 'node.def');
  writeFileSync(list, ['NAME node.exe', 'EXPORTS', ...names, ''].join('\n'));
  run(`${TARGET}-dlltool`, [
    '--input-def',
    list,
    '--output-lib',
    importLibrary,
    '--temp-prefix',
    list,
  ]);
}

function crossCompile() {
  const folder = join(CACHE, 'addon');
  generateProject(
    {
      format: 'make-linux',
      variables: { OS: 'win', target_arch: 'x64', clang: 0, enable_lto: 'false' },
      // The hook is MSVC's. Without it the addon binds to the name node.exe.
      defaults: { 'sources/': [['exclude', 'win_delay_load_hook']] },
    },
    folder,
  );
  const settings = [
    `CXX.target=${findProgram('ccache') ? 'ccache ' : ''}${COMPILER}`,
    `LINK.target=${COMPILER}`,
    `AR.target=${TARGET}-ar`,
    // MinGW does not align the stack for AVX.
    'CXXFLAGS=-Wa,-muse-unaligned-vector-move',
    `LIBS=-static '${importLibrary}'`,
  ];
  run('make', ['-sC', folder, `--jobs=${availableParallelism()}`, ...settings], { quiet: true });
  return join(folder, 'Release', 'spectrabench.node');
}

function install() {
  const packages = join(CACHE, 'packages');
  once('the packages for Windows', readFileSync(projectPath('package-lock.json'), 'utf8'), () => {
    for (const name of ['package.json', 'package-lock.json'])
      cpSync(projectPath(name), join(packages, name));
    const forWindows = ['--os=win32', '--cpu=x64', '--omit=dev', '--ignore-scripts'];
    run('npm', ['ci', '--prefix', packages, ...forWindows, '--prefer-offline', '--no-audit'], {
      quiet: true,
    });
  });
  rmSync(INSTALLED, { recursive: true, force: true });
  for (const part of ['package.json', 'bin', 'resources', 'out']) {
    cpSync(projectPath(part), join(INSTALLED, part), { recursive: true });
  }
  cpSync(crossCompile(), join(INSTALLED, 'native', 'build', 'Release', 'spectrabench.node'));
  run('cp', ['-al', join(packages, 'node_modules'), INSTALLED]);
  cpSync(join(nodeFolder, 'node.exe'), NODE);
  for (const folder of [DOCUMENTS, STICK]) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
  }
}

function makeWindows() {
  rmSync(PREFIX, { recursive: true, force: true });
  mkdirSync(PREFIX);
  const script = 'wine winecfg -v win10 >/dev/null 2>&1 && wineserver --wait';
  run(...inNamespace(['sh', '-c', script]), { env: WINE_ENV });
  // Drive Z: is this machine's root, whose Unix folders would hide faults.
  rmSync(join(PREFIX, 'dosdevices', 'z:'));
  symlinkSync(STICK, join(PREFIX, 'dosdevices', 'e:'));
}

function runTests() {
  // Wine's server and services would otherwise start afresh for each command.
  const wine = (program: string, ...args: string[]) =>
    spawnSync(program, args, { env: WINE_ENV, stdio: 'ignore' });
  wine('wineserver', '--persistent=60');
  wine('wine', 'wineboot');
  const playwright = projectPath('node_modules', '@playwright', 'test', 'cli.js');
  const args = [playwright, 'test', '--project=windows', ...process.argv.slice(2)];
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit' });
  wine('wineserver', '--kill');
  return status ?? 1;
}

if (isInNamespace()) process.exit(runTests());

const reason =
  unmet({ system: 'linux', programs: PROGRAMS }) ??
  (process.arch === 'x64' ? undefined : 'needs an x64 processor') ??
  (existsSync(nodeFolder) || findProgram('micromamba')
    ? undefined
    : "needs micromamba, for conda-forge's Windows build of Node");
if (reason) {
  console.error(`Skipped: the Windows suite ${reason}.`);
  process.exit(0);
}

mkdirSync(CACHE, { recursive: true });
once("Windows' Node", NODE_PACKAGE, fetchNode);
once(
  'Wine',
  String(execFileSync('wine', ['--version'], { env: WINE_ENV, stdio: 'pipe' })),
  makeWindows,
);
console.error('Cross-compiling the addon…');
install();
const again = inNamespace([process.execPath, ...process.execArgv, ...process.argv.slice(1)]);
process.exit(spawnSync(...again, { stdio: 'inherit' }).status ?? 1);

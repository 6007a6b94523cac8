// Lints and format-checks the C++ and Python files (all, or those named); `--write` formats them.
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { projectFolder, run } from './run.js';

const write = process.argv.includes('--write');
const named = process.argv.slice(2).filter((argument) => argument !== '--write');
const files = execFileSync('git', ['ls-files', '-zco', '--exclude-standard', '--', ...named], {
  cwd: projectFolder,
  encoding: 'utf8',
})
  .split('\0')
  .filter((path) => path && existsSync(join(projectFolder, path)));
const cpp = files.filter((path) => /\.(c|cpp|h)$/.test(path));
const python = files.filter((path) => path.endsWith('.py'));

/** Debian 12's. Another version of these tools formats and finds otherwise. */
const CLANG = 'version 14.';

/** @param {string} tool @param {string} version */
function installed(tool, version = '') {
  const { error, stdout } = spawnSync(tool, ['--version'], { encoding: 'utf8' });
  if (!error && stdout.includes(version)) return true;
  const problem = error ? 'is not installed' : `is not ${version}x`;
  console.error(`${tool} ${problem}${process.env.CI ? '.' : ': skipped.'}`);
  if (process.env.CI) process.exit(1);
  return false;
}

/** @param {string[]} queue */
async function tidy(queue) {
  const flags = [
    ...['-std=c++20', '-Wall', '-Wextra', '-Inative', '-DSB_ISA=baseline', '-DNAPI_CPP_EXCEPTIONS'],
    ...(process.arch === 'x64' ? ['-DSB_X64'] : []),
    ...['-isystem', 'node_modules/node-addon-api'],
    ...['-isystem', join(process.execPath, '..', '..', 'include', 'node')],
  ];
  for (let path = queue.pop(); path; path = queue.pop()) {
    const args = ['--quiet', path, '--', ...flags];
    await new Promise((done) => {
      execFile('clang-tidy', args, { cwd: projectFolder }, (error, findings) => {
        if (error) {
          console.error(findings || error.message);
          process.exitCode = 1;
        }
        done(undefined);
      });
    });
  }
}

if (cpp.length > 0 && installed('clang-format', CLANG)) {
  run('clang-format', [...(write ? ['-i'] : ['--dry-run', '--Werror']), ...cpp]);
}
if (python.length > 0 && installed('black')) {
  run('black', ['--line-length=100', ...(write ? [] : ['--check']), ...python], { quiet: true });
}
if (!write && python.length > 0 && installed('flake8')) {
  run('flake8', ['--max-line-length=100', '--extend-ignore=E203', ...python]);
}
if (!write && cpp.length > 0 && installed('clang-tidy', CLANG)) {
  const queue = cpp.filter((path) => path.endsWith('.cpp'));
  await Promise.all(Array.from({ length: availableParallelism() }, () => tidy(queue)));
}

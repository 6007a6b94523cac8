// Checks all types, and lints and tests what differs from a commit: `npm run quick [-- COMMIT]`.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { projectFolder } from './run.js';

process.chdir(projectFolder);

/** @param {string[]} args */
const filesFromGit = (...args) =>
  execFileSync('git', args, { encoding: 'utf8' }).split('\0').filter(Boolean);

const changed = [
  ...filesFromGit('diff', '-z', '--name-only', '--no-renames', process.argv[2] ?? 'HEAD', '--'),
  ...filesFromGit('ls-files', '-zo', '--exclude-standard'),
];
/** @param {RegExp} ending */
const existing = (ending) => changed.filter((path) => ending.test(path) && existsSync(path));

/**
 * The tests in the nearest folder that has any, or the one that is named after the file.
 * @param {string} path
 * @returns {string[]}
 */
function testsNear(path) {
  const folder = posix.dirname(path);
  if (folder === '.') return [];
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const tests = names
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => `${folder}/${name}`);
  const own = path.replace(/(\.test)?\.ts$/, '.test.ts');
  if (tests.includes(own)) return [own];
  return tests.length > 0 ? tests : testsNear(folder);
}

const tests = new Set([
  'src-main/surface.test.ts',
  ...changed.filter((path) => /^(src-|test-support)/.test(path)).flatMap(testsNear),
]);

/** @param {string} script @param {string[]} flags @param {string[]} files */
const onFiles = (script, flags, files) => (files.length > 0 ? [script, ...flags, ...files] : []);

/** The slowest first, so that two lanes end together. */
const queue = Object.entries({
  "the window's types": ['node_modules/vue-tsc/bin/vue-tsc.js', '-p', 'tsconfig.web.json'],
  [`${tests.size} test files`]: ['node_modules/vitest/vitest.mjs', 'run', ...tests],
  "the engine's types": ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.json'],
  'C++ and Python': onFiles('scripts/lint-other.js', [], existing(/\.(c|cpp|h|py)$/)),
  eslint: onFiles(
    'node_modules/eslint/bin/eslint.js',
    ['--max-warnings=0', '--no-warn-ignored'],
    existing(/\.(js|ts|vue)$/),
  ),
  prettier: onFiles(
    'node_modules/prettier/bin/prettier.cjs',
    ['--check', '--ignore-unknown'],
    existing(/./),
  ),
}).filter(([, args]) => args.length > 0);

async function lane() {
  for (let next = queue.shift(); next; next = queue.shift()) {
    const [title, args] = next;
    const startedAt = performance.now();
    await new Promise((done) => {
      execFile(process.execPath, args, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
        const seconds = ((performance.now() - startedAt) / 1000).toFixed(0);
        console.log(`${error ? 'FAILED' : 'ok    '} ${title} (${seconds} s)`);
        if (error) {
          console.log(stdout + stderr);
          process.exitCode = 1;
        }
        done(undefined);
      });
    });
  }
}

await Promise.all([lane(), lane()]);

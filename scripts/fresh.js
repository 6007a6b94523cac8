// Workers, the command line and the window run from out/, so tests first rebuild whatever is stale.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { nativeFolder } from './native-sources.js';
import { projectFolder } from './run.js';

/** @typedef {'main' | 'preload' | 'renderer'} Bundle */

/** @type {readonly Bundle[]} */
const BUNDLES = ['main', 'preload', 'renderer'];
const RECORD = '.built-from.json';
/** Dated when make last ran, since a change that needs no linking leaves the addon's own time. */
const CHECKED = join('build', 'checked');
const SETTINGS = ['electron.vite.config.ts', 'package-lock.json', 'tsconfig.base.json'];

/** @param {string} path */
const digestOf = (path) =>
  existsSync(path) ? createHash('sha1').update(readFileSync(path)).digest('base64') : 'absent';

/**
 * Has a bundle carry a digest of each of our files that went into it, taken as it was read.
 * @returns {import('vite').Plugin}
 */
export function recordSources(project = projectFolder) {
  const digests = new Map(SETTINGS.map((name) => [name, digestOf(join(project, name))]));
  return {
    name: 'record-sources',
    apply: 'build',
    enforce: 'pre',
    load(id) {
      const [path] = id.split('?');
      const name = relative(project, path);
      const isOurs = isAbsolute(path) && !name.includes('node_modules') && !digests.has(name);
      if (isOurs) digests.set(name, digestOf(path));
    },
    generateBundle() {
      const source = JSON.stringify(Object.fromEntries([...digests].sort()));
      this.emitFile({ type: 'asset', fileName: RECORD, source });
    },
  };
}

/** @param {Bundle} bundle */
export function isBundleStale(bundle, project = projectFolder) {
  const path = join(project, 'out', bundle, RECORD);
  if (!existsSync(path)) return true;
  const digests = Object.entries(JSON.parse(readFileSync(path, 'utf8')));
  return digests.some(([name, digest]) => digestOf(resolve(project, name)) !== digest);
}

/** By times, as make decides. A folder's own time tells of a file that was removed. */
export function isAddonStale(native = nativeFolder) {
  const addon = join(native, 'build', 'Release', 'spectrabench.node');
  if (!existsSync(addon)) return true;
  const sources = ['kernels', 'bindings'].flatMap((folder) => [
    folder,
    ...readdirSync(join(native, folder), { recursive: true }).map((name) =>
      join(folder, `${name}`),
    ),
  ]);
  const times = [addon, join(native, CHECKED)]
    .filter(existsSync)
    .map((path) => statSync(path).mtimeMs);
  const builtAt = Math.max(...times);
  return ['binding.gyp', ...sources].some((name) => statSync(join(native, name)).mtimeMs > builtAt);
}

/**
 * Throws if the build fails, after the compiler has said why.
 * @param {string} script
 * @param {readonly string[]} args
 */
function build(script, args = []) {
  // A test runner's NODE_ENV would give a development build.
  const { NODE_ENV, ...env } = process.env;
  const command = [join(projectFolder, 'scripts', script), ...args];
  execFileSync(process.execPath, command, { cwd: projectFolder, env, stdio: ['ignore', 2, 2] });
}

export function rebuildBundles(bundles = BUNDLES) {
  if (bundles.some((bundle) => isBundleStale(bundle))) build('build-bundles.js', bundles);
}

export function rebuildAddon() {
  if (process.env.SPECTRABENCH_ADDON || !isAddonStale()) return;
  console.error('Rebuilding the addon…');
  const startedAt = new Date();
  build('build-native.js');
  writeFileSync(join(nativeFolder, CHECKED), '');
  utimesSync(join(nativeFolder, CHECKED), startedAt, startedAt);
}

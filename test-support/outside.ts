// Things outside the repository that tests and benchmarks use.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findProgram } from '../src-main/platform/programs.js';

export { findProgram };

export const projectPath = (...parts: string[]): string =>
  join(fileURLToPath(new URL('..', import.meta.url)), ...parts);

export const referencePath = (...parts: string[]): string =>
  join(process.env.SPECTRABENCH_REFERENCE ?? projectPath('..', 'shared', 'reference'), ...parts);

export const NODE_HEADERS = join(process.execPath, '..', '..', 'include', 'node');

/** Debian's packages install for the system's Python, which need not be first on the PATH. */
export const PYTHON =
  process.env.SPECTRABENCH_PYTHON ??
  (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

export function hasPythonModules(...modules: string[]): boolean {
  const probe =
    'import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))';
  return spawnSync(PYTHON, ['-c', probe, ...modules]).status === 0;
}

/** Runs Python source with `args` as sys.argv[1:], and parses the JSON that it prints. */
export const runPython = <T>(source: string, ...args: string[]): T =>
  JSON.parse(
    execFileSync(PYTHON, ['-W', 'ignore', '-c', source, ...args], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    }) || 'null',
  ) as T;

export interface Needs {
  readonly reference?: boolean;
  readonly programs?: string[];
  readonly python?: string[];
  readonly root?: boolean;
  /** Signals, a shell, pseudo-terminals or the like: `unix` is Linux or macOS. */
  readonly system?: 'unix' | 'linux';
}

/** Why a suite cannot run here, if it cannot. In CI that is a failure. */
export function unmet(needs: Needs): string | undefined {
  const { reference, programs = [], python = [], root, system } = needs;
  // Nothing that CI could install would mend these two.
  if (system === 'unix' && process.platform === 'win32') return 'needs Linux or macOS';
  if (system === 'linux' && process.platform !== 'linux') return 'needs Linux';
  const missing = programs.filter((name) => !findProgram(name));
  if (reference && !existsSync(referencePath())) missing.push('the reference data');
  if (python.length > 0 && !hasPythonModules(...python))
    missing.push(`Python's ${python.join(', ')}`);
  if (root && process.getuid?.() !== 0) missing.push('to run as root');
  if (missing.length === 0) return undefined;
  const reason = `needs ${missing.join(' and ')}`;
  if (process.env.CI) throw new Error(`This suite ${reason}`);
  return reason;
}

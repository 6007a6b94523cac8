import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectFolder = fileURLToPath(new URL('..', import.meta.url));

/**
 * Runs a program in the project's folder, its output on standard error, and exits if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {{ advice?: string, quiet?: boolean, env?: NodeJS.ProcessEnv }} [options]
 *   `quiet` shows output only on failure
 */
export function run(program, args, { advice, quiet = false, env } = {}) {
  // npm is a batch file on Windows, which only a shell runs, and a shell takes one line.
  const shell = program === 'npm' && process.platform === 'win32';
  const result = spawnSync(shell ? [program, ...args].join(' ') : program, shell ? [] : args, {
    cwd: projectFolder,
    env,
    shell,
    stdio: quiet ? 'pipe' : ['ignore', 2, 2],
    maxBuffer: 2 ** 28,
  });
  if (result.status === 0) return;
  if (quiet) console.error(`${result.stdout ?? ''}${result.stderr ?? ''}`);
  console.error(advice ?? result.error?.message ?? `${program} ${args.join(' ')} failed.`);
  process.exit(1);
}

/**
 * Runs a script of a development dependency.
 * @param {string} script its path inside node_modules
 * @param {string[]} args
 */
export const runTool = (script, args) =>
  run(process.execPath, [join(projectFolder, 'node_modules', script), ...args]);

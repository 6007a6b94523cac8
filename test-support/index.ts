import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { type InstructionSet, nativeRuntime } from '../src-main/numerics/addon.js';
import { inNamespace, isInNamespace, NAMESPACE_PROGRAMS } from './gige.js';
import { type Needs, projectPath, unmet } from './outside.js';

export * from './outside.js';
export { pseudoTerminal } from './pseudo-terminal.js';

/** A suite that is skipped, with the reason, when what it needs is missing; in CI it fails instead. */
export function describeWith(needs: Needs, title: string, body: () => void): void {
  const reason = unmet(needs);
  if (reason) describe(title, () => it.skip(reason, () => undefined));
  else describe(title, body);
}

/** Repeats a suite on each instruction set that this processor runs. */
export function describeOnEachIsa(title: string, body: (isa: InstructionSet) => void): void {
  const { supported, instructionSet: usual } = nativeRuntime();
  describe.each(supported)(`${title} (%s)`, (instructionSet) => {
    beforeAll(() => void nativeRuntime({ instructionSet }));
    afterAll(() => void nativeRuntime({ instructionSet: usual }));
    body(instructionSet);
  });
}

/** An empty folder that is deleted when the running test ends. */
export function temporaryFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'spectrabench-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export interface CliRun {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
  /** Standard output, parsed, when --json was given. */
  readonly json: any;
}

/** Runs the built command line. */
export function runCli(args: string[], options: { cwd?: string; env?: object } = {}) {
  return new Promise<CliRun>((resolve) => {
    execFile(
      process.execPath,
      [projectPath('bin', 'spectrabench.js'), ...args],
      { cwd: options.cwd, env: { ...process.env, ...options.env }, maxBuffer: 2 ** 28 },
      (error, stdout, stderr) =>
        resolve({
          status: error ? Number(error.code ?? -1) : 0,
          stdout,
          stderr,
          get json() {
            return JSON.parse(stdout);
          },
        }),
    );
  });
}

/** A suite that runs its whole `file` again in a network namespace that has nothing but loopback. */
export function describeInNamespace(needs: Needs, title: string, file: string, body: () => void) {
  if (isInNamespace()) return void describe(title, body);
  describeWith(
    { ...needs, programs: [...NAMESPACE_PROGRAMS, ...(needs.programs ?? [])] },
    title,
    () => {
      it('passes the tests in this file, in a network namespace that has only loopback', () => {
        const vitest = [projectPath('node_modules', 'vitest', 'vitest.mjs'), 'run', file];
        const { status, stdout, stderr } = spawnSync(
          ...inNamespace([process.execPath, ...vitest]),
          {
            cwd: projectPath(),
            encoding: 'utf8',
            timeout: 600_000,
          },
        );
        expect(status, stdout + stderr).toBe(0);
      }, 620_000);
    },
  );
}

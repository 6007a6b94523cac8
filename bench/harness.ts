import { spawnSync } from 'node:child_process';
import { existsSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { projectPath, PYTHON, referencePath } from '../test-support/outside.js';

/** Our speed as a share of the machine's at the plainest form of the same job. */
export interface Limit {
  readonly name: string;
  readonly share: number;
}

export interface Figure {
  readonly work: string;
  /** Our figure with its unit, such as "9,100 frames/s". */
  readonly ours: string;
  /** The peer's figure from the same run. */
  readonly against?: string;
  readonly ratio?: number;
  readonly limit?: Limit;
  readonly target?: string;
  /** Left out when there is no target, or its peer is absent. */
  readonly met?: boolean;
}

export interface Bench {
  /** An empty folder, deleted after the suite. */
  readonly folder: string;
  /** With --quick, soak runs are short and say so. */
  readonly quick: boolean;
  readonly report: (figure: Figure) => void;
}

/** The default export of each file in suites/. */
export type Suite = (bench: Bench) => Promise<void>;

/** Seconds that the fastest of `repeats` runs took. */
export async function bestSeconds(repeats: number, work: () => unknown): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < repeats; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

export const rounded = (value: number): string =>
  value.toLocaleString('en', { maximumSignificantDigits: 3 });

export function requireRoom(folder: string, bytes: number): void {
  const { bavail, bsize } = statfsSync(folder);
  if (bavail * bsize < bytes) throw new Error(`needs ${rounded(bytes / 1e9)} GB free in ${folder}`);
}

/** A peer's source folder under SPECTRABENCH_PEERS, if it is there. */
export function peerSource(name: string): string | undefined {
  const folder = process.env.SPECTRABENCH_PEERS && join(process.env.SPECTRABENCH_PEERS, name);
  return folder && existsSync(folder) ? folder : undefined;
}

/** One of the timing scripts that lie beside the reference data. */
export const peerScript = (name: string): string => referencePath('..', 'peers', name);

export function runProgram(program: string, args: string[]): { stdout: string; stderr: string } {
  // These two pin OpenBLAS to a slow kernel on some machines, which would flatter us.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const result = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28, env });
  if (result.status !== 0) throw new Error(`${program} failed: ${result.error ?? result.stderr}`);
  return result;
}

/** Runs a Python script that prints JSON. */
export const runPeer = <T>(script: string, ...args: string[]): T =>
  JSON.parse(runProgram(PYTHON, [script, ...args]).stdout) as T;

export interface ProcessRun<Json> {
  readonly json: Json;
  /** Start-up included. */
  readonly wallSeconds: number;
  readonly peakMegabytes: number;
}

// On Linux maxRSS starts from the parent's, so the process's own high-water mark is read there.
const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync } from 'node:fs';
  const status = '/proc/self/status';
  const own = () => /VmHWM:[^0-9]*([0-9]+)/.exec(readFileSync(status, 'utf8'))[1];
  process.on('exit', () => console.error('peak', String(existsSync(status) ? own() : process.resourceUsage().maxRSS)));
`)}`;

/** Runs Node on `args` in a process of its own, which prints JSON. */
export function measureNode<Json>(args: string[]): ProcessRun<Json> {
  const start = performance.now();
  const { stdout, stderr } = runProgram(process.execPath, ['--import', REPORT_PEAK, ...args]);
  const wallSeconds = (performance.now() - start) / 1000;
  const peaksKib = [...stderr.matchAll(/^peak (\d+)$/gm)].map((match) => Number(match[1]));
  const peakMegabytes = (Math.max(...peaksKib) * 1024) / 1e6;
  return { json: JSON.parse(stdout) as Json, wallSeconds, peakMegabytes };
}

export const measureCli = <Json>(args: string[]): ProcessRun<Json> =>
  measureNode([projectPath('bin', 'spectrabench.js'), ...args, '--json']);

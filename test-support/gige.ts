// GigE Vision is only ever run in a network namespace that has nothing but loopback.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { projectPath, PYTHON } from './outside.js';

export const FAKE_GIGE_CAMERA = 'arv-fake-gv-camera-0.8';
export const NAMESPACE_PROGRAMS = ['unshare', 'ip'];

const MARK = 'SPECTRABENCH_IN_NAMESPACE';
/** 127.0.0.1:3956, as the kernel lists it. */
const CONTROL_SOCKET = '0100007F:0F74';

/** The program and the arguments that run `command` in a new namespace. */
export const inNamespace = (command: string[]): [string, string[]] => [
  'unshare',
  [
    '--map-root-user',
    '--net',
    'sh',
    '-c',
    `ip link set lo up && ${MARK}=1 exec "$@"`,
    'sh',
    ...command,
  ],
];

export const isInNamespace = () => process.env[MARK] === '1';

function requireNamespace() {
  if (isInNamespace() && Object.keys(networkInterfaces()).join() === 'lo') return;
  throw new Error('GigE Vision runs only in a network namespace that has nothing but loopback');
}

export function allowGige() {
  requireNamespace();
  process.env.SPECTRABENCH_GENICAM = 'gige';
}

class FakeProcess {
  protected readonly ended: Promise<unknown>;

  protected constructor(protected readonly child: ChildProcess) {
    this.ended = once(child, 'close');
  }

  async stop() {
    this.child.kill('SIGKILL');
    await this.ended;
  }
}

/** Aravis's simulated camera, at 127.0.0.1. */
export class FakeGigeCamera extends FakeProcess {
  static async start(flags: string[] = []) {
    requireNamespace();
    const child = spawn(FAKE_GIGE_CAMERA, ['-i', '127.0.0.1', ...flags], { stdio: 'ignore' });
    const camera = new FakeGigeCamera(child);
    while (!readFileSync('/proc/net/udp', 'utf8').includes(CONTROL_SOCKET)) {
      if (child.exitCode !== null) throw new Error(`${FAKE_GIGE_CAMERA} did not start`);
      await sleep(10);
    }
    return camera;
  }
}

/** The same camera with an FX10's features and shutter: see fake_specim.py. */
export class FakeSpecim extends FakeProcess {
  /** Of the scene, the dark and the white. */
  static async start(frameFiles: string[]) {
    requireNamespace();
    const script = projectPath('src-main', 'camera', 'drivers', 'testing', 'fake_specim.py');
    const child = spawn(PYTHON, [script, ...frameFiles], { stdio: ['pipe', 'pipe', 'inherit'] });
    const camera = new FakeSpecim(child);
    await camera.answer();
    return camera;
  }

  async lookAt(target: 'scene' | 'white') {
    this.child.stdin!.write(`${target}\n`);
    await this.answer();
  }

  private async answer() {
    await Promise.race([once(this.child.stdout!, 'data'), this.ended]);
    if (this.child.exitCode !== null) throw new Error('fake_specim.py has ended');
  }
}

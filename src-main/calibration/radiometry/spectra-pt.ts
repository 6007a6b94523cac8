// Labsphere's SpectraPT sphere, over TCP. A request is a 4-byte big-endian length and ASCII text.
// The framing of replies is not documented, so both that framing and bare text are understood.
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import { type TaskOptions, throwIfCancelled } from '../../platform/task.js';
import { mean } from '../../numerics/statistics.js';
import { figure } from '../verdict.js';

/** In cd/m²; the preset's number is its index + 1. */
export const SPHERE_PRESETS: readonly number[] = [
  0, 1000, 2000, 3000, 4000, 5000, 6000, 7000, 8000, 9000, 10000, 20000, 25000, 30000, 35000, 40000,
];

export interface SphereOptions {
  readonly host?: string;
  readonly port?: number;
  /** For connecting, and for each reply; 5 s unless given. */
  readonly replyTimeoutMs?: number;
  /** For a luminance to settle; 3 minutes unless given. */
  readonly settleTimeoutMs?: number;
  /** The wait after choosing a preset; 2 s unless given. */
  readonly pauseMs?: number;
}

const TOLERANCE = 0.0025;
/** For the preset 0, in cd/m². */
const DARK_TOLERANCE = 2.5;
const READINGS = 30;
const POLL_MS = 10;
/** Bare text has no end mark, so it is whole once nothing more has come for this long. */
const QUIET_MS = 40;
const MAX_REPLY_BYTES = 65536;

/** The whole messages so far. A length's first byte is zero, which text never is. */
function messagesIn(bytes: Buffer, isQuiet: boolean): string[] {
  const messages: string[] = [];
  for (let at = 0; at < bytes.length;) {
    const framed = bytes[at] === 0;
    if (framed && at + 4 > bytes.length) break;
    const next = bytes.indexOf(0, at);
    const [start, end] = framed
      ? [at + 4, at + 4 + bytes.readUInt32BE(at)]
      : [at, next < 0 ? bytes.length : next];
    if (end > bytes.length || (!framed && next < 0 && !isQuiet)) break;
    messages.push(...bytes.toString('latin1', start, end).split(/\r?\n/));
    at = end;
  }
  return messages;
}

export class SpectraPT {
  readonly #socket: Socket;
  readonly #name: string;
  readonly #options: SphereOptions;
  #received = Buffer.alloc(0);
  #receivedAtMs = 0;
  #failure: string | undefined;

  private constructor(options: SphereOptions) {
    const { host = 'localhost', port = 3434 } = options;
    this.#options = options;
    this.#name = `The sphere at ${host}:${port}`;
    this.#socket = connect({ host, port, noDelay: true });
    this.#socket.on('data', (bytes) => {
      this.#received = Buffer.concat([this.#received, bytes]);
      this.#receivedAtMs = performance.now();
      if (this.#received.length > MAX_REPLY_BYTES)
        this.#socket.destroy(new Error('its reply has no end'));
    });
    this.#socket.on('error', (error) => (this.#failure ??= `failed: ${messageOf(error)}`));
    this.#socket.on('close', () => (this.#failure ??= 'closed the connection'));
  }

  static async connect(options: SphereOptions = {}, task: TaskOptions = {}): Promise<SpectraPT> {
    const sphere = new SpectraPT(options);
    const limit = AbortSignal.timeout(options.replyTimeoutMs ?? 5000);
    try {
      await once(sphere.#socket, 'connect', {
        signal: task.signal ? AbortSignal.any([limit, task.signal]) : limit,
      });
      return sphere;
    } catch (cause) {
      sphere.close();
      throwIfCancelled(task);
      const message = `${sphere.#name} cannot be reached: start SpectraPT, and check the address and the port`;
      throw new SpectrabenchError('device', message, { cause });
    }
  }

  async setLamp(on: boolean, task: TaskOptions = {}): Promise<void> {
    await this.#ask(`ps:1:out ${Number(on)}`, task);
  }

  /** In cd/m². */
  async luminance(task: TaskOptions = {}): Promise<number> {
    return Number(
      await this.#ask(
        'det:1:sca?',
        task,
        (field) => field !== '' && Number.isFinite(Number(field)),
      ),
    );
  }

  /** Chooses a preset, waits until the detector reads it within 0.25 %, and gives that reading. */
  async setLuminance(target: number, task: TaskOptions = {}): Promise<number> {
    const { pauseMs = 2000, settleTimeoutMs = 180_000 } = this.#options;
    await this.#ask(`main:1:pre ${presetOf(target)}`, task);
    const startMs = performance.now();
    const tolerance = Math.max(DARK_TOLERANCE, TOLERANCE * target);
    const readings: number[] = [];
    for (;;) {
      await sleep(POLL_MS);
      throwIfCancelled(task);
      if (performance.now() - startMs < pauseMs) continue;
      if (readings.push(await this.luminance(task)) > READINGS) readings.shift();
      // Each half is checked, so that a swing through the target does not pass for settling.
      const halves = [readings.slice(0, READINGS / 2), readings.slice(READINGS / 2)].map(mean);
      if (
        readings.length === READINGS &&
        halves.every((half) => Math.abs(half - target) <= tolerance)
      )
        return mean(readings);
      if (performance.now() - startMs > pauseMs + settleTimeoutMs) {
        const state = `reads ${figure(mean(readings), 5)} cd/m² after ${figure(settleTimeoutMs / 1000, 3)} s, and not ${target}`;
        throw new SpectrabenchError(
          'device',
          `${this.#name} ${state}: check that its lamp is on and warm`,
        );
      }
    }
  }

  close(): void {
    this.#socket.destroy();
  }

  /** Gives the third field of the reply, which semicolons divide. */
  async #ask(
    command: string,
    task: TaskOptions,
    accepts = (_field: string): boolean => true,
  ): Promise<string> {
    const { replyTimeoutMs = 5000 } = this.#options;
    const request = Buffer.from(`\0\0\0\0${command}`, 'ascii');
    request.writeUInt32BE(command.length);
    this.#received = Buffer.alloc(0);
    this.#socket.write(request);
    for (const startMs = performance.now(); ; await sleep(2)) {
      throwIfCancelled(task);
      const isQuiet = performance.now() - this.#receivedAtMs > QUIET_MS;
      const fields = messagesIn(this.#received, isQuiet).flatMap(
        (message) => message.split(';')[2]?.trim() ?? [],
      );
      const answer = fields.findLast(accepts);
      if (answer !== undefined) return answer;
      if (this.#failure) throw new SpectrabenchError('device', `${this.#name} ${this.#failure}`);
      if (performance.now() - startMs > replyTimeoutMs) {
        const problem = this.#received.length > 0 ? 'gave no usable answer to' : 'did not answer';
        throw new SpectrabenchError(
          'device',
          `${this.#name} ${problem} "${command}" within ${figure(replyTimeoutMs / 1000)} s`,
        );
      }
    }
  }
}

export function presetOf(luminance: number): number {
  const index = SPHERE_PRESETS.indexOf(luminance);
  if (index >= 0) return index + 1;
  const message = `SpectraPT has no preset of ${luminance} cd/m²; it has ${SPHERE_PRESETS.join(', ')}`;
  throw new SpectrabenchError('input', message, { field: 'luminances' });
}

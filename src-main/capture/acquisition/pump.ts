import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { allocateFrame, type Camera, type FrameInfo, type LentFrame } from '../../camera/camera.js';
import { framePeriodMs, GRAB_TIMEOUT_MS, stallMs, STALLS_TO_GIVE_UP } from '../../camera/grab.js';
import type { CorrectionPlan } from '../../correction/plan/plan.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import type { LineRing } from '../lines/ring.js';

const RETRY_MS = 500;
const ROOM_POLL_MS = 2;

export type LinkState = 'idle' | 'running' | 'stalled' | 'reconnecting' | 'failed';

export interface PumpParts {
  readonly camera: () => Camera;
  /** Closes the camera and opens it again as it was set. */
  readonly reconnect: () => Promise<void>;
  readonly plan: CorrectionPlan | undefined;
  readonly ring: LineRing;
  /** The frame is valid during the call. */
  readonly onFrame: (frame: NumberArray, info: FrameInfo) => void;
  readonly onLink: (state: LinkState, problem?: string) => void;
}

/** A fault of ours or of a user's step, which no reconnection would mend. */
class ProcessingFailure extends Error {}

/** Moves frames from the camera into the ring until it is stopped, through every fault. */
export class Pump {
  readonly #parts: PumpParts;
  readonly #finished: Promise<void>;
  #stopping = false;
  #link: LinkState = 'idle';
  /** When the last frame came, whole or not. */
  #lastFrameMs: number | undefined;

  constructor(parts: PumpParts) {
    this.#parts = parts;
    this.#finished = this.#run();
  }

  stop(): Promise<void> {
    this.#stopping = true;
    return this.#finished;
  }

  #report(state: LinkState, problem?: string): void {
    if (state !== this.#link) this.#parts.onLink((this.#link = state), problem);
  }

  async #run(): Promise<void> {
    for (let broken = false; !this.#stopping; broken = true) {
      try {
        if (broken) await this.#parts.reconnect();
        await this.#stream(this.#parts.camera());
        break;
      } catch (error) {
        if (error instanceof ProcessingFailure) {
          await this.#parts
            .camera()
            .stop()
            .catch(() => undefined);
          return this.#report('failed', error.message);
        }
        this.#report('reconnecting', messageOf(error));
        if (!this.#stopping) await sleep(RETRY_MS);
      }
    }
    this.#report('idle');
  }

  async #stream(camera: Camera): Promise<void> {
    const { ring, onFrame } = this.#parts;
    const spare = allocateFrame(camera.format);
    const patienceMs = stallMs(camera);
    await camera.start();
    if (this.#link === 'idle') this.#report('running');
    let expected: number | undefined;
    let damaged = false;
    for (let lastWholeMs = performance.now(); !this.#stopping; await nextTurn()) {
      const info: (FrameInfo & Partial<LentFrame>) | undefined = await (
        camera.lend ?? camera.grab
      ).call(camera, spare, GRAB_TIMEOUT_MS);
      const frame = info?.frame ?? spare;
      if (info) {
        ring.lose(this.#missedBefore(info, expected, camera) + (info.complete ? 0 : 1));
        [expected, damaged] = [info.sequence + 1, !info.complete];
      }
      if (info?.complete) {
        this.#report('running');
        await this.#store(frame, info, camera);
        onFrame(frame, info);
        lastWholeMs = performance.now();
      } else if (performance.now() - lastWholeMs > patienceMs) {
        const problem = `${camera.identity.name} is sending ${damaged ? 'only short or damaged frames' : 'no frames'}`;
        this.#report('stalled', problem);
        if (performance.now() - lastWholeMs > STALLS_TO_GIVE_UP * patienceMs) {
          throw new SpectrabenchError('device', problem);
        }
      }
    }
    await camera.stop();
  }

  /** Counted from the camera's numbers; across a reconnection, estimated from the time gone by. */
  #missedBefore({ sequence }: FrameInfo, expected: number | undefined, camera: Camera): number {
    const before = this.#lastFrameMs;
    this.#lastFrameMs = performance.now();
    if (expected !== undefined) return Math.max(0, sequence - expected);
    if (before === undefined) return 0;
    const periodMs = camera.triggered ? 0 : framePeriodMs(camera);
    return Math.max(1, periodMs && Math.round((this.#lastFrameMs - before) / periodMs) - 1);
  }

  async #store(frame: NumberArray, info: FrameInfo, camera: Camera): Promise<void> {
    const { ring, plan } = this.#parts;
    while (ring.isFull && (camera.holdMs ?? 0) > 0 && !this.#stopping) await sleep(ROOM_POLL_MS);
    if (ring.isFull) return ring.lose(1);
    const slot = ring.lines(ring.head);
    try {
      if (plan) plan.apply(frame, slot);
      else slot.set(frame);
    } catch (error) {
      throw new ProcessingFailure(`The correction failed: ${messageOf(error)}`);
    }
    ring.commit(info.sequence, info.timeMs, info.temperatureC);
  }
}

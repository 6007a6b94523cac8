import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { clockMs } from '../../camera/camera.js';
import { positionSchema, speedSchema, type Stage } from '../../camera/stage/stage.js';
import { reportError, SpectrabenchError } from '../../platform/errors.js';
import { subtask, type TaskOptions, throwIfCancelled } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { recordToEnd } from '../capture.js';
import type { RecordingResult, RecordRequest } from '../recording/recording-types.js';
import type { CaptureSession } from '../session.js';
import { StageHalt, type StageWay } from './stage-way.js';

const WAIT_MS = 10;

export const scanSchema = z
  .object({
    fromMm: positionSchema,
    toMm: positionSchema,
    /** In mm/s. */
    speed: speedSchema.optional(),
    /** The width that the slit sees. Without `speed`, it gives the speed for square pixels. */
    swathMm: z.number().positive().optional(),
  })
  .refine(({ fromMm, toMm }) => fromMm !== toMm, {
    path: ['toMm'],
    error: 'that is where it starts',
  });

export interface ScanRequest
  extends
    z.input<typeof scanSchema>,
    Omit<RecordRequest, 'lines' | 'seconds' | 'preTriggerSeconds'> {}

export interface ScanResult extends RecordingResult {
  /** What the lines cover: the part of the way on which the stage was at speed. */
  readonly fromMm: number;
  readonly toMm: number;
  readonly speed: number;
}

interface Plan {
  readonly steady: Pick<ScanResult, 'fromMm' | 'toMm' | 'speed'>;
  readonly rampMs: number;
  readonly steadyMs: number;
}

function planOf(session: CaptureSession, stage: Stage, request: ScanRequest): Plan {
  const { fromMm, toMm, swathMm, ...given } = validate(scanSchema, request, 'The scan');
  const { values, line, triggered } = session.camera;
  const square =
    swathMm && !triggered && values.lineRate && (values.lineRate * swathMm) / line.samples;
  const speed = given.speed ?? square;
  if (!speed) {
    const message = 'A scan needs its speed, or the swath and a camera with a line rate';
    throw new SpectrabenchError('input', message, { field: 'speed' });
  }
  stage.refuseSpeed(speed);
  const rampSeconds = speed / (stage.info.acceleration ?? Infinity);
  const rampMm = (speed * rampSeconds) / 2;
  const lengthMm = Math.abs(toMm - fromMm) - 2 * rampMm;
  if (lengthMm <= 0) {
    const message = `The stage needs ${(2 * rampMm).toPrecision(3)} mm to reach that speed and stop again: scan further, or more slowly`;
    throw new SpectrabenchError('input', message, { field: 'speed' });
  }
  const inward = Math.sign(toMm - fromMm) * rampMm;
  const steady = { fromMm: fromMm + inward, toMm: toMm - inward, speed };
  return { steady, rampMs: 1000 * rampSeconds, steadyMs: (1000 * lengthMm) / speed };
}

async function untilLinesFlow(session: CaptureSession, task: TaskOptions): Promise<void> {
  const { ring } = session.preview;
  for (
    const head = ring.head;
    ring.head === head && !session.camera.triggered;
    await sleep(WAIT_MS)
  ) {
    throwIfCancelled(task);
    const { problem } = session.status;
    if (problem) throw new SpectrabenchError('device', problem);
  }
}

/**
 * Goes to `fromMm`, then records on the way to `toMm`. The stage never leaves that stretch, so what
 * it needs to speed up and slow down is left out. If the stage or the recording stops, both do.
 */
export async function scanWithStage(
  session: CaptureSession,
  stage: Stage,
  request: ScanRequest,
  task: TaskOptions = {},
): Promise<ScanResult> {
  const { fromMm, toMm, speed, swathMm, ...recording } = request;
  if (session.status.recording)
    throw new SpectrabenchError('usage', 'A recording is running: stop it first');
  const { steady, rampMs, steadyMs } = planOf(session, stage, request);
  const both = new AbortController();
  const stopBoth = (): void => both.abort();
  throwIfCancelled(task);
  task.signal?.addEventListener('abort', stopBoth);
  const joint = { ...task, signal: both.signal };
  const stopWatching = session.watchLines(() => undefined);
  let moving: Promise<unknown> = Promise.resolve();
  let stageFailure: unknown;
  let reachedMm = fromMm;
  const onProgress = (fraction: number): void =>
    void (reachedMm = fromMm + fraction * (toMm - fromMm));
  try {
    await stage.moveTo(fromMm, subtask(joint, 0, 0, 'Going to the start'));
    await untilLinesFlow(session, joint);
    const beganMs = await new Promise<number>((onBegin, reject) => {
      moving = stage
        .moveTo(toMm, { speed: steady.speed, signal: both.signal, onBegin, onProgress })
        .catch((error: unknown) => {
          stageFailure = error;
          const isStopped = reportError(error).kind === 'cancelled';
          both.abort(new StageHalt(isStopped ? 'stopped' : 'stage_failed', reachedMm));
          reject(error);
        });
    });
    const [firstMs, lastMs] = [beganMs + rampMs, beganMs + rampMs + steadyMs];
    while (clockMs() < firstMs && !both.signal.aborted) await sleep(WAIT_MS);
    if (stageFailure) throw stageFailure;
    // The lines since the stage came to speed are still in the buffer.
    const nowMs = clockMs();
    const onTheWay: RecordRequest & { way: StageWay } = {
      ...recording,
      preTriggerSeconds: Math.max(0, nowMs - firstMs) / 1000,
      seconds: Math.max(1e-6, lastMs - nowMs) / 1000,
      way: { ...steady, fromMs: firstMs },
    };
    const result = await recordToEnd(session, onTheWay, joint);
    if (result.problem || result.state !== 'finished') stopBoth();
    await moving;
    const failure = stageFailure === undefined ? undefined : reportError(stageFailure);
    const problem = result.problem ?? (failure?.kind === 'cancelled' ? undefined : failure);
    return { ...result, ...steady, toMm: result.stage?.toMm ?? steady.fromMm, problem };
  } finally {
    stopBoth();
    await moving;
    stopWatching();
    task.signal?.removeEventListener('abort', stopBoth);
  }
}

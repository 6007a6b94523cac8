import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { endedEarly, recordToEnd } from '../capture.js';
import { wantedPath } from '../recording/file-names.js';
import type { RecordingResult, RecordRequest } from '../recording/recording-types.js';
import type { CaptureSession } from '../session.js';

const POLL_MS = 20;
/** A contact bounces, and a long lead picks up spikes: a new position must be read this often in a row. */
const STEADY_READINGS = 3;

/** Whatever says when to record. */
export interface RecordSwitch {
  isOn(): boolean;
}

/** Each recording gets a dated name. `lines` or `seconds` end one before the switch does. */
export interface SwitchedRequest extends Omit<RecordRequest, 'output' | 'overwrite'> {
  /** `gpio:LINE` or `gpio:CHIP:LINE`, with any of `,pull-up`, `,pull-down` and `,active-low`. */
  readonly switch: string | RecordSwitch;
}

export interface SwitchedTask extends TaskOptions {
  /** Called with `false` once the switch can be read, and then whenever it moves. */
  readonly onSwitch?: (isOn: boolean) => void;
}

export interface SwitchedResult {
  readonly recordings: readonly RecordingResult[];
  /** Why a recording did not start, or ended early. Each was also a warning. */
  readonly failures: readonly string[];
}

async function follow(
  session: CaptureSession,
  source: RecordSwitch,
  request: RecordRequest,
  task: SwitchedTask,
): Promise<SwitchedResult> {
  const recordings: RecordingResult[] = [];
  const failures: string[] = [];
  const moveTo = (position: boolean): boolean => {
    task.onSwitch?.(position);
    return position;
  };

  // Nobody is there to restart a rig in flight, so one failure does not end the watch.
  async function record(signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    try {
      const result = await recordToEnd(session, request, { ...task, signal });
      if (result.lines > 0) recordings.push(result);
      const failure = endedEarly(result);
      if (failure) throw failure;
    } catch (error) {
      failures.push(messageOf(error));
      task.onWarning?.(messageOf(error));
    }
  }

  let turn: AbortController | undefined;
  let recording = Promise.resolve();
  // The camera runs meanwhile: a recording starts at once, and can begin before the switch moved.
  const stopWatching = session.watchLines(() => undefined);
  try {
    let [isOn, dissent] = [false, 0];
    source.isOn();
    moveTo(false);
    for (; !task.signal?.aborted; await sleep(POLL_MS)) {
      dissent = Boolean(source.isOn()) === isOn ? 0 : dissent + 1;
      if (dissent < STEADY_READINGS) continue;
      [isOn, dissent] = [moveTo(!isOn), 0];
      turn?.abort();
      if (!isOn) continue;
      const { signal } = (turn = new AbortController());
      recording = recording.then(() => record(signal));
    }
  } finally {
    turn?.abort();
    await recording;
    stopWatching();
  }
  return { recordings, failures };
}

/** Makes a recording each time that a switch is on, until the task is cancelled. */
export async function recordOnSwitch(
  session: CaptureSession,
  { switch: source, ...given }: SwitchedRequest,
  task: SwitchedTask = {},
): Promise<SwitchedResult> {
  const request = { ...given, output: undefined };
  // Refuses a bad name or folder now, not when the switch is first thrown.
  wantedPath(request, Date.now());
  if (typeof source !== 'string') return follow(session, source, request, task);
  const pin = (await import('./gpio.js')).openGpioInput(source);
  return follow(session, pin, request, task).finally(() => pin.close());
}

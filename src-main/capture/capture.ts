import { errorFromReport, messageOf, type SpectrabenchError } from '../platform/errors.js';
import { defaultDataFolder } from '../platform/state.js';
import { type TaskOptions, throwIfCancelled } from '../platform/task.js';
import type { OpenRequest } from './acquisition/acquisition.js';
import { judgeReadiness, type ReadyItem } from './scanning/ready-check.js';
import type { RecordingResult, RecordRequest } from './recording/recording-types.js';
import { CaptureSession } from './session.js';

const FRAME_PATIENCE_MS = 8000;

export interface CaptureOptions extends OpenRequest, RecordRequest, TaskOptions {}

/** Records until the request's end. Cancelling the task stops it, and keeps what was recorded. */
export async function recordToEnd(
  session: CaptureSession,
  request: RecordRequest,
  task: TaskOptions,
): Promise<RecordingResult> {
  throwIfCancelled(task);
  let told: string | undefined;
  const stopWatching = session.watchStatus(({ problem }) => {
    if (problem && problem !== told) task.onWarning?.(problem);
    told = problem;
  });
  const stop = (): void => void session.stop().catch(() => undefined);
  task.signal?.addEventListener('abort', stop);
  try {
    await session.record(request, task);
    const result = await session.finished();
    for (const warning of result.warnings) task.onWarning?.(warning);
    return result;
  } finally {
    task.signal?.removeEventListener('abort', stop);
    stopWatching();
  }
}

/** A recording that ended early, as an error that says what was kept. */
export function endedEarly({
  problem,
  lines,
  path,
}: RecordingResult): SpectrabenchError | undefined {
  const kept = lines > 0 ? `The ${lines} lines until then are in ${path}` : 'No line was recorded';
  return problem && errorFromReport({ ...problem, message: `${problem.message}. ${kept}` });
}

/** Opens a camera, makes one recording, and closes the camera. */
export async function capture(options: CaptureOptions): Promise<RecordingResult> {
  const { signal, onProgress, onWarning, ...rest } = options;
  const {
    camera,
    driverOptions,
    settings,
    bufferMegabytes,
    settingsFile,
    calibrationFile,
    wavelengthFile,
    wavelengthPolynomial,
    level,
    steps,
    sphereLuminance,
    illumination,
    ...request
  } = rest;
  const task = { signal, onProgress, onWarning };
  const session = new CaptureSession();
  try {
    const processing = {
      settingsFile,
      calibrationFile,
      wavelengthFile,
      wavelengthPolynomial,
      level,
      steps,
      sphereLuminance,
      illumination,
    };
    await session.open({ camera, driverOptions, settings, bufferMegabytes, ...processing }, task);
    const result = await recordToEnd(session, request, task);
    const failure = endedEarly(result);
    if (failure) throw failure;
    return result;
  } finally {
    await session.close();
  }
}

/** Looks at a frame, the disk and the references of an open camera. */
export async function checkReady(
  session: CaptureSession,
  { folder, lines, seconds }: Pick<RecordRequest, 'folder' | 'lines' | 'seconds'> = {},
): Promise<ReadyItem[]> {
  const frame = await session.average(1, { signal: AbortSignal.timeout(FRAME_PATIENCE_MS) }).then(
    ({ mean }) => mean,
    (error: SpectrabenchError) =>
      error.kind === 'cancelled' ? 'No frame came in time' : messageOf(error),
  );
  const { camera, status } = session;
  const facts = { frame, lines, seconds, folder: folder || defaultDataFolder(), nowMs: Date.now() };
  return judgeReadiness({ ...facts, status: { ...status, camera } });
}

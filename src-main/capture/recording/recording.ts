import { basename, dirname } from 'node:path';
import { clockMs } from '../../camera/camera.js';
import { formatSetting } from '../../camera/settings.js';
import { metadataOfConditions } from '../../correction/conditions.js';
import { type ErrorReport, messageOf, reportError } from '../../platform/errors.js';
import { formatBytes, freeBytes, makeFolder } from '../../platform/files.js';
import { VERSION } from '../../platform/package.js';
import type { TaskOptions } from '../../platform/task.js';
import { RemoteThread } from '../../platform/threads.js';
import { validate } from '../../platform/validate.js';
import type { CameraState } from '../acquisition/acquisition.js';
import { withRecordingPath } from './file-names.js';
import { bytesPerLine } from '../lines/line-format.js';
import { checkOutputs } from './output-check.js';
import type { LivePreview } from '../lines/preview.js';
import type { Recorder, RecorderJob, Stop } from './recorder.js';
import {
  type RecordingProgress,
  type RecordingResult,
  recordLimitsSchema,
  type RecordRequest,
  type SideRecording,
} from './recording-types.js';
import type { LineRing } from '../lines/ring.js';
import { StageHalt } from '../scanning/stage-way.js';

const SLOW_RATE = 0.9;
const MAX_LISTED = 4;

const listed = (paths: readonly string[]): string =>
  paths
    .slice(0, MAX_LISTED)
    .map((path) => basename(path))
    .join(', ') + (paths.length > MAX_LISTED ? ` and ${paths.length - MAX_LISTED} more` : '');

function firstLineOf(
  ring: LineRing,
  seconds: number,
  mostLines: number,
  task: TaskOptions,
): number {
  const limit = Math.max(ring.lastBreak, ring.head - mostLines);
  const sinceMs = clockMs() - 1000 * seconds;
  let line = ring.head;
  while (seconds > 0 && line > limit && ring.stamp(line - 1).timeMs >= sinceMs) line--;
  if (seconds > 0 && line === limit) {
    const held = ring.head > line ? (clockMs() - ring.stamp(line).timeMs) / 1000 : 0;
    const since =
      line > 0 && line === ring.lastBreak ? ', since the camera was last set or started' : '';
    task.onWarning?.(
      `The buffer held ${held.toFixed(2)} s of the ${seconds} s of pre-trigger${since}`,
    );
  }
  return line;
}

function headerOf(camera: CameraState, { metadata }: RecordRequest): RecorderJob['header'] {
  const { identity, line, conditions, values, processing, inputs } = camera;
  const illumination = line.units === 'reflectance' ? camera.illumination : undefined;
  const { lineRate, bandRanges } = values;
  return {
    ...line,
    metadata: {
      ...metadata,
      camera: identity.name,
      ...(lineRate && { line_rate: lineRate }),
      ...(bandRanges &&
        bandRanges.length > 1 && { band_ranges: formatSetting(bandRanges).split(',') }),
      ...metadataOfConditions(conditions),
      ...line.metadata,
    },
    provenance: {
      formatVersion: 1,
      version: VERSION,
      operation: 'capture',
      parameters: JSON.parse(
        JSON.stringify({ camera: identity.spec, settings: values, ...processing, illumination }),
      ) as Record<string, unknown>,
      inputs,
    },
  };
}

export interface RecordingParts {
  readonly camera: CameraState;
  readonly preview: LivePreview;
  readonly sides: readonly SideRecording[];
  readonly onProgress: () => void;
}

/** One recording, as the engine's thread sees it. */
export class Recording {
  /** Settles when the first file exists. A refusal leaves nothing to stop. */
  readonly started: Promise<void>;
  progress: RecordingProgress = { path: '', lines: 0, lost: 0, seconds: 0, bytes: 0 };
  /** It ends by itself, so it must not wait for a lost camera for ever. */
  readonly isLimited: boolean;
  readonly requestedMs = clockMs();
  readonly #parts: RecordingParts;
  readonly #thread: RemoteThread<Recorder, RecordingProgress>;
  readonly #sides: SideRecording[] = [];
  readonly #warnings: string[] = [];
  readonly #signal: AbortSignal | undefined;
  /** Files of an older recording of this name. */
  #older: readonly string[] = [];
  #sidesTold: Promise<unknown> | undefined;
  #problem: ErrorReport | undefined;
  stopping = false;

  constructor(request: RecordRequest, parts: RecordingParts, task: TaskOptions) {
    validate(recordLimitsSchema, request, 'The recording');
    this.#parts = parts;
    this.#signal = task.signal;
    this.isLimited = (request.lines ?? request.seconds) !== undefined;
    this.#thread = new RemoteThread('recorder', (progress) => {
      this.progress = progress;
      this.#tellSidesOf(progress);
      parts.onProgress();
    });
    this.started = this.#start(request, task).catch(async (error: unknown) => {
      await this.#release();
      throw error;
    });
  }

  async #start(request: RecordRequest, task: TaskOptions): Promise<void> {
    const { camera, preview } = this.#parts;
    const { ring, references } = preview;
    const triggerLine = ring.head;
    const firstLine = ring.pin(
      firstLineOf(ring, request.preTriggerSeconds ?? 0, camera.preTriggerLines, task),
    );
    const job = {
      ...request,
      ring: ring.shared,
      firstLine,
      triggerLine,
      triggered: camera.triggered,
      header: headerOf(camera, request),
      references,
    };
    const timeMs = firstLine < triggerLine ? ring.stamp(firstLine).timeMs : clockMs();
    await withRecordingPath(request, timeMs, (path) => this.#prepare({ ...job, path }, task));
  }

  async #prepare(job: RecorderJob, task: TaskOptions): Promise<void> {
    const { camera, sides } = this.#parts;
    const { path } = job;
    this.#older = await checkOutputs(job, camera.inputs);
    const lines = job.lines ?? (job.seconds ?? 0) * (camera.values.lineRate ?? 0);
    const [needed, free] = [lines * bytesPerLine(camera.line), await freeBytes(path)];
    if (needed > free) {
      task.onWarning?.(
        `The recording needs ${formatBytes(needed)} and the disk has ${formatBytes(free)}: it will end when the disk is full`,
      );
    }
    await makeFolder(dirname(path));
    for (const side of sides) {
      await side.start(path, task);
      this.#sides.push(side);
    }
    await this.#thread.call('prepare', job);
    this.progress = { ...this.progress, path };
  }

  #tellSidesOf({ lines }: RecordingProgress): void {
    if (lines === 0) return;
    const onWarning = (message: string): void => void this.#warnings.push(message);
    this.#sidesTold ??= Promise.all(
      this.#sides.map((side) =>
        side.onFirstLine?.({ onWarning }).catch((error: unknown) => onWarning(messageOf(error))),
      ),
    );
  }

  /** Call once, after `started`. It never rejects: what went wrong is the result's `problem`. */
  async run(): Promise<RecordingResult> {
    const result = await this.#thread
      .call('run', undefined)
      .catch((error: unknown): RecordingResult => ({
        ...this.progress,
        paths: [this.progress.path],
        companions: [],
        fps: 0,
        warnings: [],
        state: 'interrupted',
        problem: reportError(error),
      }));
    this.#tellSidesOf(result);
    const companions = [...result.companions, ...(await this.#release())];
    const { lines, lost, fps, seconds } = result;
    const warnings = [...result.warnings, ...this.#warnings];
    const written = new Set([...result.paths, ...companions]);
    const left = this.#older.filter((path) => !written.has(path));
    if (lines > 0 && left.length > 0)
      warnings.push(`Left from the recording that was replaced: ${listed(left)}`);
    const wantedRate = this.#parts.camera.values.lineRate ?? 0;
    if (lost > 0)
      warnings.unshift(
        `${lost} lines were lost beside the ${lines} recorded; the file marks where`,
      );
    else if (seconds > 0.5 && fps < SLOW_RATE * wantedRate && !this.#parts.camera.triggered) {
      warnings.push(
        `Lines came at ${Number(fps.toPrecision(3))} a second, not at the ${wantedRate} that were set`,
      );
    }
    return { ...result, companions, warnings, problem: result.problem ?? this.#problem };
  }

  /** The lines that have come so far are still written. */
  stop(problem?: ErrorReport): void {
    if (this.stopping) return;
    [this.stopping, this.#problem] = [true, problem];
    const { ring } = this.#parts.preview;
    const reason: unknown = this.#signal?.reason;
    const halt = reason instanceof StageHalt ? reason : undefined;
    const at: Stop = {
      line: ring.head,
      lostAfter: this.progress.lines > 0 ? ring.pendingLost : 0,
      state: problem ? 'camera_lost' : (halt?.state ?? 'stopped'),
      stageMm: halt?.positionMm,
    };
    this.started.then(() => this.#thread.call('stopAt', at)).catch(() => undefined);
  }

  /** For a disk that does not answer. What was written stays valid. */
  abandon(): void {
    this.#thread.end();
  }

  async #release(): Promise<string[]> {
    this.#thread.end();
    this.#parts.preview.ring.unpin();
    const onWarning = (message: string): void => void this.#warnings.push(message);
    await this.#sidesTold;
    const stopped = this.#sides.splice(0).map((side) =>
      side.stop({ onWarning }).catch((error: unknown) => {
        onWarning(messageOf(error));
        return [];
      }),
    );
    return (await Promise.all(stopped)).flat();
  }
}

import type { AutoExposure } from '../camera/auto-exposure.js';
import { type CameraControl, clockMs } from '../camera/camera.js';
import type { CameraFeature } from '../camera/features.js';
import type { SettingValues } from '../camera/settings.js';
import type { FrameSummary } from '../camera/summary.js';
import type { CubeHeader } from '../cube/header.js';
import type { Block } from '../cube/source.js';
import { SpectrabenchError } from '../platform/errors.js';
import { settlesWithin, type TaskOptions } from '../platform/task.js';
import { onThisThread, type Remote, RemoteThread } from '../platform/threads.js';
import { Turns } from '../platform/turns.js';
import type {
  Acquisition,
  AcquisitionEvent,
  AutoExposeRequest,
  CameraState,
  OpenRequest,
} from './acquisition/acquisition.js';
import { LivePreview } from './lines/preview.js';
import type { Processing } from './acquisition/processing.js';
import type { LinkState } from './acquisition/pump.js';
import { Recording } from './recording/recording.js';
import type { RecordingResult, RecordRequest, SideRecording } from './recording/recording-types.js';
import type { ReferenceKind, TakenFrame } from './acquisition/references.js';
import { LineRing } from './lines/ring.js';
import { cameraWarnings, type CaptureStatus, measureLines, silenceMs } from './status.js';
import { Watchers } from './watchers.js';

const STATUS_INTERVAL_MS = 250;
/** 25 pictures a second look smooth, and more would take cores from the camera. */
const LINE_INTERVAL_MS = 40;
/** A recording with an end of its own waits this long for a camera that has gone. */
const GIVE_UP_MS = 15_000;
const CLOSE_PATIENCE_MS = 5000;
const FINISH_PATIENCE_MS = 30_000;

function noCamera(): never {
  throw new SpectrabenchError('usage', 'No camera is open: open one first');
}

function checkedCount(frames: number): number {
  if (Number.isInteger(frames) && frames > 0) return frames;
  throw new SpectrabenchError('input', `An average takes 1 frame or more, not ${frames}`);
}

/** One camera, its live lines and its recordings. The camera runs only while something needs it. */
export class CaptureSession {
  /** Each is started and stopped with every recording. */
  readonly sideRecordings = new Set<SideRecording>();
  readonly #statusWatchers = new Watchers<CaptureStatus>();
  readonly #frameWatchers = new Watchers<FrameSummary>(() => this.#demand());
  readonly #lineWatchers = new Watchers<LivePreview>(() => this.#demand());
  #remote: Remote<Acquisition> | undefined;
  #camera: CameraState | undefined;
  #preview: LivePreview | undefined;
  #revision = 0;
  #link: { link: LinkState; problem?: string; sinceMs: number } = { link: 'idle', sinceMs: 0 };
  #recording: Recording | undefined;
  #finishing: Promise<RecordingResult> | undefined;
  #finished: RecordingResult | undefined;
  #changes = 0;
  #timers: NodeJS.Timeout[] = [];
  readonly #openings = new Turns();

  get status(): CaptureStatus {
    const [camera, ring, recording] = [this.#camera, this.#preview?.ring, this.#recording];
    const { link, problem, sinceMs } = this.#link;
    const measured = measureLines(ring, link === 'running' ? sinceMs : Infinity);
    // A driver that is stuck in a call cannot report that itself.
    const stuck =
      link === 'running' && !!camera && !ring?.isFull && silenceMs(camera, ring, sinceMs) > 0;
    return {
      revision: this.#revision,
      camera,
      link: stuck ? 'stalled' : link,
      problem: stuck ? `${camera.identity.name} is not answering` : problem,
      ...measured,
      warnings: camera ? cameraWarnings(camera, measured.temperatureC) : [],
      recording: recording && { ...recording.progress, stopping: recording.stopping },
      finished: this.#finished,
    };
  }

  get camera(): CameraState {
    return this.#camera ?? noCamera();
  }

  /** The lines so far. */
  get preview(): LivePreview {
    return this.#preview ?? noCamera();
  }

  /** Closes the camera that is open, if any, and opens another. */
  open(request: OpenRequest, task: TaskOptions = {}): Promise<CaptureStatus> {
    const opened = this.#openings.take(() => this.#change(() => this.#open(request, task)));
    return opened.then(() => this.status);
  }

  async #open(request: OpenRequest, task: TaskOptions): Promise<void> {
    await this.#closeCamera();
    const onEvent = (event: AcquisitionEvent): void =>
      void (remote === this.#remote && this.#receive(event));
    const ownThread =
      typeof request.camera === 'string' &&
      ![request.illumination, ...(request.steps ?? [])].some((part) => typeof part === 'function');
    const remote: Remote<Acquisition> = ownThread
      ? new RemoteThread('camera', onEvent, (problem) =>
          onEvent({ type: 'link', link: 'failed', problem }),
        )
      : onThisThread(new (await import('./acquisition/acquisition.js')).Acquisition(onEvent));
    this.#remote = remote;
    try {
      await remote.call('open', request, task);
    } catch (error) {
      await this.#closeCamera();
      throw error;
    }
    this.#demand();
  }

  /** Gives every value as the camera applied it. */
  configure(settings: SettingValues, task?: TaskOptions): Promise<SettingValues> {
    return this.#change(() => this.#acquisition.call('configure', settings, task));
  }

  /** Replaces the whole processing. */
  process(processing: Processing, task?: TaskOptions): Promise<void> {
    return this.#change(() => this.#acquisition.call('process', processing, task));
  }

  autoExpose(request: AutoExposeRequest = {}, task?: TaskOptions): Promise<AutoExposure> {
    return this.#change(() => this.#acquisition.call('autoExpose', request, task));
  }

  /** A shutter closes for the dark. The twin puts its cap on, or looks at its white tile, by itself. */
  takeReference(kind: ReferenceKind, frames = 32, task?: TaskOptions): Promise<void> {
    return this.#change(() => this.#acquisition.call('takeReference', { kind, frames }, task));
  }

  clearReferences(): Promise<void> {
    return this.#change(() => this.#acquisition.call('clearReferences', undefined));
  }

  /** The mean, variance and peak of the next raw frames. */
  async average(frames: number, task?: TaskOptions): Promise<TakenFrame> {
    return this.#acquisition.call('average', checkedCount(frames), task);
  }

  /** The same of dark frames: a camera that has a shutter closes it meanwhile. */
  averageDark(frames: number, task?: TaskOptions): Promise<TakenFrame> {
    return this.#change(() => this.#acquisition.call('averageDark', checkedCount(frames), task));
  }

  /** All of a GenICam camera's features, or those named. `configure` sets one by its name. */
  features(names?: readonly string[]): Promise<CameraFeature[]> {
    return this.#change(() => this.#acquisition.call('features', names));
  }

  async control<Message extends CameraControl>(message: Message): Promise<unknown> {
    return this.#acquisition.call('control', message);
  }

  /** Calls `watcher` now and on each change, without running the camera. Gives the way to stop. */
  watchStatus(watcher: (status: CaptureStatus) => void): () => void {
    watcher(this.status);
    return this.#statusWatchers.add(watcher);
  }

  /** Runs the camera, and reports a few raw frames a second. */
  watchFrames(watcher: (summary: FrameSummary) => void): () => void {
    return this.#frameWatchers.add(watcher);
  }

  /** Runs the camera, and tells `watcher` when there are new lines to look at. */
  watchLines(watcher: (preview: LivePreview) => void): () => void {
    return this.#lineWatchers.add(watcher);
  }

  /** Runs the camera, and hands over copies of its lines. Lines are skipped while `listener` works. */
  subscribe(
    listener: (header: CubeHeader, block: Block) => unknown,
    { maxLines = 16, reflectance = false } = {},
  ): () => void {
    let [epoch, next, busy] = [0, 0, false];
    return this.watchLines((preview) => {
      const lines = busy
        ? undefined
        : preview.newest(preview.epoch === epoch ? next : 0, maxLines, reflectance);
      if (!lines) return;
      [epoch, next, busy] = [preview.epoch, lines.next, true];
      const done = (): void => void (busy = false);
      new Promise((resolve) => resolve(listener(lines.header, lines.block))).then(done, done);
    });
  }

  /** Settles when the recording has begun; `finished` gives its result. */
  async record(request: RecordRequest, task: TaskOptions = {}): Promise<void> {
    const { preview, camera } = this;
    this.#refuseWhileRecording();
    const refusal =
      this.#changes > 0
        ? 'The camera is being set: record when that is done'
        : (camera.processingProblem ??
          (this.#link.link === 'failed' ? this.#link.problem : undefined));
    if (refusal) throw new SpectrabenchError('input', refusal);
    for (const warning of this.status.warnings) task.onWarning?.(warning);
    const parts = {
      camera,
      preview,
      sides: [...this.sideRecordings],
      onProgress: () =>
        task.onProgress?.(recording.progress.fraction ?? 0, `${recording.progress.lines} lines`),
    };
    const recording = (this.#recording = new Recording(request, parts, task));
    const finishing = recording.started.then(async () => {
      this.#finished = undefined;
      this.#demand();
      return (this.#finished = await recording.run());
    });
    this.#finishing = finishing.finally(() => {
      this.#recording = undefined;
      this.#demand();
    });
    await Promise.race([recording.started.catch(() => this.#finishing), this.#finishing]);
  }

  /** The result of the recording that is running, or else of the last one. */
  async finished(): Promise<RecordingResult> {
    if (this.#finishing) return this.#finishing;
    throw new SpectrabenchError('usage', 'Nothing has been recorded');
  }

  stop(): Promise<RecordingResult> {
    const { problem } = this.status;
    this.#recording?.stop(problem ? { kind: 'device', message: problem } : undefined);
    this.#announce();
    return this.finished();
  }

  busyReason(): string | undefined {
    return (
      this.#recording && `A recording is running (${this.#recording.progress.lines} lines so far)`
    );
  }

  /** Ends a recording properly, and releases the camera. */
  async close(): Promise<void> {
    const recording = this.#recording;
    if (recording && !(await settlesWithin(this.stop(), FINISH_PATIENCE_MS))) recording.abandon();
    await this.#closeCamera();
  }

  dispose(): Promise<void> {
    return this.close();
  }

  get #acquisition(): Remote<Acquisition> {
    return (this.#camera && this.#remote) ?? noCamera();
  }

  #refuseWhileRecording(): void {
    if (this.#recording)
      throw new SpectrabenchError('usage', 'A recording is running: stop it first');
  }

  async #change<T>(work: () => Promise<T>): Promise<T> {
    this.#refuseWhileRecording();
    this.#changes++;
    try {
      return await work();
    } finally {
      this.#changes--;
    }
  }

  async #closeCamera(): Promise<void> {
    const remote = this.#remote;
    if (!remote) return;
    this.#remote = this.#camera = this.#preview = undefined;
    this.#link = { link: 'idle', sinceMs: 0 };
    this.#revision++;
    this.#demand();
    await settlesWithin(remote.call('close', undefined), CLOSE_PATIENCE_MS);
    remote.end();
  }

  #receive(event: AcquisitionEvent): void {
    if (event.type === 'frame') return this.#frameWatchers.tell(event.summary);
    if (event.type === 'link') {
      this.#link = { link: event.link, problem: event.problem, sinceMs: clockMs() };
      if (event.link === 'failed')
        this.#recording?.stop({ kind: 'device', message: event.problem! });
    } else {
      const { state, ring, references } = event;
      if (ring) this.#preview = new LivePreview(new LineRing(ring), state.line);
      Object.assign(this.preview, { format: state.line, references });
      this.#camera = state;
      this.#revision++;
    }
    this.#announce();
  }

  #demand(): void {
    const summaries = this.#frameWatchers.size > 0;
    const watched = this.#lineWatchers.size > 0;
    const running = !!this.#camera && (summaries || watched || !!this.#recording?.progress.path);
    for (const timer of this.#timers.splice(0)) clearInterval(timer);
    if (running) this.#timers.push(setInterval(() => this.#check(), STATUS_INTERVAL_MS));
    if (running && watched) {
      let told = '';
      const tell = (): void => {
        const { epoch, ring } = this.preview;
        if (told !== (told = `${epoch} ${ring.head}`)) this.#lineWatchers.tell(this.preview);
      };
      this.#timers.push(setInterval(tell, LINE_INTERVAL_MS));
    }
    // A thread that has failed has said so already.
    if (this.#camera) this.#remote!.call('demand', { running, summaries }).catch(() => undefined);
    this.#announce();
  }

  #check(): void {
    const { link, problem } = this.status;
    const { ring } = this.preview;
    const silentMs = silenceMs(this.#camera!, ring, this.#recording?.requestedMs ?? 0);
    if (this.#recording?.isLimited && link !== 'running' && silentMs > GIVE_UP_MS) {
      this.#recording.stop({
        kind: 'device',
        message: `${problem ?? 'The camera sent nothing'}, and did not come back`,
      });
    }
    this.#announce();
  }

  #announce(): void {
    if (this.#statusWatchers.size > 0) this.#statusWatchers.tell(this.status);
  }
}

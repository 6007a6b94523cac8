import { type AutoExposure, autoExpose } from '../../camera/auto-exposure.js';
import { FrameAverager } from '../../camera/average.js';
import {
  type Camera,
  type CameraControl,
  type CameraIdentity,
  conditionsOf,
  type FrameFormat,
  type FrameInfo,
  type OpenCameraOptions,
} from '../../camera/camera.js';
import { type CameraFeature, isFeatureName } from '../../camera/features.js';
import { openCamera } from '../../camera/registry.js';
import {
  type CameraSetting,
  formatSetting,
  type SettingValues,
  settingValues,
} from '../../camera/settings.js';
import { type FrameSummary, summariseFrame } from '../../camera/summary.js';
import { isTwin, withTwinLight } from '../../camera/twin/light-control.js';
import type { CaptureConditions } from '../../correction/calibration.js';
import type { InputIdentity } from '../../cube/header.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { Turns } from '../../platform/turns.js';
import type { LineFormat } from '../lines/line-format.js';
import {
  calibrationWarnings,
  compileAll,
  type Compiled,
  compileFor,
  identifyAll,
  lineFormatOf,
  type LoadedProcessing,
  loadProcessing,
  type Processing,
} from './processing.js';
import { type LinkState, Pump } from './pump.js';
import {
  type ByReference,
  type ReferenceKind,
  type ReferenceLine,
  type ReferenceReport,
  References,
  type TakenFrame,
} from './references.js';
import { withUsableWhite } from './usable-white.js';
import { LineRing, type SharedRing } from '../lines/ring.js';

const SUMMARY_INTERVAL_MS = 200;
/** The rest of the ring takes the lines that come while the file is being created. */
const PRE_TRIGGER_SHARE = 0.5;
const USUAL_BUFFER_MEGABYTES = 128;

export interface OpenRequest extends Processing {
  /** A spec such as `simulated`, or an open camera, which then stays on the caller's thread. */
  readonly camera: string | Camera;
  readonly driverOptions?: OpenCameraOptions['driverOptions'];
  readonly settings?: SettingValues;
  /** The size of the ring buffer; 128 unless given. */
  readonly bufferMegabytes?: number;
}

/** An open camera and what is made of its frames. */
export interface CameraState {
  readonly identity: CameraIdentity;
  readonly isTwin: boolean;
  readonly triggered: boolean;
  /** It closes it for a dark by itself. */
  readonly hasShutter: boolean;
  readonly hasFeatures: boolean;
  /** As it was opened with. */
  readonly driverOptions?: OpenRequest['driverOptions'];
  readonly format: FrameFormat;
  readonly settings: readonly CameraSetting[];
  readonly values: SettingValues;
  readonly conditions: CaptureConditions;
  readonly processing: Omit<Processing, 'steps' | 'illumination'>;
  /** The description of the illumination that was given for levels 6 and 8. */
  readonly illumination?: string;
  /** Why the lines are raw although a level was chosen. */
  readonly processingProblem?: string;
  /** The files that the lines depend on. */
  readonly inputs: readonly InputIdentity[];
  readonly line: LineFormat;
  /** The most that a recording can begin with. */
  readonly preTriggerLines: number;
  readonly references: ByReference<ReferenceReport>;
  readonly warnings: readonly string[];
}

export type AcquisitionEvent =
  | { type: 'state'; state: CameraState; ring?: SharedRing; references: ByReference<ReferenceLine> }
  | { type: 'link'; link: LinkState; problem?: string }
  | { type: 'frame'; summary: FrameSummary };

export interface AutoExposeRequest {
  /** The fraction of full scale for the brightest pixels; 0.8 unless given. */
  readonly target?: number;
  /** Has the twin look at its white tile meanwhile, as a person has a real camera do. */
  readonly onWhiteTile?: boolean;
}

export interface Demand {
  readonly running: boolean;
  readonly summaries: boolean;
}

interface Tap {
  readonly take: (frame: NumberArray, info: FrameInfo) => void;
  readonly fail: (error: unknown) => void;
}

/** Everything that happens on the camera's thread. Each call takes one argument and a task. */
export class Acquisition {
  readonly #emit: (event: AcquisitionEvent) => void;
  readonly #references = new References();
  readonly #taps = new Set<Tap>();
  #camera!: Camera;
  #reopen: (() => Promise<Camera>) | undefined;
  #sources: InputIdentity[] = [];
  #driverOptions: OpenRequest['driverOptions'];
  #values: SettingValues = {};
  #format!: FrameFormat;
  #processing!: LoadedProcessing;
  #compiled: Compiled = {};
  #problem: string | undefined;
  #bufferBytes = 0;
  #ring!: LineRing;
  #ringKey = '';
  #demand: Demand = { running: false, summaries: false };
  #pump: Pump | undefined;
  /** Why no frame will come soon. */
  #fault: string | undefined;
  #summarisedMs = 0;
  readonly #turns = new Turns();

  constructor(emit: (event: AcquisitionEvent) => void) {
    this.#emit = emit;
  }

  async open(request: OpenRequest, task: TaskOptions): Promise<void> {
    const { camera, driverOptions, settings = {}, bufferMegabytes, ...processing } = request;
    this.#bufferBytes = 1e6 * (bufferMegabytes ?? USUAL_BUFFER_MEGABYTES);
    this.#processing = await loadProcessing(processing, task);
    if (typeof camera === 'string') {
      const { settings: settingsFile, calibration } = this.#processing;
      const stored = settingsFile?.sensor_orientation
        ? undefined
        : calibration?.conditions?.orientation;
      const options = {
        settingsFile,
        orientation: settings.orientation ?? stored,
        driverOptions: (this.#driverOptions = driverOptions),
        onWarning: task.onWarning,
      };
      this.#reopen = () => openCamera(camera, options);
      this.#camera = await this.#reopen();
    } else this.#camera = camera;
    this.#sources = await identifyAll({ source: this.#camera.identity.file });
    await this.#apply(settings, task);
    this.#compiled = compileAll(this.#camera, this.#processing, task);
    this.#publish();
  }

  configure(changes: SettingValues, task: TaskOptions): Promise<SettingValues> {
    return this.#whileStopped(async () => {
      await this.#apply(changes, task).finally(() => this.#recompile());
      return this.#values;
    });
  }

  /** A processing that cannot be compiled is refused, and the last one stays. */
  async process(request: Processing, task: TaskOptions): Promise<void> {
    const loaded = await loadProcessing(request, task);
    await this.#whileStopped(async () => {
      this.#compiled = compileAll(this.#camera, loaded, task);
      [this.#processing, this.#problem] = [loaded, undefined];
      this.#publish();
    });
  }

  autoExpose({ target, onWhiteTile }: AutoExposeRequest, task: TaskOptions): Promise<AutoExposure> {
    const expose = (): Promise<AutoExposure> =>
      autoExpose(this.#camera, { ...task, target }).finally(() => this.#recompile());
    return this.#whileStopped(() =>
      onWhiteTile ? withTwinLight(this.#camera, 'white', expose) : expose(),
    );
  }

  async control(message: CameraControl): Promise<unknown> {
    if (this.#camera.control) return this.#camera.control(message);
    throw new SpectrabenchError(
      'input',
      `${this.#camera.identity.name} takes no "${message.kind}" message`,
    );
  }

  /** Stopped meanwhile, since reading hundreds of features would keep the frames waiting. */
  features(names: readonly string[] | undefined): Promise<CameraFeature[]> {
    return this.#whileStopped(async () => {
      if (this.#camera.listFeatures) return this.#camera.listFeatures(names);
      const message = `${this.#camera.identity.name} is no GenICam camera, and has only its settings`;
      throw new SpectrabenchError('input', message);
    });
  }

  demand(demand: Demand): Promise<void> {
    this.#demand = demand;
    return this.#turns.take(() => this.#follow());
  }

  /** Of the next `count` frames. Settings wait until it is done; the lines keep flowing. */
  average(count: number, task: TaskOptions): Promise<TakenFrame> {
    return this.#turns.take(() => this.#average(count, task));
  }

  /** The same with the shutter closed, if there is one. Restarting leaves no lit frame in a queue. */
  averageDark(count: number, task: TaskOptions): Promise<TakenFrame> {
    if (!this.#camera.setShutter || this.#fault) return this.average(count, task);
    const move = async (isOpen: boolean): Promise<void> => {
      await this.#follow(false);
      await this.#camera.setShutter!(isOpen).finally(() => this.#follow());
    };
    return this.#turns.take(() =>
      move(false)
        .then(() => this.#average(count, task))
        .finally(() => move(true)),
    );
  }

  async #average(count: number, task: TaskOptions): Promise<TakenFrame> {
    if (this.#fault) throw new SpectrabenchError('device', this.#fault);
    const averager = new FrameAverager(this.#format);
    let tap!: Tap;
    const last = new Promise<FrameInfo>((resolve, fail) => {
      // The first frame may have been exposed before the request.
      let seen = 0;
      const take = (frame: NumberArray, info: FrameInfo): void => {
        if (seen++ > 0 && averager.count < count) averager.add(frame);
        task.onProgress?.(averager.count / count);
        if (averager.count === count) resolve(info);
      };
      this.#taps.add((tap = { take, fail }));
    });
    const cancel = (): void => tap.fail(new SpectrabenchError('cancelled', 'Cancelled'));
    task.signal?.addEventListener('abort', cancel);
    if (task.signal?.aborted) cancel();
    try {
      const [{ temperatureC, timeMs }] = await Promise.all([last, this.#follow()]);
      const takenAt = new Date(timeMs).toISOString();
      return {
        ...averager.result(),
        conditions: { ...conditionsOf(this.#camera), temperatureC, takenAt },
      };
    } finally {
      task.signal?.removeEventListener('abort', cancel);
      this.#taps.delete(tap);
      await this.#follow();
    }
  }

  async takeReference(
    { kind, frames }: { kind: ReferenceKind; frames: number },
    task: TaskOptions,
  ): Promise<void> {
    const frame = await withTwinLight(this.#camera, kind === 'dark' ? 'cap' : 'white', () =>
      kind === 'dark' ? this.averageDark(frames, task) : this.average(frames, task),
    );
    this.#references.keep(kind, frame, this.#camera);
    this.#publish();
  }

  async clearReferences(): Promise<void> {
    this.#references.clear();
    this.#publish();
  }

  close(): Promise<void> {
    this.#demand = { running: false, summaries: false };
    for (const { fail } of this.#taps)
      fail(new SpectrabenchError('cancelled', 'The camera was closed'));
    // A camera that was handed over open is its owner's to close.
    return this.#whileStopped(async () => void (this.#reopen && (await this.#camera?.close())));
  }

  async #apply(changes: SettingValues, task: TaskOptions): Promise<void> {
    const before = settingValues(this.#camera.settings);
    await this.#camera.configure(changes);
    for (const { key, label, value } of this.#camera.settings) {
      if (isFeatureName(key) && typeof value !== 'number') continue;
      const wanted = changes[key] ?? (key === 'exposureMs' ? before[key] : undefined);
      const rounded = typeof value === 'number' && Math.abs(Number(wanted) / value - 1) < 0.005;
      if (
        wanted === undefined ||
        rounded ||
        ['', formatSetting(value)].includes(formatSetting(wanted))
      )
        continue;
      task.onWarning?.(
        `${label}: the camera applied ${formatSetting(value)} in place of ${formatSetting(wanted)}`,
      );
    }
  }

  /** After a change of settings, a calibration that no longer fits leaves the lines raw. */
  #recompile(): void {
    try {
      [this.#compiled, this.#problem] = [compileAll(this.#camera, this.#processing, {}), undefined];
    } catch (error) {
      [this.#compiled, this.#problem] = [{}, messageOf(error)];
    }
    this.#publish();
  }

  #publish(): void {
    const camera = this.#camera;
    const { identity, format, settings } = camera;
    const line = lineFormatOf(camera, this.#compiled);
    const key = JSON.stringify([
      line.samples,
      line.bands,
      line.dtype,
      line.units,
      line.wavelengthsNm,
      settingValues(settings).orientation,
    ]);
    const ring = key === this.#ringKey ? undefined : LineRing.create(line, this.#bufferBytes);
    [this.#ring, this.#ringKey] = [ring ?? this.#ring, key];
    this.#ring.markBreak();
    [this.#values, this.#format] = [settingValues(settings), format];
    const { steps, illumination, ...processing } = this.#processing.request;
    const state: CameraState = {
      identity,
      isTwin: isTwin(camera),
      illumination: typeof illumination === 'object' ? illumination.description : undefined,
      triggered: camera.triggered ?? false,
      hasShutter: camera.setShutter !== undefined,
      hasFeatures: camera.listFeatures !== undefined,
      driverOptions: this.#driverOptions,
      inputs: [...this.#processing.inputs, ...this.#sources],
      format,
      settings,
      values: this.#values,
      conditions: conditionsOf(camera),
      processing,
      processingProblem: this.#problem,
      line,
      preTriggerLines: Math.floor(PRE_TRIGGER_SHARE * this.#ring.capacity),
      references: this.#references.reports(),
      warnings: [
        ...calibrationWarnings(camera, this.#processing),
        ...this.#references.settingWarnings(camera),
      ],
    };
    const lines = this.#references.lines(camera, () =>
      this.#compiled.plan && line.dtype !== 'float32'
        ? compileFor(camera, this.#processing, {}, 'float32')
        : this.#compiled.plan,
    );
    const { references, warnings } = withUsableWhite(lines, line);
    const warned = { ...state, warnings: [...state.warnings, ...warnings] };
    this.#emit({ type: 'state', state: warned, ring: ring?.shared, references });
  }

  /** Runs the camera if anything wants frames, and stops it if nothing does. */
  async #follow(wanted = this.#demand.running || this.#taps.size > 0): Promise<void> {
    if (!wanted) {
      await this.#pump?.stop();
      this.#ring?.markBreak();
      this.#pump = this.#fault = undefined;
      return;
    }
    this.#pump ??= new Pump({
      camera: () => this.#camera,
      reconnect: () => this.#reconnect(),
      plan: this.#compiled.plan,
      ring: this.#ring,
      onFrame: (frame, info) => this.#show(frame, info),
      onLink: (link, problem) => {
        this.#emit({ type: 'link', link, problem });
        this.#fault = link === 'reconnecting' || link === 'failed' ? problem : undefined;
        if (!this.#fault) return;
        for (const { fail } of this.#taps) fail(new SpectrabenchError('device', this.#fault));
      },
    });
  }

  #show(frame: NumberArray, info: FrameInfo): void {
    for (const { take } of this.#taps) take(frame, info);
    if (!this.#demand.summaries || performance.now() - this.#summarisedMs < SUMMARY_INTERVAL_MS)
      return;
    this.#summarisedMs = performance.now();
    this.#emit({ type: 'frame', summary: summariseFrame(frame, this.#format) });
  }

  async #reconnect(): Promise<void> {
    if (!this.#reopen) return this.#camera.stop();
    await this.#camera.close().catch(() => undefined);
    this.#camera = await this.#reopen();
    await this.#camera.configure(this.#values);
    const [was, is] = [this.#format, this.#camera.format].map(
      ({ rows, columns, dtype }) => `${rows} x ${columns} ${dtype}`,
    );
    if (was === is) return;
    await this.#camera.close();
    throw new SpectrabenchError(
      'device',
      `The camera came back with ${is} frames in place of ${was}`,
    );
  }

  #whileStopped<T>(work: () => Promise<T>): Promise<T> {
    return this.#turns.take(async () => {
      await this.#follow(false);
      return work().finally(() => this.#follow());
    });
  }
}

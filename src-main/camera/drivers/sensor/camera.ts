import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CaptureConditions } from '../../../correction/calibration.js';
import type { NumberArray } from '../../../numerics/dtype.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import type {
  Camera,
  CameraControl,
  CameraIdentity,
  FrameFormat,
  FrameInfo,
} from '../../camera.js';
import { isFeatureName } from '../../features.js';
import {
  type CameraSetting,
  fitSettings,
  formatSetting,
  type SettingValues,
  settingValues,
  splitSettings,
} from '../../settings.js';
import { checkFrame, notRunning } from '../checks.js';
import { OtherFeatures } from './other-features.js';
import { type Sensor, type SensorStream, TRIGGER_OFF, writeNearest } from './sensor.js';
import { Stamper } from './stamper.js';
import { describeKnob, Timing } from './timing.js';
import { WindowAxis } from './window.js';

/** Between two readings of the temperature, or two checks that a silent camera is there. */
const POLL_MS = 1000;
const GEOMETRY = ['binRows', 'binColumns', 'crop', 'bandRanges'];

/** An industrial area camera, in the terms of its sensor's own rows and columns. */
export class SensorCamera implements Camera {
  readonly identity: CameraIdentity;
  format!: FrameFormat;
  settings!: readonly CameraSetting[];
  conditions!: CaptureConditions;
  triggered = false;
  readonly usualOrientation: Camera['usualOrientation'];
  readonly setShutter: Camera['setShutter'];
  readonly listFeatures: Camera['listFeatures'];
  readonly #sensor: Sensor;
  readonly #rows: WindowAxis;
  readonly #columns: WindowAxis;
  readonly #timing: Timing;
  readonly #others: OtherFeatures | undefined;
  /** It cannot be asked, and another program may have left it closed. */
  #shutter = { isOpen: true, isKnown: false };
  /** As read while no trigger was set. */
  #timingSettings: CameraSetting[] = [];
  #running: { stream: SensorStream; stamper: Stamper } | undefined;
  #isClosed = false;
  #isGone = false;
  #heardMs = 0;
  #temperature: { celsius?: number; atMs: number } = { atMs: -Infinity };

  constructor(sensor: Sensor) {
    const { controls } = sensor;
    [this.#sensor, this.identity] = [sensor, sensor.identity];
    this.#rows = new WindowAxis('rows', controls.rows);
    this.#columns = new WindowAxis('columns', controls.columns);
    WindowAxis.measureUnbinned([this.#columns, this.#rows]);
    this.#timing = new Timing(controls);
    const others = (this.#others = controls.features && new OtherFeatures(controls.features));
    this.listFeatures = others && (async (names) => others.list(names));
    this.setShutter = controls.moveShutter && ((isOpen) => this.#moveShutter(isOpen));
    this.usualOrientation = sensor.usualOrientation;
    this.#refresh();
  }

  async configure(changes: SettingValues): Promise<SettingValues> {
    if (this.#isClosed) throw notRunning(this, true);
    const isOther = (key: string): boolean => this.#others !== undefined && isFeatureName(key);
    const [common, others] = splitSettings(changes, isOther);
    // A refusal of one of these must come before anything is written.
    fitSettings(this.settings, common);
    if (Object.keys(others).length > 0) {
      try {
        this.#others!.write(others);
      } finally {
        this.#refresh();
      }
    }
    return this.#configureCommon(common);
  }

  #configureCommon(changes: SettingValues): SettingValues {
    const before = settingValues(this.settings);
    // Numbers are left to the camera's limits as they are once the window has changed.
    const numbers = Object.entries(changes).filter(([key]) => /^(lineRate|exposureMs)$/.test(key));
    const wanted = { ...fitSettings(this.settings, changes), ...Object.fromEntries(numbers) };
    const differs = (key: string): boolean =>
      wanted[key] !== undefined && formatSetting(wanted[key]) !== formatSetting(before[key]);
    if (!Object.keys(wanted).some(differs)) return before;
    try {
      this.#apply(wanted, differs);
    } finally {
      this.#refresh();
    }
    return settingValues(this.settings);
  }

  #apply(wanted: SettingValues, differs: (key: string) => boolean): void {
    const { pixelFormat, bitDepths, trigger, gainDb, gainRaw } = this.#sensor.controls;
    if (differs('pixelFormat')) pixelFormat.write(wanted.pixelFormat as string);
    else if (differs('bitDepth'))
      pixelFormat.write(pixelFormat.choices.find((name) => bitDepths[name] === wanted.bitDepth)!);
    if (GEOMETRY.some(differs)) {
      const crop = wanted.crop?.[0] ?? this.#rows.range;
      const bands = wanted.bandRanges?.[0] ?? this.#columns.range;
      try {
        if (differs('binColumns')) this.#columns.setBin(wanted.binColumns!);
        if (differs('binRows')) this.#rows.setBin(wanted.binRows!);
      } finally {
        this.#rows.place(crop);
        this.#columns.place(bands);
      }
    }
    if (differs('gainDb')) writeNearest(gainDb!, wanted.gainDb!);
    if (differs('gainRaw')) writeNearest(gainRaw!, wanted.gainRaw as number);
    if (Object.keys(wanted).every((key) => key.startsWith('gain'))) return;
    // Some cameras lock their rate while they wait for a trigger.
    const source = (wanted.trigger as string | undefined) ?? trigger?.read() ?? TRIGGER_OFF;
    if (this.triggered) trigger!.write(TRIGGER_OFF);
    this.#timing.apply(wanted);
    this.#timingSettings = this.#timing.describe();
    if (source !== TRIGGER_OFF) trigger!.write(source);
  }

  #refresh(): void {
    const { controls, userId } = this.#sensor;
    const { pixelFormat, bitDepths, trigger } = controls;
    const [name, source] = [pixelFormat.read(), trigger?.read() ?? TRIGGER_OFF];
    const bitDepth = bitDepths[name];
    const depths = [...new Set(pixelFormat.choices.map((each) => bitDepths[each]))];
    const choice = (
      key: string,
      label: string,
      value: string | number,
      choices: readonly (string | number)[],
    ): CameraSetting => ({ type: 'choice', key, label, value, choices });
    this.triggered = source !== TRIGGER_OFF;
    if (!this.triggered) this.#timingSettings = this.#timing.describe();
    this.settings = [
      ...this.#timingSettings,
      ...describeKnob({ key: 'gainDb', label: 'Gain', unit: 'dB' }, controls.gainDb),
      ...describeKnob(
        { key: 'gainRaw', label: 'Gain', hint: "In the camera's own steps" },
        controls.gainRaw,
      ),
      ...this.#rows.describe(),
      ...this.#columns.describe(),
      choice(
        'bitDepth',
        'Bit depth',
        bitDepth,
        depths.sort((a, b) => a - b),
      ),
      choice('pixelFormat', 'Pixel format', name, pixelFormat.choices),
      ...(trigger ? [choice('trigger', 'Trigger', source, trigger.choices)] : []),
      ...(this.#others?.settings ?? []),
    ];
    const dtype = bitDepth > 8 ? 'uint16' : 'uint8';
    this.format = { rows: this.#rows.size, columns: this.#columns.size, dtype, bitDepth };
    this.conditions = {
      cameraId: userId || this.identity.serial,
      windowOffset: [this.#rows.offset, this.#columns.offset],
    };
  }

  async #moveShutter(isOpen: boolean): Promise<void> {
    if (this.#isClosed) throw notRunning(this, true);
    this.#shutter = { isOpen, isKnown: false };
    await this.#sensor.controls.moveShutter?.(isOpen);
    this.#shutter.isKnown = true;
  }

  async start(): Promise<void> {
    if (this.#isClosed) throw notRunning(this, true);
    if (!this.#shutter.isKnown) await this.#moveShutter(this.#shutter.isOpen);
    this.#running ??= {
      stream: this.#sensor.start(this.format, settingValues(this.settings).lineRate),
      stamper: new Stamper(this.#sensor.idPeriod),
    };
    this.#heardMs = performance.now();
  }

  async grab(into: NumberArray, timeoutMs: number): Promise<FrameInfo | undefined> {
    if (!this.#running) throw notRunning(this, this.#isClosed);
    checkFrame(into, this.format);
    const { stream, stamper } = this.#running;
    try {
      const frame = stream.grab(into, timeoutMs);
      if (frame || performance.now() - this.#heardMs > POLL_MS) {
        if (!frame) this.#sensor.controls.checkAlive();
        this.#heardMs = performance.now();
      }
      if (frame) return { ...stamper.stamp(frame), temperatureC: this.#temperatureC() };
    } catch (error) {
      this.#isGone = true;
      throw error;
    }
    // The wait blocked, so a request to cancel has had no chance to arrive.
    return nextTurn(undefined);
  }

  #temperatureC(): number | undefined {
    if (performance.now() - this.#temperature.atMs > POLL_MS) {
      const celsius = this.#sensor.controls.temperatureC();
      this.#temperature = { celsius, atMs: performance.now() };
    }
    return this.#temperature.celsius;
  }

  async control({ kind }: CameraControl): Promise<void> {
    if (this.#isClosed) throw notRunning(this, true);
    if (kind === 'trigger' && settingValues(this.settings).trigger === 'Software')
      return this.#sensor.controls.fireTrigger();
    const message = `${this.identity.name} takes only "trigger" messages, with its trigger set to Software`;
    throw new SpectrabenchError('input', message);
  }

  async stop(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    running?.stream.stop(this.#isGone);
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    await this.stop().catch(() => undefined);
    this.#sensor.close();
  }
}

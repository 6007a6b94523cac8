import type { CaptureConditions } from '../correction/calibration.js';
import type { NumberArray } from '../numerics/dtype.js';
import {
  allocateFrame,
  type Camera,
  type CameraCalibration,
  type CameraIdentity,
  conditionsOf,
  type FrameFormat,
  type FrameInfo,
  type LentFrame,
} from './camera.js';
import { checkFrame } from './drivers/checks.js';
import {
  isUnturned,
  type Orientation,
  orientationOf,
  ORIENTATIONS,
  type Turn,
  turnBetween,
  turnFrame,
  turnOf,
  turnPair,
} from './orientation.js';
import {
  type CameraSetting,
  fitSettings,
  type IndexRange,
  type RangesSetting,
  type SettingValue,
  type SettingValues,
  settingValues,
  splitSettings,
} from './settings.js';
import { mirrorCalibration, turnConditions } from './turned-data.js';

/** The settings of one axis, each with the key that it has on the other. */
const COUNTERPARTS: Readonly<Record<string, string>> = {
  crop: 'bandRanges',
  bandRanges: 'crop',
  binRows: 'binColumns',
  binColumns: 'binRows',
};

const LABELS: Readonly<Record<string, string>> = {
  crop: 'Slit crop',
  bandRanges: 'Band range',
  binRows: 'Slit binning',
  binColumns: 'Band binning',
};

const isOfAxis = (key: string): boolean => Object.hasOwn(COUNTERPARTS, key);

/**
 * Gives any camera the setting `orientation`. Its frames, ranges and bins are then in the terms of
 * the slit and the spectrum, however the sensor lies.
 */
export class TurnedCamera implements Camera {
  readonly identity: CameraIdentity;
  readonly control: Camera['control'];
  readonly setShutter: Camera['setShutter'];
  readonly listFeatures: Camera['listFeatures'];
  readonly recorded: Camera['recorded'];
  readonly #sensor: Camera;
  #orientation!: Orientation;
  #turn!: Turn;
  #unturned: NumberArray | undefined;
  #mirrored: { of: CameraCalibration; value: CameraCalibration } | undefined;

  /** Takes over a driver's open camera, and closes it if the orientation is refused. */
  static async of(sensor: Camera, orientation?: string): Promise<Camera> {
    const camera = new TurnedCamera(sensor);
    try {
      if (orientation !== undefined) await camera.configure({ orientation });
      return camera;
    } catch (error) {
      await sensor.close();
      throw error;
    }
  }

  private constructor(sensor: Camera) {
    this.#sensor = sensor;
    this.identity = sensor.identity;
    this.recorded = sensor.recorded;
    this.control = sensor.control?.bind(sensor);
    this.setShutter = sensor.setShutter?.bind(sensor);
    this.listFeatures = sensor.listFeatures?.bind(sensor);
    this.#orient(sensor.usualOrientation ?? orientationOf(turnOf(sensor.conditions?.orientation)));
  }

  get triggered(): boolean | undefined {
    return this.#sensor.triggered;
  }

  get holdMs(): number | undefined {
    return this.#sensor.holdMs;
  }

  get format(): FrameFormat {
    const { format } = this.#sensor;
    if (isUnturned(this.#turn)) return format;
    const [rows, columns] = turnPair(this.#turn, [format.rows, format.columns]);
    const known = this.#turn.transposes ? undefined : format.wavelengthsNm;
    const wavelengthsNm = this.#turn.mirrorsColumns ? known?.toReversed() : known;
    return { ...format, rows, columns, wavelengthsNm };
  }

  get conditions(): CaptureConditions {
    return turnConditions(conditionsOf(this.#sensor), this.#orientation);
  }

  get settings(): CameraSetting[] {
    const orientation: CameraSetting = {
      type: 'choice',
      key: 'orientation',
      label: 'Orientation',
      value: this.#orientation,
      choices: ORIENTATIONS,
    };
    const { settings } = this.#sensor;
    // Each keeps its place in the list, so that a form does not jump.
    const inPlaceOf = (setting: CameraSetting): CameraSetting =>
      settings.find(({ key }) => key === this.#counterpart(setting.key)) ?? setting;
    return [...settings.map((setting) => this.#turned(inPlaceOf(setting))), orientation];
  }

  #turned(setting: CameraSetting): CameraSetting {
    if (!isOfAxis(setting.key) || isUnturned(this.#turn)) return setting;
    const key = this.#counterpart(setting.key);
    if (setting.type !== 'ranges') return { ...setting, key, label: LABELS[key] };
    return {
      ...setting,
      key,
      label: LABELS[key],
      hint: "First and last pixel of the turned frame, widened to the camera's steps",
      value: this.#fromOtherEnd(key, setting.value, setting.length),
    };
  }

  #counterpart(key: string): string {
    return this.#turn.transposes && isOfAxis(key) ? COUNTERPARTS[key] : key;
  }

  #fromOtherEnd(key: string, ranges: readonly IndexRange[], length: number): readonly IndexRange[] {
    if (!(key === 'crop' ? this.#turn.mirrorsRows : this.#turn.mirrorsColumns)) return ranges;
    return ranges
      .map(([first, last]) => [length - 1 - last, length - 1 - first] as const)
      .reverse();
  }

  async configure(changes: SettingValues): Promise<SettingValues> {
    const before = this.#orientation;
    const { orientation, spectrum, ...others } = changes;
    const wanted = this.#wanted({ orientation, spectrum });
    try {
      // A driver with the setting `spectrum` transposes for itself, before it crops.
      if (this.#sensor.settings.some(({ key }) => key === 'spectrum'))
        await this.#sensor.configure({ spectrum: turnOf(wanted).transposes ? 'down' : 'across' });
      this.#orient(wanted);
      if (isUnturned(this.#turn)) await this.#sensor.configure(others);
      else await this.#configureTurned(others);
    } catch (error) {
      this.#orient(before);
      throw error;
    }
    return settingValues(this.settings);
  }

  #wanted(changes: SettingValues): Orientation {
    const { orientation = this.#orientation, spectrum } = fitSettings(this.settings, changes);
    if (changes.orientation !== undefined || !spectrum) return orientation as Orientation;
    return orientationOf({ ...turnOf(this.#orientation), transposes: spectrum === 'down' });
  }

  #orient(orientation: Orientation): void {
    this.#orientation = orientation;
    this.#turn = turnBetween(this.#sensor.conditions?.orientation, orientation);
    this.#unturned = this.#mirrored = undefined;
  }

  /** The other settings come first, since they may change the length of an axis. */
  async #configureTurned(changes: SettingValues): Promise<void> {
    const [others, ofAxes] = splitSettings(changes, isOfAxis);
    await this.#sensor.configure(others);
    // Widening to a grid is left to the sensor, which counts from its own end.
    const settings = this.settings.map((setting) => ({ ...setting, grid: 1 }));
    const ofSensor: Record<string, SettingValue | undefined> = {};
    for (const [key, value] of Object.entries(fitSettings(settings, ofAxes))) {
      const { length } = settings.find((setting) => setting.key === key) as RangesSetting;
      ofSensor[this.#counterpart(key)] =
        typeof value === 'object' ? this.#fromOtherEnd(key, value, length) : value;
    }
    await this.#sensor.configure(ofSensor);
  }

  start(): Promise<void> {
    return this.#sensor.start();
  }

  async grab(into: NumberArray, timeoutMs: number): Promise<FrameInfo | undefined> {
    const sensor = this.#sensor;
    if (isUnturned(this.#turn)) return sensor.grab(into, timeoutMs);
    checkFrame(into, this.format);
    const spare = (this.#unturned ??= allocateFrame(sensor.format));
    const taken = await (sensor.lend ?? sensor.grab).call(sensor, spare, timeoutMs);
    if (!taken) return undefined;
    const { frame = spare, ...info }: FrameInfo & Partial<LentFrame> = taken;
    if (info.complete) turnFrame(this.#turn, { ...sensor.format, data: frame }, into);
    return info;
  }

  get lend(): Camera['lend'] {
    return isUnturned(this.#turn) ? this.#sensor.lend?.bind(this.#sensor) : undefined;
  }

  stop(): Promise<void> {
    return this.#sensor.stop();
  }

  close(): Promise<void> {
    return this.#sensor.close();
  }

  /** None once transposed: the camera's calibration then describes the wrong axes. */
  get ownCalibration(): Camera['ownCalibration'] {
    if (!this.#sensor.ownCalibration || this.#turn.transposes) return undefined;
    return () => {
      const of = this.#sensor.ownCalibration!();
      if (isUnturned(this.#turn)) return of;
      if (this.#mirrored?.of !== of)
        this.#mirrored = { of, value: mirrorCalibration(of, this.#orientation) };
      return this.#mirrored.value;
    };
  }
}

import type { CaptureConditions } from '../../correction/calibration.js';
import { conditionsOfMetadata } from '../../correction/conditions.js';
import { bitDepthOf } from '../../correction/settings.js';
import type { Cube } from '../../cube/cube.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import {
  type Camera,
  type CameraIdentity,
  clockMs,
  type FrameDType,
  type FrameFormat,
  type FrameInfo,
  type LentFrame,
  type OpenCameraOptions,
} from '../camera.js';
import { LINE_RATE_SETTING, Pacer } from '../pacer.js';
import { Readout } from '../readout.js';
import { type CameraSetting, fitSettings, type SettingValues, settingValues } from '../settings.js';
import { TurnedCamera } from '../turned-camera.js';
import { LineLoop } from './line-loop.js';

const USUAL_LINE_RATE = 100;
const COMMON_DEPTHS = [12, 14, 16];
const VALUES_LOOKED_AT = 4e6;

/** The stated depth if the counts bear it out, or else the least common one that holds them. */
function depthOf(counts: NumberArray, stated: number | undefined): number | undefined {
  if (counts instanceof Uint8Array) return 8;
  if (!(counts instanceof Uint16Array)) return undefined;
  let peak = 0;
  for (let i = Math.min(counts.length, VALUES_LOOKED_AT) - 1; i >= 0; i--) peak |= counts[i];
  return [stated ?? 0, ...COMMON_DEPTHS].find((bits) => bits > 8 && bits <= 16 && peak < 2 ** bits);
}

class ReplayCamera implements Camera {
  readonly identity: CameraIdentity;
  /** A file can wait: behind a slow disk it slows down, and loses nothing. */
  readonly holdMs = Infinity;
  readonly recorded: CaptureConditions;
  readonly #cube: Cube;
  readonly #loop: LineLoop;
  readonly #sensor: FrameFormat;
  readonly #release: () => Promise<void>;
  readonly #pacer = new Pacer();
  #readout: Readout;
  #lineRate = USUAL_LINE_RATE;
  #sequence = 0;
  #state: 'stopped' | 'running' | 'closed' = 'stopped';

  constructor(
    identity: CameraIdentity,
    cube: Cube,
    loop: LineLoop,
    options: OpenCameraOptions,
    release: () => Promise<void>,
  ) {
    const { samples: rows, bands: columns, wavelengthsNm, units, metadata } = cube.header;
    const { takenAt, temperatureC, frameSize, ...recorded } = conditionsOfMetadata(metadata);
    const bitDepth = depthOf(
      loop.sample,
      recorded.bitDepth ?? bitDepthOf(options.settingsFile?.pixel_format),
    );
    this.identity = identity;
    this.#cube = cube;
    this.#loop = loop;
    this.recorded = recorded;
    this.#release = release;
    this.#sensor = {
      rows,
      columns,
      dtype: cube.dtype as FrameDType,
      bitDepth,
      wavelengthsNm,
      units,
    };
    this.#readout = new Readout(this.#sensor);
  }

  get format(): FrameFormat {
    return this.#readout.format;
  }

  /** Those of the recording, as far as they still hold. A guessed bit depth is not one. */
  get conditions(): CaptureConditions {
    const { cameraId, exposureMs, gainDb, orientation, bitDepth, windowOffset, binning } =
      this.recorded;
    const window = this.#readout.isWhole ? { bitDepth, windowOffset, binning } : {};
    return { cameraId, exposureMs, gainDb, orientation, ...window };
  }

  get settings(): CameraSetting[] {
    return [{ ...LINE_RATE_SETTING, value: this.#lineRate }, ...this.#readout.settings];
  }

  async configure(changes: SettingValues): Promise<SettingValues> {
    const values = { ...settingValues(this.settings), ...fitSettings(this.settings, changes) };
    this.#readout = new Readout(this.#sensor, values);
    this.#lineRate = values.lineRate!;
    return settingValues(this.settings);
  }

  async start(): Promise<void> {
    if (this.#state === 'stopped') this.#state = 'running';
    this.#requireRunning();
    this.#pacer.start(this.#lineRate);
  }

  async grab(into: NumberArray, timeoutMs: number): Promise<FrameInfo | undefined> {
    const lent = await this.lend(into, timeoutMs);
    if (lent && lent.frame !== into) into.set(lent.frame);
    return lent;
  }

  async lend(spare: NumberArray, timeoutMs: number): Promise<LentFrame | undefined> {
    this.#requireRunning();
    if (!(await this.#pacer.next(timeoutMs))) return undefined;
    const whole = await this.#loop.next();
    const frame = this.#readout.isWhole ? whole : spare;
    if (frame === spare) this.#readout.apply(whole, spare);
    const sequence = this.#sequence++;
    const temperatureC = this.#cube.header.lineTemperaturesC?.[sequence % this.#cube.lines];
    return { sequence, timeMs: clockMs(), temperatureC, complete: true, frame };
  }

  async stop(): Promise<void> {
    if (this.#state === 'running') this.#state = 'stopped';
  }

  async close(): Promise<void> {
    if (this.#state === 'closed') return;
    this.#state = 'closed';
    await this.#loop.close();
    await this.#release();
  }

  #requireRunning(): void {
    if (this.#state !== 'running')
      throw new SpectrabenchError('device', `${this.identity.name} is ${this.#state}`);
  }
}

/** A camera that plays a cube's lines in a loop. `release` is called when it closes. */
export async function replayWith(
  identity: CameraIdentity,
  given: Cube,
  options: OpenCameraOptions,
  release: () => Promise<void>,
): Promise<Camera> {
  if (!(given.lines > 0 && given.lines < Infinity && given.samples * given.bands > 0)) {
    throw new SpectrabenchError(
      'shape',
      `${identity.name}: a cube of ${given.lines} lines cannot be played`,
    );
  }
  const { gains, offsets, scale, ignoreValue } = given.header;
  const isCoded = [gains, offsets, scale].some(Boolean) || Number.isFinite(ignoreValue);
  const cube = isCoded
    ? given.physical()
    : given.dtype.endsWith('int64')
      ? given.astype('float64')
      : given;
  return new ReplayCamera(identity, cube, await LineLoop.open(cube, options), options, release);
}

/** A camera that plays a cube's lines in a loop. The cube stays the caller's to close. */
export async function replayCube(cube: Cube, options: OpenCameraOptions = {}): Promise<Camera> {
  const identity = { spec: 'replay', name: 'Replay' };
  const sensor = await replayWith(identity, cube, options, async () => undefined);
  return TurnedCamera.of(sensor, options.orientation);
}

import { z } from 'zod';
import type { CaptureConditions } from '../../../correction/calibration.js';
import type { NumberArray } from '../../../numerics/dtype.js';
import { validate } from '../../../platform/validate.js';
import {
  type Camera,
  type CameraControl,
  type CameraDriver,
  clockMs,
  type FrameFormat,
  type FrameInfo,
} from '../../camera.js';
import { turnFrame, turnOf } from '../../orientation.js';
import { LINE_RATE_SETTING } from '../../pacer.js';
import { Readout } from '../../readout.js';
import {
  type CameraSetting,
  fitSettings,
  type SettingValues,
  settingValues,
} from '../../settings.js';
import { checkFrame, notRunning } from '../checks.js';
import { Mailbox } from '../mailbox.js';

const SIDE = { type: 'number', unit: 'px', min: 16, max: 4096, step: 1 } as const;
const DIRECTIONS = ['across', 'down'];

/** A grey picture, top row first. A gap in `sequence` is a loss. */
const pictureSchema = z.object({
  kind: z.literal('picture'),
  sequence: z.int().min(0),
  width: z.int().positive(),
  height: z.int().positive(),
  bytes: z.instanceof(Uint8Array),
});

export type WebcamPicture = z.input<typeof pictureSchema>;

interface Layout {
  readonly width: number;
  readonly height: number;
  readonly spectrum: string;
}

const sensorOf = ({ width, height, spectrum }: Layout): FrameFormat => {
  const [rows, columns] = spectrum === 'across' ? [height, width] : [width, height];
  return { rows, columns, dtype: 'uint8', bitDepth: 8 };
};

/** The window owns the device and follows these settings. It hands over each picture by `control`. */
class Webcam implements Camera {
  readonly identity = { spec: 'webcam', name: 'Webcam' };
  #layout: Layout = { width: 640, height: 480, spectrum: 'across' };
  #lineRate = 30;
  #readout = new Readout(sensorOf(this.#layout));
  #pictures: Mailbox<WebcamPicture & { timeMs: number }> | undefined;
  #isClosed = false;

  get format(): FrameFormat {
    return this.#readout.format;
  }

  get conditions(): CaptureConditions {
    return { orientation: this.#layout.spectrum };
  }

  get settings(): CameraSetting[] {
    const { width, height, spectrum } = this.#layout;
    return [
      { ...LINE_RATE_SETTING, min: 1, max: 240, value: this.#lineRate },
      { ...SIDE, key: 'width', label: 'Picture width', value: width },
      { ...SIDE, key: 'height', label: 'Picture height', value: height },
      {
        type: 'choice',
        key: 'spectrum',
        label: 'Spectrum runs',
        value: spectrum,
        choices: DIRECTIONS,
      },
      ...this.#readout.settings.filter(({ key }) => key !== 'bitDepth'),
    ];
  }

  /** Another size or direction starts from the whole picture again. */
  async configure(changes: SettingValues): Promise<SettingValues> {
    const { crop, bandRanges, ...others } = changes;
    const { lineRate, binRows, binColumns, width, height, spectrum } = {
      ...settingValues(this.settings),
      ...fitSettings(this.settings, others),
    } as SettingValues & Layout;
    const layout = { width, height, spectrum };
    const sensor = sensorOf(layout);
    const isSame = JSON.stringify(layout) === JSON.stringify(this.#layout);
    const { settings } = isSame ? this.#readout : new Readout(sensor);
    const ranges = { ...settingValues(settings), ...fitSettings(settings, { crop, bandRanges }) };
    this.#readout = new Readout(sensor, { ...ranges, binRows, binColumns });
    [this.#layout, this.#lineRate] = [layout, lineRate!];
    return settingValues(this.settings);
  }

  async start(): Promise<void> {
    if (this.#isClosed) throw notRunning(this, true);
    this.#pictures ??= new Mailbox();
  }

  async control(message: CameraControl): Promise<void> {
    this.#pictures?.put({ ...validate(pictureSchema, message, 'The webcam'), timeMs: clockMs() });
  }

  async grab(into: NumberArray, timeoutMs: number): Promise<FrameInfo | undefined> {
    if (!this.#pictures) throw notRunning(this, this.#isClosed);
    checkFrame(into, this.format);
    const picture = await this.#pictures.take(timeoutMs);
    if (!picture) return undefined;
    const { sequence, timeMs, bytes } = picture;
    const { width, height, spectrum } = this.#layout;
    const complete =
      picture.width === width && picture.height === height && bytes.length === width * height;
    const frame = { rows: height, columns: width, data: bytes };
    if (complete) this.#readout.apply(turnFrame(turnOf(spectrum), frame).data, into);
    return { sequence, timeMs, complete };
  }

  async stop(): Promise<void> {
    this.#pictures = undefined;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.stop();
  }
}

export const driver: CameraDriver = {
  /** Only the window can see webcams. */
  discover: async () => [],

  async open(_address, { settingsFile }) {
    const camera = new Webcam();
    const [height, width] = settingsFile?.resolution ?? [];
    await camera.configure({ width: width || undefined, height: height || undefined });
    return camera;
  },
};

import type { CubeHeader } from '../../cube/header.js';
import { callNative, runNative } from '../../numerics/addon.js';
import { allocate, type DType, dtypeOf, type NumberArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { checkpoint, type TaskOptions } from '../../platform/task.js';
import type { Calibration } from '../calibration.js';
import { compileStages, type Link } from './chain.js';
import type { Illumination } from '../illumination.js';
import { type KernelPlan, onlyCopies } from './kernel.js';
import {
  type CameraSettings,
  parseCameraSettings,
  rawDTypeOf,
  requireSetting,
} from '../settings.js';
import type { References } from './signal.js';
import type { CorrectionStep } from '../steps.js';

export interface FrameFormat {
  readonly rows: number;
  readonly columns: number;
  readonly dtype: DType;
}

export interface CorrectionOptions {
  /** `exposure_ms` is that of the frames to correct: compile again when it changes. */
  readonly settings: CameraSettings;
  readonly calibration?: Calibration;
  /** -1 to 8. Give this or `steps`. */
  readonly level?: number;
  readonly steps?: readonly CorrectionStep[];
  /** Default: the settings' `resolution` and `pixel_format`. */
  readonly frame?: FrameFormat;
  /** In cd/m², for a calibration that lacks `spec_rad_ref_luminance`. */
  readonly sphereLuminance?: number;
  /** For reflectance. Default: the calibration's white radiance. */
  readonly illumination?: Illumination;
  /** A dark and a white taken with these settings. */
  readonly references?: References;
  /** Ignore the wavelength, keystone and bad-pixel maps, as OpenHSI does. */
  readonly wholePixel?: boolean;
  /** Make NaN of each value that a saturated pixel is part of. */
  readonly maskSaturated?: boolean;
}

/** The part of a cube's header that a correction decides. */
export type CorrectedFormat = Pick<
  CubeHeader,
  'samples' | 'bands' | 'dtype' | 'wavelengthsNm' | 'fwhmNm' | 'units' | 'metadata'
>;

/** Frames go in as [frame][row][column] and come out as [frame][sample][band], any number at once. */
export interface CorrectionPlan {
  readonly input: FrameFormat;
  readonly output: CorrectedFormat;
  /** Corrects on this thread and the pool, and waits: for a worker, or a few frames. */
  apply(frames: NumberArray, into?: NumberArray): NumberArray;
  /** The same off the JavaScript thread. */
  run(frames: NumberArray, into?: NumberArray, task?: TaskOptions): Promise<NumberArray>;
}

const MAX_FRAME_PIXELS = 2 ** 26;

function frameOf({ frame, settings }: CorrectionOptions): FrameFormat {
  const [rows, columns] = frame
    ? [frame.rows, frame.columns]
    : requireSetting(settings, 'resolution', 'a correction');
  if (!(rows >= 1 && columns >= 1 && rows * columns <= MAX_FRAME_PIXELS)) {
    const message = `A frame of ${rows} x ${columns} cannot be corrected; it must have from 1 to ${MAX_FRAME_PIXELS} pixels`;
    throw new SpectrabenchError('limit', message, { field: 'resolution' });
  }
  return { rows, columns, dtype: frame?.dtype ?? rawDTypeOf(settings) };
}

function nativeCall(plan: KernelPlan, frames: NumberArray, result: NumberArray): [string, object] {
  const copies = onlyCopies(plan) && dtypeOf(frames) === dtypeOf(result);
  const count = frames.length / (plan.rows * plan.columns);
  return [copies ? 'copyFrames' : 'correctFrames', { plan, frames, count, result }];
}

export class CompiledCorrection implements CorrectionPlan {
  readonly input: FrameFormat;
  readonly output: CorrectedFormat;
  readonly #links: readonly Link[];

  constructor(options: CorrectionOptions, task: TaskOptions) {
    const checked = { ...options, settings: parseCameraSettings(options.settings) };
    this.input = frameOf(checked);
    ({ links: this.#links, output: this.output } = compileStages(checked, this.input, task));
  }

  /** The tables, when one pass of the kernel does all the work. */
  get onlyPass(): KernelPlan | undefined {
    return this.#links.length === 1 ? this.#links[0].plan : undefined;
  }

  /** The frames, then the memory that each link fills. */
  #buffers(frames: NumberArray, into?: NumberArray): NumberArray[] {
    const { rows, columns } = this.input;
    const count = frames.length / (rows * columns);
    if (!Number.isInteger(count) || count === 0) {
      const message = `${frames.length} values are not whole frames of ${rows} x ${columns}`;
      throw new SpectrabenchError('shape', message);
    }
    const { samples, bands, dtype } = this.output;
    if (dtypeOf(frames) !== this.input.dtype && dtype !== 'float32') {
      const message = `The frames are ${dtypeOf(frames)}; the correction was compiled for ${this.input.dtype}`;
      throw new SpectrabenchError('input', message);
    }
    if (into && (into.length !== count * samples * bands || dtypeOf(into) !== dtype)) {
      const message = `The result is ${count * samples * bands} values of ${dtype}; the memory for it holds ${into.length} of ${dtypeOf(into)}`;
      throw new SpectrabenchError('shape', message);
    }
    const last = this.#links.at(-1);
    const results = this.#links.map((link) =>
      link === last && into ? into : (allocate(link.dtype, count * link.values) as NumberArray),
    );
    return [frames, ...results];
  }

  apply(frames: NumberArray, into?: NumberArray): NumberArray {
    const buffers = this.#buffers(frames, into);
    this.#links.forEach((link, i) => {
      if (link.plan) callNative(...nativeCall(link.plan, buffers[i], buffers[i + 1]));
      else link.call(buffers[i], buffers[i + 1]);
    });
    return buffers[this.#links.length];
  }

  async run(frames: NumberArray, into?: NumberArray, task: TaskOptions = {}): Promise<NumberArray> {
    const buffers = this.#buffers(frames, into);
    const { signal } = task;
    for (const [i, link] of this.#links.entries()) {
      if (link.plan) {
        await runNative(...nativeCall(link.plan, buffers[i], buffers[i + 1]), { signal });
      } else {
        await checkpoint({ signal });
        link.call(buffers[i], buffers[i + 1]);
      }
    }
    return buffers[this.#links.length];
  }
}

/** Turns a calibration and a level or a list of steps into a plan, once for any number of frames. */
export const compileCorrection = (
  options: CorrectionOptions,
  task: TaskOptions = {},
): CorrectionPlan => new CompiledCorrection(options, task);

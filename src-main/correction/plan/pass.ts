// Neighbouring named steps become one pass of the kernel.
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { Bands } from './bands.js';
import type { PixelTraits } from './binning.js';
import { buildGeometry, type FrameLayout, type GeometrySteps, resamples } from './geometry.js';
import { type Illumination, illuminationOfBands, illuminationOfWhite } from '../illumination.js';
import { type KernelPlan, resample } from './kernel.js';
import type { Sensor } from './sensor.js';
import type { SignalModel } from './signal.js';
import type { StepName } from '../steps.js';

/** The frames between two passes. */
export interface Stage {
  readonly layout: FrameLayout;
  /** Still to be applied, in maps of this layout. */
  readonly signal?: SignalModel;
  readonly badPixels?: Uint8Array;
  /** Counts add up over a band; radiance and reflectance are averaged. */
  readonly averages: boolean;
}

export interface PassContext {
  readonly sensor: Sensor;
  readonly illumination?: Illumination;
  readonly saturation?: number;
  readonly task: TaskOptions;
}

/** Pixels to bridge: those marked, and those whose dark or response is of no use. */
function traitsOf(
  stage: Stage,
  signal: SignalModel | undefined,
  eachPixel: boolean,
  usedRows: [number, number],
): PixelTraits {
  const { columns } = stage.layout;
  if (!signal?.response) return { bad: stage.badPixels };
  const { dark, response } = signal;
  const least = eachPixel ? 0 : -Infinity;
  let bad: Uint8Array | undefined;
  for (let i = usedRows[0] * columns, end = usedRows[1] * columns; i < end; i++) {
    if (response[i] > least && Number.isFinite(dark[i] + response[i])) continue;
    (bad ??= stage.badPixels?.slice() ?? new Uint8Array(dark.length))[i] = 1;
  }
  return { bad: bad ?? stage.badPixels, divisor: eachPixel ? response : undefined };
}

function withReflectance(
  plan: KernelPlan,
  bands: Bands | undefined,
  context: PassContext,
): KernelPlan {
  const { sensor, illumination } = context;
  const white = sensor.calibration.whiteRadiance;
  if (!bands) {
    const message = 'The step "reflectance" needs wavelengths: put "smile" or a bin step before it';
    throw new SpectrabenchError('input', message, { field: 'steps' });
  }
  const terms = illumination
    ? illuminationOfBands(illumination, bands)
    : white && illuminationOfWhite(white, bands);
  if (!terms) throw sensor.lacks('rad_fit', 'reflectance without a white or an illumination');
  const cells = plan.samples * plan.bands;
  const offset = plan.offset ?? new Float32Array(cells);
  const scale = plan.scale ?? new Float32Array(cells).fill(1);
  for (let cell = 0; cell < cells; cell++) {
    const band = cell % plan.bands;
    if (terms.path) offset[cell] += terms.path[band] / scale[cell];
    scale[cell] = terms.gain[band] > 0 ? scale[cell] / terms.gain[band] : NaN;
  }
  return { ...plan, offset, scale, albedo: terms.albedo && Float32Array.from(terms.albedo) };
}

const reciprocals = (sums: Float32Array): Float32Array =>
  sums.map((sum) => (sum > 0 ? 1 / sum : NaN));

export function compilePass(
  names: readonly StepName[],
  stage: Stage,
  context: PassContext,
): { plan: KernelPlan; next: Stage } {
  const { sensor, task } = context;
  const bin = names.find((name) => name === 'fastBin' || name === 'slowBin');
  const steps: GeometrySteps = {
    crop: names.includes('crop'),
    smile: names.includes('smile'),
    bin,
  };
  const converts = names.includes('radiance');
  const signal = converts ? stage.signal : undefined;
  const adds = resamples(sensor, steps);
  const eachPixel = converts && bin !== undefined && names.indexOf('radiance') < names.indexOf(bin);
  const { first, count } = steps.crop ? sensor.lit : { first: 0, count: stage.layout.rows };
  const traits = adds ? traitsOf(stage, signal, eachPixel, [first, first + count]) : {};
  const { resampling, layout } = buildGeometry(sensor, stage.layout, steps, traits, task);

  const cells = resampling.samples * resampling.bands;
  const carry = (map: Float32Array): Float32Array => resample(resampling, map);
  let plan: KernelPlan = { ...resampling, saturation: context.saturation };
  if (signal) {
    const scale = signal.response
      ? reciprocals(carry(signal.response))
      : new Float32Array(cells).fill(1);
    plan = { ...plan, offset: carry(signal.dark), scale };
  } else if (stage.averages && adds) {
    const ones = new Float32Array(resampling.rows * resampling.columns).fill(1);
    plan = { ...plan, offset: new Float32Array(cells), scale: reciprocals(carry(ones)) };
  }
  if (names.includes('reflectance')) plan = withReflectance(plan, layout.bands, context);

  const waiting = converts ? undefined : stage.signal;
  const unbridged = adds ? undefined : stage.badPixels;
  const next: Stage = {
    layout,
    signal: waiting && {
      dark: carry(waiting.dark),
      response: waiting.response && carry(waiting.response),
    },
    badPixels: unbridged && new Uint8Array(carry(new Float32Array(unbridged))),
    averages: stage.averages || signal?.response !== undefined,
  };
  return { plan, next };
}

// A list of steps becomes a chain of kernel passes and users' functions, and the header of its result.
import type { MetadataValue } from '../../cube/header.js';
import type { DType, NumberArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { metadataOfConditions } from '../conditions.js';
import { type KernelPlan, onlyCopies } from './kernel.js';
import { describeNoise } from './noise.js';
import { compilePass, type Stage } from './pass.js';
import type { CorrectedFormat, CorrectionOptions, FrameFormat } from './plan.js';
import { saturationOf } from './radiometry.js';
import { Sensor } from './sensor.js';
import { conditionsOfSettings } from '../settings.js';
import { signalModelOf, warnOfStaleCalibration } from './signal.js';
import {
  checkSteps,
  type CorrectionStep,
  groupSteps,
  type StepFunction,
  stepsOfLevel,
} from '../steps.js';
import { applyUserStep, callUserStep } from './user-step.js';

export const CORRECTION_UNITS = {
  counts: 'digital number',
  radiance: 'uW/cm^2/sr/nm',
  reflectance: 'reflectance',
} as const;

/** `values` is the size of a frame that comes out. */
export type Link = { readonly values: number; readonly dtype: DType } & (
  | { readonly plan: KernelPlan }
  | { readonly plan?: undefined; readonly call: (frames: NumberArray, result: NumberArray) => void }
);

function stepsOf({ level, steps }: CorrectionOptions): readonly CorrectionStep[] {
  if (level !== undefined && steps === undefined) return stepsOfLevel(level);
  if (level !== undefined || steps === undefined) {
    throw new SpectrabenchError(
      'usage',
      'Give a processing level or a list of steps, and not both',
    );
  }
  checkSteps(steps);
  return steps;
}

/** References take the place of the step "radiance", or come last; a white replaces "reflectance". */
function withReferences(
  steps: readonly CorrectionStep[],
  { references }: CorrectionOptions,
): CorrectionStep[] {
  const kept = steps.filter((step) => !references?.white || step !== 'reflectance');
  const appends = (references?.white ?? references?.dark) && !kept.includes('radiance');
  return appends ? [...kept, 'radiance'] : kept;
}

function userLink(
  step: StepFunction,
  from: CorrectedFormat,
): { link: Link; format: CorrectedFormat } {
  const before = { samples: from.samples, bands: from.bands, wavelengthsNm: from.wavelengthsNm };
  const zeros = new Float32Array(from.samples * from.bands);
  const { samples, bands, wavelengthsNm } = callUserStep(step, { ...before, data: zeros });
  const fwhmNm = wavelengthsNm === from.wavelengthsNm ? from.fwhmNm : undefined;
  return {
    format: { samples, bands, dtype: 'float32', wavelengthsNm, fwhmNm },
    link: {
      values: samples * bands,
      dtype: 'float32',
      call: (frames, result) => applyUserStep(step, before, { samples, bands }, frames, result),
    },
  };
}

function saturationToMask(
  sensor: Sensor,
  { maskSaturated }: CorrectionOptions,
): number | undefined {
  if (!maskSaturated) return undefined;
  const saturation = saturationOf(sensor);
  if (saturation !== undefined) return saturation;
  const message = 'Masking saturated pixels needs a "pixel_format" in the settings, such as Mono12';
  throw new SpectrabenchError('missing', message, { field: 'pixel_format' });
}

export function compileStages(
  options: CorrectionOptions,
  frame: FrameFormat,
  task: TaskOptions,
): { links: Link[]; output: CorrectedFormat } {
  const asked = stepsOf(options);
  const sensor = new Sensor(frame, options);
  const { references, sphereLuminance, illumination } = options;
  const calibrated = asked.some((step) => typeof step === 'string' && step !== 'crop');
  if (calibrated) warnOfStaleCalibration(sensor, task);
  const radiance = asked.includes('radiance');
  const crops = asked.includes('crop');
  const signal = signalModelOf(sensor, { radiance, crops, references, sphereLuminance }, task);
  const saturation = saturationToMask(sensor, options);

  const groups = groupSteps(withReferences(asked, options));
  // Saturation is judged on raw counts, so a pass comes before any function.
  if (groups.length === 0 || (saturation !== undefined && !Array.isArray(groups[0])))
    groups.unshift([]);
  const layout = { rows: frame.rows, columns: frame.columns, straight: false };
  let stage: Stage = {
    layout,
    signal,
    badPixels: calibrated ? sensor.badPixels : undefined,
    averages: false,
  };
  let format: CorrectedFormat = { samples: frame.rows, bands: frame.columns, dtype: frame.dtype };
  const links: Link[] = [];
  for (const group of groups) {
    if (typeof group === 'function') {
      const made = userLink(group, format);
      links.push(made.link);
      format = made.format;
      continue;
    }
    if (format.samples !== stage.layout.rows || format.bands !== stage.layout.columns) {
      const message = `The step "${group[0]}" cannot follow a step of your own that changes the frame's shape`;
      throw new SpectrabenchError('shape', message, { field: 'steps' });
    }
    const context = {
      sensor,
      illumination,
      task,
      saturation: links.length === 0 ? saturation : undefined,
    };
    const { plan, next } = compilePass(group, stage, context);
    const dtype = onlyCopies(plan) && groups.length === 1 ? frame.dtype : 'float32';
    const { wavelengthsNm, fwhmNm } = next.layout.bands ?? {};
    links.push({ plan, dtype, values: plan.samples * plan.bands });
    format = { samples: plan.samples, bands: plan.bands, dtype, wavelengthsNm, fwhmNm };
    stage = next;
  }

  const reflects = references?.white !== undefined || asked.includes('reflectance');
  const units = CORRECTION_UNITS[reflects ? 'reflectance' : radiance ? 'radiance' : 'counts'];
  const only = links.length === 1 ? links[0].plan : undefined;
  const metadata: Record<string, MetadataValue> = {
    ...metadataOfConditions({
      ...conditionsOfSettings(options.settings),
      frameSize: [frame.rows, frame.columns],
    }),
    ...(options.level === undefined ? {} : { processing_level: options.level }),
    processing_steps:
      asked.map((step) => (typeof step === 'string' ? step : 'custom')).join(' ') || 'none',
    ...(only && describeNoise(only, { ...format, units }, sensor, signal)),
  };
  return { links, output: { ...format, units, metadata } };
}

import { allocate, dtypeOf, type NumberArray } from '../../numerics/dtype.js';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';
import type { StepFrame, StepFunction } from '../steps.js';

const nameOf = (step: StepFunction): string =>
  step.name ? `The step "${step.name}"` : 'A step of your own';

/** The function gets a float copy of the frame, which it may change or keep. */
export function callUserStep(step: StepFunction, given: StepFrame): StepFrame {
  const dtype = dtypeOf(given.data) === 'float64' ? 'float64' : 'float32';
  const frame = { ...given, data: allocate(dtype, given.data.length) };
  frame.data.set(given.data);
  let returned: ReturnType<StepFunction>;
  try {
    returned = step(frame);
  } catch (cause) {
    throw new SpectrabenchError('input', `${nameOf(step)} failed: ${messageOf(cause)}`, { cause });
  }
  const result = ArrayBuffer.isView(returned)
    ? { ...frame, data: returned as NumberArray }
    : (returned ?? frame);
  const { samples, bands, data, wavelengthsNm } = result;
  if (!ArrayBuffer.isView(data)) {
    throw new SpectrabenchError(
      'input',
      `${nameOf(step)} must return a typed array, a frame or nothing`,
    );
  }
  if (data.length !== samples * bands || data.length === 0) {
    throw new SpectrabenchError(
      'shape',
      `${nameOf(step)} gave ${data.length} values for ${samples} samples x ${bands} bands`,
    );
  }
  if (wavelengthsNm && wavelengthsNm.length !== bands) {
    throw new SpectrabenchError(
      'shape',
      `${nameOf(step)} gave ${wavelengthsNm.length} wavelengths for ${bands} bands`,
    );
  }
  return result;
}

/** Applies a function to frames of the shape `from`, and holds it to the shape `to`. */
export function applyUserStep(
  step: StepFunction,
  from: Omit<StepFrame, 'data'>,
  to: Omit<StepFrame, 'data'>,
  frames: NumberArray,
  result: NumberArray,
): void {
  const size = from.samples * from.bands;
  for (let index = 0; index * size < frames.length; index++) {
    const made = callUserStep(step, {
      ...from,
      data: frames.subarray(index * size, (index + 1) * size),
    });
    if (made.samples !== to.samples || made.bands !== to.bands) {
      const message = `${nameOf(step)} gave ${made.samples} x ${made.bands} values after ${to.samples} x ${to.bands}; every frame must have one shape`;
      throw new SpectrabenchError('shape', message);
    }
    result.set(made.data, index * made.data.length);
  }
}

import { Cube } from '../cube/cube.js';
import { AXES, type Shape } from '../cube/header.js';
import { resolveSelection, type Selection } from '../cube/region.js';
import { ignoredRange } from '../cube/ignore-value.js';
import { type DType, integerRange, type TypedArray } from '../numerics/dtype.js';
import { SpectrabenchError } from '../platform/errors.js';
import { noteInput, watchInputs } from '../platform/inputs.js';
import { sliceWcs } from './fits/wcs.js';
import type { OpenOptions, WriteOptions } from './format.js';
import { openCube } from './open.js';
import { makeProvenance } from './provenance.js';
import { checkOutput, outputFiles, writeCube } from './write.js';

export interface ConvertOptions
  extends Selection, Pick<OpenOptions, 'axes'>, Omit<WriteOptions, 'provenance' | 'variable'> {
  readonly dtype?: DType;
  /** Applies gains, offsets and scale, and turns the ignore value into NaN. */
  readonly physical?: boolean;
}

export interface Conversion extends Shape {
  readonly dtype: DType;
  readonly files: readonly string[];
}

interface Losses {
  clipped: number;
  rounded: number;
  missing: number;
  infinite: number;
  ignored: number;
}

function canHold(target: DType, source: DType): boolean {
  if (target[0] === 'f') return target === 'float64' || source !== 'float64';
  return (
    source[0] !== 'f' &&
    integerRange(target)[0] <= integerRange(source)[0] &&
    integerRange(target)[1] >= integerRange(source)[1]
  );
}

/** The same cube, counting as it is read the values that `dtype` will change. */
function watchLosses(cube: Cube, dtype: DType, losses: Losses): Cube {
  const [least, most] = integerRange(dtype);
  const [low, high] = ignoredRange(cube.header);
  const after = cube.astype(dtype).header.ignoreValue;
  const count = (values: TypedArray): void => {
    for (let at = 0; at < values.length; at++) {
      const value = Number(values[at]);
      if (value >= low && value <= high) continue;
      if (dtype === 'float32') {
        if (Number.isFinite(value) && !Number.isFinite(Math.fround(value))) losses.infinite++;
        continue;
      }
      if (Math.trunc(Math.min(most, Math.max(least, value))) === after) losses.ignored++;
      if (value < least || value > most) losses.clipped++;
      else if (Number.isNaN(value)) losses.missing++;
      else if (!Number.isInteger(value)) losses.rounded++;
    }
  };
  return new Cube({
    header: cube.header,
    async read(region, options) {
      const block = await cube.read(region, options);
      count(block.data);
      return block;
    },
  });
}

function describeLosses(losses: Losses, dtype: DType, fill: number): string | undefined {
  const { clipped, rounded, missing, infinite, ignored } = losses;
  const changes = [
    clipped && `${clipped} clipped to the range ${integerRange(dtype).join(' to ')}`,
    rounded && `${rounded} cut to a whole number`,
    missing && `${missing} turned from NaN into ${fill}`,
    infinite && `${infinite} too large, and now infinite`,
    ignored && `${ignored} now equal to the ignore value, and so no longer data`,
  ].filter(Boolean);
  return changes.length > 0
    ? `Values were changed to fit ${dtype}: ${changes.join(', ')}`
    : undefined;
}

function sliced(cube: Cube, selection: Selection): Cube {
  const region = resolveSelection(selection, cube.header);
  const empty = AXES.find((axis) => region[axis].count === 0);
  if (empty)
    throw new SpectrabenchError(
      'input',
      `The selection leaves none of the ${cube[empty]} ${empty}`,
      { field: empty },
    );
  return cube.slice(region).withHeader({ metadata: sliceWcs(cube.header.metadata, region) });
}

/** What `spectrabench convert` does. Values that the new dtype changes are counted in a warning. */
export const convertCube = (
  input: string,
  output: string,
  options: ConvertOptions = {},
): Promise<Conversion> => watchInputs('warn', options, () => convert(input, output, options));

async function convert(
  input: string,
  output: string,
  options: ConvertOptions,
): Promise<Conversion> {
  const { lines, samples, bands, physical, interleave, oldStyle, axes } = options;
  // Known before it is opened, so that nobody is asked to replace it and then refused.
  noteInput(input);
  await checkOutput(output, options);
  const opened = await openCube(input, options);
  try {
    const part = sliced(opened, { lines, samples, bands });
    const values = physical
      ? part.physical(options.dtype === 'float64' ? 'float64' : undefined)
      : part;
    const { dtype = values.dtype } = options;
    const losses = { clipped: 0, rounded: 0, missing: 0, infinite: 0, ignored: 0 };
    const cube = (
      canHold(dtype, values.dtype) ? values : watchLosses(values, dtype, losses)
    ).astype(dtype);
    const provenance = await makeProvenance(
      'convert',
      { lines, samples, bands, dtype, interleave, oldStyle, physical, axes },
      { input },
    );
    await writeCube(cube, output, { ...options, provenance });
    const [before, after] = [values.header.ignoreValue, cube.header.ignoreValue];
    const isMoved = dtype[0] !== 'f' && !Object.is(before, after);
    if (isMoved) options.onWarning?.(`The ignore value ${before} is ${after} in ${dtype}`);
    const isNaNIgnored = isMoved && (before ?? 0) < 1 && after === integerRange(dtype)[1];
    const lost = describeLosses(losses, dtype, isNaNIgnored ? after : 0);
    if (lost) options.onWarning?.(lost);
    return { ...cube.shape, dtype, files: outputFiles(output) };
  } finally {
    await opened.close();
  }
}

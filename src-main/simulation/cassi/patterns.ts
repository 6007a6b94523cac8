// In a pattern, 1 is open.
import { Random } from '../../numerics/random.js';
import { checkpoint, type TaskOptions } from '../../platform/task.js';
import { USUAL_SHOTS } from '../../schema/simulators/cassi.js';
import type { PlaneSize } from '../solvers/planes.js';
import { highPassPattern, voidAndClusterPattern } from './blue-noise.js';
import { type PatternSettings, settingError } from './design.js';
import { requireRoomFor } from './diagnose.js';
import { blankImage, type Image } from './images.js';
import { loadPatterns } from './pattern-file.js';

const COUNT = 'pattern.number of patterns';

export function randomPattern(size: PlaneSize, openShare: number, random: Random): Image {
  const { rows, columns, values } = blankImage(size);
  return { rows, columns, values: values.map(() => Number(random.uniform() < openShare)) };
}

/** `width` whole columns, `position` columns to the right of the middle. */
export function slitPattern(size: PlaneSize, position: number, width: number): Image {
  const { rows, columns, values } = blankImage(size);
  const first = (columns >> 1) + position - (width >> 1);
  const isOpen = (column: number): boolean => column >= first && column < first + width;
  return { rows, columns, values: values.map((_, at) => Number(isOpen(at % columns))) };
}

/** Patterns that sum to 1. In each row, `deal` gives the pattern that opens each column of a period. */
function dealtPatterns(size: PlaneSize, count: number, deal: () => number[]): Image[] {
  const patterns = Array.from({ length: count }, () => blankImage(size));
  for (let row = 0; row < size.rows; row++) {
    const owners = deal();
    for (let column = 0; column < size.columns; column++) {
      patterns[owners[column % owners.length]].values[row * size.columns + column] = 1;
    }
  }
  return patterns;
}

const inTurn = (length: number, count: number): number[] =>
  Array.from({ length }, (_, at) => at % count);

/** Each row has the period `bands`, whose columns are shared evenly and at random among the patterns. */
export const orthogonalPatterns = (
  size: PlaneSize,
  bands: number,
  count: number,
  random: Random,
): Image[] => dealtPatterns(size, count, () => random.shuffle(inTurn(bands, count)));

/** The same, but each pattern opens one column in every block of `count`. */
export const lengthNPatterns = (
  size: PlaneSize,
  bands: number,
  count: number,
  random: Random,
): Image[] =>
  dealtPatterns(size, count, () =>
    Array.from({ length: Math.ceil(bands / count) }, (_, block) =>
      random.shuffle(inTurn(Math.min(count, bands - block * count), count)),
    ).flat(),
  );

/** The patterns that the settings describe, for a mask of `size` and a system of `bands`. */
export async function makePatterns(
  settings: PatternSettings,
  size: PlaneSize,
  bands: number,
  task: TaskOptions = {},
): Promise<Image[]> {
  const { type, 'number of patterns': count = USUAL_SHOTS, 'slit width': width } = settings;
  if (type === 'custom h5' || type === 'custom h5 pattern')
    return loadPatterns(settings, size, task);
  requireRoomFor(count * size.rows * size.columns, `${count} patterns`, COUNT);
  const random = new Random(settings.seed);
  if (type === 'orthogonal' || type === 'LN-random') {
    if (count > bands)
      throw settingError(
        COUNT,
        `${bands} bands have at most ${bands} orthogonal patterns; ${count} were asked for`,
      );
    if (count === 1)
      task.onWarning?.(
        'Orthogonal patterns sum to 1, so a single one is all open. Ask for more patterns.',
      );
    return (type === 'orthogonal' ? orthogonalPatterns : lengthNPatterns)(
      size,
      bands,
      count,
      random,
    );
  }
  const generators = {
    random: () => randomPattern(size, settings.ROM, random),
    slit: (shot: number) => slitPattern(size, settings['slit position'] + shot * width, width),
    'blue-noise type 1': () => highPassPattern(size, random),
    'blue-noise type 2': () => voidAndClusterPattern(size, random, { signal: task.signal }),
  };
  const patterns: Image[] = [];
  for (let shot = 0; shot < count; shot++) {
    await checkpoint(task, shot / count);
    patterns.push(await generators[type](shot));
  }
  if (!patterns.some(({ values }) => values.some((value) => value > 0))) {
    task.onWarning?.('The pattern is closed everywhere');
  }
  return patterns;
}

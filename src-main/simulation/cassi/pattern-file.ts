import { INTERLEAVES } from '../../cube/header.js';
import { listVariables, openCube, splitVariable } from '../../formats/open.js';
import { about, SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { PlaneSize } from '../solvers/planes.js';
import { type PatternSettings, settingError } from './design.js';
import { requireRoomFor } from './diagnose.js';
import { cropCentre, type Image, imageAt, type Stack } from './images.js';

const FILE = 'pattern.file path';

export const PATTERN_NAMES = ['pattern', 'list_of_masks', 'list_of_patterns', 'mask'];

/** The first of `names` that the file has, unless `FILE#NAME` has already chosen. */
export async function pickVariable(
  file: string,
  names: readonly string[],
): Promise<string | undefined> {
  const { variable } = await splitVariable(file);
  if (variable) return variable;
  const present = (await listVariables(file)).map(({ name }) => name);
  return names.find((name) => present.includes(name));
}

/** An image or several from any format. They are a cube's bands, or the first axis of SIMCA's lists. */
export async function readImages(
  file: string,
  names: readonly string[],
  task: TaskOptions,
): Promise<Stack> {
  const variable = await pickVariable(file, names);
  const axes = variable?.startsWith('list_of_') ? INTERLEAVES.bsq : undefined;
  const cube = await openCube(file, { variable, axes, onWarning: task.onWarning });
  try {
    const { lines: rows, samples: columns, bands } = cube;
    requireRoomFor(rows * columns * bands, file, FILE);
    const values = await cube
      .physical('float64')
      .toArray({ dtype: 'float64', order: 'bsq', signal: task.signal });
    if (!values.every(Number.isFinite))
      throw new SpectrabenchError('input', `${file} holds values that are not finite`);
    return { rows, columns, bands, values };
  } finally {
    await cube.close();
  }
}

export const imagesOf = (stack: Stack): Image[] =>
  Array.from({ length: stack.bands }, (_, index) => imageAt(stack, index));

/** A file's patterns, with their values unchanged, cropped about the centre to the mask. */
export async function loadPatterns(
  settings: PatternSettings,
  size: PlaneSize,
  task: TaskOptions = {},
): Promise<Image[]> {
  const { 'file path': file, 'number of patterns': count, type } = settings;
  if (!file) throw settingError(FILE, 'A custom pattern needs a "file path"');
  const names = type === 'custom h5' ? ['list_of_masks', ...PATTERN_NAMES] : PATTERN_NAMES;
  const stack = await about(FILE, () => readImages(file, names, task));
  if (stack.rows < size.rows || stack.columns < size.columns) {
    const sizes = `${stack.rows} rows and ${stack.columns} columns; the coded aperture has ${size.rows} and ${size.columns}`;
    throw settingError(FILE, `The pattern in ${file} has ${sizes}`);
  }
  if (count !== undefined && count > stack.bands) {
    throw settingError(
      'pattern.number of patterns',
      `${file} holds ${stack.bands} pattern(s), not ${count}`,
    );
  }
  if (stack.values.some((value) => value < 0 || value > 1)) {
    task.onWarning?.(`${file} has transmissions outside 0 to 1, which are used as they are`);
  }
  return imagesOf(stack)
    .slice(0, count)
    .map((pattern) => cropCentre(pattern, size));
}

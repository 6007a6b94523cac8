import type { Cube } from '../../cube/index.js';
import { ignoredRange } from '../../cube/ignore-value.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { type LabelClass, MAX_LABEL } from './classifier.js';

const MAX_CLASSES = 255;

export function requireImageOf(cube: Cube, image: Cube, subject: string): void {
  if (image.bands === 1 && image.lines === cube.lines && image.samples === cube.samples) return;
  const found = `${image.lines} lines, ${image.samples} samples and ${image.bands} band(s)`;
  const wanted = `${cube.lines} lines, ${cube.samples} samples and one band`;
  throw new SpectrabenchError('shape', `${subject} has ${found}; this cube needs ${wanted}`);
}

/** A label image in memory, at two bytes a pixel. Missing values become 0, unlabelled. */
export async function readLabels(
  cube: Cube,
  image: Cube,
  subject: string,
  { signal }: TaskOptions,
): Promise<Uint16Array> {
  requireImageOf(cube, image, subject);
  const labels = new Uint16Array(image.lines * image.samples);
  const [low, high] = ignoredRange(image.header);
  const blocks = image.blocks({ dtype: 'float64', order: 'bip', along: 'lines', signal });
  for await (const { data, region } of blocks) {
    data.forEach((value, at) => {
      if (Number.isNaN(value) || (value >= low && value <= high)) return;
      if (!Number.isInteger(value) || value < 0 || value > MAX_LABEL) {
        const rule = `labels are whole numbers from 0 (unlabelled) to ${MAX_LABEL}`;
        throw new SpectrabenchError('input', `${subject} holds the value ${value}; ${rule}`);
      }
      labels[region.lines.start * image.samples + at] = value;
    });
  }
  return labels;
}

/** The classes that occur, by rising label, named as the image's header names them. */
export function classesIn(labels: Uint16Array, image: Cube): LabelClass[] {
  const seen = new Uint8Array(MAX_LABEL + 1);
  for (let pixel = 0; pixel < labels.length; pixel++) seen[labels[pixel]] = 1;
  const found = [...seen.keys()].filter((label) => label > 0 && seen[label]);
  if (found.length > MAX_CLASSES) {
    const problem = `The labels hold ${found.length} classes; the limit is ${MAX_CLASSES}`;
    throw new SpectrabenchError('limit', problem);
  }
  return found.map((label) => ({
    label,
    name: image.header.classes?.[label]?.name ?? `Class ${label}`,
    colour: image.header.classes?.[label]?.colour,
  }));
}

/**
 * The classes of several label images, and for each image the place among them of each of its labels.
 * Classes go by their names, since each image may number them in its own way.
 */
export function mergeClasses(byImage: readonly (readonly LabelClass[])[]): {
  classes: LabelClass[];
  places: Map<number, number>[];
} {
  // Within a single image, two labels are two classes whatever they are called.
  const keyOf = ({ label, name }: LabelClass): string =>
    byImage.length === 1 ? String(label) : name.normalize().trim().toLowerCase();
  const merged = new Map<string, LabelClass>();
  const taken = new Set<number>();
  for (const each of byImage.flat()) {
    if (merged.has(keyOf(each))) continue;
    let { label } = each;
    while (taken.has(label)) label = (label % MAX_LABEL) + 1;
    taken.add(label);
    merged.set(keyOf(each), { ...each, label });
    if (merged.size > MAX_CLASSES)
      throw new SpectrabenchError('limit', `The scans hold more than ${MAX_CLASSES} classes`);
  }
  const classes = [...merged.values()].sort((a, b) => a.label - b.label);
  const placeOf = (each: LabelClass): number => classes.indexOf(merged.get(keyOf(each))!);
  return {
    classes,
    places: byImage.map((own) => new Map(own.map((each) => [each.label, placeOf(each)]))),
  };
}

/** For each pixel, the first pixel of its patch: those of its label that touch, corners included. */
export function patchesOf(labels: Uint16Array, samples: number): Int32Array {
  const parents = new Int32Array(labels.length);
  const rootOf = (pixel: number): number => {
    while (parents[pixel] !== pixel) pixel = parents[pixel] = parents[parents[pixel]];
    return pixel;
  };
  const join = (pixel: number, other: number): void => {
    if (other < 0 || labels[other] !== labels[pixel]) return;
    const [a, b] = [rootOf(pixel), rootOf(other)];
    parents[Math.max(a, b)] = Math.min(a, b);
  };
  for (let pixel = 0; pixel < labels.length; pixel++) {
    parents[pixel] = pixel;
    if (labels[pixel] === 0) continue;
    const sample = pixel % samples;
    join(pixel, pixel - samples);
    if (sample > 0) join(pixel, pixel - 1);
    if (sample > 0) join(pixel, pixel - samples - 1);
    if (sample < samples - 1) join(pixel, pixel - samples + 1);
  }
  for (let pixel = 0; pixel < labels.length; pixel++) parents[pixel] = parents[parents[pixel]];
  return parents;
}

import { Random } from '../../numerics/random.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { formatBytes } from '../../platform/files.js';
import type { TaskOptions } from '../../platform/task.js';
import {
  USUAL_RANK,
  usualActiveCm,
  usualCross,
  usualElements,
  usualKind,
} from '../../schema/simulators/coded-mask.js';
import { SquareGrid } from '../grid/square-grid.js';
import { besideConfig, refuse } from '../settings.js';
import type { CodedMaskConfig } from './config.js';
import { muraMask, randomMask, readMask } from './masks.js';

const MAX_SKY_SIDE = 2048;
const BYTES_PER_SKY_PIXEL = 200;

/** A thin mask above a pixel detector, both centred on the axis; opaque all round. Lengths are cm. */
export interface Camera {
  /** Transmission, from 0 to 1. */
  readonly mask: SquareGrid;
  /** 1 for a pixel that works, 0 for a dead one. */
  readonly detector: SquareGrid;
  /** The side of a pixel's sensitive square. */
  readonly activeCm: number;
  readonly distanceCm: number;
}

/** The tangents of a direction's angles from the axis, towards +x and +y. */
export type Direction = readonly [number, number];

export const tangentOf = (degrees: number): number => Math.tan((degrees * Math.PI) / 180);
export const degreesOf = (tangent: number): number => (Math.atan(tangent) * 180) / Math.PI;
export const cosineOf = ([x, y]: Direction): number => 1 / Math.hypot(1, x, y);

/** The mask's size in detector pixels, with the detector's parity so that one shift is on the axis. */
export function maskPixels({ mask, detector }: Camera): [number, number] {
  const along = (axis: 0 | 1): number => {
    const count = Math.ceil(mask.size[axis] / detector.cellSize - 1e-6);
    return count + (Math.abs(count - detector.shape[axis]) % 2);
  };
  return [along(0), along(1)];
}

/** Full widths along x, and the angle of the central sky pixel. */
export function fieldsOf({ mask, detector, distanceCm }: Camera): {
  wholeDeg: number;
  fullyCodedDeg: number;
  pixelArcmin: number;
} {
  const width = (sign: number): number =>
    2 * degreesOf((mask.size[0] + sign * detector.size[0]) / 2 / distanceCm);
  return {
    wholeDeg: width(1),
    fullyCodedDeg: Math.max(0, width(-1)),
    pixelArcmin: 60 * degreesOf(detector.cellSize / distanceCm),
  };
}

function detectorOf({
  pixels,
  pitch_cm,
  dead_fraction,
  dead_pixels,
  seed,
}: CodedMaskConfig['detector']): SquareGrid {
  const detector = new SquareGrid(...pixels, pitch_cm).centreOrigin().fill(1);
  detector.values.fill(0, 0, Math.round(dead_fraction * detector.cellCount));
  new Random(seed).shuffle(detector.values);
  for (const index of dead_pixels) detector.set(index, 0);
  if (!detector.values.includes(1)) throw refuse('detector.dead_pixels', 'leaves no pixel working');
  return detector;
}

type Options = TaskOptions & { readonly configPath?: string };

export async function maskFileOf(
  { mask }: CodedMaskConfig,
  { configPath }: Options,
): Promise<string | undefined> {
  if ((mask.kind ?? usualKind(mask)) !== 'file') return undefined;
  if (!mask.file) throw refuse('mask.file', 'is missing');
  return besideConfig(mask.file, configPath);
}

function generatedMask(mask: CodedMaskConfig['mask']): SquareGrid {
  const { elements = usualElements(mask), cross = usualCross(mask), rank = USUAL_RANK } = mask;
  const { kind, element_cm: elementCm, open_fraction: openFraction, seed } = mask;
  if (kind === 'mura') return muraMask(rank, elementCm, elements);
  return randomMask({ elements, cross, elementCm, openFraction, seed });
}

export async function createCamera(
  config: CodedMaskConfig,
  options: Options = {},
): Promise<Camera> {
  const { element_cm, distance_cm } = config.mask;
  const { active_cm = usualActiveCm(config.detector) } = config.detector;
  const file = await maskFileOf(config, options);
  const mask = file ? await readMask(file, element_cm, options) : generatedMask(config.mask);
  if (mask.values.every((value) => value === mask.values[0])) {
    throw refuse(
      file ? 'mask.file' : 'mask.elements',
      'gives a mask that is the same all over, which codes nothing',
    );
  }
  const camera = {
    mask,
    detector: detectorOf(config.detector),
    activeCm: active_cm,
    distanceCm: distance_cm,
  };
  const sky = maskPixels(camera).map((count, axis) => count + camera.detector.shape[axis] - 1);
  if (Math.max(...sky) > MAX_SKY_SIDE) {
    const size = `${sky.join(' x ')} pixels (about ${formatBytes(sky[0] * sky[1] * BYTES_PER_SKY_PIXEL)})`;
    const message = `"mask.element_cm" gives a sky of ${size}; the limit is ${MAX_SKY_SIDE} a side`;
    throw new SpectrabenchError('limit', message, { field: 'mask.element_cm' });
  }
  return camera;
}

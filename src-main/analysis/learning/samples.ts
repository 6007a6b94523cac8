import type { Cube } from '../../cube/index.js';
import { Random } from '../../numerics/random.js';
import type { TaskOptions } from '../../platform/task.js';
import { countTo, plural } from '../pixels/basis.js';
import { isWhole, pixelRuns } from '../pixels/map.js';
import { Reservoir } from './reservoir.js';

export function joinPixels(parts: readonly Float32Array[]): Float32Array {
  const all = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

export function meanOf(pixels: Float32Array, bands: number): Float64Array {
  const sums = new Float64Array(bands);
  for (let at = 0; at < pixels.length;) for (let b = 0; b < bands; b++) sums[b] += pixels[at++];
  return sums.map((sum) => sum / (pixels.length / bands));
}

/** The spectra of a sample whose position in it passes `keep`. */
export function pickPixels(
  sample: Reservoir,
  bands: number,
  keep: (index: number) => boolean,
): Float32Array {
  const { pixels, tags } = sample;
  return joinPixels(
    tags.flatMap((_, i) => (keep(i) ? [pixels.subarray(i * bands, (i + 1) * bands)] : [])),
  );
}

/** Training spectra from one scan or more, each of which knows where it came from. */
export class PixelSample extends Reservoir {
  readonly scans: number[] = [];
  /** Each spectrum's pixel in its scan. */
  readonly places: number[] = [];
  /** What was noted of that pixel. */
  readonly notes: number[] = [];
}

/** Keeps at most `most` spectra for each of `count` classes, drawn evenly from all that is added. */
export class PixelSampler {
  readonly samples: PixelSample[];
  readonly #most: number;
  /** The pixels of the scans so far, past which the next scan's tags begin. */
  #firstTag = 0;

  constructor(count: number, bands: number, most: number) {
    const random = new Random(0);
    this.samples = countTo(count).map(() => new PixelSample(bands, most, random));
    this.#most = most;
  }

  /** `classOf` gives each label's place in `samples`. `notes` has a number for each pixel. */
  async add(
    scan: number,
    cube: Cube,
    image: { labels: Uint16Array; classOf: ReadonlyMap<number, number>; notes: ArrayLike<number> },
    task: TaskOptions,
  ): Promise<void> {
    const { bands, samples } = cube;
    const { labels, classOf, notes } = image;
    const firstTag = this.#firstTag;
    const lineOf = (pixel: number): number => Math.floor(Math.max(0, pixel) / samples);
    const top = lineOf(labels.findIndex(Boolean));
    const labelled = cube.slice({ lines: [top, lineOf(labels.findLastIndex(Boolean)) + 1] });
    let spoilt = 0;
    for await (const { pixels, firstLine, lines } of pixelRuns(labelled, task)) {
      const first = (top + firstLine) * samples;
      for (let pixel = 0; pixel < lines * samples; pixel++) {
        const label = labels[first + pixel];
        if (label === 0) continue;
        if (!isWhole(pixels, pixel * bands, bands)) spoilt++;
        else
          this.samples[classOf.get(label)!].offer(pixels, pixel * bands, firstTag + first + pixel);
      }
    }
    if (spoilt > 0) {
      task.onWarning?.(`Left out ${plural(spoilt, 'training pixel')} with missing values`);
    }
    for (const sample of this.samples) {
      sample.tags.forEach((tag, slot) => {
        if (tag < firstTag) return;
        sample.scans[slot] = scan;
        sample.places[slot] = tag - firstTag;
        sample.notes[slot] = notes[tag - firstTag];
      });
    }
    this.#firstTag += labels.length;
  }

  finish(task: TaskOptions): PixelSample[] {
    if (this.samples.some(({ offered }) => offered > this.#most)) {
      task.onWarning?.(`Trained on a random ${this.#most} pixels of each class that has more`);
    }
    return this.samples;
  }
}

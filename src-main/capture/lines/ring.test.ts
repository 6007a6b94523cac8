import { describe, expect, it } from 'vitest';
import { LivePreview } from './preview.js';
import { LineRing } from './ring.js';
import { squarePixels } from '../scanning/square-pixels.js';
import { Thumbnail } from './thumbnail.js';

const FORMAT = { samples: 2, bands: 3, dtype: 'uint16', wavelengthsNm: [465, 550, 640] } as const;

function ringWith(lines: number) {
  const ring = LineRing.create(FORMAT, 8 * 12);
  const write = (count: number) => {
    for (; count > 0; count--) {
      ring.lines(ring.head).set([1, 2, 3, 4, 5, 6].map((value) => 10 * ring.head + value));
      ring.commit(ring.head, 1000 + ring.head);
    }
  };
  write(lines);
  return { ring, write };
}

describe('the ring', () => {
  it('keeps the newest lines, and a second view sees the same memory', () => {
    const other = new LineRing(structuredClone(ringWith(20).ring.shared));
    expect([12, 13, 19, 20].map((line) => other.holds(line))).toEqual([false, true, true, false]);
    expect([...other.lines(14, 5)]).toEqual([
      141, 142, 143, 144, 145, 146, 151, 152, 153, 154, 155, 156,
    ]);
  });

  it('is full before a pinned line is overwritten, and marks the next line with the losses', () => {
    const { ring, write } = ringWith(20);
    expect(ring.isFull).toBe(false);
    expect(ring.pin(2)).toBe(13);
    expect(ring.isFull).toBe(true);
    ring.lose(3);
    ring.release(15);
    write(2);
    expect([ring.isFull, ring.holds(15), ring.totalLost]).toEqual([true, true, 3]);
    expect([20, 21].map((line) => ring.stamp(line).lostBefore)).toEqual([3, 0]);
  });
});

describe('the preview', () => {
  it('gives red, green and blue by wavelength, and skips what has been overwritten', () => {
    const preview = new LivePreview(ringWith(20).ring, FORMAT);
    expect(
      preview.waterfall({ after: { epoch: preview.epoch, next: 2 }, maxLines: 100 }),
    ).toMatchObject({ first: 13, next: 20 });
    expect([
      ...preview.waterfall({ after: { epoch: preview.epoch, next: 19 }, maxLines: 9 }).values,
    ]).toEqual([193, 192, 191, 196, 195, 194]);
    expect([...preview.waterfall({ maxLines: 1, rgb: [470, 470, 900] }).values]).toEqual([
      191, 191, 193, 194, 194, 196,
    ]);
    expect(preview.spectrum({ line: 15, sample: 1 })!.values).toEqual(
      Float32Array.of(154, 155, 156),
    );
    expect(preview.spectrum({ line: 3, sample: 0 })!.line).toBe(19);
  });

  it('shows reflectance, and nothing where the white is dead', () => {
    const preview = new LivePreview(ringWith(1).ring, FORMAT);
    const reference = (...values: number[]) => ({
      values: Float32Array.from(values),
      frames: 1,
      level: 0,
      conditions: {},
    });
    preview.references = {
      dark: reference(1, 1, 1, 2, 2, 2),
      white: reference(5, 5, 5, 10, 2, 10),
    };
    expect([...preview.newest(0, 9, true)!.block.data]).toEqual([0, 0.25, 0.5, 0.25, NaN, 0.5]);
    expect([...preview.waterfall({ maxLines: 1, reflectance: true }).values]).toEqual([
      0.5,
      0.25,
      0,
      0.5,
      NaN,
      0.25,
    ]);
  });
});

it('makes an equalised thumbnail of a scan of any length', () => {
  const thumbnail = new Thumbnail({ ...FORMAT, samples: 1, dtype: 'float32' });
  for (let line = 0; line < 5000; line++) thumbnail.add(new Float32Array(3).fill(line ** 2));
  const { height, data } = thumbnail.picture();
  expect(height).toBe(625);
  for (const row of [0, 100, 312, 624])
    expect(Math.abs(data[3 * row] - (255 * row) / 624)).toBeLessThan(1.5);
});

it('finds the rate and the speed for square pixels', () => {
  expect(squarePixels({ samples: 1000, swath: 250, speed: 50, lineRate: 100 })).toEqual({
    pixelSize: 0.25,
    lineRate: 200,
    maxExposureMs: 5,
    speed: 25,
    aspect: 2,
  });
  expect(squarePixels({ samples: 100, distance: 50, fovDeg: 90 }).pixelSize).toBeCloseTo(1, 12);
  expect(() => squarePixels({ samples: 100, distance: 50 })).toThrow('give the swath');
});

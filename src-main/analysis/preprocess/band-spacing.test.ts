import { expect, it } from 'vitest';
import { Cube } from '../../cube/index.js';
import { Random } from '../../numerics/random.js';
import { likelyWidths, unbrokenRuns } from './band-spacing.js';
import { weighSpectrum } from './band-weights.js';
import { resamplingWeights } from './resample.js';
import { savitzkyGolay } from './savitzky-golay.js';

const steps = (from: number, to: number, step: number) =>
  Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, at) => from + at * step);
const sorted = (nm: number[]) => nm.toSorted((a, b) => a - b);

/** A spectrum that equals its wavelength, so that each result shows where it was taken. */
function resampled(nm: number[], wanted: number[], fwhm: number, usable = [...nm.keys()]) {
  const target = { wavelengthsNm: wanted, fwhmNm: wanted.map(() => fwhm) };
  return [...weighSpectrum(nm, resamplingWeights({ wavelengthsNm: nm }, usable, target))];
}

it('resamples through overlapping detectors in any order, and never across a real gap', () => {
  const random = new Random(1);
  const wanted = steps(550, 1050, 3.7);
  for (let trial = 0; trial < 100; trial++) {
    const pitch = [5, 10, 20][trial % 3];
    const first = steps(400, 800, pitch);
    const start = trial % 5 === 0 ? 700 : random.uniform(600, 802);
    const second = [
      ...steps(start, 1200, trial % 2 ? pitch : random.uniform(5, 20)),
      ...steps(1500, 1600, 10),
    ];
    const both = [...first, ...second];
    for (const nm of [both, sorted(both), sorted(both).reverse(), [...second, ...first]]) {
      const error = (fwhm: number) =>
        Math.max(...resampled(nm, wanted, fwhm).map((found, at) => Math.abs(found - wanted[at])));
      expect(error(0)).toBeLessThan(1e-3);
      expect(error(80)).toBeLessThan(0.5);
      expect([0, 80].flatMap((fwhm) => resampled(nm, [1350], fwhm))).toEqual([NaN, NaN]);
    }
  }
});

it("covers one detector's bad bands with the other's, and bridges none elsewhere", () => {
  const nm = [...steps(400, 800, 10), ...steps(703, 1000, 10)];
  const usable = [...nm.keys()].filter((band) => ![500, 750, 760].includes(nm[band]));
  expect(resampled(nm, [500, 755], 0, usable)).toEqual([NaN, expect.closeTo(755, 9)]);
});

it('keeps two gaps that lie close together', () => {
  const nm = [...steps(400, 500, 10), 700, 710, ...steps(900, 1000, 10)];
  expect(unbrokenRuns([...nm.keys()], nm).map(({ length }) => length)).toEqual([11, 2, 11]);
});

it('takes no step between two detectors for the width of a band', () => {
  const widths = likelyWidths(sorted([...steps(400, 760, 20), ...steps(683, 940, 20)]));
  expect(new Set(widths)).toEqual(new Set([17, 20]));
});

it.each([683, 680])('differentiates where a second detector starts at %d nm', async (start) => {
  const nm = sorted([...steps(400, 760, 20), ...steps(start, 940, 20)]);
  const shape = { lines: 1, samples: 1, bands: nm.length, wavelengthsNm: nm };
  const cube = Cube.fromArray(
    Float32Array.from(nm, (value) => value * 2),
    shape,
  );
  const slopes = await savitzkyGolay(cube, { window: 3, order: 2, derivative: 1, per: 'nm' });
  expect([...(await slopes.toArray())]).toEqual(nm.map(() => expect.closeTo(2, 3)));
});

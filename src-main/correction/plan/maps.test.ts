import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { projectPath } from '../../../test-support/index.js';
import type { CubeHeader } from '../../cube/header.js';
import { spectrumUncertainty } from './noise.js';
import { compileCorrection, type CorrectionPlan } from './plan.js';
import { mapOf, mappedCamera, speckle, worstError } from '../testing/bench-camera.js';

const bell = (x: number, centre: number, sigma: number) =>
  Math.exp(-0.5 * ((x - centre) / sigma) ** 2);
const sum = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b, 0);
const centroid = (values: number[], places: readonly number[]) =>
  sum(values.map((v, i) => v * places[i])) / sum(values);
const headerOf = (plan: CorrectionPlan): CubeHeader => ({
  ...plan.output,
  lines: 1,
  order: ['lines', 'samples', 'bands'],
});

function spectraOf(plan: CorrectionPlan, frame: Float32Array) {
  const { samples, bands } = plan.output;
  const values = plan.apply(frame);
  return Array.from({ length: samples }, (_, s) =>
    Array.from(values.subarray(s * bands, (s + 1) * bands)),
  );
}

describe.each([false, true])('a wavelength at every pixel (reversed: %s)', (reversed) => {
  const camera = mappedCamera({ reversed, fwhmNm: 3 });

  it.each([4, 5, 7])(
    'puts a line at its wavelength in every row at level %i, with its flux',
    (level) => {
      const plan = compileCorrection({ ...camera, level });
      const { wavelengthsNm, fwhmNm } = plan.output;
      for (const line of [471.3, 622.7]) {
        for (const spectrum of spectraOf(
          plan,
          camera.frameOf((nm) => 50 * bell(nm, line, 2.5)),
        )) {
          expect(Math.abs(centroid(spectrum, wavelengthsNm!) - line)).toBeLessThan(0.015);
          expect(sum(spectrum) * fwhmNm![0]).toBeCloseTo(50 * 2.5 * Math.sqrt(2 * Math.PI), -0.5);
        }
      }
    },
  );

  // Whole pixels of another size leave a ripple of a third of the magnification, here 1 %.
  it('puts a stripe at its place on the slit in every band', () => {
    const tall = mappedCamera({ reversed, rows: 301 });
    const plan = compileCorrection({ ...tall, level: 7 });
    const spectra = spectraOf(
      plan,
      tall.frameOf((_, place) => 50 * bell(place, 283.4, 1.2)),
    );
    for (let band = 0; band < plan.output.bands; band++) {
      expect(
        Math.abs(
          centroid(
            spectra.map((s) => s[band]),
            [...spectra.keys()],
          ) - 283.4,
        ),
      ).toBeLessThan(0.005);
    }
  });

  it.each([1, 2, 3])('neither makes nor loses a count at level %i', (level) => {
    const inside = (r: number, c: number) => r > 4 && r < 36 && c > 15 && c < 185;
    const frame = mapOf(camera.rows, camera.columns, (r, c) =>
      inside(r, c) ? 1000 * speckle(2)(r, c) : 0,
    ).data;
    expect(sum(compileCorrection({ ...camera, level }).apply(frame)) / sum(frame)).toBeCloseTo(
      1,
      5,
    );
  });

  it('makes slow bins exactly even and ascending', () => {
    const { wavelengthsNm } = compileCorrection({ ...camera, level: 3 }).output;
    expect(
      worstError(
        wavelengthsNm!,
        wavelengthsNm!.map((_, i) => 451.5 + 3 * i),
      ),
    ).toBeLessThan(1e-7);
  });
});

describe('bad pixels', () => {
  const camera = mappedCamera({ keystone: 0 });
  const { rows, columns, settings } = camera;
  const clean = camera.frameOf((nm) => nm / 10);
  const withBad = (pixels: number[], level: number) => {
    const data = new Uint8Array(rows * columns);
    const frame = clean.slice();
    for (const pixel of pixels) [data[pixel], frame[pixel]] = [1, 4095];
    const calibration = { ...camera.calibration, badPixels: { rows, columns, data } };
    return compileCorrection({ settings, calibration, level }).apply(frame);
  };

  it('are bridged from their neighbours, singly and in clusters', () => {
    const expected = compileCorrection({ ...camera, level: 7 }).apply(clean);
    expect(worstError(withBad([57, 1100, 1101, 1102, 4000], 7), expected)).toBeLessThan(1e-5);
  });

  it('leave NaN where a whole row is dead, and nowhere else', () => {
    const result = withBad(
      Array.from({ length: columns }, (_, i) => 7 * columns + i),
      4,
    );
    const bands = result.length / rows;
    expect(
      Array.from(result).every((value, i) => Number.isNaN(value) === (Math.floor(i / bands) === 7)),
    ).toBe(true);
  });
});

describe('the noise model in the header', () => {
  const camera = mappedCamera();
  const light = (nm: number) => 2 + 90 * bell(nm, 560, 30);
  const illumination = {
    wavelengthsNm: [400, 700],
    gain: [100, 120],
    path: [1, 1],
    albedo: [0.3, 0.3],
  };

  it.each([0, 2, 4, 8])('predicts the scatter of noisy frames at level %i', (level) => {
    const plan = compileCorrection({
      ...camera,
      level,
      illumination,
      frame: { ...camera, dtype: 'float32' },
    });
    const mean = camera.frameOf(light);
    let state = 1;
    const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
    const noisy = () => mean.map((dn) => dn + uniform() * Math.sqrt(12 * (9 + (dn - 60) / 2.5)));
    const truth = spectraOf(plan, mean);
    const trials = Array.from({ length: 100 }, () => spectraOf(plan, noisy()));
    for (const sample of [4, 20, 33]) {
      const { sigma } = spectrumUncertainty(headerOf(plan), truth[sample], { sample })!;
      const scores = trials.flatMap((trial) =>
        trial[sample].map((value, b) => ((value - truth[sample][b]) / sigma[b]) ** 2),
      );
      expect(Math.abs(Math.sqrt(sum(scores) / scores.length) - 1), `sample ${sample}`).toBeLessThan(
        0.1,
      );
    }
  });

  it('names the bands that clip, also in a slice of the bands and where the slit is dim', () => {
    const plan = compileCorrection({ ...camera, level: 4 });
    const bright = (nm: number) => 300 * bell(nm, 560, 30);
    const clipped = spectraOf(
      plan,
      camera.frameOf(bright).map((dn) => Math.min(dn, 4095)),
    );
    const whole = spectraOf(plan, camera.frameOf(bright));
    for (const sample of [2, 20]) {
      const header = {
        ...headerOf(plan),
        bands: 25,
        wavelengthsNm: plan.output.wavelengthsNm!.slice(10, 35),
      };
      const { saturated } = spectrumUncertainty(header, clipped[sample].slice(10, 35), { sample })!;
      const loss = saturated.map((_, b) => 1 - clipped[sample][b + 10] / whole[sample][b + 10]);
      expect(loss.filter((lost, b) => lost > 0.03 && !saturated[b])).toEqual([]);
      expect(loss.filter((lost, b) => lost === 0 && saturated[b])).toEqual([]);
      expect(saturated).toContain(true);
    }
  });

  it('of version 1 is read', () => {
    const header = JSON.parse(
      readFileSync(projectPath('test-support', 'stored', 'noise-model-v1', 'header.json'), 'utf8'),
    );
    const { sigma, saturated } = spectrumUncertainty(header, [0, 100, 140], { sample: 4 })!;
    // The file's floors and slopes, and its factor for this sample.
    const f = 0.9159;
    const variances = [f * 0.001265, f * 0.001245 + 100 * 0.00126, f * 0.001238 + 140 * 0.001253];
    const expected = variances.map((variance) => Math.sqrt(f * variance));
    expect(worstError(sigma, expected, 0)).toBeLessThan(1e-6);
    expect(saturated).toEqual([false, false, true]);
  });

  it('is not used for values of another kind', () => {
    const header = headerOf(compileCorrection({ ...camera, level: 4 }));
    const values = new Float32Array(header.bands);
    expect(spectrumUncertainty({ ...header, units: 'score' }, values)).toBeUndefined();
    expect(
      spectrumUncertainty(
        { ...header, wavelengthsNm: header.wavelengthsNm!.map((nm) => nm + 1) },
        values,
      ),
    ).toBeUndefined();
  });
});

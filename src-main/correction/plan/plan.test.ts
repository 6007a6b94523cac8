import { describe, expect, it } from 'vitest';
import type { Calibration } from '../calibration.js';
import { calibrationMismatches, conditionMismatches } from '../conditions.js';
import { cubicSpline } from './curves.js';
import { compileCorrection, type CorrectionOptions } from './plan.js';
import type { CorrectionStep, StepFrame } from '../steps.js';
import {
  mapOf,
  mappedCamera,
  plainCamera,
  whiteRadiance,
  worstError,
} from '../testing/bench-camera.js';

const camera = plainCamera();
const { rows, columns } = camera;
const frame = { rows, columns, dtype: 'float32' } as const;
const grey = camera.frameOf(() => 30);

function compile(
  options: Partial<CorrectionOptions>,
  settings = {},
  calibration: Calibration = {},
) {
  const warnings: string[] = [];
  const plan = compileCorrection(
    {
      settings: { ...camera.settings, ...settings },
      calibration: { ...camera.calibration, ...calibration },
      frame,
      ...options,
    },
    { onWarning: (message) => warnings.push(message) },
  );
  return { plan, warnings, ...plan.output };
}
const errorFrom = (values: ArrayLike<number>, level: number) =>
  worstError(
    values,
    Array.from(values, () => level),
    0.01,
  );

describe("OpenHSI's faults", () => {
  it.each([4, 5, 7])(
    'level %i is the mean radiance, far from the table and below the dark too',
    (level) => {
      const long = plainCamera({ exposureMs: 80 });
      const plan = compileCorrection({ ...long, level });
      for (const radiance of [30, -0.5])
        expect(errorFrom(plan.apply(long.frameOf(() => radiance)), radiance)).toBeLessThan(1e-4);
    },
  );

  it('sums full-scale counts without wrapping', () => {
    const values = compile({ level: 3 }, { fwhm_nm: 80 }).plan.apply(
      new Uint16Array(rows * columns).fill(65535),
    );
    expect(values[0]).toBe(65535 * 39);
  });

  it('bins a reversed sensor as the mirror image', () => {
    const straight = plainCamera({ smile: 0 });
    const mirrored = {
      ...straight.calibration,
      wavelengthsNm: straight.calibration.wavelengthsNm!.toReversed(),
    };
    const counts = (flip: boolean) =>
      mapOf(rows, columns, (r, c) => r + (flip ? columns - 1 - c : c) ** 2).data;
    const forwards = compileCorrection({ ...straight, level: 3 });
    const backwards = compileCorrection({ ...straight, calibration: mirrored, level: 3 });
    expect(backwards.apply(counts(true))).toEqual(forwards.apply(counts(false)));
    expect(
      worstError(backwards.output.wavelengthsNm!, forwards.output.wavelengthsNm!),
    ).toBeLessThan(1e-12);
  });

  it.each([2, 3])('makes bands of one pixel when asked for less, at level %i', (level) => {
    const { bands, warnings } = compile({ level }, { fwhm_nm: 0.5 });
    expect([bands, warnings]).toEqual([
      camera.width,
      [expect.stringContaining('narrower than a pixel')],
    ]);
  });

  it('has as many centres as bands when the wavelengths are as long as the frame', () => {
    const wavelengthsNm = Float64Array.from({ length: columns }, (_, i) => camera.nmOf(i));
    const made = compile({ level: 2 }, {}, { wavelengthsNm, linearWavelengthsNm: wavelengthsNm });
    expect([made.bands, made.wavelengthsNm!.length]).toEqual([14, 14]);
  });

  it('keeps the same rows of [0, -1] at every level', () => {
    const whole = plainCamera({ margin: 0 });
    for (const level of [0, 1, 2, 4]) {
      expect(
        compileCorrection({ ...whole, settings: { ...whole.settings, row_slice: [0, -1] }, level })
          .output.samples,
      ).toBe(8);
    }
  });

  it('passes over sphere frames that are saturated, and guards a response of zero', () => {
    const table = camera.calibration.sphereTable!;
    const size = table.rows * columns;
    const counts = new Float32Array(9 * size).fill(NaN);
    for (const e of [0, 1, 2])
      counts.set(table.counts.subarray(2 * e * size, 2 * (e + 1) * size), 3 * e * size);
    counts[4 * size + 20] = 65535;
    for (let i = 0; i < 9; i++) counts[i * size + 30] = 0;
    const { plan, warnings } = compile(
      { level: 5 },
      {},
      { sphereTable: { ...table, luminances: [0, 10000, 20000], counts } },
    );
    expect(errorFrom(plan.apply(grey), 30)).toBeLessThan(1e-5);
    expect(warnings).toEqual([]);
  });
});

describe('reflectance', () => {
  it.each([6, 8])('inverts path, gain and albedo at level %i', (level) => {
    const seen = camera.frameOf(() => 4 + (50 * 0.6) / (1 - 0.2 * 0.6));
    const spectrum = {
      wavelengthsNm: [300, 900],
      gain: [50, 50],
      path: [4, 4],
      albedo: [0.2, 0.2],
    };
    const perBand: CorrectionOptions['illumination'] = ({ wavelengthsNm: nm }) => ({
      gain: nm.map(() => 50),
      path: nm.map(() => 4),
      albedo: nm.map(() => 0.2),
    });
    for (const illumination of [spectrum, perBand]) {
      expect(errorFrom(compile({ level, illumination }).plan.apply(seen), 0.6)).toBeLessThan(1e-5);
    }
  });

  it.each([-1, 0, 1, 2, 3, 4, 5, 8])('comes from a dark and a white at level %i', (level) => {
    const references = {
      dark: { data: camera.frameOf(() => 0) },
      white: { data: camera.frameOf((nm) => 0.8 * nm) },
      whiteReflectance: 0.8,
    };
    const { plan, units } = compile(
      { level, references },
      {},
      { sphereTable: undefined, whiteRadiance: undefined },
    );
    expect(errorFrom(plan.apply(camera.frameOf((nm) => 0.25 * nm)), 0.25)).toBeLessThan(1e-5);
    expect(units).toBe('reflectance');
  });

  it("takes a fresh dark in place of the calibration's", () => {
    const references = { dark: { data: camera.frameOf(() => 0).map((dn) => dn + 7) } };
    expect(
      errorFrom(compile({ level: 4, references }).plan.apply(grey.map((dn) => dn + 7)), 30),
    ).toBeLessThan(1e-5);
  });
});

describe('a list of steps', () => {
  const nothing = () => undefined;

  it.each([camera, mappedCamera({ keystone: 0 })])(
    'gives the same with an idle function at any place',
    async (which) => {
      const named: CorrectionStep[] = ['crop', 'smile', 'radiance', 'slowBin', 'reflectance'];
      const light = which.frameOf((nm) => 0.5 * whiteRadiance(nm));
      for (let at = 0; at <= named.length; at++) {
        const plan = compileCorrection({ ...which, steps: named.toSpliced(at, 0, nothing) });
        expect(errorFrom(await plan.run(light), 0.5), `at ${at}`).toBeLessThan(1e-3);
      }
    },
  );

  it("bins without the smile step, as the example in OpenHSI's manual does", () => {
    expect(
      errorFrom(compile({ steps: ['crop', 'fastBin', 'radiance'] }).plan.apply(grey), 30),
    ).toBeLessThan(5e-3);
  });

  it("lets a function change values and shape, but never the caller's frames", () => {
    const double = ({ data }: StepFrame) => void data.forEach((value, i) => (data[i] = 2 * value));
    const firstBand = ({ samples, bands, data }: StepFrame) => ({
      samples,
      bands: 1,
      data: data.filter((_, i) => i % bands === 0),
    });
    const input = Float32Array.from({ length: 2 * rows * columns }, (_, i) =>
      Math.floor(i / columns),
    );
    const { plan, bands } = compile({ steps: [double, 'crop', firstBand] });
    expect([bands, ...plan.apply(input)]).toEqual([
      1, 2, 4, 6, 8, 10, 12, 14, 20, 22, 24, 26, 28, 30, 32,
    ]);
    expect(input[columns]).toBe(1);
  });
});

describe('what does not fit', () => {
  const shrink = () => ({ samples: 1, bands: 1, data: new Float32Array(1) });
  it.each<[Partial<CorrectionOptions>, object, Calibration, RegExp]>([
    [{ level: 9 }, {}, {}, /from -1 to 8/],
    [{ level: 2 }, { fwhm_nm: undefined }, {}, /no "fwhm_nm"/],
    [{ level: 2 }, { fwhm_nm: 900 }, {}, /wider than the/],
    [{ level: 0 }, { row_slice: [5, 5] }, {}, /keeps none/],
    [
      { level: 1 },
      { row_slice: [0, 4] },
      {},
      /"smile_shifts" has 7 rows; "row_slice" \[0,4\] keeps 4/,
    ],
    [{ level: 1, calibration: undefined }, {}, {}, /No calibration was given/],
    [
      { level: 2, frame: { ...frame, columns: 80 } },
      {},
      {},
      /"rad_ref" has 60 columns; a frame has 80/,
    ],
    [
      { level: 2 },
      {},
      { wavelengthMap: mapOf(3, 4, () => 1) },
      /"wavelength_map" is 3 x 4; a frame is 9 x 60/,
    ],
    [{ level: 4 }, {}, { sphereLuminance: undefined }, /no sphere luminance/],
    [
      { level: 4 },
      {},
      { noise: { readNoiseDn: 1, electronsPerDn: 1, saturationDn: 15 } },
      /another bit depth/,
    ],
    [{ level: 4 }, { luminance: 7 }, {}, /the calibration has 10000/],
    [{ level: 6 }, {}, { whiteRadiance: undefined }, /no "rad_fit"/],
    [
      { level: 6, illumination: { wavelengthsNm: [450, 900], gain: [1, 1] } },
      {},
      {},
      /covers 450.0 to 900.0 nm/,
    ],
    [
      { level: 2, references: { white: { data: new Float32Array(5) } } },
      {},
      {},
      /white has 5 pixels/,
    ],
    [{ steps: ['crop', 'blur' as 'crop'] }, {}, {}, /"blur" is no step/],
    [{ steps: ['crop', 'fastBin', 'smile'] }, {}, {}, /cannot follow a bin/],
    [{ steps: [shrink, 'crop'] }, {}, {}, /changes the frame's shape/],
    [{ steps: [() => new Float32Array(2)] }, {}, {}, /gave 2 values/],
  ])('is refused with its cause (%#)', (options, settings, calibration, message) => {
    expect(() => compile(options, settings, calibration)).toThrow(message);
  });

  it('is warned of when the camera has changed since a reference was taken', () => {
    const then = {
      exposureMs: 10,
      gainDb: 0,
      bitDepth: 12,
      frameSize: [9, 60],
      windowOffset: [0, 0],
    } as const;
    const now = {
      exposureMs: 20,
      gainDb: 6,
      bitDepth: 8,
      frameSize: [9, 50],
      windowOffset: [0, 4],
    } as const;
    const names = (found: { condition: string }[]) => found.map(({ condition }) => condition);
    expect(names(conditionMismatches('white', then, now))).toEqual(Object.keys(then));
    expect(names(calibrationMismatches({ conditions: then }, now))).toEqual(
      Object.keys(then).slice(1),
    );
    expect(conditionMismatches('dark', then, { ...then, exposureMs: 10.01 })).toEqual([]);
    const references = { dark: { data: grey, conditions: { exposureMs: 10 } } };
    expect(compile({ level: 0, references }).warnings).toEqual([
      expect.stringMatching(/dark was taken with exposure 10 ms.*14 ms/),
    ]);
    expect(compile({ level: 4 }, { exposure_ms: 90 }).warnings).toEqual([
      expect.stringContaining('extrapolated'),
    ]);
  });
});

it('a not-a-knot spline is exact for a cubic, on uneven points', () => {
  const cubic = (x: number) => 2 - x + 0.3 * x ** 2 - 0.05 * x ** 3;
  for (const xs of [
    [0, 1, 2.5, 7],
    [0, 0.4, 2, 3, 5.5, 6, 7],
  ]) {
    const at = [0, 6.9, 0.2, 1.7, 4, 7];
    expect(worstError(at.map(cubicSpline(xs, xs.map(cubic))), at.map(cubic))).toBeLessThan(1e-12);
  }
});

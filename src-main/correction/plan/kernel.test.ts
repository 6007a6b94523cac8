import fc from 'fast-check';
import { expect, it } from 'vitest';
import { describeOnEachIsa } from '../../../test-support/index.js';
import { Cube } from '../../cube/cube.js';
import { callNative } from '../../numerics/addon.js';
import { allocate } from '../../numerics/dtype.js';
import { correctCube } from '../correct-cube.js';
import { compileCorrection, CompiledCorrection } from './plan.js';
import {
  mapOf,
  mappedCamera,
  plainCamera,
  speckle,
  whiteRadiance,
  worstError,
} from '../testing/bench-camera.js';

const SEEDED = { seed: 20261221, numRuns: 60 };
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const span = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i);

/** One frame at a level, in double precision, straight from the definitions. */
function plainLevel(
  camera: ReturnType<typeof plainCamera>,
  level: number,
  frame: ArrayLike<number>,
) {
  const { columns, margin, lit, width, shifts, nmOf, dark, response, settings } = camera;
  if (level < 1)
    return Array.from(frame).slice(
      level < 0 ? 0 : margin * columns,
      level < 0 ? undefined : (margin + lit) * columns,
    );
  const fwhm = settings.fwhm_nm!;
  const fast = level === 1 ? 1 : Math.floor((fwhm * columns) / (2.1 * (width - 1)));
  const nearest = (nm: number) =>
    span(0, width).sort((a, b) => Math.abs(nmOf(a) - nm) - Math.abs(nmOf(b) - nm))[0];
  const edges = [3, 7, 8].includes(level)
    ? span(0, Math.floor((nmOf(width - 1) - 400) / fwhm) + 1).map((i) => nearest(400 + i * fwhm))
    : span(0, Math.floor(width / fast) + 1).map((i) => i * fast);
  return span(margin, margin + lit).flatMap((row) =>
    edges.slice(1).map((end, band) => {
      const pixels = span(edges[band], end).map((i) => i + shifts[row - margin]);
      const counts = pixels.map((column) => frame[row * columns + column]);
      if (level <= 3) return sum(counts);
      const light = pixels.map((column, i) => counts[i] - dark(row, column));
      const responses = pixels.map((column) => response(row, column));
      const radiance = [4, 6].includes(level)
        ? sum(light) / sum(responses)
        : sum(light.map((value, i) => value / responses[i])) / pixels.length;
      const white = whiteRadiance((nmOf(edges[band] - 0.5) + nmOf(end - 0.5)) / 2);
      return [6, 8].includes(level) ? radiance / white : radiance;
    }),
  );
}

const cameras = fc.record({
  rows: fc.integer({ min: 3, max: 39 }),
  columns: fc.integer({ min: 45, max: 150 }),
  margin: fc.integer({ min: 0, max: 1 }),
  smile: fc.integer({ min: 0, max: 7 }),
  fwhmNm: fc.integer({ min: 3, max: 60 }),
  exposureMs: fc.integer({ min: 3, max: 40 }),
  seed: fc.nat(),
});
const dtypes = fc.constantFrom('uint8', 'uint16', 'int16', 'int32', 'float32', 'float64');

describeOnEachIsa('the correction kernel', () => {
  it('agrees with the plain definition of every level, for any size and type', () => {
    fc.assert(
      fc.property(cameras, dtypes, fc.integer({ min: 1, max: 2 }), (options, dtype, count) => {
        const camera = plainCamera(options);
        const { rows, columns } = camera;
        const top = { uint8: 255, int16: 32767 }[dtype as string] ?? 65535;
        const frames = allocate(dtype, count * rows * columns);
        frames.set(
          mapOf(count * rows, columns, (r, c) => Math.round(top * speckle(options.seed)(c, r)))
            .data,
        );
        for (const level of [-1, 0, 1, 2, 3, 4, 5, 6, 7, 8]) {
          const plan = compileCorrection({ ...camera, level, frame: { rows, columns, dtype } });
          const expected = span(0, count).flatMap((i) =>
            plainLevel(
              camera,
              level,
              frames.subarray(i * rows * columns, (i + 1) * rows * columns),
            ),
          );
          expect(plan.output.dtype).toBe(level < 2 ? dtype : 'float32');
          expect(worstError(plan.apply(frames), expected), `level ${level}`).toBeLessThanOrEqual(
            level <= 3 ? 0 : 2e-5,
          );
        }
      }),
      { ...SEEDED, numRuns: 25 },
    );
  });

  const mapped = fc.record({
    rows: fc.integer({ min: 9, max: 71 }),
    columns: fc.integer({ min: 50, max: 131 }),
    reversed: fc.boolean(),
    fwhmNm: fc.integer({ min: 15, max: 210 }).map((tenths) => tenths / 10),
    keystone: fc.constantFrom(0, 0.4, 2.2),
  });

  it('applies any tables as their formula says, with bad, saturated and NaN pixels', () => {
    fc.assert(
      fc.property(mapped, fc.integer({ min: 1, max: 8 }), fc.nat(), (options, level, seed) => {
        const { rows, columns, settings, calibration } = mappedCamera(options);
        const bad = new Uint8Array(
          mapOf(rows, columns, (r, c) => Number(speckle(seed)(r, c) < 0.02)).data,
        );
        const frame = mapOf(rows, columns, (r, c) => 70 + 4030 * speckle(seed + 1)(r, c)).data;
        frame[seed % frame.length] = NaN;
        const badPixels = { rows, columns, data: bad };
        const plan = new CompiledCorrection(
          { settings, calibration: { ...calibration, badPixels }, level, maskSaturated: true },
          {},
        );
        const { samples, bands, shifts, binning, mixing, offset, scale } = plan.onlyPass!;
        const { taps, starts, weights } = binning!;
        const weighed = (weight: number, value: () => number) =>
          weight === 0 ? 0 : weight * value();
        const count = (at: number) => (frame[at] >= 4095 ? NaN : frame[at]);
        const binned = (row: number, cell: number) =>
          sum(
            span(0, taps).map((i) =>
              weighed(weights[cell * taps + i], () =>
                count(row * columns + shifts[row] + starts[cell] + i),
              ),
            ),
          );
        const expected = span(0, samples * bands).map((cell) => {
          const [sample, band] = [Math.floor(cell / bands), cell % bands];
          const mixed = !mixing
            ? binned(sample, cell)
            : sum(
                span(0, mixing.counts[sample]).map((j) => {
                  const row = mixing.firsts[sample] + j;
                  return weighed(mixing.weights[(sample * mixing.taps + j) * bands + band], () =>
                    binned(row, row * bands + band),
                  );
                }),
              );
          return (mixed - (offset?.[cell] ?? 0)) * (scale?.[cell] ?? 1);
        });
        expect(worstError(plan.apply(frame), expected)).toBeLessThan(2e-5);
        expect(expected.filter(Number.isFinite).length).toBeGreaterThan(0.8 * expected.length);
      }),
      { ...SEEDED, numRuns: 30 },
    );
  });

  it('masks the same saturated bands in sixteen-bit counts as in floats', () => {
    fc.assert(
      fc.property(mapped, fc.boolean(), fc.integer({ min: 2, max: 8 }), (options, fine, level) => {
        const camera = fine ? mappedCamera(options) : plainCamera(options);
        const { rows, columns, settings, calibration } = camera;
        const { data } = mapOf(2 * rows, columns, (r, c) =>
          r % 3 === 0 && c === 20 + (r % 9) ? 4095 : Math.round(4094 * speckle(5)(r, c)),
        );
        const [counts, floats] = (['uint16', 'float32'] as const).map((dtype) => {
          const frames = allocate(dtype, data.length);
          frames.set(data);
          const frame = { rows, columns, dtype };
          return compileCorrection({
            settings: { ...settings, pixel_format: 'Mono12' },
            calibration,
            level,
            frame,
            maskSaturated: true,
          }).apply(frames);
        });
        expect(worstError(counts as Float32Array, floats as Float32Array)).toBeLessThan(2e-5);
        expect(counts.some(Number.isNaN) && counts.some(Number.isFinite)).toBe(true);
      }),
      { ...SEEDED, numRuns: 30 },
    );
  });

  it('gives the same values from a cube stored with its lines fastest, in any slice', async () => {
    const selections = fc.constantFrom<object>(
      {},
      { bands: [1, null, 2], lines: [1, null] },
      { samples: [2, 8, 3], bands: 0 },
    );
    await fc.assert(
      fc.asyncProperty(
        mapped,
        fc.boolean(),
        fc.integer({ min: -1, max: 8 }),
        fc.integer({ min: 2, max: 19 }),
        selections,
        async (options, fine, level, lines, selection) => {
          const camera = fine
            ? mappedCamera(options)
            : plainCamera({ ...options, margin: Number(options.rows > 12) });
          const { rows, columns, settings, calibration } = camera;
          const frames = new Uint16Array(
            mapOf(lines * rows, columns, (r, c) => 4000 * speckle(3)(r, c)).data,
          );
          const plan = compileCorrection({ settings, calibration, level });
          const expected = await Cube.fromArray(plan.apply(frames), { ...plan.output, lines }).read(
            selection,
          );
          const raw = Cube.fromArray(frames, { lines, samples: rows, bands: columns });
          for (const order of [['bands', 'samples', 'lines'], 'bil'] as const) {
            const corrected = correctCube(await raw.resolve({ order }), {
              settings,
              calibration,
              level,
            });
            const { data } = await corrected.read(selection, { order: 'bip' });
            expect(worstError(data as Float32Array, expected.data as Float32Array)).toBeLessThan(
              2e-5,
            );
          }
        },
      ),
      { ...SEEDED, numRuns: 30 },
    );
  });

  it('refuses tables and memory that do not fit', () => {
    const plan = new CompiledCorrection({ ...plainCamera(), level: 4 }, {}).onlyPass!;
    const args = {
      plan,
      frames: new Uint16Array(9 * 60),
      count: 1,
      result: new Float32Array(plan.samples * plan.bands),
    };
    const call = (changes: object) => () => callNative('correctFrames', { ...args, ...changes });
    expect(call({})).not.toThrow();
    expect(call({ count: 2 })).toThrow(/'frames' has 540 values/);
    expect(call({ result: new Float32Array(3) })).toThrow(/'result' has 3 values/);
    expect(call({ plan: { ...plan, firstRow: 5 } })).toThrow(/crop leaves the frame/);
    expect(call({ plan: { ...plan, shifts: plan.shifts.map(() => 61) } })).toThrow(
      /shift leaves the frame/,
    );
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { describeOnEachIsa, temporaryFolder } from '../../../test-support/index.js';
import { compileCorrection } from '../../correction/plan/plan.js';
import { Cube } from '../../cube/cube.js';
import { openCube } from '../../formats/index.js';
import { averageCameraFrames } from '../grab.js';
import { openCamera } from '../registry.js';
import type { TwinView } from './bench.js';
import { sceneOfCube } from './image-scene.js';
import { landscapeTruth } from './landscape.js';
import { daylightRadiance } from './lights.js';
import { sceneReflectance } from './scene.js';
import { Twin } from './twin.js';

const SMALL = { rows: 61, columns: 403 };
const mean = (values: ArrayLike<number>) =>
  Array.from(values).reduce((a, b) => a + b) / values.length;

describeOnEachIsa('the twin’s frames', () => {
  it('are the truth at each pixel’s wavelength and slit position', () => {
    const smooth = {
      componentCount: 1,
      reflectance: (_: number, nm: number) => nm / 1200,
      mix: (x: number, _y: number, weights: Float32Array, at: number) =>
        void (weights[at] = 0.3 + 0.6 * x),
    };
    const twin = new Twin({ ...SMALL, bitDepth: 16 }, smooth);
    const { response, darkRate, bias, electronsPerCount } = twin.sensor;
    const frame = twin.render({ noise: false, exposureMs: 7, gainDb: 3 });
    const errors = Array.from(frame, (counts, pixel) => {
      const [row, column] = [Math.floor(pixel / SMALL.columns), pixel % SMALL.columns];
      const nm = twin.optics.wavelengthNm(row, column);
      const x = (twin.optics.slitPosition(row, column) + 0.5) / SMALL.rows;
      const electrons =
        7 *
        ((((0.3 + 0.6 * x) * nm) / 1200) * daylightRadiance(nm) * response[pixel] +
          darkRate[pixel]);
      return Math.abs(
        counts / ((electrons * 10 ** (3 / 20)) / electronsPerCount + bias[pixel]) - 1,
      );
    });
    // The worst is where the oxygen band is interpolated between columns.
    expect(Math.max(...errors)).toBeLessThan(0.015);
    expect(mean(errors)).toBeLessThan(3e-4);
  });

  it('have the variance of shot and read noise, and repeat with their seed', () => {
    const twin = new Twin({ ...SMALL, hotPixels: 0 });
    const { mean: counts, variance } = twin.average(20, { light: { kind: 'white' } });
    const gain = twin.sensor.electronsPerCount;
    const expected = counts.map(
      (value, pixel) => (value - twin.sensor.bias[pixel]) / gain + (5 / gain) ** 2 + 1 / 12,
    );
    expect(mean(variance) / mean(expected)).toBeCloseTo(1, 1.7);
    expect(new Twin(SMALL).render()).toEqual(new Twin(SMALL).render());
    expect(new Twin({ ...SMALL, seed: 2 }).render()).not.toEqual(new Twin(SMALL).render());
  });
});

describe('the twin', () => {
  it('draws a lamp line where its wavelength map says', () => {
    const twin = new Twin({
      ...SMALL,
      gainPattern: 0,
      biasCounts: 0,
      biasPatternCounts: 0,
      darkCountsPerMs: 0,
      hotPixels: 0,
    });
    const frame = twin.render({
      light: { kind: 'lamp', lines: [{ nm: 610, intensity: 1 }] },
      noise: false,
    });
    for (const row of [4, 30, 55]) {
      const counts = frame.subarray(row * SMALL.columns, (row + 1) * SMALL.columns);
      const centre =
        counts.reduce((sum, value, column) => sum + value * column, 0) /
        counts.reduce((a, b) => a + b);
      expect(twin.optics.wavelengthNm(row, centre)).toBeCloseTo(610, 1);
    }
  });

  it.each([
    {},
    { gainDb: 6, exposureMs: 3 },
    { crop: [[10, 49]], bandRanges: [[40, 359]], binRows: 2, binColumns: 2 },

    { bitDepth: 8 },
  ] as const)(
    'gives a white of 1 at level 6 with its own calibration, set to %j',
    async (values) => {
      const camera = await openCamera('simulated', {
        driverOptions: { ...SMALL, light: { kind: 'white' } },
      });
      const { exposureMs } = await camera.configure(values);
      const { settings, calibration } = camera.ownCalibration!();
      const frame = { ...camera.format, dtype: 'float32' as const };
      const plan = compileCorrection({
        settings: { ...settings, exposure_ms: exposureMs },
        calibration,
        frame,
        level: 6,
      });
      const white = plan.apply((await averageCameraFrames(camera, 3)).mean);
      const { bands, wavelengthsNm } = plan.output;
      for (let band = 0; band < bands; band++) {
        expect(
          Math.abs(mean(white.filter((_, i) => i % bands === band)) - 1),
          `${wavelengthsNm![band]} nm`,
        ).toBeLessThan(0.02);
      }
    },
  );

  it('moves its scene as a stage would, and stops at the end', async () => {
    const camera = await openCamera('simulated', { driverOptions: SMALL });
    const send = (message: object) => camera.control!(message as never) as Promise<TwinView>;
    expect((await send({ kind: 'move', pose: { along: 0.4 } })).pose.along).toBe(0.4);
    await send({ kind: 'move', pose: { along: 0.4 }, speed: -1e9, stopAt: 0.1 });
    const { mean: seen } = await averageCameraFrames(camera, 1);
    const there = new Twin(SMALL).render({ pose: { along: 0.1 }, noise: false });
    expect(mean(seen.map((value, i) => Math.abs(value - there[i]) / there[i]))).toBeLessThan(0.04);
  });

  it('refuses a model that makes no sense', () => {
    expect(() => new Twin({ rows: 1e6 })).toThrow('"rows" is 1000000');
    expect(() => new Twin({ row: 8 } as object)).toThrow('row');
  });
});

describe('scenes', () => {
  it('labels every material of the built-in one, and a label is the nearest spectrum', () => {
    const nm = Array.from({ length: 30 }, (_, band) => 410 + 20 * band);
    const { labels, materials, reflectance } = landscapeTruth(200, 200, nm);
    expect(new Set(labels).size).toBe(materials.length + 1);
    const dot = (a: Float32Array, b: Float32Array) =>
      a.reduce((sum, value, i) => sum + value * b[i], 0);
    const coloured = materials.slice(0, -3);
    const agrees = [...labels].flatMap((label, pixel) => {
      if (label === 0 || label > coloured.length || pixel % 7 !== 0) return [];
      const spectrum = reflectance.subarray(30 * pixel, 30 * pixel + 30);
      const cosines = coloured.map(
        (each) => dot(each.spectrum, spectrum) / Math.sqrt(dot(each.spectrum, each.spectrum)),
      );
      return [Number(cosines.indexOf(Math.max(...cosines)) === label - 1)];
    });
    expect(mean(agrees)).toBeGreaterThan(0.85);
  });

  it('lifts a PNG to smooth spectra, in linear light', async () => {
    const path = join(temporaryFolder(), 'scene.png');
    const png = new PNG({ width: 2, height: 1 });
    png.data.set([255, 0, 0, 255, 188, 188, 188, 255]);
    writeFileSync(path, PNG.sync.write(png));
    const cube = await openCube(path);
    const scene = await sceneOfCube(cube);
    await cube.close();
    const [blue, green, red] = sceneReflectance(scene, 0.25, 0, [450, 540, 660]);
    expect(Math.max(blue, green, 1 - red)).toBeLessThan(0.02);
    for (const grey of sceneReflectance(scene, 0.75, -3, [450, 590, 900]))
      expect(grey).toBeCloseTo(0.503, 2);
    await (await openCamera(`simulated:${path}`, { driverOptions: SMALL })).close();
  });

  it('reads a cube between its bands, in either order, and scales counts', async () => {
    const header = { lines: 1, samples: 1, bands: 3, wavelengthsNm: [700, 600, 400] };
    const scene = await sceneOfCube(Cube.fromArray(Float64Array.of(0.5, 0.25, 0.75), header));
    expect([...sceneReflectance(scene, 0.5, 0, [300, 500, 600, 650, 900])]).toEqual([
      0.75, 0.5, 0.25, 0.375, 0.5,
    ]);
    const warnings: string[] = [];
    const counts = await sceneOfCube(Cube.fromArray(Uint16Array.of(2000, 2000, 1000), header), {
      onWarning: (text) => warnings.push(text),
    });
    expect(sceneReflectance(counts, 0.5, 0, [400])[0]).toBeCloseTo(0.475, 5);
    expect(warnings).toEqual([expect.stringContaining('2000 was taken as 0.95')]);
  });
});

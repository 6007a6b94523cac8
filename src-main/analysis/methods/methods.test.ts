import { describe, expect, it } from 'vitest';
import { describeOnEachIsa, describeWith, runPython } from '../../../test-support/index.js';
import { Cube } from '../../cube/index.js';
import { Random } from '../../numerics/random.js';
import {
  aceScores,
  applyClassifier,
  applyTransform,
  findEndmembers,
  fitBackground,
  fitKMeans,
  fitMnf,
  fitPca,
  matchedFilterScores,
  matchSpectrum,
  rxScores,
  sceneStatistics,
  spectralAngles,
  unmix,
} from '../index.js';
import {
  collectWarnings,
  cubeOf,
  rowOfSpectra,
  spectraOf,
  stripedScene,
  valuesOf,
  worst,
} from '../testing/scenes.js';

const noise = (shape: [number, number, number], seed = 1) => {
  const random = new Random(seed);
  return cubeOf(shape, () => random.normal());
};
const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

function covarianceOf(values: number[], bands: number) {
  const columns = Array.from({ length: bands }, (_, b) =>
    values.filter((_, at) => at % bands === b),
  );
  const centred = columns.map((column, b) => ((m) => columns[b].map((v) => v - m))(mean(column)));
  return centred.flatMap((a) =>
    centred.map((b) => a.reduce((sum, v, i) => sum + v * b[i], 0) / (a.length - 1)),
  );
}

describeOnEachIsa('the pixel kernels', () => {
  it.each([1, 7, 19, 53])('agree with plain sums on %i bands', async (bands) => {
    const cube = noise([9, 17, bands]);
    const values = await valuesOf(cube);
    const { covariance } = await sceneStatistics(cube);
    expect(worst(covariance.data, covarianceOf(values, bands))).toBeLessThan(1e-12);
    // Squared Mahalanobis distances always sum to (N - 1) x bands.
    const distances = await valuesOf(rxScores(cube, await fitBackground(cube)));
    expect(mean(distances)).toBeCloseTo((152 * bands) / 153, 4);
    const targets = [0, 1, 2, 3, 4].map((pixel) =>
      values.slice(pixel * bands, (pixel + 1) * bands),
    );
    const wanted = distances.flatMap((_, pixel) => {
      const x = values.slice(pixel * bands, (pixel + 1) * bands);
      const cosine = (t: number[]) =>
        t.reduce((sum, v, b) => sum + v * x[b], 0) / Math.hypot(...t) / Math.hypot(...x);
      return targets.map((target) => Math.acos(Math.max(-1, Math.min(1, cosine(target)))));
    });
    expect(worst(await valuesOf(spectralAngles(cube, spectraOf(...targets))), wanted)).toBeLessThan(
      bands > 1 ? 1e-5 : 1e-3,
    );
  });

  it('keep a large scene’s covariance, whether or not single precision suits it', async () => {
    for (const own of [1, 1e-3]) {
      const random = new Random(2);
      let shared = 0;
      const cube = cubeOf([260, 256, 3], (_l, _s, band) => {
        if (band === 0) shared = random.normal(100, 1);
        return shared + own * random.normal();
      });
      const { covariance } = await sceneStatistics(cube);
      expect(worst(covariance.data, covarianceOf(await valuesOf(cube), 3)) / own ** 2).toBeLessThan(
        1e-5,
      );
    }
  });
});

describe('awkward scenes', () => {
  it('leave out missing pixels, bad bands and empty bands, and honour scale', async () => {
    const clean = await valuesOf(noise([12, 10, 3]));
    const cube = cubeOf(
      [13, 10, 5],
      (line, sample, band) => {
        if (band === 3) return 1e9 * sample;
        if (band === 4) return NaN;
        return line === 12
          ? [-9999, NaN, Infinity][sample % 3]
          : 4 * clean[(line * 10 + sample) * 3 + band];
      },
      { scale: 4, ignoreValue: -9999, goodBands: [true, true, true, false, true] },
    );
    const task = collectWarnings();
    const pca = await fitPca(cube, task);
    expect(worst(pca.eigenvalues, (await fitPca(noise([12, 10, 3]))).eigenvalues)).toBeLessThan(
      1e-12,
    );
    expect(task.warnings).toEqual([
      'Left out 1 band without data',
      'Left out 10 pixels with missing values',
    ]);
    const scores = await valuesOf(applyTransform(cube, pca));
    expect(scores.map(Number.isNaN)).toEqual(scores.map((_, at) => at >= 360));
  });

  it('give the same detections with a constant and a repeated band as without', async () => {
    const plain = noise([15, 15, 4]);
    const values = await valuesOf(plain);
    const padded = cubeOf([15, 15, 6], (l, s, b) =>
      b === 0 ? 7.3 : values[(l * 15 + s) * 4 + ((b - 1) % 4)],
    );
    const task = collectWarnings();
    const [a, b] = [await fitBackground(plain), await fitBackground(padded, task)];
    expect(task.warnings.join()).toMatch(/singular: left out 2 bands/);
    expect(
      worst(await valuesOf(rxScores(padded, b)), await valuesOf(rxScores(plain, a))),
    ).toBeLessThan(1e-4);
    for (const score of [aceScores, matchedFilterScores]) {
      const found = await valuesOf(score(padded, b, spectraOf([7.3, 1, 2, 3, 4, 1])));
      expect(worst(found, await valuesOf(score(plain, a, spectraOf([1, 2, 3, 4]))))).toBeLessThan(
        1e-5,
      );
    }
    const eigenvalues = (await fitMnf(padded)).eigenvalues;
    expect(worst(eigenvalues, [...(await fitMnf(plain)).eigenvalues, 0, 0])).toBeLessThan(1e-9);
  });

  it('are refused with the cause when nothing can be done', async () => {
    await expect(fitPca(cubeOf([4, 4, 3], () => NaN))).rejects.toThrow(/0 pixels with a value/);
    await expect(fitBackground(cubeOf([4, 4, 3], () => 1))).rejects.toThrow(
      /Every band is constant/,
    );
    await expect(fitBackground(noise([3, 3, 20]))).rejects.toThrow(/singular with only 9 pixels/);
    await expect(fitMnf(noise([1, 99, 3]))).rejects.toThrow(/0 pairs of diagonal neighbours/);
    await expect(spectralAngles(noise([2, 2, 3]), spectraOf([0, 0, 0]))).rejects.toThrow(
      /zero in every band/,
    );
    await expect(spectralAngles(noise([2, 2, 3]), spectraOf([1, 2]))).rejects.toThrow(
      /2 bands where 3/,
    );
    await expect(unmix(noise([2, 2, 3]), spectraOf([1, 2, 3], [2, 4, 6]))).rejects.toThrow(
      /"s1" is a combination/,
    );
    const pca = await fitPca(stripedScene(1).cube);
    const shifted = stripedScene(1).cube.withHeader({
      wavelengthsNm: pca.basis.wavelengthsNm!.map((nm) => nm + 20),
    });
    expect(() => applyTransform(shifted, pca)).toThrow(/Band 0 is at 520.0 nm here and 500.0 nm/);
  });

  it('warn of spectra in other units', async () => {
    const { cube } = stripedScene(1);
    const inPercent = spectraOf(
      (await cube.spectrum(0, 0, { dtype: 'float64' })).map((value) => 100 * value),
    );
    const task = collectWarnings();
    await fitBackground(cube, { ...task, targets: inPercent });
    await unmix(cube, inPercent, { ...task, method: 'fcls' });
    await unmix(cube, inPercent, { ...task, method: 'nnls' });
    expect(task.warnings).toEqual(Array(3).fill(expect.stringMatching(/same units/)));
  });

  it('estimate noise across the joins between blocks', async () => {
    // Lines this long make a block of every two.
    const [lines, samples] = [5, 2 ** 20 + 2 ** 19];
    const data = new Float32Array(lines * samples * 2);
    for (let line = 0; line < lines; line++) data.fill(line ** 2, 2 * line * samples);
    const { noise } = await sceneStatistics(Cube.fromArray(data, { lines, samples, bands: 2 }), {
      noise: true,
    });
    expect(noise!.count).toBe(4 * (samples - 1));
    // The steps 1, 3, 5 and 7 have a variance of 5.
    expect(noise!.covariance.data[0]).toBeCloseTo(2.5, 5);
  });

  it('keep small angles exact, and give none for an empty pixel', async () => {
    const angles = await valuesOf(
      spectralAngles(
        rowOfSpectra([
          [2, 0],
          [1, 1e-5],
          [0, 0],
        ]),
        spectraOf([1, 0]),
      ),
    );
    expect(worst(angles.slice(0, 2), [0, 1e-5])).toBeLessThan(1e-11);
    expect(angles[2]).toBeNaN();
  });
});

describeWith({ python: ['scipy'] }, 'unmixing', () => {
  it('matches SciPy where many abundances are bound', async () => {
    const wanted = runPython<Record<string, number[][]>>(`
import json, numpy as np
from scipy.optimize import nnls
rng = np.random.default_rng(3)
e = 1 + 0.2 * rng.random((9, 14))
x = np.float32((rng.dirichlet(np.full(9, 0.2), 300) @ e + 0.05 * rng.standard_normal((300, 14))) * rng.choice([1, 1, 0.5, -1], (300, 1)))
tied = np.vstack([e.T, np.full(9, 1e5)])
print(json.dumps(dict(e=e.tolist(), x=x.tolist(), nnls=[nnls(e.T, p)[0].tolist() for p in x],
    fcls=[nnls(tied, np.append(p, 1e5))[0].tolist() for p in x])))`);
    for (const method of ['nnls', 'fcls'] as const) {
      const found = await valuesOf(
        unmix(rowOfSpectra(wanted.x), spectraOf(...wanted.e), { method }),
      );
      expect(worst(found, wanted[method].flat())).toBeLessThan(1e-4);
    }
  });
});

describe('methods with a known answer', () => {
  it('unmixes with a shade endmember, and reports the residual', async () => {
    const found = unmix(rowOfSpectra([[0.25, 0.5]]), spectraOf([1, 0], [0, 0]), {
      method: 'fcls',
      residual: true,
    });
    expect(worst(await valuesOf(found), [0.25, 0.75, Math.sqrt(0.125)])).toBeLessThan(1e-6);
  });

  it.each([1e-4, 0.1])(
    'finds the pure pixels of a mixture under noise of %f',
    async (deviation) => {
      const random = new Random(5);
      const members = [0, 1, 2].map(() => Array.from({ length: 60 }, () => random.uniform()));
      const pixels = Array.from({ length: 200 }, (_, pixel) => {
        const shares = members.map((_, k) =>
          pixel % 50 === 7 && pixel < 150 ? Number(k === (pixel - 7) / 50) : random.uniform(0.2, 1),
        );
        const total = shares[0] + shares[1] + shares[2];
        return members[0].map((_, b) =>
          shares.reduce(
            (sum, share, k) => sum + (share / total) * members[k][b],
            random.normal(0, deviation),
          ),
        );
      });
      const { positions } = await findEndmembers(rowOfSpectra(pixels), { count: 3 });
      expect(positions.map(([, sample]) => sample).sort((a, b) => a - b)).toEqual([7, 57, 107]);
    },
  );

  it('clusters three materials into three', async () => {
    const { cube, labels } = stripedScene(1);
    const { classifier, inertia } = await fitKMeans(cube, { clusters: 3 });
    const [found, wanted] = [
      await valuesOf(applyClassifier(cube, classifier)),
      await valuesOf(labels),
    ];
    expect(new Set(found.map((cluster, i) => `${cluster} ${wanted[i]}`)).size).toBe(3);
    expect(inertia / (16 * 0.01 ** 2)).toBeCloseTo(1, 1);
    await expect(
      fitKMeans(
        cubeOf([4, 4, 2], (line) => line % 2),
        { clusters: 3 },
      ),
    ).rejects.toThrow(/fewer than 3 different/);
  });

  it('ranks a library on other bands, in percent', () => {
    const grid = (step: number) => Array.from({ length: 600 / step + 1 }, (_, i) => 400 + step * i);
    const dip = (centre: number, nm: number) => 0.6 - 0.4 * Math.exp(-(((nm - centre) / 50) ** 2));
    const entries = [550, 700, 720, 900].map((centre) =>
      grid(1).map((nm) => 100 * dip(centre, nm)),
    );
    const library = { ...spectraOf(...entries), wavelengthsNm: grid(1), scale: 100 };
    const query = { wavelengthsNm: grid(10), values: grid(10).map((nm) => dip(700, nm)) };
    for (const measure of ['angle', 'correlation', 'divergence', 'rmse'] as const) {
      const [best, second] = matchSpectrum(query, [library], { measure });
      expect([best.name, second.name]).toEqual(['s1', 's2']);
      expect(best.rmse).toBeLessThan(2e-3);
    }
  });
});

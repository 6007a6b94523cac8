import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  describeWith,
  projectPath,
  runCli,
  runPython,
  temporaryFolder,
} from '../../test-support/index.js';
import { valuesOf } from '../analysis/testing/scenes.js';
import {
  applyRecipe,
  Cube,
  openCube,
  Random,
  readScanSet,
  trainClassifierOnScans,
  trainPlsOnScans,
  writeCube,
  writeScanSet,
} from '../index.js';
import { evaluateSteps } from './results.js';

const SHAPE = { lines: 8, samples: 6 };
const cubeOf = (bands: number, value: (line: number, band: number) => number, more = {}) =>
  Cube.fromArray(
    Float32Array.from({ length: 48 * bands }, (_, at) =>
      value(Math.floor(at / bands / 6), at % bands),
    ),
    { ...SHAPE, bands, ...more },
  );
/** Stripes of two lines: 1, 2, 1, 2. */
const stripe = (line: number) => 1 + ((line >> 1) % 2);
const named = (...names: string[]) => ({ classes: ['None', ...names].map((name) => ({ name })) });
const scanOf = (name: string, cube: Cube, image: Cube, group?: string) => ({
  name,
  group,
  open: () => ({ cube, image }),
});

describe('training on several scans', () => {
  const random = new Random(1);
  const noisy = (value: (line: number, band: number) => number, bands = 4) =>
    cubeOf(bands, (line, band) => value(line, band) + random.integer(100) / 1000);
  const oatAndRye = () => noisy((line, band) => Number(band === stripe(line)));

  it('holds out whole scans, and so sees through classes that differ only within each', async () => {
    // Each scan tells its classes apart in a band of its own.
    const scans = [0, 1, 2, 3].map((own) =>
      scanOf(
        `day ${own}`,
        noisy((line, band) => (band === own ? 5 * (2 * stripe(line) - 3) : 0)),
        cubeOf(1, stripe),
      ),
    );
    const byScan = await trainClassifierOnScans(scans, { method: 'sam' });
    const byRegion = await trainClassifierOnScans(scans, { method: 'svm', holdOut: 'regions' });
    expect([byScan.heldOut, byRegion.heldOut]).toEqual(['scans', 'regions']);
    expect(byRegion.validation.overallAccuracy).toBe(1);
    expect(byScan.validation.overallAccuracy).toBeLessThan(0.8);
    expect(byScan.scans.map(({ pixels }) => pixels)).toEqual([48, 48, 48, 48]);
  });

  it('matches classes by name, however each scan numbers them', async () => {
    const scans = [
      scanOf('a', oatAndRye(), cubeOf(1, stripe, named('oat', 'rye'))),
      scanOf(
        'b',
        oatAndRye(),
        cubeOf(1, (line) => 3 - stripe(line), named('Rye', 'oat')),
      ),
    ];
    const { classifier, validation } = await trainClassifierOnScans(scans, { method: 'lda' });
    expect(classifier.classes.map(({ name }) => name)).toEqual(['oat', 'rye']);
    expect(validation.confusion).toEqual([
      [48, 0],
      [0, 48],
    ]);
    const unnamed = [scans[0], scanOf('c', oatAndRye(), cubeOf(1, stripe))];
    await expect(trainClassifierOnScans(unnamed, { method: 'lda' })).rejects.toThrow(
      'those of c do not',
    );
  });

  it('spreads scans of one class each over the folds, and says when a class has only one', async () => {
    const pure = (label: number, at: number) =>
      scanOf(
        `${at}`,
        noisy((_, band) => Number(band === label)),
        cubeOf(1, () => label),
      );
    const warnings = [];
    const options = {
      method: 'gaussian',
      components: 2,
      folds: 2,
      onWarning: (text) => warnings.push(text),
    } as const;
    const even = await trainClassifierOnScans([1, 2, 1, 2].map(pure), options);
    expect([even.heldOut, even.validation.overallAccuracy, warnings]).toEqual(['scans', 1, []]);
    expect((await trainClassifierOnScans([1, 2, 1].map(pure), options)).heldOut).toBe('regions');
    expect(warnings[0]).toContain('"Class 2": in too few scans');
  });

  it('has one scan open at a time, keeps a bounded sample of all, and names a scan that does not fit', async () => {
    let [open, most] = [0, 0];
    const counted = (cube: Cube, at: number) => ({
      name: `tray ${at}`,
      open() {
        most = Math.max(most, ++open);
        return { cube, image: cubeOf(1, stripe), close: async () => open-- };
      },
    });
    const scans = Array.from({ length: 250 }, oatAndRye).map(counted);
    const { pixelCounts } = await trainClassifierOnScans(scans, { method: 'svm', folds: 0 });
    expect(pixelCounts).toEqual([5000, 5000]);
    const odd = [
      scans[0],
      counted(
        noisy(() => 0, 5),
        1,
      ),
    ];
    await expect(trainClassifierOnScans(odd, { method: 'lda' })).rejects.toThrow(
      'tray 1: It has 5 bands',
    );
    expect([open, most]).toEqual([0, 1]);
  });

  it('warns of a specimen on both sides of a split, unless its scans are one group', async () => {
    const scan = (first: number, group?: string) =>
      scanOf(
        `${first}`,
        noisy((line) => first + stripe(line)),
        cubeOf(1, (line) => first + stripe(line)),
        group,
      );
    for (const group of [undefined, 'lot']) {
      const warnings = [];
      await trainPlsOnScans([scan(0, group), scan(0, group), scan(10), scan(20)], {
        onWarning: (text) => warnings.push(text),
      });
      expect(warnings).toEqual(group ? [] : [expect.stringContaining('share 2 known values')]);
    }
  });
});

describeWith({ python: ['sklearn'] }, 'PLS on several scans and scikit-learn', () => {
  it('agree on leaving out each scan', async () => {
    const random = new Random(2);
    const scans = [0, 1, 2, 3].map((at) => {
      const known = (line: number) => 10 * at + line;
      const cube = cubeOf(
        6,
        (line, band) =>
          (known(line) * (band + 1)) / 50 + random.integer(1000) / 500 + ((at * band) % 3),
      );
      return scanOf(`${at}`, cube, cubeOf(1, known));
    });
    const { errors, scanOf: origins } = await trainPlsOnScans(scans);
    const path = join(temporaryFolder(), 'data.json');
    const all = (part: 'cube' | 'image') =>
      Promise.all(scans.map((scan) => valuesOf(scan.open()[part])));
    writeFileSync(path, JSON.stringify([await all('cube'), await all('image')]));
    const wanted = runPython<number[]>(
      `import json, sys, numpy as np
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
x, y = json.load(open(sys.argv[1]))
x, y, groups = np.reshape(x, (-1, 6)), np.ravel(y), np.repeat(range(4), 48)
held = lambda n: cross_val_predict(PLSRegression(n, scale=False), x, y, groups=groups, cv=LeaveOneGroupOut())
print(json.dumps([float(np.sqrt(np.mean((held(n).ravel() - y) ** 2))) for n in range(1, 7)]))`,
      path,
    );
    expect(errors).toHaveLength(6);
    errors.forEach((error, at) => expect(error / wanted[at]).toBeCloseTo(1, 4));
    expect([origins[47], origins[48]]).toEqual([0, 1]);
  });
});

describe('a set of scans in a file', () => {
  /** Three days under ever brighter lamps, of specimens whose reflectance is their value over 100. */
  async function days() {
    const folder = temporaryFolder();
    const at = (...parts: string[]) => join(folder, ...parts);
    const scans = [];
    for (const day of [1, 2, 3]) {
      const [lamp, dark, values] = [1000 * day ** 2, 50 * day, [10 + day, 60 + 2 * day]];
      const files = {
        cube: cubeOf(
          3,
          (line, band) => dark + lamp * (band === 0 ? 0.5 : values[stripe(line) - 1] / 100),
        ),
        white: cubeOf(3, () => dark + lamp),
        dark: cubeOf(3, () => dark),
        labels: cubeOf(1, stripe),
      };
      const paths = Object.keys(files).map((key) => [key, at('lab', `${key}${day}.npy`)]);
      for (const [key, path] of paths) await writeCube(files[key], path);
      scans.push({ ...Object.fromEntries(paths), values });
    }
    await writeScanSet(at('lab', 'set.json'), { scans });
    renameSync(at('lab'), at('moved'));
    return (name = '') => at('moved', name);
  }

  it('gives each scan its own references on the command line, after the folder has moved', async () => {
    const at = await days();
    const words =
      'analyze apply cube2.npy --step reflectance white=white2.npy dark=dark2.npy --step pls training=set.json components=1';
    const { stdout } = await runCli([...words.split(' '), '-o', 'oil.hdr', '--json'], {
      cwd: at(),
    });
    const printed = JSON.parse(stdout);
    expect(printed).toMatchObject({
      validation: 'scans',
      scans: [{ name: 'cube1', pixels: 48 }, {}, {}],
    });
    expect(printed.rmsecv).toBeLessThan(1e-3);
    const oil = await openCube(at('oil.hdr'));
    expect((await oil.spectrum(2, 0))[0]).toBeCloseTo(64, 3);
    await oil.close();
    expect(oil.header.provenance.inputs.map(({ path }) => path).join()).toMatch(
      /cube3.*labels3.*white3/,
    );
  });

  it('is fitted again when a scan’s labels change, and its model needs the set no more', async () => {
    const at = await days();
    const steps = [
      { type: 'reflectance', parameters: { white: at('white1.npy'), dark: at('dark1.npy') } },
      { type: 'classify', parameters: { training: at('set.json'), method: 'sam' } },
    ];
    const accuracy = async () =>
      (await evaluateSteps(at('cube1.npy'), steps)).outcomes[1].report.values.overallAccuracy;
    expect(await accuracy()).toBe(1);
    const cube = await openCube(at('cube1.npy'));
    const { recipe } = await applyRecipe(cube, { steps });
    await writeCube(
      cubeOf(1, (line) => 3 - stripe(line)),
      at('labels3.npy'),
      { overwrite: true },
    );
    expect(await accuracy()).toBeLessThan(0.7);
    renameSync(at('set.json'), at('gone.json'));
    expect(await valuesOf((await applyRecipe(cube, recipe)).cube)).toEqual(
      await valuesOf(cubeOf(1, stripe)),
    );
    // Settings that 0.1 does not know would make it refuse the recipe.
    expect(recipe.steps[1].parameters).not.toHaveProperty('holdOut');
    await cube.close();
  });

  it('refuses references that no step would use', async () => {
    const steps = [{ type: 'classify', parameters: { training: (await days())('set.json') } }];
    await expect(applyRecipe(cubeOf(3, stripe), { steps })).rejects.toThrow(
      'Put the step "reflectance" first',
    );
  });

  it('opens as version 1 stored it, and refuses a newer one and a misspelt key', async () => {
    const stored = (...parts: string[]) =>
      projectPath('test-support', 'stored', 'scan-set-v1', ...parts);
    expect((await readScanSet(stored('set.json'))).scans[0]).toEqual({
      cube: stored('day1', 'tray.hdr'),
      labels: stored('day1', 'labels.png'),
      white: stored('day1', 'white.hdr'),
      dark: stored('day1', 'dark.hdr'),
      values: [11.2, 14.8],
      name: 'Monday',
      group: 'lot 1',
    });
    const path = join(temporaryFolder(), 'set.json');
    for (const [from, to, message] of [
      ['Version": 1', 'Version": 2', 'newer'],
      ['"white"', '"whit"', 'whit'],
      ['day2/tray', 'day1/tray', 'twice'],
    ]) {
      writeFileSync(path, readFileSync(stored('set.json'), 'utf8').replace(from, to));
      await expect(readScanSet(path)).rejects.toThrow(message);
    }
  });
});

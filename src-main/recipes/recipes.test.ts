import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectPath, runCli, temporaryFolder } from '../../test-support/index.js';
import { cubeOf, stripedScene, valuesOf, worst } from '../analysis/testing/scenes.js';
import { openCube, writeCube } from '../formats/index.js';
import { commandFor, shellWord, stepsFromWords } from './command-line.js';
import {
  applyRecipe,
  describeSteps,
  prepareLive,
  readRecipe,
  runBatch,
  runRecipe,
  writeRecipe,
} from './index.js';
import { evaluateSteps, openResult } from './results.js';

const training = {
  classes: ['a', 'b', 'c'].map((name) => ({ name, colour: '#123456' })),
  regions: [0, 1, 2, 3, 4, 5].map((stripe) => ({
    label: 1 + (stripe % 3),
    shape: { kind: 'rectangle', from: [4 * stripe, 0], to: [4 * stripe + 4, 20] },
  })),
};
const TRAINED = {
  steps: [
    { type: 'savitzky-golay', parameters: { window: 5 } },
    { type: 'pca', parameters: { components: 3 } },
    { type: 'classify', parameters: { method: 'svm', training } },
  ],
};

async function fileValues(path: string) {
  const cube = await openResult(path);
  return valuesOf(cube).finally(() => cube.close());
}

async function scans(...names: string[]) {
  const folder = temporaryFolder();
  for (const [index, name] of names.entries())
    await writeCube(stripedScene(index).cube, join(folder, name));
  return (...parts: string[]) => join(folder, ...parts);
}

describe('a recipe', () => {
  const spectra = { meansOf: training };
  const NEEDED: Record<string, Record<string, unknown>> = {
    crop: { lines: '2:', wavelengths: '550 to 800 nm' },
    bin: { samples: 2, bands: 2 },
    'bad-bands': { bands: '0-1, 5' },
    resample: { wavelengths: '550:800:50' },
    mask: { expression: 'b0 > 0.6' },
    classify: { training },
    pls: { training, values: '1, 2.5, 7' },
    ...Object.fromEntries(
      ['sam', 'ace', 'matched-filter', 'unmix'].map((type) => [type, { spectra }]),
    ),
  };
  const analysing = describeSteps().filter(({ group }) => !['Correct', 'Tabulate'].includes(group));

  it.each(analysing.map(({ type }) => type))(
    'of %s replays from its JSON, and live',
    async (type) => {
      const { cube } = stripedScene(1);
      const first = await applyRecipe(cube, {
        steps: [{ type, parameters: NEEDED[type], keepFit: true }],
      });
      const wanted = await valuesOf(first.cube);
      expect(new Set(wanted).size).toBeGreaterThan(2);
      const stored = JSON.parse(JSON.stringify(first.recipe));
      expect(await valuesOf((await applyRecipe(cube, stored)).cube)).toEqual(wanted);
      const live = await prepareLive(stored, cube.header);
      const lines = [
        ...(await live.process(await cube.read({ lines: [17, 20] }, { order: 'bil' }))),
      ];
      expect(lines).toEqual(wanted.slice(-3 * live.header.samples * live.header.bands));
    },
  );

  it('keeps the fits that a trained model depends on, and no others', async () => {
    const { cube, labels } = stripedScene(1);
    const { recipe } = await applyRecipe(cube, TRAINED);
    expect(recipe.steps.map(({ model }) => !!model)).toEqual([false, true, true]);
    const oneMaterial = { samples: [4, 8] } as const;
    const other = await applyRecipe(stripedScene(2).cube.slice(oneMaterial), recipe);
    expect(await valuesOf(other.cube)).toEqual(await valuesOf(labels.slice(oneMaterial)));
    const unkept = (await applyRecipe(cube, { steps: [{ type: 'rx' }] })).recipe;
    await expect(prepareLive(unkept, cube.header)).rejects.toThrow(/Keep this fit/);
  });

  it('moves the labels with a crop and a bin', async () => {
    const { cube, labels } = stripedScene(1);
    const steps = stepsFromWords(['crop', 'samples=4:', 'bin', 'samples=2']);
    const result = await applyRecipe(cube, {
      steps: [...steps, { type: 'classify', parameters: { training } }],
    });
    expect(await valuesOf(result.cube)).toEqual(
      await valuesOf(labels.slice({ samples: [4, 24, 2] })),
    );
  });

  it('is refused with the cause', async () => {
    const apply = (recipe: any) => applyRecipe(stripedScene(1).cube, recipe);
    await expect(apply({ steps: [{ type: 'pcb' }] })).rejects.toThrow(/no step "pcb"/);
    await expect(apply({ steps: [{ type: 'pca', parameters: { component: 2 } }] })).rejects.toThrow(
      /no setting "component"/,
    );
    await expect(
      apply({ steps: [{ type: 'pca', parameters: { components: 0 } }] }),
    ).rejects.toMatchObject({ field: 'components' });
    await expect(apply({ steps: [{ type: 'pca', model: {} }] })).rejects.toThrow(
      /The model of PCA/,
    );
    await expect(apply({ formatVersion: 2, steps: [] })).rejects.toThrow(/newer Spectrabench/);
  });

  it('of version 1 opens', async () => {
    const recipe = await readRecipe(
      projectPath('test-support', 'stored', 'recipe-v1', 'classifier.json'),
    );
    const { cube, labels } = stripedScene(9);
    expect(await valuesOf((await applyRecipe(cube, recipe)).cube)).toEqual(await valuesOf(labels));
  });

  it('is read from a result of version 1', async () => {
    const path = projectPath('test-support', 'stored', 'result-v1', 'snv.sbresult');
    expect((await readRecipe(path)).steps).toEqual([{ type: 'snv', parameters: {} }]);
  });

  it('is stored in its output, and takes paths from its own folder', async () => {
    const at = await scans('a.hdr', 'b.hdr');
    await writeCube(stripedScene(0).labels, at('labels.hdr'));
    await writeRecipe(at('recipe.json'), {
      steps: [{ type: 'classify', parameters: { training: 'labels.hdr' } }],
    });
    await runRecipe(await readRecipe(at('recipe.json')), at('a.hdr'), at('first.hdr'));
    rmSync(at('labels.hdr'));
    await runRecipe(await readRecipe(at('first.hdr')), at('b.hdr'), at('second.hdr'));
    expect(await fileValues(at('second.hdr'))).toEqual(await valuesOf(stripedScene(0).labels));
    await expect(readRecipe(at('a.hdr'))).rejects.toThrow(/holds no recipe/);
  });
});

describe('results for the window', () => {
  it('stand up to a failing step, and follow a changed source', async () => {
    const at = await scans('a.hdr');
    const steps = [{ type: 'snv', disabled: true }, { type: 'pca' }, { type: 'band-maths' }];
    const { outcomes, failure } = await evaluateSteps(at('a.hdr'), steps);
    expect(outcomes).toMatchObject([{ index: 1, bands: 10 }]);
    expect(failure).toMatchObject({
      index: 2,
      message: expect.stringMatching(/needs wavelengths/),
    });
    expect((await evaluateSteps(at('a.hdr'), steps)).outcomes).toEqual(outcomes);
    await writeCube(stripedScene(5).cube, at('a.hdr'), { overwrite: true });
    expect((await evaluateSteps(at('a.hdr'), steps)).outcomes[0].path).not.toBe(outcomes[0].path);
  });

  it('come with a command that makes them again', async () => {
    const at = await scans('a.hdr');
    for (const steps of [TRAINED.steps, TRAINED.steps.slice(0, 2)]) {
      const { path } = (await evaluateSteps(at('a.hdr'), steps)).outcomes.at(-1)!;
      const [, ...args] = commandFor(at('a.hdr'), steps, path).split(' ');
      expect(await runCli([...args, '--force'], { cwd: at() })).toMatchObject({ status: 0 });
      expect(worst(await fileValues(at('result.hdr')), await fileValues(path))).toBe(0);
    }
    expect(shellWord(`it's $(here)`, 'linux')).toBe(`'it'\\''s $(here)'`);
  });
});

describe('a batch', () => {
  it('goes on past a bad file, and takes up where it stopped', async () => {
    const at = await scans('in/a.hdr', `in/b "it's".hdr`, 'in/c.hdr', 'other/a.hdr');
    writeFileSync(at('in', 'bad.hdr'), 'ENVI\nlines = 2\n');
    writeFileSync(at('in', 'c.png'), 'a thumbnail, which is no scan');
    await runRecipe(TRAINED, at('in', 'a.hdr'), at('model.hdr'));
    const run = () =>
      runCli([
        'run',
        at('model.hdr'),
        at('in'),
        at('in', 'c.img'),
        at('other', 'a.hdr'),
        '-o',
        at('out'),
        '--jobs',
        '2',
        '--json',
      ]);
    const first = await run();
    expect(first).toMatchObject({ status: 1, json: { done: 4, failed: 1, skipped: 0 } });
    expect(first.stderr).toMatch(/bad\.hdr/);
    expect(await fileValues(at('out', 'other_a.hdr'))).toEqual(
      await valuesOf(stripedScene(0).labels),
    );

    const [finished, data] = [readdirSync(at('out')), readFileSync(at('out', 'c.img'))];
    rmSync(at('out', 'c.hdr'));
    writeFileSync(at('out', '.c.hdr.0123abcd.part'), 'left by a kill');
    expect((await run()).json).toMatchObject({ done: 1, failed: 1, skipped: 3 });
    expect(readdirSync(at('out'))).toEqual(finished);
    expect(readFileSync(at('out', 'c.img'))).toEqual(data);
  });

  it('repeats an earlier reflectance with each capture’s own references', async () => {
    const at = await scans();
    for (const [name, level] of Object.entries({
      a: 60,
      DARKREF_a: 10,
      WHITEREF_a: 110,
      b: 30,
      DARKREF_b: 20,
      WHITEREF_b: 60,
    })) {
      await writeCube(
        cubeOf([2, 3, 4], () => level),
        at('raw', `${name}.hdr`),
      );
    }
    await runCli(['reflectance', at('raw', 'a.hdr'), '-o', at('first.hdr')]);
    const summary = await runBatch(await readRecipe(at('first.hdr')), [at('raw')], at('out'), {
      jobs: 1,
    });
    expect(summary).toMatchObject({ done: 2, failed: 0 });
    expect(worst(await fileValues(at('out', 'b.hdr')), Array(24).fill(0.25))).toBeLessThan(1e-6);
  });

  it('replaces neither another recipe’s output unasked, nor ever an input', async () => {
    const at = await scans('a.hdr');
    const run = (type: string, folder: string, overwrite = false) =>
      runBatch({ steps: [{ type }] }, [at('a.hdr')], folder, { overwrite });
    await run('snv', at('out'));
    expect((await run('rx', at('out'))).files[0].error).toMatch(
      /not made from this file by this recipe/,
    );
    expect(await run('rx', at('out'), true)).toMatchObject({ done: 1 });
    await expect(run('rx', at(), true)).rejects.toThrow(/also an input/);
    const kept = await openCube(at('a.hdr'));
    await kept.close();
    expect(kept.bands).toBe(16);
  });
});

it('builds a library and matches against it on the command line', async () => {
  const at = await scans('a.hdr');
  const cli = (...args: string[]) => runCli(['analyze', ...args, '--json'], { cwd: at() });
  await cli(
    'k-means',
    'a.hdr',
    '--clusters',
    '3',
    '--save-spectra',
    'centres.csv',
    '-o',
    'clusters.hdr',
  );
  expect((await cli('library', 'centres.csv', '-o', 'library.sli')).json).toMatchObject({
    spectra: 3,
    bands: 16,
  });
  const { json } = await cli('match', 'centres.csv', '--library', 'library.sli');
  expect(json.spectra.map(({ matches }: any) => matches[0].name)).toEqual([
    'Cluster 1',
    'Cluster 2',
    'Cluster 3',
  ]);
});

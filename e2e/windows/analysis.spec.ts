import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '../support/index.js';
import { counts, type Lab, SIZE, sumOf, test, valuesIn, writeScan } from './lab.js';
import { STICK } from './wine.js';

/** As Windows PowerShell's `>` saves it. */
function writeRecipe(lab: Lab) {
  const recipe = JSON.stringify({ steps: [{ type: 'bin', parameters: { bands: SIZE.bands } }] });
  writeFileSync(lab.path('mean.json'), `\ufeff${recipe}\r\n`, 'utf16le');
}

/** Each pixel's mean over its four bands. */
const means = (first: number) =>
  Array.from({ length: SIZE.lines * SIZE.samples }, (_, pixel) => first + 7 * (4 * pixel + 1.5));

test('a batch goes past a bad file, skips what is done, and replaces it when told', async ({
  lab,
}) => {
  const names = ['épi 1', 'épi 2', 'épi 3'];
  mkdirSync(lab.path('mes scans'));
  names.forEach((name, at) => writeScan(lab.path('mes scans', name), counts(100 * at)));
  writeFileSync(lab.path('mes scans', 'cassé.nc'), 'not a cube');
  writeRecipe(lab);
  const batch = async (...more: string[]) =>
    JSON.parse(
      (await lab.start(['run', 'mean.json', 'mes scans\\', '-o', 'résultats', ...more]).ended)
        .stdout,
    );
  expect(await batch()).toMatchObject({ done: 3, failed: 1, skipped: 0 });
  expect(await batch()).toMatchObject({ done: 0, failed: 1, skipped: 3 });
  expect(await batch('--force')).toMatchObject({ done: 3, failed: 1, skipped: 0 });
  expect(readdirSync(lab.path('résultats')).sort()).toEqual(
    names.flatMap((name) => [`${name}.hdr`, `${name}.img`]),
  );
  for (const [at, name] of names.entries()) {
    expect(await valuesIn(lab.path('résultats', `${name}.hdr`))).toEqual(means(100 * at));
  }
});

test('a batch takes wildcards, which Windows’ shells leave alone, and namesakes on two drives', async ({
  lab,
}) => {
  writeScan(lab.path('plot 1'), counts(10));
  writeScan(lab.path('other'));
  writeScan(join(STICK, 'plot 1'), counts(20));
  writeRecipe(lab);
  const { files } = await lab.run(['run', 'mean.json', 'PLOT*.hdr', 'E:\\plot ?.hdr', '-o', 'out']);
  const outputs = files.map(({ output }: any) => lab.path('out', output.split('\\').at(-1)));
  expect(await Promise.all(outputs.map(valuesIn))).toEqual([means(10), means(20)]);
});

test('each instruction set gives the closed form, on several threads', async ({ lab }) => {
  writeScan(lab.path('scan'));
  // The four bands are one ramp of step 28, so all of their variance lies along one axis.
  const pixels = SIZE.lines * SIZE.samples;
  const variance = (4 * 28 ** 2 * pixels * (pixels + 1)) / 12;
  const { system, instructionSets } = await lab.run(['doctor']);
  expect(system).toBe('win32 x64');
  for (const name of instructionSets) {
    const env = { SPECTRABENCH_ISA: name, SPECTRABENCH_THREADS: '3' };
    const { eigenvalues } = await lab.run(['analyze', 'pca', 'scan.hdr', '-o', `${name}.nc`], env);
    expect(eigenvalues[0] / variance).toBeCloseTo(1, 5);
    expect(sumOf(eigenvalues) / variance).toBeCloseTo(1, 5);
  }
});

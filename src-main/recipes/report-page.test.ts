import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCli, temporaryFolder } from '../../test-support/index.js';
import { stripedScene } from '../analysis/testing/scenes.js';
import { writeCube } from '../formats/index.js';
import { applyRecipe, writeRecipeReport } from './index.js';

describe("a recipe's page", () => {
  it('has the findings of each step that ran, and the settings that mattered', async () => {
    const cwd = temporaryFolder();
    const { cube, labels } = stripedScene(1);
    const [training, page] = [join(cwd, 'labels.hdr'), join(cwd, 'page.html')];
    await writeCube(labels, training);
    const steps = [
      { type: 'snv', disabled: true },
      { type: 'pca', parameters: { components: 3 } },
      { type: 'classify', parameters: { training, method: 'lda' } },
    ];
    await writeRecipeReport(page, await applyRecipe(cube, { steps }));
    const html = readFileSync(page, 'utf8');
    const [, pca, classify, ...rest] = html.split('<h2>');
    expect(rest).toEqual([]);
    expect(pca).toMatch(/^1\. PCA.*Variance kept.*Eigenvalues.*<td>Components<\/td><td>3</s);
    expect(classify).toMatch(/^2\. Classify.*100\.00 %.*Confusion matrix/s);
    expect(classify).toContain(training);
    expect(classify).not.toContain('Cost');
    expect(html).not.toMatch(/NaN|undefined|\[object/);
  });

  it('is written by --report, whose name is checked before the work', async () => {
    const cwd = temporaryFolder();
    await writeCube(stripedScene(1).cube, join(cwd, 'a&b.npy'));
    writeFileSync(join(cwd, 'page.html'), 'mine');
    const pca = (...flags: string[]) =>
      runCli(['analyze', 'pca', 'a&b.npy', '-o', 'pca.npy', '--report', ...flags], { cwd });
    const before = readdirSync(cwd);
    expect((await pca('page.pdf')).stderr).toContain('ends in .html');
    expect((await pca('page.html')).stderr).toContain('page.html already exists');
    expect(readdirSync(cwd)).toEqual(before);
    const { json } = await pca('page.html', '--force', '--json');
    const html = readFileSync(join(cwd, 'page.html'), 'utf8');
    expect(html).toContain('<h1>Analysis of a&#38;b.npy</h1>');
    expect(html).toContain(`>${Number(json.eigenvalues[0].toPrecision(5))}<`);
  });
});

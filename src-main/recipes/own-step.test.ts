import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { stepsText } from '../../scripts/settings-tables.js';
import { temporaryFolder } from '../../test-support/index.js';
import { buildProgram } from '../hosts/cli/program.js';
import {
  applyRecipe,
  Cube,
  describeSteps,
  readRecipe,
  readTable,
  registerStep,
  runBatch,
  runRecipe,
  submitBatch,
  writeCube,
} from '../index.js';
import { commandFor, stepsFromWords } from './command-line.js';
import { brightest } from './testing/brightest-step.js';

const scan = (...lines: number[]) =>
  Cube.fromArray(Float32Array.from(lines), { lines: lines.length, samples: 1, bands: 1 });

describe('a step that is one file and one registration', () => {
  afterAll(registerStep(brightest));
  const steps = [{ type: 'brightest', parameters: { count: 2 } }];

  it('has its form and its checks', async () => {
    expect(describeSteps().at(-1)).toMatchObject({
      type: 'brightest',
      gives: 'table',
      fields: { count: { kind: 'number', label: 'Lines kept', min: 1, initial: 1 } },
    });
    const wrong = { steps: [{ type: 'brightest', parameters: { count: 0 } }] };
    await expect(applyRecipe(scan(1), wrong)).rejects.toMatchObject({ field: 'count' });
  });

  it('has its row in the manual', () => {
    expect(stepsText()).toMatch(/### `brightest`[^#]*`count` \| Lines kept.*at least 1 \| `1`/);
  });

  it('has its flags and its words on the command line', async () => {
    const named = (command, name) => command.commands.find((each) => each.name() === name);
    const help = named(named(await buildProgram(), 'analyze'), 'brightest').helpInformation();
    expect(help).toMatch(/--count <N> +Lines kept/);
    expect(stepsFromWords(['Brightest', 'count=2'])).toEqual(steps);
    expect(commandFor('a.hdr', steps, '')).toContain('--step brightest count=2 -o result.csv');
  });

  it('runs on a cube, on a file, and in a batch of several jobs, with its report', async () => {
    const { table, reports } = await applyRecipe(scan(1, 5, 3), { steps });
    expect([...table.numbers('line')]).toEqual([1, 2]);
    expect(reports[0].facts).toEqual([{ label: 'Brightest', value: 'line 1' }]);

    const folder = temporaryFolder();
    for (const [name, cube] of Object.entries({
      a: scan(1, 5, 3),
      b: scan(9, 2, 4),
      c: scan(0, 1),
    }))
      await writeCube(cube, join(folder, `${name}.npy`));
    await runRecipe({ steps }, join(folder, 'a.npy'), join(folder, 'a.xlsx'));
    const stored = await readRecipe(join(folder, 'a.xlsx'));
    const summary = await runBatch(stored, [folder], join(folder, 'out'), { jobs: 3 });
    expect(summary).toMatchObject({ done: 3, failed: 0 });
    const all = await readTable(summary.table);
    expect([all.texts('scan').join(''), [...all.numbers('line')]]).toEqual([
      'aabbcc',
      [1, 2, 0, 2, 1, 0],
    ]);
    expect(readFileSync(summary.files[1].report, 'utf8')).toMatch(/Brightest lines[^]*line 0/);
    await expect(submitBatch(stored, [folder], join(folder, 'far'))).rejects.toThrow('own step');
  });

  it('cannot take another’s name, or give what it does not declare', async () => {
    expect(() => registerStep({ ...brightest, type: 'kmeans' })).toThrow(
      'already a step "k-means"',
    );
    expect(() => registerStep({ ...brightest, type: 'a=b' })).toThrow('small letters');
    const remove = registerStep({ ...brightest, type: 'quiet', gives: undefined });
    const run = () => applyRecipe(scan(1), { steps: [{ type: 'quiet' }] });
    await expect(run()).rejects.toThrow("gives: 'table'");
    remove();
    await expect(run()).rejects.toThrow('There is no step "quiet"');
  });
});

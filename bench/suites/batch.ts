import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { measureCli, rounded, type Suite } from '../harness.js';

const HEADER =
  'ENVI\nsamples = 8\nlines = 8\nbands = 20\ndata type = 12\ninterleave = bip\nbyte order = 0\n';
const VALUES = Uint16Array.from({ length: 8 * 8 * 20 }, (_, at) => at);
const [FEW, MANY, MOST_TIMES] = [300, 3000, 12];

const suite: Suite = async ({ folder, report }) => {
  const recipe = join(folder, 'recipe.json');
  const steps = [{ type: 'snv' }];
  writeFileSync(recipe, JSON.stringify({ format: 'spectrabench-recipe', formatVersion: 1, steps }));
  for (const count of [FEW, MANY]) {
    mkdirSync(join(folder, `in${count}`));
    for (let index = 0; index < count; index++) {
      writeFileSync(join(folder, `in${count}`, `scan${index}.hdr`), HEADER);
      writeFileSync(join(folder, `in${count}`, `scan${index}.img`), VALUES);
    }
  }
  const cases = [
    ['into an empty folder', 'done', []],
    ['again, all skipped', 'skipped', []],
    ['again, with --force', 'done', ['--force']],
  ] as const;
  for (const [what, status, flags] of cases) {
    const [few, many] = [FEW, MANY].map((count) => {
      const words = ['run', recipe, join(folder, `in${count}`), '-o', join(folder, `out${count}`)];
      const { json, wallSeconds } = measureCli<Record<string, number>>([...words, ...flags]);
      if (json[status] !== count) throw new Error(`${json[status]} of ${count} were ${status}`);
      return wallSeconds;
    });
    report({
      work: `a batch of ${rounded(MANY)} small files, ${what}`,
      ours: `${rounded(many)} s`,
      against: `${FEW} files ${rounded(few)} s`,
      ratio: many / few,
      target: `at most ${MOST_TIMES} x as long`,
      met: many <= MOST_TIMES * few,
    });
  }
};

export default suite;

import { expect, it } from 'vitest';
import { generatedPages, stepsText, TABLES } from '../scripts/settings-tables.js';
import { defineStep } from '../src-main/recipes/step.js';
import { choiceField, numberField, withDefault } from '../src-main/schema/field.js';

it('has every table of settings in the manual, up to date', async () => {
  const pages = await generatedPages();
  expect(pages.flatMap(({ tables }) => tables).toSorted()).toEqual(Object.keys(TABLES).toSorted());
  for (const { path, written, wanted } of pages) {
    expect(written, `${path} is stale: npm run docs`).toBe(wanted);
  }
});

it('gives a new step its rows', () => {
  const when = { field: 'shape', is: ['disc'] };
  const step = defineStep({
    type: 'blur',
    title: 'Blur',
    group: 'Prepare',
    summary: 'Softens edges.',
    fields: {
      shape: choiceField({ label: 'Shape', choices: { disc: 'Disc', line: 'Line' } }),
      radius: withDefault(2, numberField({ label: 'Radius', unit: 'px', min: 1, max: 9, when })),
    },
    apply: (cube) => cube,
  });
  expect(stepsText([step]).split('\n').slice(-2)).toEqual([
    '| `shape` | Shape. | `disc` or `line` | required |',
    '| `radius` | Radius. Only if `shape` is `disc`. | a number from 1 to 9 px | `2` |',
  ]);
});

// A program's own step, written against the library's exports alone.
import { defineStep, numberColumn, numberField, Table, withDefault } from '../../index.js';

export const brightest = defineStep({
  type: 'brightest',
  title: 'Brightest lines',
  group: 'Tabulate',
  summary: 'The lines with the highest mean.',
  gives: 'table',
  fields: { count: withDefault(1, numberField({ label: 'Lines kept', integer: true, min: 1 })) },
  async apply(cube, { count }, _model, context) {
    const means = await cube.mean(['samples', 'bands']).toArray({ signal: context.signal });
    const lines = [...means.keys()]
      .sort((a, b) => Number(means[b]) - Number(means[a]))
      .slice(0, count);
    return {
      table: new Table({ columns: [numberColumn('line', lines)] }),
      report: { facts: { Brightest: `line ${lines[0]}` } },
    };
  },
});

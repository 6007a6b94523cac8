import { expect, it } from 'vitest';
import { reportText } from './report-text.js';

it('prints a report, with its table in columns', () => {
  const text = reportText({
    verdict: { grade: 'fair', summary: 'Nine lines', notes: ['None is blue'] },
    warnings: ['The lamp was cold'],
    facts: { Smile: '2 columns', Keystone: undefined },
    tables: [{ title: 'Lines', columns: ['Source', 'nm'], rows: [['Hg', 546.0746]], digits: 6 }],
  });
  expect(text.split('\n')).toEqual([
    'fair: Nine lines',
    'None is blue',
    'Warning: The lamp was cold',
    'Smile: 2 columns',
    '',
    'Lines',
    'Source       nm',
    'Hg      546.075',
  ]);
});

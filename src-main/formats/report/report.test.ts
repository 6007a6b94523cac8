import { describe, expect, it } from 'vitest';
import type { Chart, Series } from '../../schema/chart.js';
import { reportHtml } from './html.js';

const drawn = (series: Partial<Series>[], more: Partial<Chart> = {}) =>
  reportHtml('Page', [
    {
      charts: [
        {
          title: 'Chart',
          x: { label: 'Across', min: 0, max: 4 },
          y: { label: 'Up', min: 0, max: 4 },
          series: series.map((each) => ({ name: 'A', y: [], ...each })),
          ...more,
        },
      ],
    },
  ]);
const linesOf = (html: string) =>
  [...html.matchAll(/<polyline points="(.*?)"/g)].map(([, points]) => points);
const upTicksOf = (html: string) =>
  [...html.matchAll(/text-anchor="end">(.*?)</g)].map(([, tick]) => tick);

describe('a report as HTML', () => {
  it('keeps every text of a user as text', () => {
    const text = '"><b id=x>&amp;';
    const axis = { label: text, unit: text };
    const html = reportHtml(text, [
      { title: text, verdict: { grade: 'good', summary: text, notes: [] } },
      {
        title: text,
        verdict: { grade: 'fair', summary: text, notes: [text] },
        warnings: [text],
        facts: { [text]: text },
        tables: [{ title: text, columns: [text], rows: [[text]] }],
        charts: [
          {
            title: text,
            x: axis,
            y: axis,
            rightY: axis,
            marks: [{ x: 0, label: text, colour: text }],
            series: [{ name: text, y: [1], kind: 'points', labels: [text], colour: text }],
          },
        ],
      },
    ]);
    expect(html).not.toMatch(/<b id|&amp;/);
    expect(html).toContain('<h1>&#34;&#62;&#60;b id=x&#62;&#38;amp;</h1>');
  });

  // The frame runs from 72 to 984 across, and from 256 up to 16.
  it('places values by their axes, and breaks a line at a gap', () => {
    const y = [0, 1, NaN, 2, 4];
    expect(linesOf(drawn([{ y }]))).toEqual(['72,256 300,196', '756,136 984,16']);
    const x = { label: 'Across', min: 0, max: 4, reversed: true };
    const rightY = { label: 'Right', min: 0, max: 1 };
    expect(linesOf(drawn([{ y: [0, 1], onRightAxis: true }], { x, rightY }))).toEqual([
      '928,256 714,16',
    ]);
    expect(drawn([{ y: [1, 2], kind: 'bars' }])).toContain('d="M72 256V196M300 256V136"');
    expect(linesOf(drawn([{ y: [1, 2], kind: 'step' }]))).toEqual([
      '72,196 186,196 186,136 300,136',
    ]);
  });

  it('labels a log axis of any span, and leaves out what it cannot show', () => {
    const y = { label: 'Up', log: true };
    const wide = drawn([{ y: [1e9, 1, 0, -1, 1e-20] }], { y });
    expect(upTicksOf(wide)).toEqual('1e-20 1e-15 1e-10 1e-5 1 100000 1e10'.split(' '));
    expect(linesOf(wide).map((line) => line.split(' ').length)).toEqual([2, 1]);
    expect(upTicksOf(drawn([{ y: [2, 5] }], { y }))).toEqual(['2', '3', '4', '5']);
  });

  it.each([[[]], [[NaN, Infinity]], [[7]], [[1e300, 1e300]]])('draws the values %s', (y) => {
    const html = drawn([{ y, band: { low: y, high: y } }], { y: { label: 'Up' } });
    expect(html).not.toMatch(/NaN|Infinity|undefined/);
    expect(upTicksOf(html).length).toBeGreaterThan(0);
  });

  it('says that it has cut a long table short', () => {
    const rows = Array.from({ length: 5001 }, (_, row) => [row + 1 / 3]);
    const html = reportHtml('Page', [{ tables: [{ title: 'Long', columns: ['N'], rows }] }]);
    expect(html).toContain('<details><summary>Long (first 5000 of 5001 rows)');
    expect(html).toContain('>0.33333<');
    expect(html.match(/<td/g)).toHaveLength(5000);
  });
});

import { describe, expect, it } from 'vitest';
import { asStepReport } from './report.js';

describe("a step's report", () => {
  const [x, y] = [
    [400, 500],
    [1, 2],
  ];
  const plot = {
    title: 'Fit',
    xLabel: 'Wavelength (nm)',
    yLabel: 'Signal',
    logY: true,
    x,
    series: [{ name: 'Pixels', y, colour: '#102030', points: true }],
  };
  const series = [{ name: 'Pixels', x, y, colour: '#102030', kind: 'points' as const }];
  const signal = { label: 'Signal', log: true };

  it('has the facts and plots that version 0.1 gave', () => {
    const report = asStepReport({
      facts: { Kappa: '0.9', Absent: undefined },
      charts: [{ title: 'Fit', x: { label: 'Wavelength', unit: 'nm' }, y: signal, series }],
    });
    expect(report.facts).toEqual([{ label: 'Kappa', value: '0.9' }]);
    expect(report.plots).toEqual([plot]);
  });

  it('has charts for the plots that version 0.1 stored', () => {
    expect(asStepReport({ plots: [plot] }).charts).toEqual([
      { title: 'Fit', x: { label: 'Wavelength (nm)' }, y: signal, series },
    ]);
  });
});

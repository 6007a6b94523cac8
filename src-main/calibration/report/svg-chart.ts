// The report has to open anywhere with no script, so its plots are drawn here as plain SVG.
import { clamp, extent } from '../../numerics/statistics.js';
import { figure } from '../verdict.js';
import type { Chart, ChartAxis, ChartSeries } from './types.js';

export const escapeHtml = (text: string | number): string =>
  String(text).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

const HEIGHT = 300;
const MARGIN = { left: 68, right: 16, top: 16, bottom: 44 };
const COLOURS = ['#1f6fb2', '#d9730d', '#2e8b57', '#8a5cc2', '#c23b4b'];

interface Scale {
  readonly ticks: number[];
  readonly place: (value: number) => number;
}

function scaleOf({ min, max, log }: ChartAxis, values: number[], from: number, to: number): Scale {
  const warp = (value: number): number => (log ? Math.log10(value) : value);
  const [least, most] = extent([...values.map(warp).filter(Number.isFinite)]);
  const pad = 0.06 * (most - least) || 0.5;
  const low = min === undefined ? least - pad : warp(min);
  const high = max === undefined ? most + pad * (log ? 2 : 1) : warp(max);
  const rough = (high - low) / 6;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = log ? 1 : decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const ticks: number[] = [];
  for (let n = Math.ceil(low / step); n * step <= high && ticks.length < 12; n++)
    ticks.push(log ? 10 ** n : n * step);
  return {
    ticks,
    place: (value) =>
      Number((from + (to - from) * clamp((warp(value) - low) / (high - low), 0, 1)).toFixed(1)),
  };
}

const xsOf = ({ x, y }: ChartSeries): number[] => Array.from(y, (_, i) => x?.[i] ?? i);

function drawSeries(series: ChartSeries, colour: string, x: Scale, y: Scale): string {
  const { kind = 'line', band, labels } = series;
  const xs = xsOf(series).map(x.place);
  const ys = Array.from(series.y, y.place);
  const parts: string[] = [];
  if (band) {
    const edge = (values: ArrayLike<number>): string[] =>
      xs.map((at, i) => `${at},${y.place(values[i])}`);
    parts.push(
      `<polygon points="${[...edge(band.low), ...edge(band.high).reverse()].join(' ')}" fill="${colour}" opacity=".15"/>`,
    );
  }
  const isKnown = (i: number): boolean => Number.isFinite(xs[i] + ys[i]);
  if (kind !== 'points') {
    const path = xs
      .map((at, i) => (isKnown(i) ? `${isKnown(i - 1) ? 'L' : 'M'}${at} ${ys[i]}` : ''))
      .join('');
    parts.push(`<path d="${path}" fill="none" stroke="${colour}" stroke-width="1.3"/>`);
  }
  for (const i of kind === 'line' ? [] : [...xs.keys()].filter(isKnown)) {
    parts.push(`<circle cx="${xs[i]}" cy="${ys[i]}" r="3" fill="${colour}"/>`);
    if (labels?.[i])
      parts.push(
        `<text x="${xs[i]}" y="${ys[i] - 7}" text-anchor="middle">${escapeHtml(labels[i])}</text>`,
      );
  }
  return parts.join('');
}

const axisTitle = ({ label, unit }: ChartAxis): string =>
  escapeHtml(unit ? `${label} (${unit})` : label);

/** A figure element with its caption and legend. */
export function chartFigure(chart: Chart, wide: boolean): string {
  const { title, series, marks = [] } = chart;
  const width = wide ? 1000 : 490;
  const [left, right, top, bottom] = [
    MARGIN.left,
    width - MARGIN.right,
    MARGIN.top,
    HEIGHT - MARGIN.bottom,
  ];
  const x = scaleOf(chart.x, series.flatMap(xsOf), left, right);
  const y = scaleOf(
    chart.y,
    series.flatMap((each) => Array.from(each.y)),
    bottom,
    top,
  );
  const colour = (index: number): string => COLOURS[index % COLOURS.length];
  const drawing = [
    ...marks.map(({ x: from, toX, label = '' }) => {
      const [start, stop] = [x.place(from), x.place(toX)];
      return `<rect x="${start}" y="${top}" width="${Math.max(0, stop - start)}" height="${bottom - top}" fill="#888" opacity=".14"/><text x="${(start + stop) / 2}" y="${top - 4}" text-anchor="middle">${escapeHtml(label)}</text>`;
    }),
    ...x.ticks.map(
      (tick) =>
        `<path class="grid" d="M${x.place(tick)} ${top}V${bottom}"/><text x="${x.place(tick)}" y="${bottom + 16}" text-anchor="middle">${figure(tick, 6)}</text>`,
    ),
    ...y.ticks.map(
      (tick) =>
        `<path class="grid" d="M${left} ${y.place(tick)}H${right}"/><text x="${left - 6}" y="${y.place(tick) + 4}" text-anchor="end">${figure(tick, 6)}</text>`,
    ),
    ...series.map((each, index) => drawSeries(each, colour(index), x, y)),
    `<text x="${(left + right) / 2}" y="${HEIGHT - 8}" text-anchor="middle">${axisTitle(chart.x)}</text>`,
    `<text transform="translate(14 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${axisTitle(chart.y)}</text>`,
  ];
  const legend = series.map(
    ({ name }, index) =>
      `<span><i style="background:${colour(index)}"></i>${escapeHtml(name)}</span>`,
  );
  return `<figure${wide ? ' class="wide"' : ''}><figcaption><b>${escapeHtml(title)}</b>${legend.join('')}</figcaption>
<svg viewBox="0 0 ${width} ${HEIGHT}" role="img" aria-label="${escapeHtml(title)}">${drawing.join('')}</svg></figure>`;
}

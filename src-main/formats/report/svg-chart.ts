// A report has to open anywhere with no script, so its charts are drawn here as plain SVG.
import { clamp, extent } from '../../numerics/statistics.js';
import {
  type Axis,
  type Chart,
  type Mark,
  type Series,
  visibleOn,
  withUnit,
  xValues,
} from '../../schema/chart.js';
import { cellText } from '../../schema/report.js';

export const escapeHtml = (text: string | number): string =>
  String(text).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

const HEIGHT = 300;
const TOP = 16;
const BOTTOM = HEIGHT - 44;
/** Room for an upright axis's ticks and title. */
const AXIS_ROOM = 72;
const MAX_TICKS = 9;
const COLOURS = '#1f6fb2 #d9730d #2e8b57 #8a5cc2 #c23b4b #8a7d00 #00828c #bd3579'.split(' ');

interface Scale {
  readonly ticks: number[];
  /** In pixels, held within the axis. NaN for a value that cannot be drawn. */
  readonly place: (value: number) => number;
}

/** Multiples of 1, 2 or 5 times a power of ten. */
function roundValues(low: number, high: number, leastStep: number): number[] {
  const rough = Math.max(leastStep, (high - low) / (MAX_TICKS - 1));
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: MAX_TICKS }, (_, n) => (first + n) * step).filter((at) => at <= high);
}

function scaleOf(axis: Axis, values: number[], ends: [number, number]): Scale {
  const { min, max, log } = axis;
  const [from, to] = axis.reversed ? ends.toReversed() : ends;
  const warp = (value: number): number => (log ? Math.log10(value) : value);
  const drawable = values.map(warp).filter(Number.isFinite);
  const [least, most] = drawable.length > 0 ? extent(drawable) : [0, 1];
  const pad = 0.06 * (most - least || Math.abs(most)) || 0.5;
  const low = min === undefined ? least - pad : warp(min);
  const high = max === undefined ? most + pad * (log ? 2 : 1) : warp(max);
  const decades = log ? roundValues(low, high, 1).map((power) => 10 ** power) : [];
  const [start, stop] = log ? [10 ** low, 10 ** high] : [low, high];
  // Bands, rows and components have no halves.
  const leastStep = values.length > 0 && values.every(Number.isInteger) ? 1 : 0;
  return {
    ticks: decades.length > 1 ? decades : roundValues(start, stop, leastStep),
    place(value) {
      if (!Number.isFinite(warp(value))) return NaN;
      const share = clamp((warp(value) - low) / (high - low), 0, 1);
      return Number((from + (to - from) * share).toFixed(1));
    },
  };
}

function tickText(tick: number): string {
  const size = Math.abs(tick);
  const isLong = size >= 1e7 || (size > 0 && size < 1e-4);
  return isLong ? Number(tick.toPrecision(6)).toExponential().replace('+', '') : cellText(tick, 7);
}

/** A colour may come from a user's file, and it goes into attributes. */
const inkOf = (colour: string | undefined, otherwise: string): string =>
  colour && /^#[\da-f]{6}$/i.test(colour) ? visibleOn('light', colour) : otherwise;

const text = (x: number, y: number, words: string, anchor = 'middle'): string =>
  words && `<text x="${x}" y="${y}" text-anchor="${anchor}">${escapeHtml(words)}</text>`;

type Point = readonly [x: number, y: number];

const isKnown = ([x, y]: Point): boolean => Number.isFinite(x + y);

/** The indices of each stretch that has no gap. */
function unbrokenRuns(count: number, isWhole: (index: number) => boolean): number[][] {
  const runs: number[][] = [];
  for (let index = 0; index < count; index++) {
    if (!isWhole(index)) continue;
    if (index === 0 || !isWhole(index - 1)) runs.push([]);
    runs[runs.length - 1].push(index);
  }
  return runs;
}

/** Changes level half way between neighbours. */
const stairs = (points: Point[]): Point[] =>
  points.flatMap(([x, y], i): Point[] => [
    [(x + (points[i - 1]?.[0] ?? x)) / 2, y],
    [(x + (points[i + 1]?.[0] ?? x)) / 2, y],
  ]);

function drawSeries(series: Series, colour: string, x: Scale, y: Scale): string {
  const { kind = 'line', band, labels } = series;
  const xs = xValues(series).map(x.place);
  const along = (values: ArrayLike<number>): Point[] => xs.map((at, i) => [at, y.place(values[i])]);
  const shade = (outline: Point[]): string =>
    `<polygon points="${outline.join(' ')}" fill="${colour}" opacity=".15"/>`;
  const points = along(series.y);
  const runs = unbrokenRuns(xs.length, (i) => isKnown(points[i]));
  const floor = y.place(0) || BOTTOM;
  const parts: string[] = [];
  if (band) {
    const [low, high] = [along(band.low), along(band.high)];
    for (const run of unbrokenRuns(xs.length, (i) => isKnown(low[i]) && isKnown(high[i])))
      parts.push(shade([...run.map((i) => low[i]), ...run.map((i) => high[i]).reverse()]));
  }
  if (kind === 'bars') {
    const gaps = xs.slice(1).map((at, i) => Math.abs(at - xs[i]));
    const width = clamp(0.85 * extent([40, ...gaps])[0], 1, 40);
    const bars = points.filter(isKnown).map(([at, top]) => `M${at} ${floor}V${top}`);
    parts.push(`<path d="${bars.join('')}" stroke="${colour}" stroke-width="${width}"/>`);
    return parts.join('');
  }
  for (const run of kind === 'points' ? [] : runs) {
    const measured = run.map((i) => points[i]);
    const line = kind === 'step' ? stairs(measured) : measured;
    if (kind === 'area' || kind === 'step')
      parts.push(shade([[line[0][0], floor], ...line, [line[line.length - 1][0], floor]]));
    const dashes = series.dashed ? ' stroke-dasharray="5 3"' : '';
    parts.push(`<polyline points="${line.join(' ')}" stroke="${colour}"${dashes}/>`);
  }
  // A line does not show a value that has no neighbour.
  const dotted = kind.endsWith('points') ? runs : runs.filter((run) => run.length === 1);
  const radius = (series.pointSize ?? (xs.length > 500 ? 3 : 6)) / 2;
  for (const i of dotted.flat()) {
    const [across, up] = points[i];
    parts.push(`<circle cx="${across}" cy="${up}" r="${radius}" fill="${colour}"/>`);
    parts.push(text(across, up - 7, labels?.[i] ?? ''));
  }
  return parts.join('');
}

function drawMark(mark: Mark, x: Scale, y: Scale, right: number): string {
  const { label = '' } = mark;
  const colour = inkOf(mark.colour, '#888888');
  const rule = (path: string): string =>
    `<path d="${path}" stroke="${colour}" stroke-dasharray="4 3"/>`;
  const level = y.place(mark.y ?? NaN);
  if (!Number.isNaN(level))
    return rule(`M${AXIS_ROOM} ${level}H${right}`) + text(right, level - 4, label, 'end');
  const [start, stop] = [x.place(mark.x ?? NaN), x.place(mark.toX ?? mark.x ?? NaN)];
  if (Number.isNaN(start + stop)) return '';
  const shape =
    mark.toX === undefined
      ? rule(`M${start} ${TOP}V${BOTTOM}`)
      : `<path d="M${start} ${TOP}H${stop}V${BOTTOM}H${start}z" fill="${colour}" opacity=".14"/>`;
  return shape + text((start + stop) / 2, TOP - 4, label);
}

function uprightScale(axis: Axis, series: readonly Series[]): Scale {
  const values = series.flatMap(({ y, band, kind }) => [
    ...Array.from(y),
    ...(band ? [...Array.from(band.low), ...Array.from(band.high)] : []),
    ...(kind === 'bars' ? [0] : []),
  ]);
  return scaleOf(axis, values, [BOTTOM, TOP]);
}

const uprightTitle = ({ label, unit }: Axis, at: number): string =>
  `<g transform="translate(${at} ${(TOP + BOTTOM) / 2}) rotate(-90)">${text(0, 0, withUnit(label, unit))}</g>`;

/** A figure element with its caption and legend. */
export function chartFigure(chart: Chart, wide: boolean): string {
  const { title, series, rightY, marks = [] } = chart;
  const width = wide ? 1000 : 490;
  const right = width - (rightY ? AXIS_ROOM : 16);
  const onRight = series.filter((each) => rightY && each.onRightAxis);
  const onLeft = series.filter((each) => !onRight.includes(each));
  const x = scaleOf(chart.x, series.flatMap(xValues), [AXIS_ROOM, right]);
  const y = uprightScale(chart.y, onLeft);
  const secondY = rightY ? uprightScale(rightY, onRight) : y;
  const colours = series.map(({ colour }, i) => inkOf(colour, COLOURS[i % COLOURS.length]));
  const drawing = [
    ...x.ticks.flatMap((tick) => [
      `<path class="grid" d="M${x.place(tick)} ${TOP}V${BOTTOM}"/>`,
      text(x.place(tick), BOTTOM + 16, tickText(tick)),
    ]),
    ...y.ticks.flatMap((tick) => [
      `<path class="grid" d="M${AXIS_ROOM} ${y.place(tick)}H${right}"/>`,
      text(AXIS_ROOM - 6, y.place(tick) + 4, tickText(tick), 'end'),
    ]),
    ...(rightY ? secondY.ticks : []).map((tick) =>
      text(right + 6, secondY.place(tick) + 4, tickText(tick), 'start'),
    ),
    ...marks.map((mark) => drawMark(mark, x, y, right)),
    ...series.map((each, i) => drawSeries(each, colours[i], x, each.onRightAxis ? secondY : y)),
    text((AXIS_ROOM + right) / 2, HEIGHT - 8, withUnit(chart.x.label, chart.x.unit)),
    uprightTitle(chart.y, 12),
    rightY ? uprightTitle(rightY, width - 4) : '',
  ];
  const legend = (chart.noLegend ? [] : series).map(
    ({ name }, i) => ` <span><i style="background:${colours[i]}"></i>${escapeHtml(name)}</span>`,
  );
  return `<figure${wide ? ' class="wide"' : ''}><figcaption><b>${escapeHtml(title)}</b>${legend.join('')}</figcaption>
<svg viewBox="0 0 ${width} ${HEIGHT}" role="img" aria-label="${escapeHtml(title)}">${drawing.join('')}</svg></figure>`;
}

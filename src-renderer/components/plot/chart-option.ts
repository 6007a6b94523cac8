import type { EChartsCoreOption } from 'echarts/core';
import {
  type Axis,
  type Chart,
  type Mark,
  type Series,
  visibleOn,
  withUnit,
  xValues,
} from '../../../src-main/schema/chart.js';
import { formatNumber, formatUnit } from '../format.js';
import type { Theme } from '../theme.js';

const INKS = {
  dark: { text: '#e5e9f0', muted: '#9fa9b9', grid: '#252b35', edge: '#434d5d', paper: '#212731' },
  light: { text: '#1a202b', muted: '#525d6e', grid: '#e9ecf1', edge: '#b4bcc9', paper: '#ffffff' },
};
type Ink = (typeof INKS)[Theme];

export const SERIES_COLOURS: Record<Theme, readonly string[]> = {
  dark: ['#63b3ff', '#f2a950', '#62d39a', '#f283b4', '#b69cff', '#e8dc6b', '#5fd4dc', '#ff8b75'],
  light: ['#0b61c0', '#c96a00', '#12804a', '#bd3579', '#6b48cf', '#8a7d00', '#00828c', '#c53c24'],
};

const tick = (value: number): string => formatNumber(value, 6);

/** Noise just under zero should not cost the plot a whole empty division. */
const snugMin = ({ min, max }: { min: number; max: number }): number | null =>
  min < 0 && -min < 0.03 * max ? Number((1.5 * min).toPrecision(1)) : null;

function axisOption(axis: Axis, ink: Ink, isAcross: boolean): object {
  return {
    type: axis.log ? 'log' : 'value',
    name: withUnit(axis.label, formatUnit(axis.unit)),
    nameLocation: 'middle',
    nameGap: isAcross ? 22 : 12,
    nameMoveOverlap: true,
    nameTextStyle: { color: ink.muted, fontSize: 11 },
    scale: true,
    inverse: axis.reversed ?? false,
    min: axis.min ?? (isAcross || axis.log ? null : snugMin),
    max: axis.max ?? null,
    interval: axis.max && axis.min === -axis.max ? axis.max / 2 : null,
    splitNumber: isAcross ? 5 : 3,
    axisLabel: { color: ink.muted, fontSize: 11, hideOverlap: true, formatter: tick },
    axisLine: { show: isAcross, onZero: false, lineStyle: { color: ink.edge } },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: ink.grid } },
  };
}

/** Lines run from edge to edge, where only round ticks are labelled. */
function acrossOption({ x, series }: Chart, ink: Ink): object {
  // Bands, rows and iterations have no halves.
  const minInterval = series.every((each) => xValues(each).every(Number.isInteger)) ? 1 : 0;
  const option = { ...(axisOption(x, ink, true) as { axisLabel: object }), minInterval };
  const hasLine = series.some(({ kind = 'line' }) => ['line', 'area', 'step'].includes(kind));
  if (!hasLine || x.log) return option;
  const ends = { showMinLabel: x.min !== undefined, showMaxLabel: false };
  const axisLabel = { ...option.axisLabel, ...ends };
  return { ...option, min: x.min ?? 'dataMin', max: x.max ?? 'dataMax', axisLabel };
}

/** A polygon for each unbroken run, since stacked areas fail on negative values and on gaps. */
function bandOption(series: Series, colour: string): object {
  const { low, high } = series.band!;
  const rows = xValues(series).map((x, at) => [x, low[at], high[at]]);
  const isWhole = (at: number): boolean => rows[at]?.every(Number.isFinite) ?? false;
  type Api = { coord(point: number[]): number[] };
  return {
    type: 'custom',
    name: series.name,
    data: rows,
    encode: { x: 0, y: [1, 2] },
    yAxisIndex: series.onRightAxis ? 1 : 0,
    color: colour,
    clip: true,
    silent: true,
    tooltip: { show: false },
    renderItem({ dataIndex: first }: { dataIndex: number }, api: Api) {
      if (!isWhole(first) || isWhole(first - 1)) return undefined;
      let end = first;
      while (isWhole(end)) end++;
      const edge = (column: number): number[][] =>
        rows.slice(first, end).map((row) => api.coord([row[0], row[column]]));
      const points = [...edge(1), ...edge(2).reverse()];
      return { type: 'polygon', shape: { points }, style: { fill: colour, opacity: 0.22 } };
    },
  };
}

function seriesOption(series: Series, colour: string, plot: Chart, ink: Ink): object {
  const { kind = 'line', labels } = series;
  const isLog = (series.onRightAxis ? plot.rightY : plot.y)?.log;
  const drawable = (y: number): boolean => Number.isFinite(y) && !(isLog && y <= 0);
  const data = xValues(series).map((x, at) => [x, drawable(series.y[at]) ? series.y[at] : null]);
  const common = { name: series.name, data, color: colour, yAxisIndex: series.onRightAxis ? 1 : 0 };
  if (kind === 'bars') return { ...common, type: 'bar', barCategoryGap: '15%', barMaxWidth: 40 };
  if (kind === 'points') {
    const formatter = ({ dataIndex }: { dataIndex: number }): string => labels?.[dataIndex] ?? '';
    return {
      ...common,
      type: 'scatter',
      large: data.length > 2000,
      progressive: 0,
      symbolSize: series.pointSize ?? (data.length > 500 ? 2 : 6),
      label: {
        show: Boolean(labels),
        position: 'top',
        color: ink.text,
        textBorderColor: ink.paper,
        textBorderWidth: 3,
        fontSize: 10,
        formatter,
      },
      labelLayout: { hideOverlap: true },
    };
  }
  return {
    ...common,
    type: 'line',
    showSymbol: kind === 'line-points' || data.length === 1,
    symbol: 'circle',
    symbolSize: series.pointSize ?? 5,
    step: kind === 'step' && 'middle',
    areaStyle: kind === 'area' || kind === 'step' ? { opacity: 0.2 } : undefined,
    lineStyle: { width: 1.5, type: series.dashed ? 'dashed' : 'solid' },
    emphasis: { disabled: true },
  };
}

function marksOption(marks: readonly Mark[], ink: Ink): object {
  const label = (mark: Mark, position: string): object => ({
    formatter: () => mark.label ?? '',
    color: mark.colour ?? ink.muted,
    fontSize: 10,
    position,
  });
  const rules = marks
    .filter((mark) => mark.toX === undefined)
    .map((mark) => ({
      ...(mark.x === undefined ? { yAxis: mark.y } : { xAxis: mark.x }),
      label: label(mark, 'insideEndTop'),
      lineStyle: { color: mark.colour ?? ink.muted, type: 'dashed', width: 1 },
    }));
  const ranges = marks
    .filter((mark) => mark.toX !== undefined)
    .map((mark) => {
      const itemStyle = { color: mark.colour ?? ink.muted, opacity: 0.16 };
      const caption = { ...label(mark, 'insideTop'), opacity: 1 };
      return [{ xAxis: mark.x, itemStyle, label: caption }, { xAxis: mark.toX }];
    });
  return {
    type: 'line',
    data: [],
    markLine: { silent: true, symbol: 'none', precision: 12, data: rules },
    markArea: { silent: true, data: ranges },
  };
}

export function chartOption(plot: Chart, theme: Theme): EChartsCoreOption {
  const [ink, colours] = [INKS[theme], SERIES_COLOURS[theme]];
  const names = [...new Set(plot.series.map(({ name }) => name))];
  const hasLegend = !plot.noLegend && names.length > 1;
  const isPoints = (name: string): boolean =>
    plot.series.every((each) => each.name !== name || each.kind === 'points');
  const right = plot.rightY && {
    ...axisOption(plot.rightY, ink, false),
    splitLine: { show: false },
  };
  return {
    animation: false,
    textStyle: { fontFamily: 'Inter Variable, Helvetica, Arial, sans-serif' },
    grid: { left: 8, right: 14, top: hasLegend ? 26 : 8, bottom: 4, outerBoundsMode: 'same' },
    legend: {
      show: hasLegend,
      data: names.map((name) => (isPoints(name) ? { name, icon: 'circle' } : name)),
      type: 'scroll',
      top: 3,
      // A dash, in a box that is tall enough for a dot.
      icon: 'path://M0 0M0 2H12V5H0ZM0 7',
      itemWidth: 12,
      itemHeight: 7,
      textStyle: { color: ink.text, fontSize: 11 },
      pageTextStyle: { color: ink.muted },
      pageIconColor: ink.text,
      pageIconInactiveColor: ink.edge,
      pageIconSize: 10,
    },
    tooltip: {
      trigger: plot.series.every(({ kind }) => kind === 'points') ? 'item' : 'axis',
      // Drawn, not HTML, so that a user's names stay text.
      renderMode: 'richText',
      confine: true,
      backgroundColor: ink.paper,
      borderColor: ink.edge,
      textStyle: { color: ink.text, fontSize: 11 },
      axisPointer: { label: { formatter: ({ value }: { value: number }) => tick(value) } },
      valueFormatter: (value: unknown) => formatNumber(typeof value === 'number' ? value : null),
    },
    xAxis: acrossOption(plot, ink),
    yAxis: [axisOption(plot.y, ink, false), ...(right ? [right] : [])],
    series: [
      ...plot.series.flatMap((series) => {
        const colour = visibleOn(
          theme,
          series.colour ?? colours[names.indexOf(series.name) % colours.length],
        );
        const line = seriesOption(series, colour, plot, ink);
        return series.band ? [line, bandOption(series, colour)] : [line];
      }),
      marksOption(plot.marks ?? [], ink),
    ],
  };
}

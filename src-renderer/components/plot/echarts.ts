import { BarChart, CustomChart, LineChart, ScatterChart } from 'echarts/charts';
import {
  DataZoomInsideComponent,
  GridComponent,
  LegendComponent,
  MarkAreaComponent,
  MarkLineComponent,
  TooltipComponent,
} from 'echarts/components';
import { init, use } from 'echarts/core';
import { LabelLayout } from 'echarts/features';
import { CanvasRenderer, SVGRenderer } from 'echarts/renderers';
import type { Chart } from '../../../src-main/schema/chart.js';
import { chartOption } from './chart-option.js';

use([BarChart, CustomChart, LineChart, ScatterChart, CanvasRenderer, SVGRenderer, LabelLayout]);
use([DataZoomInsideComponent, GridComponent, LegendComponent, TooltipComponent]);
use([MarkAreaComponent, MarkLineComponent]);

export { init };

/** The plot on white, as a paper would print it. */
export function plotSvg(plot: Chart, dataZoom: unknown): string {
  const chart = init(null, null, { renderer: 'svg', ssr: true, width: 640, height: 400 });
  try {
    const option = chartOption(plot, 'light');
    const legend = option.legend as { show: boolean; data: string[] };
    // Paper cannot scroll, so the legend wraps and the plot makes room.
    const rows = legend.show
      ? Math.ceil((legend.data.join('').length * 7 + legend.data.length * 30) / 600)
      : 0;
    chart.setOption({
      ...option,
      dataZoom,
      backgroundColor: '#fff',
      legend: { ...legend, type: 'plain', top: 6 },
      grid: { ...(option.grid as object), top: 14 + rows * 22, bottom: 10 },
    });
    return chart.renderToSVGString();
  } finally {
    chart.dispose();
  }
}

import { VERSION } from '../../platform/package.js';
import {
  cellText,
  factList,
  type Report,
  type ReportTable,
  type Verdict,
} from '../../schema/report.js';
import { chartFigure, escapeHtml } from './svg-chart.js';

/** A longer table starts folded. */
const MAX_OPEN_ROWS = 60;
/** Past this a browser takes seconds to lay a table out. */
const MAX_ROWS = 5000;

const STYLE = `
body { font: 14px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 1000px; margin: 32px auto; padding: 0 20px; overflow-wrap: break-word }
h1 { font-size: 24px; margin: 0 } h2 { font-size: 18px; margin: 36px 0 8px; border-bottom: 1px solid #d5dae1; break-after: avoid }
table { border-collapse: collapse; margin: 10px 0; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: 2px 20px 2px 0; vertical-align: top } th { font-weight: 600 }
.number { text-align: right } thead { border-bottom: 1px solid #d5dae1 } .facts td { overflow-wrap: anywhere }
.charts { display: grid; grid-template-columns: 1fr 1fr; gap: 20px; align-items: end } .wide { grid-column: 1 / -1 }
figure { margin: 0; min-width: 0; break-inside: avoid } figcaption span { display: inline-block; margin-left: 10px; font-size: 12px }
figcaption i { display: inline-block; width: 9px; height: 9px; border-radius: 5px; margin-right: 4px }
svg { width: 100% } svg text { font-size: 11px; fill: #444e5c } .grid { stroke: #e4e8ed } polyline { fill: none; stroke-width: 1.3 }
.good { color: #1b6e3c } .fair { color: #8f5a00 } .poor { color: #b3261e } .muted { color: #5c6675 }
details { overflow-x: auto } summary { cursor: pointer; margin-top: 10px; font-weight: 700 }`;

const element = (tag: string, text: string, className?: string): string =>
  `<${tag}${className ? ` class="${escapeHtml(className)}"` : ''}>${escapeHtml(text)}</${tag}>`;

const within = (open: string, parts: readonly string[], close: string): string =>
  parts.length === 0 ? '' : [open, ...parts, close].join('\n');

function tableHtml({ title, columns, rows, digits }: ReportTable): string {
  const shown = rows.slice(0, MAX_ROWS);
  const classes = columns.map((_, column) =>
    shown.some((row) => typeof row[column] === 'number') ? 'number' : undefined,
  );
  const line = (tag: string, cells: ReportTable['rows'][number]): string =>
    `<tr>${cells.map((cell, i) => element(tag, cellText(cell, digits), classes[i])).join('')}</tr>`;
  const isOpen = rows.length <= MAX_OPEN_ROWS;
  const count = `${rows.length > MAX_ROWS ? `first ${MAX_ROWS} of ` : ''}${rows.length} rows`;
  return `<details${isOpen ? ' open' : ''}>${element('summary', isOpen ? title : `${title} (${count})`)}
<table><thead>${line('th', columns)}</thead>${shown.map((row) => line('td', row)).join('\n')}</table></details>`;
}

const verdictHtml = ({ grade, summary, notes }: Verdict): string =>
  `<p>${element('b', grade, grade)}: ${escapeHtml(summary)}.</p>` +
  within(
    '<ul>',
    notes.map((note) => element('li', `${note}.`)),
    '</ul>',
  );

function section(report: Report): string {
  const { title, verdict, warnings = [], charts = [], tables = [] } = report;
  const facts = factList(report).map(
    ({ label, value }) => `<tr>${element('th', label)}${element('td', value)}</tr>`,
  );
  const figures = charts.map((chart, index) =>
    chartFigure(chart, index === 0 && charts.length !== 2),
  );
  return [
    title && element('h2', title),
    verdict && verdictHtml(verdict),
    ...warnings.map((text) => `<p><b class="fair">Warning</b>: ${escapeHtml(text)}</p>`),
    within('<table class="facts">', facts, '</table>'),
    within('<div class="charts">', figures, '</div>'),
    ...tables.map(tableHtml),
  ]
    .filter(Boolean)
    .join('\n');
}

/**
 * One page that needs no other file, no script and no network, with a section for each report.
 *
 * @example
 * const html = reportHtml('Leaves', [{ title: 'Moisture', facts: { Mean: '61 %' } }]);
 */
export function reportHtml(title: string, reports: readonly Report[]): string {
  const verdicts = reports.flatMap(({ title = '', verdict }) =>
    verdict
      ? `<tr>${element('th', title)}${element('td', verdict.grade, verdict.grade)}${element('td', verdict.summary)}</tr>`
      : [],
  );
  const madeAt = new Date().toISOString().slice(0, 16).replace('T', ' at ');
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${element('title', title)}<style>${STYLE}</style></head><body><main>
${element('h1', title)}<p class="muted">Made by Spectrabench ${VERSION} on ${madeAt} UTC</p>
${verdicts.length > 1 ? within('<table>', verdicts, '</table>') : ''}
${reports.map(section).join('\n')}
</main></body></html>
`;
}

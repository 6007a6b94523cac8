import { cellText, factList, type Report, type ReportTable } from '../../schema/report.js';

export const REPORT_FLAG = [
  '--report <FILE.html>',
  'save what was found, with its charts, as a page',
] as const;

export function tableText({ title, columns, rows, digits }: ReportTable): string {
  const cells = [columns, ...rows].map((row) => row.map((cell) => cellText(cell, digits)));
  const widths = columns.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const lines = cells.map((row) =>
    row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join('  '),
  );
  return [title, ...lines].join('\n');
}

export function reportText(report: Report): string {
  const { verdict, warnings = [], tables = [] } = report;
  const lines = [
    ...(verdict ? [`${verdict.grade}: ${verdict.summary}`, ...verdict.notes] : []),
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...factList(report).map(({ label, value }) => `${label}: ${value}`),
  ];
  return [lines.join('\n'), ...tables.map(tableText)].filter(Boolean).join('\n\n');
}

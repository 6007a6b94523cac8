import { formatCsv } from '../../src-main/formats/text/write.js';

export type Cell = string | number | null | undefined;

/** Hands a file to the browser's downloads; Electron asks where to save it. */
export function download(title: string, extension: string, content: BlobPart): void {
  const link = document.createElement('a');
  link.download = `${title.replace(/[^\p{L}\p{N}_.-]+/gu, '-').slice(0, 100)}.${extension}`;
  link.href = URL.createObjectURL(new Blob([content]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A gap in a plot is an empty cell. */
const withoutGap = (cell: Cell): Cell =>
  typeof cell === 'number' && !Number.isFinite(cell) ? undefined : cell;

export const toCsv = (rows: readonly (readonly Cell[])[]): string =>
  formatCsv(rows.map((row) => row.map(withoutGap)));

export function downloadCsv(title: string, rows: readonly (readonly Cell[])[]): void {
  download(title, 'csv', toCsv(rows));
}

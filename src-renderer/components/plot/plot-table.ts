import { type Chart, withUnit, xValues } from '../../../src-main/schema/chart.js';
import type { Cell } from '../download.js';

/** The plot's numbers. Neighbouring series share an x column where theirs are equal. */
export function plotTable({ series, x, y, rightY }: Omit<Chart, 'title'>): Cell[][] {
  const columns: Cell[][] = [];
  let lastX: string | undefined;
  for (const each of series) {
    const xs = xValues(each);
    const unit = (each.onRightAxis ? rightY : y)?.unit;
    const add = (name: string, values: ArrayLike<number>): number =>
      columns.push([withUnit(name, unit), ...Array.from(values)]);
    if (xs.join() !== lastX) columns.push([withUnit(x.label, x.unit), ...xs]);
    lastX = xs.join();
    add(each.name, each.y);
    if (each.band) add(`${each.name}, low`, each.band.low);
    if (each.band) add(`${each.name}, high`, each.band.high);
  }
  const length = Math.max(0, ...columns.map((column) => column.length));
  return Array.from({ length }, (_, row) => columns.map((column) => column[row]));
}

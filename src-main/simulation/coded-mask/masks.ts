import { openCube } from '../../formats/open.js';
import { parseTextTable, readText } from '../../formats/text/index.js';
import { Random } from '../../numerics/random.js';
import type { TaskOptions } from '../../platform/task.js';
import { SquareGrid } from '../grid/square-grid.js';
import { refuse } from '../settings.js';

const MAX_MASK_CELLS = 2 ** 22;

function gridOf(
  cellsX: number,
  cellsY: number,
  size: number,
  valueOf: (i: number, j: number) => number,
): SquareGrid {
  const grid = new SquareGrid(cellsX, cellsY, size).centreOrigin();
  for (let i = 0; i < cellsX; i++) {
    for (let j = 0; j < cellsY; j++) grid.values[i * cellsY + j] = valueOf(i, j);
  }
  return grid;
}

export interface RandomMaskOptions {
  readonly elements: readonly [number, number];
  readonly elementCm: number;
  readonly openFraction: number;
  /** Keeps the middle row and column closed, as a support. */
  readonly cross?: boolean;
  readonly seed?: number;
}

/** 1 is open. As near to `openFraction` of all the elements as a whole number can be. */
export function randomMask({
  elements,
  elementCm,
  openFraction,
  cross,
  seed = 1,
}: RandomMaskOptions): SquareGrid {
  const isSupport = (at: number, count: number): boolean => Math.abs(2 * at - (count - 1)) <= 1;
  const mask = gridOf(...elements, elementCm, (i, j) =>
    Number(!cross || !(isSupport(i, elements[0]) || isSupport(j, elements[1]))),
  );
  const free = new Random(seed).shuffle([...mask.values.keys()].filter((at) => mask.values[at]));
  for (const at of free.slice(Math.round(openFraction * mask.cellCount))) mask.values[at] = 0;
  return mask;
}

/**
 * A modified uniformly redundant array (Gottesman and Fenimore 1989), repeated to fill `elements`:
 * by default 2 rank - 1 each way, so that every shift shows a whole pattern.
 */
export function muraMask(
  rank: number,
  elementCm: number,
  elements?: readonly [number, number],
): SquareGrid {
  for (let divisor = 2; divisor * divisor <= rank; divisor++) {
    if (rank % divisor === 0)
      throw refuse('mask.rank', `must be a prime, and ${divisor} divides ${rank}`);
  }
  const isSquare = new Uint8Array(rank);
  for (let root = 1; root < rank; root++) isSquare[(root * root) % rank] = 1;
  const [cellsX, cellsY] = elements ?? [2 * rank - 1, 2 * rank - 1];
  const fromMiddle = (at: number, count: number): number =>
    (((at - (count >> 1)) % rank) + rank) % rank;
  return gridOf(cellsX, cellsY, elementCm, (x, y) => {
    const [i, j] = [fromMiddle(x, cellsX), fromMiddle(y, cellsY)];
    return Number(i !== 0 && (j === 0 || isSquare[i] === isSquare[j]));
  });
}

async function textColumns(path: string, task: TaskOptions): Promise<Float64Array[]> {
  const text = await readText(path, task);
  const isPacked = /^\s*[01]{3,}\s*$/m.test(text);
  const spaced = isPacked
    ? text.replace(/^[ \t]*[01]+[ \t]*$/gm, (row) => [...row.trim()].join(' '))
    : text;
  const table = parseTextTable(spaced, path, task);
  return Array.from({ length: table.columnCount }, (_, column) => table.numbers(column));
}

async function pictureColumns(
  path: string,
  field: string,
  task: TaskOptions,
): Promise<Float64Array[]> {
  const cube = await openCube(path, task);
  try {
    const { lines, samples, bands } = cube;
    if (lines * samples > MAX_MASK_CELLS) {
      throw refuse(field, `has ${samples} x ${lines} cells; the limit is ${MAX_MASK_CELLS} in all`);
    }
    if (bands > 1) task.onWarning?.(`${path} has ${bands} bands: the first is used`);
    const data = await cube.physical('float64').band(0, { dtype: 'float64' });
    return Array.from({ length: samples }, (_, i) =>
      new Float64Array(lines).map((_value, j) => data[j * samples + i]),
    );
  } finally {
    await cube.close();
  }
}

/** A table or a picture has its first row at the top; an array or a FITS image, at the bottom. */
export async function readPlane(
  path: string,
  cellSize: number,
  field: string,
  task: TaskOptions = {},
): Promise<SquareGrid> {
  const isText = /\.(txt|csv|tsv|asc)$/i.test(path);
  const columns = isText ? await textColumns(path, task) : await pictureColumns(path, field, task);
  if (isText || /\.(png|tiff?|pam)$/i.test(path)) for (const column of columns) column.reverse();
  return SquareGrid.from(columns, cellSize).centreOrigin();
}

/** Values are transmissions from 0 to 1; larger ones, as in a picture, are divided by the largest. */
export async function readMask(
  path: string,
  elementCm: number,
  task: TaskOptions = {},
): Promise<SquareGrid> {
  const mask = await readPlane(path, elementCm, 'mask.file', task);
  let largest = 1;
  for (const value of mask.values) {
    if (!(value >= 0 && value < Infinity))
      throw refuse('mask.file', `holds ${value}; 0 is closed and 1 open`);
    largest = Math.max(largest, value);
  }
  if (largest > 1) task.onWarning?.(`${path}: ${largest} is taken as fully open`);
  mask.values.forEach((value, at) => (mask.values[at] = value / largest));
  return mask;
}

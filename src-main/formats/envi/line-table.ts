// The time, temperature and losses of each line, in a table that a recording can append to.
import type { LineData } from '../../cube/header.js';
import { messageOf } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { refuseNewer } from '../../platform/versions.js';
import { defined } from '../format.js';
import { lineError, readText } from '../text/decode.js';

export const LINE_TABLE_VERSION = 1;
export const LINE_TABLE_HEADING = 'time_ns,temperature_c,lost_before\n';
const MAX_TABLE_BYTES = 500_000_000;
const ROW = /^(-?\d{1,19})?,([-+\d.e]+)?,(\d{1,10})?$/;

export const lineTablePath = (headerPath: string): string =>
  headerPath.replace(/\.hdr$/i, '.lines.csv');

/** The fewest digits that give the same float32 back. */
function shortest(value: number | undefined): string {
  if (value === undefined || !Number.isFinite(value)) return '';
  const short = Number(value.toPrecision(6));
  return String(Math.fround(short) === value ? short : Number(value.toPrecision(9)));
}

export function formatLineRows(
  { lineTimesNs, lineTemperaturesC, linesLostBefore }: LineData,
  count: number,
): string {
  const row = (_: unknown, at: number): string =>
    `${lineTimesNs?.[at] ?? ''},${shortest(lineTemperaturesC?.[at])},${linesLostBefore?.[at] ?? ''}\n`;
  return Array.from({ length: count }, row).join('');
}

function parseRows(text: string, path: string, lines: number): LineData {
  // What follows the last line end is a row torn by a crash, and rows past `lines` have no data.
  const rows = text.split('\n').slice(1, -1);
  if (rows.length < lines) throw lineError(path, rows.length + 2, `it ends before row ${lines}`);
  let times: BigInt64Array | undefined,
    temperatures: Float32Array | undefined,
    lost: Uint32Array | undefined;
  for (let at = 0; at < lines; at++) {
    const cells = ROW.exec(rows[at]);
    if (!cells) throw lineError(path, at + 2, 'this is not a row as Spectrabench wrote it');
    if (cells[1]) (times ??= new BigInt64Array(lines))[at] = BigInt(cells[1]);
    if (cells[2]) (temperatures ??= new Float32Array(lines).fill(NaN))[at] = Number(cells[2]);
    if (cells[3]) (lost ??= new Uint32Array(lines))[at] = Number(cells[3]);
  }
  return defined({ lineTimesNs: times, lineTemperaturesC: temperatures, linesLostBefore: lost });
}

/** A table that is missing or damaged costs only itself. */
export async function readLineTable(
  headerPath: string,
  version: number,
  lines: number,
  task: TaskOptions,
): Promise<LineData> {
  refuseNewer(`The line table of ${headerPath}`, version, LINE_TABLE_VERSION);
  const path = lineTablePath(headerPath);
  try {
    return parseRows(await readText(path, { maxBytes: MAX_TABLE_BYTES }), path, lines);
  } catch (error) {
    task.onWarning?.(`Line times, temperatures and losses were left out: ${messageOf(error)}`);
    return {};
  }
}

// Finds the cells of a row in place, so that a table can be measured before any of it is built.

/** A space stands for any run of spaces and tabs. */
export type Separator = '\t' | ';' | '|' | ',' | ' ';

const [NEWLINE, SPACE, QUOTE, LAST_ASCII] = [10, 32, 34, 127];

/** Within a line. */
const isBlank = (code: number): boolean =>
  code === SPACE ||
  ((code < SPACE || code > LAST_ASCII) && code !== NEWLINE && /\s/.test(String.fromCharCode(code)));

/** Where the cell that starts at `at` meets its separator or line end; -1 if a quote is left open. */
function cellEnd(text: string, at: number, separator: number): number {
  const isAligned = separator === SPACE;
  while (isAligned ? isBlank(text.charCodeAt(at)) : text.charCodeAt(at) === SPACE) at++;
  while (text.charCodeAt(at) === QUOTE) if ((at = text.indexOf('"', at + 1) + 1) === 0) return -1;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === NEWLINE || (isAligned ? isBlank(code) : code === separator)) break;
  }
  return at;
}

/** Trimmed, and without its quotation marks. */
export function cellText(text: string, start: number, end: number): string {
  const cell = text.slice(start, end).trim();
  if (cell.charCodeAt(0) !== QUOTE) return cell;
  let [unquoted, at] = ['', 0];
  for (let close; cell[at] === '"' && (close = cell.indexOf('"', at + 1)) > 0; at = close + 1)
    unquoted += cell.slice(at + 1, cell[close + 1] === '"' ? close + 1 : close);
  return (unquoted + cell.slice(at)).trim();
}

/**
 * Tells `onCell` where each cell of the row at `start` ends. Gives the row's end, or -1 if a quote is
 * left open, and how many cells it has without the empty ones at the end.
 */
export function scanRow(
  text: string,
  start: number,
  separator: Separator,
  onCell?: (end: number, column: number) => void,
): { end: number; width: number } {
  const mark = separator.charCodeAt(0);
  let width = 0;
  for (let at = start, column = 0; ; column++) {
    const end = cellEnd(text, at, mark);
    if (end < 0) return { end, width };
    onCell?.(end, column);
    const last = text.charCodeAt(end - 1);
    if (end > at && ((last > QUOTE && last < LAST_ASCII) || cellText(text, at, end)))
      width = column + 1;
    if (end === text.length || text.charCodeAt(end) === NEWLINE) return { end, width };
    at = end + 1;
  }
}

/** Without the empty cells at the end; `undefined` if a quote is left open. */
export function splitLine(text: string, separator: Separator): string[] | undefined {
  const ends: number[] = [];
  const { end, width } = scanRow(text, 0, separator, (at) => ends.push(at));
  if (end < 0) return undefined;
  return ends.slice(0, width).map((at, column) => cellText(text, (ends[column - 1] ?? -1) + 1, at));
}

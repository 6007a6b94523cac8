// Which way round a sensor lies behind its spectrograph, and how its frames are turned to ours.
import { callNative } from '../numerics/addon.js';
import type { NumberArray } from '../numerics/dtype.js';
import { SpectrabenchError } from '../platform/errors.js';

/** The way that the spectrum runs over the sensor's picture, then what is mirrored. */
export const ORIENTATIONS = [
  'across',
  'across+mirror-slit',
  'across+mirror-spectrum',
  'across+mirror-both',
  'down',
  'down+mirror-slit',
  'down+mirror-spectrum',
  'down+mirror-both',
] as const;

export type Orientation = (typeof ORIENTATIONS)[number];

/** The mirrors are of the result, whose rows lie along the slit. */
export interface Turn {
  readonly transposes: boolean;
  readonly mirrorsRows: boolean;
  readonly mirrorsColumns: boolean;
}

export const turnOf = (orientation: string = 'across'): Turn => ({
  transposes: orientation.startsWith('down'),
  mirrorsRows: /slit|both/.test(orientation),
  mirrorsColumns: /spectrum|both/.test(orientation),
});

export const orientationOf = ({ transposes, mirrorsRows, mirrorsColumns }: Turn): Orientation =>
  ORIENTATIONS[4 * Number(transposes) + 2 * Number(mirrorsColumns) + Number(mirrorsRows)];

export const isUnturned = (turn: Turn): boolean => orientationOf(turn) === 'across';

/** Takes the words in any order and letter case, such as "Down, mirror-slit, mirror-spectrum". */
export function parseOrientation(text: string): Orientation {
  const words: string[] = text.toLowerCase().match(/[^\s,+_-]+/g) ?? [];
  const has = (...wanted: string[]): boolean => wanted.some((word) => words.includes(word));
  const isKnown = words.every((word) => /^(across|down|mirror|slit|spectrum|both)$/.test(word));
  const namesAxis = has('slit', 'spectrum', 'both');
  if (isKnown && has('across') !== has('down') && has('mirror') === namesAxis) {
    return orientationOf({
      transposes: has('down'),
      mirrorsRows: has('slit', 'both'),
      mirrorsColumns: has('spectrum', 'both'),
    });
  }
  const message = `The orientation is "${text}"; it is across or down, and may go on with +mirror-slit, +mirror-spectrum or +mirror-both`;
  throw new SpectrabenchError('input', message, { field: 'orientation' });
}

/** What is left to do to frames that have been recorded with the orientation `done`. */
export function turnBetween(done: string | undefined, wanted: Orientation): Turn {
  const [from, to] = [turnOf(done), turnOf(wanted)];
  const transposes = from.transposes !== to.transposes;
  return {
    transposes,
    mirrorsRows: to.mirrorsRows !== (transposes ? from.mirrorsColumns : from.mirrorsRows),
    mirrorsColumns: to.mirrorsColumns !== (transposes ? from.mirrorsRows : from.mirrorsColumns),
  };
}

/** Something of the rows and something of the columns, as they are after the turn. */
export const turnPair = <T>({ transposes }: Turn, [a, b]: readonly [T, T]): [T, T] =>
  transposes ? [b, a] : [a, b];

interface Frame<Data> {
  readonly rows: number;
  readonly columns: number;
  readonly data: Data;
}

/** Fills `into`, which is another array of the same type, or else a new one. */
export function turnFrame<Data extends NumberArray>(
  turn: Turn,
  frame: Frame<Data>,
  into = frame.data.slice() as Data,
): Frame<Data> {
  const [rows, columns] = turnPair(turn, [frame.rows, frame.columns]);
  const size = { rows: frame.rows, columns: frame.columns };
  callNative('cameraTurn', { ...turn, ...size, from: frame.data, to: into });
  return { rows, columns, data: into };
}

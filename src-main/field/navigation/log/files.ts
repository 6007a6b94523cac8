import { stemOf } from '../../../formats/envi/locate.js';
import { splitVariable } from '../../../formats/open.js';
import { eachLine, MAX_TEXT_BYTES } from '../../../formats/text/decode.js';
import { decodeText, parseTextTable } from '../../../formats/text/index.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import { readBytes, statPath } from '../../../platform/files.js';
import type { TaskOptions } from '../../../platform/task.js';
import { BoardDecoder } from './board.js';
import { type NavigationLog, navigationLog, type NavigationReading } from './log.js';
import { firstMoment, isNmea, NmeaDecoder } from './nmea.js';
import { logOfTable } from './table.js';

const LOG_ENDING = '.nav.csv';
const SNIFFED_BYTES = 65_536;
const PICKLE_MARK = 0x80;

export interface NavigationFileOptions extends TaskOptions {
  /** A time within 12 hours of the flight, for a log that states no date. */
  readonly nearMs?: number;
}

export const logPathOf = (cubePath: string): string => stemOf(cubePath) + LOG_ENDING;

/** The log that was recorded beside a cube, or beside the recording that it is a part of. */
export async function findNavigationLog(cube: string): Promise<string | undefined> {
  const stem = stemOf((await splitVariable(cube)).path);
  for (const name of [stem, stem.replace(/_\d{3,}$/, '')])
    if (await statPath(name + LOG_ENDING)) return name + LOG_ENDING;
  return undefined;
}

function logOfNmea(text: string, name: string, options: NavigationFileOptions): NavigationLog {
  if (!/\$..GGA,/.test(text)) {
    const problem = `${name} has no GGA sentence, which alone gives the height: set the receiver to send it`;
    throw new SpectrabenchError('input', problem);
  }
  const start = firstMoment(eachLine(text)) ?? options.nearMs;
  if (start === undefined) {
    const problem = `${name} states no date (it has no RMC or ZDA sentence): give its cube too`;
    throw new SpectrabenchError('input', problem);
  }
  const decoder = new NmeaDecoder(start);
  decoder.hasTilt = /\$PASHR,\d/.test(text);
  function* readings(): Generator<NavigationReading> {
    for (const line of eachLine(text)) {
      const reading = decoder.read(line);
      if (reading) yield reading;
    }
    if (decoder.faults > 0)
      options.onWarning?.(`${name}: ${decoder.faults} damaged sentences were left out`);
  }
  const log = navigationLog(readings(), { name, heightDatum: 'sea level' });
  if (!decoder.hasTilt && log.attitudes.times.length > 0)
    options.onWarning?.(`${name} has a heading but no roll or pitch, so they are taken as 0`);
  return log;
}

function* boardReadings(
  bytes: Buffer,
  name: string,
  task: TaskOptions,
): Generator<NavigationReading> {
  const decoder = new BoardDecoder();
  for (let at = 0; at < bytes.length; at += SNIFFED_BYTES)
    yield* decoder.push(bytes.subarray(at, at + SNIFFED_BYTES));
  if (decoder.faults > 0)
    task.onWarning?.(`${name}: ${decoder.faults} stretches of noise were left out`);
}

/** A sensor board's log, or else the file's text. Its bytes are let go before that is parsed. */
async function readLogOrText(path: string, options: TaskOptions): Promise<NavigationLog | string> {
  const bytes = await readBytes(path, MAX_TEXT_BYTES);
  const head = bytes.subarray(0, SNIFFED_BYTES);
  if (bytes[0] === PICKLE_MARK && /\.(pkl|pickle)$/i.test(path)) {
    const advice = 'In Python, save it as a table: pandas.read_pickle(FILE).to_csv("log.csv")';
    throw new SpectrabenchError('format', `${path} is a pickle, which is not read. ${advice}`);
  }
  if (new BoardDecoder().push(head).length > 0)
    return navigationLog(boardReadings(bytes, path, options), {
      name: path,
      heightDatum: 'ellipsoid',
    });
  // Receivers mix binary messages in with their sentences.
  return isNmea(head.toString('latin1'))
    ? bytes.toString('latin1')
    : decodeText(bytes, path, options);
}

/** Reads a table, NMEA sentences, or the bytes that OpenHSI's sensor board sent. */
export async function readNavigationLog(
  path: string,
  options: NavigationFileOptions = {},
): Promise<NavigationLog> {
  const text = await readLogOrText(path, options);
  if (typeof text !== 'string') return text;
  if (isNmea(text)) return logOfNmea(text, path, options);
  if (/^\$G.GGA,/m.test(text))
    throw new SpectrabenchError(
      'format',
      `${path} holds NMEA sentences without their checksums (*HH)`,
    );
  return logOfTable(parseTextTable(text, path, { onWarning: options.onWarning }), options);
}

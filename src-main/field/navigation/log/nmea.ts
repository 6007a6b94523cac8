// NMEA 0183: GGA for position, RMC and ZDA for the date, PASHR for attitude, HDT and THS for heading.
import { quaternionOf } from '../rotation.js';
import { type Decoder, type NavigationReading, placeProblem } from './log.js';
import { nearestMoment, utcMs } from './times.js';

const MAX_SENTENCE = 512;
const SENTENCE = /\$([A-Z]{5},[^$*]*)\*([\dA-F]{2})/i;
const QUALITIES = ['none', 'GNSS', 'differential', 'PPS', 'RTK fixed', 'RTK float', 'estimated'];

const numberIn = (text = ''): number => (/^[+-]?\d+\.?\d*$/.test(text) ? Number(text) : NaN);
const finite = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);

function degreesIn(text: string, side: string, sides: 'NS' | 'EW'): number {
  const value = numberIn(text);
  const sign = side === sides[0] ? 1 : side === sides[1] ? -1 : NaN;
  return value % 100 < 60 ? sign * (Math.floor(value / 100) + (value % 100) / 60) : NaN;
}

function timeOfDay(text = ''): number | undefined {
  const parts = /^(\d\d)(\d\d)(\d\d(?:\.\d*)?)$/.exec(text);
  return parts ? utcMs(1970, 1, 1, ...parts.slice(1).map(Number)) : undefined;
}

/** The fields of a line's sentence, if its checksum holds. */
function fieldsOf(line: string): string[] | undefined {
  const [, body, checksum] = SENTENCE.exec(line) ?? [];
  if (!body) return undefined;
  let sum = 0;
  for (let at = 0; at < body.length; at++) sum ^= body.charCodeAt(at);
  return sum === parseInt(checksum, 16) ? body.split(',') : undefined;
}

/** The date and time of an RMC or ZDA sentence. */
function momentOf(fields: readonly string[]): number | undefined {
  const type = fields[0].slice(2);
  let date: number | undefined;
  if (type === 'ZDA') date = utcMs(...[4, 3, 2].map((at) => numberIn(fields[at])));
  if (type === 'RMC' && fields[2] === 'A' && /^\d{6}$/.test(fields[9])) {
    const [day, month, year] = fields[9].match(/../g)!.map(Number);
    date = utcMs(year + (year < 80 ? 2000 : 1900), month, day);
  }
  return finite((date ?? NaN) + (timeOfDay(fields[1]) ?? NaN));
}

export const isNmea = (text: string): boolean => SENTENCE.test(text.slice(0, 65_536));

/** The first date and time that a log states. */
export function firstMoment(lines: Iterable<string>): number | undefined {
  for (const line of lines) {
    const fields = fieldsOf(line);
    const moment = fields && momentOf(fields);
    if (moment !== undefined) return moment;
  }
  return undefined;
}

export class NmeaDecoder implements Decoder {
  faults = 0;
  /** Whether roll and pitch have been sent, and not just a heading. */
  hasTilt = false;
  #pending = '';
  #headedMs = NaN;

  /** A time of day is put on the day that brings it nearest to `clockMs`. */
  constructor(public clockMs = NaN) {}

  push(bytes: Uint8Array, arrivalMs = Date.now()): NavigationReading[] {
    if (Number.isNaN(this.clockMs)) this.clockMs = arrivalMs;
    const lines = (this.#pending + Buffer.from(bytes).toString('latin1')).split(/[\r\n]+/);
    this.#pending = lines.pop()!.slice(-MAX_SENTENCE);
    return lines.flatMap((line) => this.read(line) ?? []);
  }

  read(line: string): NavigationReading | undefined {
    const fields = fieldsOf(line);
    if (!fields) return void (line.includes('$') && this.faults++);
    this.clockMs = momentOf(fields) ?? this.clockMs;
    const type = fields[0].slice(2);
    if (type === 'GGA') return this.#position(fields);
    if (fields[0] === 'PASHR') return this.#attitude(fields);
    const heading = numberIn(fields[1]);
    const isHeading = type === 'HDT' || (type === 'THS' && fields[2] !== 'V');
    if (!isHeading || this.hasTilt || Number.isNaN(heading)) return undefined;
    // A heading carries no time, so only the first after a timed sentence can be dated.
    if (this.#headedMs === this.clockMs) return undefined;
    this.#headedMs = this.clockMs;
    return { timeMs: this.clockMs, attitude: quaternionOf({ heading }) };
  }

  #advance(text: string): number | undefined {
    const time = timeOfDay(text);
    if (time === undefined) return undefined;
    return (this.clockMs = nearestMoment(time, this.clockMs));
  }

  #position(fields: readonly string[]): NavigationReading {
    const timeMs = this.#advance(fields[1]);
    const position = {
      latitude: degreesIn(fields[2], fields[3], 'NS'),
      longitude: degreesIn(fields[4], fields[5], 'EW'),
      heightM: numberIn(fields[9]),
    };
    const quality = numberIn(fields[6]);
    const hasFix =
      quality > 0 && timeMs !== undefined && !placeProblem(position) && !isNaN(position.heightM);
    const fix = {
      quality: hasFix ? (QUALITIES[quality] ?? 'other') : 'none',
      satellites: finite(numberIn(fields[7])),
      dop: finite(numberIn(fields[8])),
    };
    return { timeMs: this.clockMs, fix, ...(hasFix && { position }) };
  }

  #attitude(fields: readonly string[]): NavigationReading | undefined {
    const [heading, roll, pitch] = [2, 4, 5].map((at) => numberIn(fields[at]));
    const timeMs = this.#advance(fields[1]);
    if (timeMs === undefined || Number.isNaN(heading + roll + pitch)) return undefined;
    this.hasTilt = true;
    return { timeMs, attitude: quaternionOf({ roll, pitch, heading }) };
  }
}

// Puts a cube's lines on a log's clock.
import { z } from 'zod';
import type { CubeHeader } from '../../cube/header.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { displacement, swapped } from './earth.js';
import { airAt, attitudeAt, bearing, pairAt, positionAt } from './log/interpolate.js';
import type { NavigationLog, NavigationReading } from './log/log.js';
import { formatTime, millisecondsOf, parseTime, usualStep } from './log/times.js';
import { anglesOf, DEGREE, wrapDegrees } from './rotation.js';

/** A pause in a log is a hole if it is longer than both of these. */
const HOLE = { ms: 2000, steps: 10 };
/** A pause between lines that is this many periods long is not bridged. */
const BREAK_PERIODS = 10;
const ROUNDING_MS = 1;

export const timingSchema = z.object({
  /** Seconds added to the lines' times to put them on the log's clock. */
  clockOffset: z.number().min(-1e10).max(1e10).optional(),
  /** With `lineRate`, for a cube without line times: when its first line was taken. */
  startTime: z.string().max(64).optional(),
  lineRate: z.number().min(1e-3).optional(),
  /** Leaves out the lines that the log does not cover, rather than refusing. */
  partial: z.boolean().optional(),
});
export type ScanTiming = z.input<typeof timingSchema>;

export interface Scan {
  /** Of each line, on the log's clock. NaN where the log does not cover it. */
  readonly times: Float64Array;
  /** The usual time from one line to the next. */
  readonly period: number;
  /** When a line began and ended. Neighbours meet unless lines were lost between them. */
  span(line: number): [number, number];
}

const refusal = (message: string, field: string): SpectrabenchError =>
  new SpectrabenchError('input', message, { field });

function lineTimes(
  header: CubeHeader,
  log: NavigationLog,
  timing: ScanTiming,
  task: TaskOptions,
): Float64Array {
  const { lines, lineTimesNs } = header;
  const { clockOffset = 0, startTime, lineRate } = timing;
  const rows = log.positions.times;
  if (log.clock === 'line') {
    if (rows[0] === 1 && rows.at(-1) === lines)
      return Float64Array.from({ length: lines }, (_, line) => line + 1);
    if (rows.at(-1)! < lines) return Float64Array.from({ length: lines }, (_, line) => line);
    const counts = `its rows run to line ${rows.at(-1)}, and the cube has only ${lines} lines`;
    throw refusal(`${log.name} has no column "time"; ${counts}`, 'navigation');
  }
  let times = lineTimesNs && millisecondsOf(lineTimesNs);
  if (startTime !== undefined || lineRate !== undefined) {
    const start = startTime === undefined ? times?.[0] : parseTime(startTime);
    if (start === undefined)
      throw refusal('Give the start time as 2024-03-05T02:10:30.987Z', 'startTime');
    if (!lineRate) throw refusal('A start time needs the line rate too', 'lineRate');
    times = Float64Array.from({ length: lines }, (_, line) => start + (1000 * line) / lineRate);
  } else if (!times && rows.length === lines) {
    task.onWarning?.(`The cube has no line times, so each row of ${log.name} is taken as one line`);
    times = rows;
  }
  if (times) return times.map((time) => time + 1000 * clockOffset);
  const advice = `Give its start time and line rate, or a log with a row for each of its ${lines} lines`;
  throw refusal(`The cube has no line times. ${advice}`, 'startTime');
}

function coverage(times: Float64Array, slack: number): (time: number) => boolean {
  const hole = Math.max(HOLE.ms, HOLE.steps * usualStep(times));
  return (time) => {
    const at = pairAt(times, time);
    const [from, to] = [times[at], times[at + 1] ?? times[at]];
    return time >= from - slack && time <= to + slack && to - from <= hole;
  };
}

function describeShortfall(log: NavigationLog, times: Float64Array, missed: number): string {
  const name = (time: number): string =>
    log.clock === 'utc' ? formatTime(time).replace(/\d{3}Z/, 'Z') : `line ${time}`;
  const all = [log.positions.times, log.attitudes.times].filter(({ length }) => length > 0);
  const from = Math.max(...all.map((each) => each[0]));
  const to = Math.min(...all.map((each) => each.at(-1)!));
  const [first, last] = [times[0], times.at(-1)!];
  const opening = `${log.name} does not cover the scan: ${missed} of its ${times.length} lines`;
  if (first >= from && last <= to) return `${opening} fall in a gap of the log`;
  const spans = `The scan runs from ${name(first)} to ${name(last)}, and the log from ${name(from)} to ${name(to)}`;
  const hint =
    missed === times.length && log.clock === 'utc'
      ? `. If their clocks differ, a clock offset of ${((from - first) / 1000).toFixed(3)} s would start them together`
      : '';
  return `${opening} are outside it. ${spans}${hint}`;
}

/** Swapping mirrors the track, so that it no longer runs the way that the aircraft points. */
function checkTrack(log: NavigationLog, times: Float64Array, { onWarning }: TaskOptions): void {
  if (log.attitudes.times.length === 0)
    return onWarning?.(
      `${log.name} has no attitude, so the flight is taken as level and pointing along its track`,
    );
  const [from, to] = [positionAt(log, times[0]), positionAt(log, times.at(-1)!)];
  const { north, east } = displacement(from, to);
  if (Math.hypot(north, east) < 5) return;
  const { heading } = anglesOf(attitudeAt(log, times[times.length >> 1]));
  const [given, mirrored] = [bearing(from, to), bearing(swapped(from), swapped(to))].map((course) =>
    Math.abs(wrapDegrees(course - heading)),
  );
  const asRadians = wrapDegrees(heading) / DEGREE;
  if (
    given > 30 &&
    Math.abs(asRadians) <= 360 &&
    Math.abs(wrapDegrees(bearing(from, to) - asRadians)) < 30
  ) {
    onWarning?.(
      `In ${log.name} the heading fits the track only in radians: if the angles are, head their columns as in "roll (rad)"`,
    );
  } else if (given > 30 && mirrored < 15 && Math.abs(from.longitude) <= 90) {
    const causes = 'latitude and longitude may be swapped, or the heading counted from east';
    onWarning?.(`In ${log.name} the track is ${Math.round(given)}° off the heading: ${causes}`);
  }
}

export function alignScan(
  header: CubeHeader,
  log: NavigationLog,
  options: ScanTiming & TaskOptions = {},
): Scan {
  const timing = validate(timingSchema, options, 'The timing');
  const taken = lineTimes(header, log, timing, options);
  const backwards = taken.findIndex((time, line) => time < taken[line - 1]);
  const period = usualStep(taken);
  if (backwards >= 0 || period === 0) {
    const fault = backwards >= 0 ? `run backwards at line ${backwards}` : 'do not advance';
    throw refusal(`The cube's line times ${fault}. Give its start time and line rate`, 'startTime');
  }
  const covers = [log.positions.times, log.attitudes.times]
    .filter(({ length }) => length > 0)
    .map((times) => coverage(times, log.clock === 'utc' ? ROUNDING_MS : 0));
  const times = taken.map((time) => (covers.every((isCovered) => isCovered(time)) ? time : NaN));
  const covered = times.filter(Number.isFinite);
  if (covered.length < times.length) {
    const problem = describeShortfall(log, taken, times.length - covered.length);
    if (!timing.partial || covered.length === 0) throw refusal(problem, 'navigation');
    options.onWarning?.(`${problem}. Those lines were left out`);
  }
  checkTrack(log, covered, options);
  const joinsPrevious = (line: number): boolean =>
    times[line] - times[line - 1] <=
    (header.linesLostBefore?.[line] ? 1.5 : BREAK_PERIODS) * period;
  const boundary = (line: number): number => (times[line - 1] + times[line]) / 2;
  return {
    times,
    period,
    span: (line) => [
      joinsPrevious(line) ? boundary(line) : times[line] - period / 2,
      joinsPrevious(line + 1) ? boundary(line + 1) : times[line] + period / 2,
    ],
  };
}

/** Where the aircraft was, and how it lay, at each line. A line that is not covered has only NaN for its time. */
export function linePoses(
  header: CubeHeader,
  log: NavigationLog,
  options: ScanTiming & TaskOptions = {},
): NavigationReading[] {
  return Array.from(alignScan(header, log, options).times, (timeMs) =>
    Number.isNaN(timeMs)
      ? { timeMs }
      : {
          timeMs,
          position: positionAt(log, timeMs),
          attitude: attitudeAt(log, timeMs),
          air: airAt(log, timeMs),
        },
  );
}

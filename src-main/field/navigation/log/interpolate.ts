import { displacement, type Place } from '../earth.js';
import { DEGREE, type Quaternion, quaternionOf, slerp, wrapDegrees } from '../rotation.js';
import type { Air, NavigationLog, Position } from './log.js';
import { type Series, valueOf } from './series.js';

/** A course is taken over this long before and after, to quieten the receiver's noise. */
const COURSE_REACH = { utc: 1000, line: 25 };

/** The index of the reading before `time`; at either end, that of the nearest pair. */
export function pairAt(times: Float64Array, time: number): number {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

function valueAt<Value>(
  series: Series<Value>,
  time: number,
  blend: (from: Value, to: Value, fraction: number) => Value,
): Value {
  const { times } = series;
  if (times.length === 1) return valueOf(series, 0);
  const at = pairAt(times, time);
  return blend(
    valueOf(series, at),
    valueOf(series, at + 1),
    (time - times[at]) / (times[at + 1] - times[at]),
  );
}

const between = (from: number, to: number, fraction: number): number =>
  from + fraction * (to - from);

export const positionAt = ({ positions }: NavigationLog, time: number): Position =>
  valueAt(positions, time, (from, to, fraction) => ({
    latitude: between(from.latitude, to.latitude, fraction),
    longitude: wrapDegrees(from.longitude + fraction * wrapDegrees(to.longitude - from.longitude)),
    heightM: between(from.heightM, to.heightM, fraction),
  }));

export function airAt({ air }: NavigationLog, time: number): Air | undefined {
  if (!(time >= air.times[0] && time <= air.times.at(-1)!)) return undefined;
  return valueAt(air, time, (from, to, fraction) => ({
    temperatureC: between(from.temperatureC, to.temperatureC, fraction),
    pressureHpa: between(from.pressureHpa, to.pressureHpa, fraction),
    humidityPercent: between(from.humidityPercent, to.humidityPercent, fraction),
  }));
}

export function bearing(from: Place, to: Place): number {
  const { north, east } = displacement(from, to);
  return Math.atan2(east, north) / DEGREE;
}

/** Without attitudes in the log, the flight is level and points along its track. */
export function attitudeAt(log: NavigationLog, time: number): Quaternion {
  if (log.attitudes.times.length > 0) return valueAt(log.attitudes, time, slerp);
  const [{ times }, reach] = [log.positions, COURSE_REACH[log.clock]];
  const from = positionAt(log, Math.max(times[0], time - reach));
  const to = positionAt(log, Math.min(times.at(-1)!, time + reach));
  return quaternionOf({ heading: bearing(from, to) });
}

import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const SHARED_KEY = 'spectrabench clock correction';
/** Smaller differences are left, since following them would put steps between lines' times. */
const TOLERANCE_MS = 1000;

const shared = (getEnvironmentData(SHARED_KEY) ?? new SharedArrayBuffer(8)) as SharedArrayBuffer;
setEnvironmentData(SHARED_KEY, shared);
const correctionMs = new Float64Array(shared);

/** UTC in milliseconds, with fractions. Threads agree on it, and only `resetClock` makes it jump. */
export const clockMs = (): number => performance.timeOrigin + performance.now() + correctionMs[0];

/** How far the computer's clock is ahead: it has slept since, or was set by NTP or GNSS. Else 0. */
export function clockErrorMs(): number {
  const error = Date.now() - clockMs();
  return Math.abs(error) > TOLERANCE_MS ? error : 0;
}

/** Follows the computer's clock again. For moments when no line is being timed. */
export function resetClock(): void {
  correctionMs[0] += clockErrorMs();
}

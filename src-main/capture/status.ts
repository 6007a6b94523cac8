import { clockMs } from '../camera/camera.js';
import { conditionMismatches } from '../correction/conditions.js';
import type { CameraState } from './acquisition/acquisition.js';
import type { LinkState } from './acquisition/pump.js';
import type { RecordingProgress, RecordingResult } from './recording/recording-types.js';
import { REFERENCE_KINDS } from './acquisition/references.js';
import type { LineRing } from './lines/ring.js';

const RATE_WINDOW_MS = 2000;
/** Longer than the camera's own thread waits before it reports a stall. */
const PATIENCE_MS = 4000;
const PATIENCE_FRAMES = 4;

export interface CaptureStatus {
  /** Changes whenever `camera` does. */
  readonly revision: number;
  readonly camera?: CameraState;
  readonly link: LinkState;
  readonly problem?: string;
  /** As measured. */
  readonly lineRate: number;
  /** Since the lines last changed their format. */
  readonly lost: number;
  readonly temperatureC?: number;
  /** The share of the ring buffer that waits for the disk. */
  readonly backlog: number;
  /** Where the calibration, the dark or the white no longer suits the camera. */
  readonly warnings: readonly string[];
  readonly recording?: RecordingProgress & { readonly stopping: boolean };
  readonly finished?: RecordingResult;
}

/** The rate is over the lines that came after `sinceMs`. */
export function measureLines(
  ring: LineRing | undefined,
  sinceMs: number,
): Pick<CaptureStatus, 'lineRate' | 'lost' | 'temperatureC' | 'backlog'> {
  if (!ring || ring.head === 0) return { lineRate: 0, lost: ring?.totalLost ?? 0, backlog: 0 };
  const last = ring.head - 1;
  const { timeMs, temperatureC } = ring.stamp(last);
  const limit = Math.max(0, last - (ring.capacity >> 1));
  let first = last;
  const reaches = (line: number): boolean => line >= limit && ring.stamp(line).timeMs >= sinceMs;
  while (reaches(first - 1) && timeMs - ring.stamp(first).timeMs < RATE_WINDOW_MS) first--;
  return {
    lineRate: (1000 * (last - first)) / (timeMs - ring.stamp(first).timeMs || 1),
    lost: ring.totalLost,
    temperatureC: Number.isNaN(temperatureC) ? undefined : temperatureC,
    backlog: ring.backlog / ring.capacity,
  };
}

/** By how long the next line is overdue; negative while it is not. */
export function silenceMs(
  { values, triggered }: CameraState,
  ring: LineRing | undefined,
  sinceMs: number,
): number {
  if (triggered) return -Infinity;
  const periodMs = Math.max(values.exposureMs ?? 0, 1000 / (values.lineRate ?? Infinity));
  const lastMs = ring?.head ? ring.stamp(ring.head - 1).timeMs : 0;
  return clockMs() - Math.max(lastMs, sinceMs) - PATIENCE_MS - PATIENCE_FRAMES * periodMs;
}

export function cameraWarnings(camera: CameraState, temperatureC: number | undefined): string[] {
  const now = { ...camera.conditions, temperatureC };
  const stale = REFERENCE_KINDS.flatMap((kind) => {
    const taken = camera.references[kind]?.conditions;
    return taken ? conditionMismatches(kind, taken, now).map(({ message }) => message) : [];
  });
  return [...camera.warnings, ...stale];
}

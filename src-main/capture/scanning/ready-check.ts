import { fullScaleOf } from '../../camera/camera.js';
import { formatBytes, freeBytes } from '../../platform/files.js';
import { messageOf } from '../../platform/errors.js';
import type { CameraState } from '../acquisition/acquisition.js';
import { bytesPerLine } from '../lines/line-format.js';
import type { RecordRequest } from '../recording/recording-types.js';
import { MAX_SATURATED, REFERENCE_KINDS } from '../acquisition/references.js';
import type { CaptureStatus } from '../status.js';

const FEW_MINUTES = 5;
const HOT_C = 60;
const DIM_LEVEL = 0.1;
const STALE_MINUTES = 30;

export interface ReadyItem {
  readonly item: 'camera' | 'disk' | 'temperature' | 'signal' | 'references';
  readonly verdict: 'good' | 'warning' | 'bad';
  readonly message: string;
}

export interface ReadyFacts extends Pick<RecordRequest, 'lines' | 'seconds'> {
  readonly status: CaptureStatus & { readonly camera: CameraState };
  /** A raw frame, or why there is none. */
  readonly frame: Float32Array | string;
  readonly folder: string;
  readonly nowMs: number;
}

type Finding = [ReadyItem['verdict'], string];

/** How long the free space lasts at the camera's rate. */
export function diskMinutes({ camera, lineRate }: CaptureStatus, free: number): number | undefined {
  const rate = camera?.values.lineRate ?? lineRate;
  return camera && rate > 0 ? free / (60 * rate * bytesPerLine(camera.line)) : undefined;
}

async function checkDisk({ status, folder, lines, seconds = 0 }: ReadyFacts): Promise<Finding> {
  const free = await freeBytes(folder);
  const minutes = diskMinutes(status, free);
  const rate = status.camera.values.lineRate ?? status.lineRate;
  const needed = (lines ?? seconds * rate) * bytesPerLine(status.camera.line);
  if (needed > free)
    return ['bad', `The scan needs ${formatBytes(needed)}; the disk has ${formatBytes(free)}`];
  if (minutes === undefined) return ['good', `${formatBytes(free)} free`];
  const verdict = needed === 0 && minutes < FEW_MINUTES ? 'warning' : 'good';
  return [
    verdict,
    `${formatBytes(free)} free: ${minutes.toFixed(minutes < 10 ? 1 : 0)} min at this rate`,
  ];
}

function checkTemperature({ status: { temperatureC } }: ReadyFacts): Finding {
  if (temperatureC === undefined) return ['good', 'The camera reports no temperature'];
  const text = `The sensor is at ${temperatureC.toFixed(1)} °C`;
  return temperatureC > HOT_C
    ? ['warning', `${text}, which raises the dark noise: cool it`]
    : ['good', text];
}

function checkSignal({ frame, status }: ReadyFacts): Finding {
  const fullScale = fullScaleOf(status.camera.format);
  if (typeof frame === 'string') return ['bad', 'There is no frame to judge'];
  if (fullScale === Infinity)
    return ['good', 'The values are not counts, so saturation is unknown'];
  const shareFrom = (level: number): number =>
    frame.reduce((sum, value) => sum + Number(value >= level * fullScale), 0) / frame.length;
  const saturated = shareFrom(1);
  if (saturated > MAX_SATURATED) {
    return [
      'bad',
      `${(100 * saturated).toFixed(1)} % of the pixels are saturated: shorten the exposure`,
    ];
  }
  if (shareFrom(DIM_LEVEL) <= MAX_SATURATED) {
    return [
      'warning',
      `The picture stays under ${100 * DIM_LEVEL} % of full scale: is the cap on?`,
    ];
  }
  return ['good', 'The picture is lit and not saturated'];
}

function checkReferences({ status: { camera, warnings }, nowMs }: ReadyFacts): Finding {
  if (warnings.length > 0) return ['bad', warnings.join('. ')];
  const missing = REFERENCE_KINDS.filter((kind) => !camera.references[kind]);
  if (missing.length === 2 && (camera.processing.level ?? -1) >= 4) {
    return ['good', 'The calibration gives the units; no dark or white is needed'];
  }
  if (missing.length > 0)
    return ['warning', `No ${missing.join(' and no ')} has been taken, which reflectance needs`];
  const takenMs = REFERENCE_KINDS.map((kind) =>
    Date.parse(camera.references[kind]!.conditions.takenAt!),
  );
  const minutes = Math.round((nowMs - Math.min(...takenMs)) / 60_000);
  return minutes > STALE_MINUTES
    ? ['warning', `The references are up to ${minutes} min old: take them again`]
    : ['good', 'The dark and the white are fresh and match the camera'];
}

function checkCamera({ status: { camera, problem }, frame }: ReadyFacts): Finding {
  const fault =
    problem ?? camera.processingProblem ?? (typeof frame === 'string' ? frame : undefined);
  return fault ? ['bad', fault] : ['good', `${camera.identity.name} is sending frames`];
}

/** What a careful operator looks at before a scan. */
export async function judgeReadiness(facts: ReadyFacts): Promise<ReadyItem[]> {
  const findings: Record<ReadyItem['item'], Finding> = {
    camera: checkCamera(facts),
    disk: await checkDisk(facts).catch((error: unknown): Finding => ['bad', messageOf(error)]),
    temperature: checkTemperature(facts),
    signal: checkSignal(facts),
    references: checkReferences(facts),
  };
  return Object.entries(findings).map(
    ([item, [verdict, message]]) => ({ item, verdict, message }) as ReadyItem,
  );
}

// How a recording ended. It is kept in the header's metadata, so that copies and results carry it.
import type { CubeHeader } from '../cube/header.js';
import { statPath } from '../platform/files.js';
import { lockState } from '../platform/lock.js';
import { defined } from './format.js';

export const STATE_KEY = 'recording_state';
export const PLANNED_LINES_KEY = 'recording_planned_lines';
export const PLANNED_SECONDS_KEY = 'recording_planned_seconds';
export const STAGE_FROM_KEY = 'stage_from_mm';
export const STAGE_TO_KEY = 'stage_to_mm';
export const STAGE_PLANNED_KEY = 'stage_planned_to_mm';

/** NetCDF stores the index, so new states go at the end. A file is `unfinished` until it is closed. */
export const STORED_STATES = [
  'unfinished',
  'finished',
  'stopped',
  'camera_lost',
  'stage_failed',
  'disk_full',
  'failed',
] as const;
export type StoredState = (typeof STORED_STATES)[number];
export type RecordingEnd = Exclude<StoredState, 'unfinished'>;
/** An unfinished file is `recording` while its recorder lives, and `interrupted` after that. */
export type RecordingState = RecordingEnd | 'recording' | 'interrupted';

export interface StageStretch {
  readonly fromMm: number;
  /** Where the stage was at the last line. */
  readonly toMm: number;
  readonly plannedToMm: number;
}

export interface RecordingReport {
  readonly state: RecordingState;
  /** How it ended and what it holds, worded to follow the file's name. */
  readonly summary: string;
  readonly plannedLines?: number;
  readonly plannedSeconds?: number;
  readonly stage?: StageStretch;
}

const STATE_WORDS: Record<RecordingState, string> = {
  recording: 'is still being recorded',
  finished: 'was finished',
  interrupted: 'was cut off before it was finished',
  stopped: 'was stopped early',
  camera_lost: 'ended early because the camera sent no more lines',
  stage_failed: 'ended early because the stage failed',
  disk_full: 'ended early because the disk had no more room for it',
  failed: 'ended early because it could not be written',
};

/** On a disk without locks, a file that changed this recently is taken to be still growing. */
const GROWING_MS = 10_000;

export const storedStateOf = ({ metadata }: CubeHeader): StoredState | undefined =>
  STORED_STATES.find((state) => state === metadata?.[STATE_KEY]);

/** Whether the cube was computed from a recording, and so need not have its lines. */
export const isDerived = ({ provenance }: CubeHeader): boolean =>
  provenance !== undefined && provenance.operation !== 'capture';

export function withoutState({ metadata = {}, ...header }: CubeHeader): CubeHeader {
  const { [STATE_KEY]: _state, ...rest } = metadata;
  return Object.keys(rest).length > 0 ? { ...header, metadata: rest } : header;
}

export async function isBeingRecorded(path: string): Promise<boolean> {
  const lock = await lockState(path);
  if (lock !== 'unknown') return lock === 'held';
  return Math.abs(Date.now() - ((await statPath(path))?.mtimeMs ?? 0)) < GROWING_MS;
}

const rounded = (value: number): number => Number(value.toFixed(2));

export const describeStretch = ({ fromMm, toMm, plannedToMm }: StageStretch): string =>
  `${rounded(fromMm)} to ${rounded(toMm)} mm` +
  (toMm === plannedToMm ? '' : ` of a scan to ${rounded(plannedToMm)} mm`);

function describeExtent(
  { lines, lineTimesNs: times }: CubeHeader,
  { plannedLines, plannedSeconds, stage }: Omit<RecordingReport, 'state' | 'summary'>,
): string {
  const count = plannedLines && plannedLines > lines ? `${lines} of ${plannedLines}` : `${lines}`;
  const seconds = times && rounded(Number(times[lines - 1] - times[0]) / 1e9);
  return [
    `${count} ${count === '1' ? 'line' : 'lines'}`,
    seconds ? ` over ${seconds}${plannedSeconds ? ` of ${rounded(plannedSeconds)}` : ''} s` : '',
    stage ? `, from ${describeStretch(stage)}` : '',
  ].join('');
}

export function reportRecording(header: CubeHeader, state: RecordingState): RecordingReport {
  const [plannedLines, plannedSeconds, fromMm, toMm, plannedToMm] = [
    PLANNED_LINES_KEY,
    PLANNED_SECONDS_KEY,
    STAGE_FROM_KEY,
    STAGE_TO_KEY,
    STAGE_PLANNED_KEY,
  ]
    .map((key) => header.metadata?.[key])
    .map((value) => (typeof value === 'number' && Number.isFinite(value) ? value : undefined));
  const stage =
    fromMm === undefined || toMm === undefined || plannedToMm === undefined
      ? undefined
      : { fromMm, toMm, plannedToMm };
  const plan = defined({ plannedLines, plannedSeconds, stage });
  if (!isDerived(header)) {
    const summary = `${STATE_WORDS[state]}: it holds ${describeExtent(header, plan)}`;
    return { state, summary, ...plan };
  }
  // Its source may have been killed, or have been growing still.
  const words = state === 'interrupted' ? 'was not finished' : STATE_WORDS[state];
  const stretch = stage ? `, from ${describeStretch(stage)}` : '';
  return { state, summary: `was made from a recording that ${words}${stretch}`, ...plan };
}

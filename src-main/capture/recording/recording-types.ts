import { z } from 'zod';
import type { MetadataValue } from '../../cube/header.js';
import type { RecordingState, StageStretch } from '../../formats/recording-state.js';
import type { ErrorReport } from '../../platform/errors.js';
import type { OutputOptions } from '../../platform/output.js';
import type { TaskOptions } from '../../platform/task.js';

export const recordLimitsSchema = z.object({
  lines: z.int().positive().optional(),
  seconds: z.number().positive().optional(),
  preTriggerSeconds: z.number().min(0).optional(),
  splitLines: z.int().positive().optional(),
});

/** Without `lines` or `seconds`, a recording runs until it is stopped. */
export interface RecordRequest extends OutputOptions {
  /** A `.hdr` or `.nc` file. Without it, the recording gets a dated name in `folder`. */
  readonly output?: string;
  readonly folder?: string;
  readonly prefix?: string;
  readonly suffix?: string;
  /** For a dated name; `hdr` unless given. */
  readonly format?: 'hdr' | 'nc';
  /** Pre-trigger lines included. */
  readonly lines?: number;
  /** From the request on. */
  readonly seconds?: number;
  /** Begins with lines from this long before the request, if the camera was running. */
  readonly preTriggerSeconds?: number;
  /** Starts a new, numbered file after this many lines. */
  readonly splitLines?: number;
  /** False leaves out the PNG beside each file. */
  readonly preview?: boolean;
  /** Added to the header. */
  readonly metadata?: Readonly<Record<string, MetadataValue>>;
}

export interface RecordingProgress {
  /** The file that is being written. */
  readonly path: string;
  readonly lines: number;
  readonly lost: number;
  readonly seconds: number;
  readonly bytes: number;
  /** Of the lines or seconds asked for. */
  readonly fraction?: number;
}

export interface RecordingResult extends RecordingProgress {
  /** Every cube, in order; `path` is the first. */
  readonly paths: readonly string[];
  /** Previews, references and side recordings. */
  readonly companions: readonly string[];
  /** Lines written per second. */
  readonly fps: number;
  readonly warnings: readonly string[];
  /** How it ended, as its last file says. */
  readonly state: RecordingState;
  /** Of a scan with a stage: what the lines cover. */
  readonly stage?: StageStretch;
  /** Why it ended early. The lines until then are in the files. */
  readonly problem?: ErrorReport;
}

/** Something that is recorded beside every scan, such as a navigation log. */
export interface SideRecording {
  /** Called before the first line, with the first cube's path. Throwing refuses the recording. */
  start(path: string, task: TaskOptions): Promise<void>;
  /** Called once the cube has lines. What belongs to an older recording is replaced no sooner. */
  onFirstLine?(task: TaskOptions): Promise<void>;
  /** Gives the files that it wrote. A failure becomes a warning. */
  stop(task: TaskOptions): Promise<readonly string[]>;
}

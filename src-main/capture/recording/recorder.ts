import { setTimeout as sleep } from 'node:timers/promises';
import { clockMs } from '../../camera/camera.js';
import type { CubeHeader } from '../../cube/header.js';
import { createRecording, endAfter, type Ending } from '../../formats/recording.js';
import {
  describeStretch,
  type RecordingEnd,
  type StageStretch,
} from '../../formats/recording-state.js';
import { reportError } from '../../platform/errors.js';
import { bytesPerLine, type LineFormat } from '../lines/line-format.js';
import { RecorderOutput } from './recorder-output.js';
import type { RecordingProgress, RecordingResult, RecordRequest } from './recording-types.js';
import type { ByReference, ReferenceLine } from '../acquisition/references.js';
import { LineRing, type SharedRing } from '../lines/ring.js';
import { positionAt, type StageWay } from '../scanning/stage-way.js';

const POLL_MS = 5;
/** Lines gather this long before they are written, unless they fill a batch first. */
const GATHER_MS = 100;
const BATCH_BYTES = 8e6;
const OVERDUE_MS = 3000;
/** Lines that were lost for this long before the time was up leave the recording short. */
const SHORTFALL_MS = 1000;
const PROGRESS_INTERVAL_MS = 100;

export interface RecorderJob extends RecordRequest {
  readonly path: string;
  readonly ring: SharedRing;
  /** The pinned line, and the first that came after the request. */
  readonly firstLine: number;
  readonly triggerLine: number;
  /** Whether lines may rightly stay away. */
  readonly triggered?: boolean;
  readonly way?: StageWay;
  readonly header: LineFormat & Pick<CubeHeader, 'provenance'>;
  readonly references: ByReference<ReferenceLine>;
}

export interface Stop {
  /** The first line that is left out. */
  readonly line: number;
  readonly lostAfter: number;
  readonly state: RecordingEnd;
  /** Where the stage came to rest, if it did so before the recording was stopped. */
  readonly stageMm?: number;
}

const toNs = (ms: number): bigint => BigInt(Math.round(1000 * ms)) * 1000n;

/** Drains a ring into files. It has a thread to itself, so that a slow disk holds up nothing else. */
export class Recorder {
  readonly #emit: (progress: RecordingProgress) => void;
  readonly #create: typeof createRecording;
  readonly #warnings: string[] = [];
  #job!: RecorderJob;
  #ring!: LineRing;
  #output!: RecorderOutput;
  #ending: Ending = { state: 'finished' };
  #next = 0;
  #end = Infinity;
  #lost = 0;
  /** The line before which lines were last dropped because the ring was full. */
  #overflowLine: number | undefined;
  #times: { first?: number; trigger?: number; last?: number } = {};

  constructor(emit: (progress: RecordingProgress) => void, create = createRecording) {
    this.#emit = emit;
    this.#create = create;
  }

  /** Creates the first file, so that a refusal comes before any line. */
  async prepare(job: RecorderJob): Promise<void> {
    this.#job = job;
    this.#ring = new LineRing(job.ring);
    this.#next = job.firstLine;
    this.#end = job.firstLine + (job.lines ?? Infinity);
    this.#output = new RecorderOutput(job, this.#create, (text) => this.#warnings.push(text));
    await this.#output.begin();
  }

  /** Ends the recording before `line`, once the lines up to it are written. */
  async stopAt({ line, lostAfter, state, stageMm }: Stop): Promise<void> {
    if (line >= this.#end) return;
    const isOpenEnded = (this.#job.lines ?? this.#job.seconds) === undefined;
    this.#ending = { state: state === 'stopped' && isOpenEnded ? 'finished' : state, stageMm };
    this.#end = Math.max(line, this.#next);
    this.#lost += lostAfter;
    if (lostAfter > 0)
      this.#warnings.push(`${lostAfter} of the lost lines came after the last line in the file`);
  }

  async run(_: undefined): Promise<RecordingResult> {
    let problem: unknown;
    await this.#drain().catch((error: unknown) => {
      problem = error;
      this.#ending = { state: endAfter(error) };
    });
    this.#ring.unpin();
    const { state } = this.#ending;
    const stage = this.#stretch();
    await this.#output.end({ state, stageMm: stage?.toMm });
    problem ??= this.#output.problem;
    if (state !== 'finished') this.#warnings.unshift(...this.#shortfall(stage));
    const { paths, companions } = this.#output;
    const progress = this.#progress();
    return {
      ...progress,
      path: paths[0],
      paths,
      companions,
      fps: progress.seconds > 0 ? (progress.lines - 1) / progress.seconds : 0,
      warnings: this.#warnings,
      state,
      stage,
      problem: problem === undefined ? undefined : reportError(problem),
    };
  }

  async #drain(): Promise<void> {
    const ring = this.#ring;
    const { header, splitLines = Infinity } = this.#job;
    const batch = Math.ceil(Math.min(BATCH_BYTES / bytesPerLine(header), ring.capacity / 8));
    let [writtenMs, reportedMs] = [0, 0];
    while (this.#next < this.#end) {
      const wanted = Math.min(batch, this.#end - this.#next);
      const waiting = Math.min(wanted, ring.head - this.#next);
      if (waiting === 0 && this.#isOverdue()) break;
      if (waiting === 0 || (waiting < wanted && performance.now() - writtenMs < GATHER_MS)) {
        await sleep(POLL_MS);
        continue;
      }
      writtenMs = performance.now();
      const toWrap = ring.capacity - (this.#next % ring.capacity);
      const toSplit = splitLines - ((this.#next - this.#job.firstLine) % splitLines);
      const count = this.#inTime(Math.min(waiting, toWrap, toSplit));
      if (count > 0) await this.#write(count);
      if (writtenMs - reportedMs < PROGRESS_INTERVAL_MS) continue;
      reportedMs = writtenMs;
      this.#emit(this.#progress());
    }
  }

  #stretch(): StageStretch | undefined {
    const { way } = this.#job;
    if (!way) return undefined;
    const { state, stageMm } = this.#ending;
    const { last = way.fromMs } = this.#times;
    const toMm = state === 'finished' ? way.toMm : positionAt(way, last, stageMm);
    return { fromMm: way.fromMm, toMm, plannedToMm: way.toMm };
  }

  #shortfall(stage: StageStretch | undefined): string[] {
    const { lines, seconds } = this.#job;
    if (stage) return [`The scan is incomplete: it covers ${describeStretch(stage)}`];
    if (this.#ending.state !== 'stopped') return [];
    return [`Stopped before the ${lines ? `${lines} lines` : `${seconds} s`} that were asked for`];
  }

  get #endMs(): number {
    return (this.#times.trigger ?? Infinity) + 1000 * (this.#job.seconds ?? Infinity);
  }

  get #silenceMs(): number {
    return this.#endMs - (this.#times.last ?? this.#times.trigger!);
  }

  #endInSilence(state: RecordingEnd): void {
    this.#ending = { state };
    this.#warnings.push(
      `No line came in the last ${(this.#silenceMs / 1000).toFixed(1)} s of the recording`,
    );
  }

  /** The time is up, and the line that would prove it has not come. */
  #isOverdue(): boolean {
    if (clockMs() < this.#endMs + OVERDUE_MS) return false;
    const periodMs = 1000 / Number(this.#job.header.metadata?.line_rate ?? Infinity);
    const isLost = !this.#job.triggered && this.#silenceMs > periodMs + SHORTFALL_MS;
    this.#endInSilence(isLost ? 'camera_lost' : 'finished');
    return true;
  }

  /** How many of the next `count` lines came before the time was up. */
  #inTime(count: number): number {
    const first = Math.max(this.#next, this.#job.triggerLine);
    for (let line = first; line < this.#next + count; line++) {
      const { timeMs, lostBefore } = this.#ring.stamp(line);
      this.#times.trigger ??= timeMs;
      if (timeMs < this.#endMs) continue;
      // The end is judged once the lines before it are written.
      if (line > this.#next) return line - this.#next;
      // A stop that came after it changes nothing.
      this.#ending = { state: 'finished' };
      if (lostBefore > 0 && this.#silenceMs > SHORTFALL_MS)
        this.#endInSilence(line === this.#overflowLine ? 'failed' : 'camera_lost');
      this.#end = line;
      return 0;
    }
    return count;
  }

  async #write(count: number): Promise<void> {
    const ring = this.#ring;
    const first = this.#next;
    const stamps = Array.from({ length: count }, (_, index) => ring.stamp(first + index));
    const lostBefore = Uint32Array.from(stamps, (stamp) => stamp.lostBefore);
    if (first === this.#job.firstLine) lostBefore[0] = 0;
    const { way } = this.#job;
    const [firstMs, lastMs] = [stamps[0].timeMs, stamps[count - 1].timeMs];
    const batch = {
      data: ring.lines(first, count),
      timesNs: BigInt64Array.from(stamps, (stamp) => toNs(stamp.timeMs)),
      temperaturesC: Float32Array.from(stamps, (stamp) => stamp.temperatureC),
      lostBefore,
      stageMm: way && positionAt(way, lastMs),
    };
    await this.#output.append(batch, firstMs);
    this.#lost = lostBefore.reduce((sum, lost) => sum + lost, this.#lost);
    this.#times.first ??= firstMs;
    this.#times.last = lastMs;
    if (ring.isFull) this.#overflowLine = ring.head;
    ring.release((this.#next += count));
  }

  #progress(): RecordingProgress {
    const { firstLine, header, lines: wantedLines, seconds: wantedSeconds } = this.#job;
    const { first = 0, last = 0, trigger = last } = this.#times;
    const lines = this.#next - firstLine;
    const fractions = [
      lines / (wantedLines ?? Infinity),
      (last - trigger) / 1000 / (wantedSeconds ?? Infinity),
    ];
    return {
      path: this.#output.paths.at(-1)!,
      lines,
      lost: this.#lost,
      seconds: (last - first) / 1000,
      bytes: lines * bytesPerLine(header),
      fraction: (wantedLines ?? wantedSeconds) && Math.min(1, Math.max(...fractions)),
    };
  }
}

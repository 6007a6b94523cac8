import { setTimeout as sleep } from 'node:timers/promises';
import { clockMs } from '../camera/camera.js';
import { type CubeHeader, INTERLEAVES } from '../cube/header.js';
import { encodePng } from '../formats/png.js';
import { createRecording, endAfter, type Ending } from '../formats/recording.js';
import {
  describeStretch,
  PLANNED_LINES_KEY,
  PLANNED_SECONDS_KEY,
  type RecordingEnd,
  type StageStretch,
} from '../formats/recording-state.js';
import { metadataOfConditions } from '../correction/conditions.js';
import { messageOf, reportError } from '../platform/errors.js';
import { writeWholeFile } from '../platform/output.js';

import { partPath, referencePath, withEnding } from './file-names.js';
import { bytesPerLine, type LineFormat } from './line-format.js';
import type { RecordingProgress, RecordingResult, RecordRequest } from './recording-types.js';
import { type ByReference, REFERENCE_KINDS, type ReferenceLine } from './references.js';
import { LineRing, type SharedRing } from './ring.js';
import { positionAt, type StageWay, stageMetadata } from './stage-way.js';
import { Thumbnail } from './thumbnail.js';
import { forgetUnfinished, noteUnfinished } from './unfinished.js';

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

interface Part {
  readonly file: Awaited<ReturnType<typeof createRecording>>;
  readonly path: string;
  readonly thumbnail?: Thumbnail;
}

const GROWING = { lines: 0, order: INTERLEAVES.bip } as const;

const toNs = (ms: number): bigint => BigInt(Math.round(1000 * ms)) * 1000n;

/** Drains a ring into files. It has a thread to itself, so that a slow disk holds up nothing else. */
export class Recorder {
  readonly #emit: (progress: RecordingProgress) => void;
  readonly #create: typeof createRecording;
  readonly #paths: string[] = [];
  readonly #companions: string[] = [];
  readonly #warnings: string[] = [];
  #job!: RecorderJob;
  #ring!: LineRing;
  /** It stays open until the next has a line, so that the last file always tells how things ended. */
  #part!: Part;
  /** Small files and closing wait for the disk, which the lines must not. */
  #background: Promise<unknown> = Promise.resolve();
  #problem: unknown;
  #ending: Ending = { state: 'finished' };
  #next = 0;
  #end = Infinity;
  #lost = 0;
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
    this.#part = await this.#openPart();
    this.#paths.push(this.#part.path);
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
    await this.#drain().catch((error: unknown) => {
      this.#problem = error;
      this.#ending = { state: endAfter(error) };
    });
    this.#ring.unpin();
    const { state } = this.#ending;
    const stage = this.#stretch();
    this.#close(this.#part, { state, stageMm: stage?.toMm });
    await this.#background;
    if (state !== 'finished') this.#warnings.unshift(...this.#shortfall(stage));
    const problem = this.#problem;
    const progress = this.#progress();
    return {
      ...progress,
      path: this.#paths[0],
      paths: this.#paths,
      companions: this.#companions,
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

  #endInSilence(isCameraLost: boolean): void {
    if (isCameraLost) this.#ending = { state: 'camera_lost' };
    this.#warnings.push(
      `No line came in the last ${(this.#silenceMs / 1000).toFixed(1)} s of the recording`,
    );
  }

  /** The time is up, and the line that would prove it has not come. */
  #isOverdue(): boolean {
    if (clockMs() < this.#endMs + OVERDUE_MS) return false;
    const periodMs = 1000 / Number(this.#job.header.metadata?.line_rate ?? Infinity);
    this.#endInSilence(!this.#job.triggered && this.#silenceMs > periodMs + SHORTFALL_MS);
    return true;
  }

  /** How many of the next `count` lines came before the time was up. */
  #inTime(count: number): number {
    for (
      let line = Math.max(this.#next, this.#job.triggerLine);
      line < this.#next + count;
      line++
    ) {
      const { timeMs, lostBefore } = this.#ring.stamp(line);
      this.#times.trigger ??= timeMs;
      if (timeMs < this.#endMs) continue;
      // The end is judged once the lines before it are written.
      if (line > this.#next) return line - this.#next;
      // A stop that came after it changes nothing.
      this.#ending = { state: 'finished' };
      if (lostBefore > 0 && this.#silenceMs > SHORTFALL_MS) this.#endInSilence(true);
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
    const { way, splitLines } = this.#job;
    const isFull = this.#part.file.lines === splitLines;
    const part = isFull ? await this.#openPart(stamps[0].timeMs) : this.#part;
    const { file, thumbnail } = part;
    const before = file.lines;
    try {
      await file.append({
        data: ring.lines(first, count),
        timesNs: BigInt64Array.from(stamps, (stamp) => toNs(stamp.timeMs)),
        temperaturesC: Float32Array.from(stamps, (stamp) => stamp.temperatureC),
        lostBefore,
        stageMm: way && positionAt(way, stamps[count - 1].timeMs),
      });
    } catch (error) {
      if (isFull) await file.close();
      throw error;
    } finally {
      for (let index = 0; index < file.lines - before; index++, this.#next++) {
        thumbnail?.add(ring.lines(this.#next));
        this.#lost += lostBefore[index];
        this.#times.first ??= stamps[index].timeMs;
        this.#times.last = stamps[index].timeMs;
      }
      ring.release(this.#next);
    }
    if (before > 0) return;
    await noteUnfinished(part.path);
    this.#inBackground(() => this.#saveReferences(part.path));
    if (!isFull) return;
    this.#close(this.#part, { state: 'finished' });
    this.#part = part;
    this.#paths.push(part.path);
  }

  /** `firstMs` is the time of a later part's first line. */
  async #openPart(firstMs?: number): Promise<Part> {
    const { header, lines, seconds, splitLines, overwrite, preview = true, way } = this.#job;
    const path = splitLines ? partPath(this.#job.path, this.#paths.length + 1) : this.#job.path;
    // A length that was planned for all the parts would say nothing of one.
    const plan = way
      ? stageMetadata(way, firstMs)
      : !splitLines && {
          ...(lines && { [PLANNED_LINES_KEY]: lines }),
          ...(seconds && { [PLANNED_SECONDS_KEY]: seconds }),
        };
    const metadata = { ...header.metadata, ...plan };
    return {
      file: await this.#create(path, { ...header, ...GROWING, metadata }, { overwrite }),
      path,
      thumbnail: preview
        ? new Thumbnail(header, lines && Math.min(lines, splitLines ?? lines))
        : undefined,
    };
  }

  /** With the first line, so that a scan that is cut short has them, and one without a line replaces none. */
  async #saveReferences(path: string): Promise<void> {
    const { header, overwrite, references } = this.#job;
    for (const kind of REFERENCE_KINDS) {
      const reference = references[kind];
      if (!reference) continue;
      const metadata = {
        ...header.metadata,
        ...metadataOfConditions(reference.conditions),
        frames_averaged: reference.frames,
      };
      await this.#beside(referencePath(path, kind), async (target) => {
        const saved = await this.#create(
          target,
          { ...header, ...GROWING, dtype: 'float32', metadata },
          { overwrite },
        );
        await saved.append({ data: reference.values }).finally(() => saved.close());
      });
    }
  }

  #close({ file, path, thumbnail }: Part, ending: Ending): void {
    this.#inBackground(async () => {
      await file.close(ending);
      if (file.lines === 0) return;
      // Who stops a plain recording knows what it holds.
      if (ending.state === 'finished' || (ending.state === 'stopped' && !this.#job.way))
        await forgetUnfinished(path);
      if (!thumbnail) return;
      await this.#beside(withEnding(path, '.png'), (target) =>
        writeWholeFile(target, encodePng(thumbnail.picture()), this.#job),
      );
    });
  }

  #inBackground(work: () => Promise<void>): void {
    this.#background = this.#background
      .then(work)
      .catch((error: unknown) => (this.#problem ??= error));
  }

  /** A file beside the scan is not worth losing the scan for. */
  async #beside(path: string, write: (path: string) => Promise<void>): Promise<void> {
    try {
      await write(path);
      this.#companions.push(path);
    } catch (error) {
      this.#warnings.push(`A file beside the scan was not saved: ${messageOf(error)}`);
    }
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
      path: this.#paths.at(-1)!,
      lines,
      lost: this.#lost,
      seconds: (last - first) / 1000,
      bytes: lines * bytesPerLine(header),
      fraction: (wantedLines ?? wantedSeconds) && Math.min(1, Math.max(...fractions)),
    };
  }
}

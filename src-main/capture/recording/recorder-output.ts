import { metadataOfConditions } from '../../correction/conditions.js';
import { INTERLEAVES } from '../../cube/header.js';
import { encodePng } from '../../formats/png.js';
import type { createRecording, Ending, LineBatch, Recording } from '../../formats/recording.js';
import { PLANNED_LINES_KEY, PLANNED_SECONDS_KEY } from '../../formats/recording-state.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { messageOf } from '../../platform/errors.js';
import { writeWholeFile } from '../../platform/output.js';
import { Turns } from '../../platform/turns.js';
import { partPath, referencePath, withEnding } from './file-names.js';
import type { RecorderJob } from './recorder.js';
import { REFERENCE_KINDS } from '../acquisition/references.js';
import { stageMetadata } from '../scanning/stage-way.js';
import { Thumbnail } from '../lines/thumbnail.js';
import { forgetUnfinished, noteUnfinished } from './unfinished.js';

interface Part {
  readonly file: Recording;
  readonly path: string;
  readonly thumbnail?: Thumbnail;
}

const GROWING = { lines: 0, order: INTERLEAVES.bip } as const;

/** The files of one recording: its cube or the parts of it, each with its references and preview. */
export class RecorderOutput {
  readonly paths: string[] = [];
  readonly companions: string[] = [];
  /** The first failure to close a cube. */
  problem: unknown;
  readonly #job: RecorderJob;
  readonly #create: typeof createRecording;
  readonly #warn: (message: string) => void;
  /** It stays open until the next has a line, so that the last file always tells how things ended. */
  #part!: Part;
  /** Small files and closing wait for the disk, which the lines must not. */
  readonly #background = new Turns();

  constructor(job: RecorderJob, create: typeof createRecording, warn: (message: string) => void) {
    this.#job = job;
    this.#create = create;
    this.#warn = warn;
  }

  async begin(): Promise<void> {
    this.#part = await this.#open();
    this.paths.push(this.#part.path);
  }

  /** The lines must fit into one part. `firstMs` is the time of the first. */
  async append(batch: LineBatch & { data: NumberArray }, firstMs: number): Promise<void> {
    const isFull = this.#part.file.lines === this.#job.splitLines;
    // Parts that come faster than they can be closed would otherwise pile up.
    if (isFull) await this.#background.ended();
    const part = isFull ? await this.#open(firstMs) : this.#part;
    const { file, path, thumbnail } = part;
    const isFirst = file.lines === 0;
    try {
      await file.append(batch);
    } catch (error) {
      if (isFull) await file.close();
      throw error;
    }
    const length = this.#job.ring.lineLength;
    for (let at = 0; at < batch.data.length; at += length)
      thumbnail?.add(batch.data.subarray(at, at + length));
    if (!isFirst) return;
    await noteUnfinished(path);
    this.#inBackground(() => this.#saveReferences(path));
    if (!isFull) return;
    this.#close(this.#part, { state: 'finished' });
    this.#part = part;
    this.paths.push(path);
  }

  async end(ending: Ending): Promise<void> {
    this.#close(this.#part, ending);
    await this.#background.ended();
  }

  /** `firstMs` is the time of a later part's first line. */
  async #open(firstMs?: number): Promise<Part> {
    const { header, lines, seconds, splitLines, overwrite, preview = true, way } = this.#job;
    const path = splitLines ? partPath(this.#job.path, this.paths.length + 1) : this.#job.path;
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
    void this.#background.take(() => work().catch((error: unknown) => (this.problem ??= error)));
  }

  /** A file beside the scan is not worth losing the scan for. */
  async #beside(path: string, write: (path: string) => Promise<void>): Promise<void> {
    try {
      await write(path);
      this.companions.push(path);
    } catch (error) {
      this.#warn(`A file beside the scan was not saved: ${messageOf(error)}`);
    }
  }
}

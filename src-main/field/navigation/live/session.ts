import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { clockMs } from '../../../camera/camera.js';
import { partPath } from '../../../capture/recording/file-names.js';
import type { SideRecording } from '../../../capture/recording/recording-types.js';
import type { CaptureSession } from '../../../capture/session.js';
import { SpectrabenchError, toSpectrabenchError } from '../../../platform/errors.js';
import { type FileHandle, openFile, statPath } from '../../../platform/files.js';
import { type Lock, lockFiles } from '../../../platform/lock.js';
import { type OutputOptions, refuseExisting, writeWholeFile } from '../../../platform/output.js';
import type { TaskOptions } from '../../../platform/task.js';
import { Turns } from '../../../platform/turns.js';
import { displacement } from '../earth.js';
import { logPathOf } from '../log/files.js';
import type { NavigationReading, Position } from '../log/log.js';
import { logHeading, logRow } from '../log/table.js';
import { type Angles, anglesOf } from '../rotation.js';
import { ClockLink } from './clock.js';
import { openSimulatedSource } from './simulated.js';
import type { NavigationSource, SourceListener } from './source.js';

/** Kept, so that a log also covers the lines of a pre-trigger. */
const HISTORY_MS = 60_000;
const SILENCE_MS = 3000;
/** How long a recording waits, at each end, for readings beyond its lines. */
const BRACKET_MS = 2500;
const TRACK = { everyMs: 250, points: 1200 };

export interface NavigationStatus extends Omit<NavigationReading, 'timeMs' | 'attitude'> {
  /** Left out while nothing is connected. */
  readonly name?: string;
  readonly problem?: string;
  readonly angles?: Angles;
  readonly readings: number;
  /** Stretches of noise and damaged messages. */
  readonly faults: number;
  /** This computer's clock less the device's, in seconds. */
  readonly clockDifference?: number;
  /** The last minutes, in metres from the newest position. */
  readonly track: readonly { readonly east: number; readonly north: number }[];
  readonly logPath?: string;
}

/** All that has been heard from one source. */
class Heard {
  readonly clock = new ClockLink();
  readonly history: { timeMs: number; row: string }[] = [];
  readonly track: { timeMs: number; position: Position }[] = [];
  readonly lastMs = { any: clockMs(), position: NaN, attitude: NaN };
  latest: Partial<NavigationReading> = {};
  readings = 0;
  faults = 0;
  offsetMs?: number;
  problem?: string;

  /** Gives the reading's row of a log, on this computer's clock. */
  add(reading: NavigationReading, offsetMs: number): string {
    const { history, track, lastMs } = this;
    const { position, attitude, fix } = reading;
    const timeMs = reading.timeMs + offsetMs;
    const row = logRow({ ...reading, timeMs }, reading.timeMs);
    this.latest = { ...this.latest, ...reading, ...(fix && { position }) };
    [this.offsetMs, lastMs.any] = [offsetMs, clockMs()];
    this.readings++;
    if (position) lastMs.position = timeMs;
    if (attitude) lastMs.attitude = timeMs;
    if (position && !(timeMs - (track.at(-1)?.timeMs ?? NaN) < TRACK.everyMs))
      track.push({ timeMs, position });
    if (track.length > TRACK.points) track.shift();
    history.push({ timeMs: lastMs.any, row });
    while (history[0].timeMs < lastMs.any - HISTORY_MS) history.shift();
    return row;
  }
}

/** A navigation source that is listened to, and logged beside each recording of `capture`. */
export class NavigationSession {
  #source: NavigationSource | undefined;
  #capture: CaptureSession | undefined;
  #heard = new Heard();
  #log: { path: string; file: FileHandle; lock: Lock; failure?: unknown } | undefined;
  #logToReplace: string | undefined;
  readonly #turns = new Turns();

  readonly #side: SideRecording = {
    start: async (path, task) => {
      // An existing cube has been let through to be replaced, and its log goes with it, no sooner.
      const isReplacing = (await statPath(path)) ?? (await statPath(partPath(path, 1)));
      this.#logToReplace = isReplacing && logPathOf(path);
      if (!isReplacing) return this.startLog(logPathOf(path), { onWarning: task.onWarning });
      this.#refuseWhileLogging();
      await this.#warnOfSilence(task);
    },
    onFirstLine: async () => {
      if (this.#logToReplace) await this.startLog(this.#logToReplace, { overwrite: true });
      this.#logToReplace = undefined;
    },
    stop: async (task) => (this.#logToReplace ? [] : [await this.stopLog(task)]),
  };

  get status(): NavigationStatus {
    const { latest, track, lastMs, readings, faults, offsetMs, problem } = this.#heard;
    const { timeMs, attitude, ...values } = latest;
    const name = this.#source?.name;
    const silence =
      faults > 0 && readings === 0 ? 'sends only noise: check its kind and baud rate' : 'is silent';
    return {
      ...{ ...values, name, readings, faults, logPath: this.#log?.path },
      problem:
        problem ?? (name && clockMs() - lastMs.any > SILENCE_MS ? `${name} ${silence}` : undefined),
      angles: attitude && anglesOf(attitude),
      clockDifference: offsetMs === undefined ? undefined : offsetMs / 1000,
      track: track.map(({ position }) => displacement(track.at(-1)!.position, position)),
    };
  }

  /** `source` is `simulated`, `board:PORT` or `nmea:PORT`. */
  open(
    source: string,
    options: { baudRate?: number; capture?: CaptureSession } = {},
  ): Promise<void> {
    return this.#turns.take(async () => {
      const [, kind, port] = /^(board|nmea):(.+)$/.exec(source) ?? [];
      if (!kind && source !== 'simulated') {
        const problem = `There is no navigation source "${source}"; one is simulated, board:PORT or nmea:PORT`;
        throw new SpectrabenchError('input', problem, { field: 'source' });
      }
      await this.#disconnect();
      const listener = this.#listenerFor(this.#heard);
      this.#source = kind
        ? await (
            await import('./serial.js')
          ).openSerialSource(kind as 'board' | 'nmea', port, options.baudRate, listener)
        : openSimulatedSource(listener, options.capture);
      this.#capture = options.capture;
      this.#capture?.sideRecordings.add(this.#side);
    });
  }

  close(): Promise<void> {
    return this.#turns.take(() => this.#disconnect());
  }

  /** Each reading goes to the file as it comes, so the log survives a crash. */
  async startLog(path: string, options: OutputOptions & TaskOptions = {}): Promise<void> {
    if (!this.#source) throw new SpectrabenchError('usage', 'No navigation source is connected');
    this.#refuseWhileLogging();
    await refuseExisting([path], options);
    await this.#warnOfSilence(options);
    await writeWholeFile(path, logHeading(this.#source?.heightDatum), options);
    const lock = await lockFiles([path]);
    try {
      this.#log = { path, lock, file: await openFile(path, 'a') };
    } catch (error) {
      await lock.release();
      throw error;
    }
    this.#write(this.#heard.history.map(({ row }) => row).join(''));
  }

  /** Gives the log's path. */
  async stopLog({ onWarning }: TaskOptions = {}): Promise<string> {
    const log = this.#log;
    if (!log) throw new SpectrabenchError('usage', 'No navigation log is being written');
    if (!(await this.#hears(clockMs())))
      onWarning?.(`${log.path} has no fix or attitude at its end`);
    this.#log = undefined;
    await log.file.close().finally(() => log.lock.release());
    if (log.failure) throw toSpectrabenchError(log.failure, log.path);
    return log.path;
  }

  async dispose(): Promise<void> {
    // A recording that is being closed stops its log by itself.
    if (this.#log) await (this.#capture?.status.recording ? this.#capture.stop() : this.stopLog());
    await this.close();
  }

  async #warnOfSilence({ onWarning }: TaskOptions): Promise<void> {
    if (!(await this.#hears(clockMs() - SILENCE_MS)))
      onWarning?.(
        `${this.status.problem ?? 'There is no fix yet'}: lines without a position cannot be mapped`,
      );
  }

  /** Waits briefly for a position later than `timeMs`, and an attitude if the source gives any. */
  async #hears(timeMs: number): Promise<boolean> {
    const { lastMs } = this.#heard;
    const isHeard = (): boolean => lastMs.position > timeMs && !(lastMs.attitude <= timeMs);
    for (const end = clockMs() + BRACKET_MS; !isHeard() && clockMs() < end;) await sleep(20);
    return isHeard();
  }

  #listenerFor(heard: Heard): SourceListener {
    return {
      problem: (problem) => (heard.problem = problem),
      readings: (readings, deviceMs, faults) => {
        heard.faults = faults;
        if (readings.length === 0) return;
        const offsetMs = heard.clock.observe(deviceMs, clockMs());
        this.#write(readings.map((reading) => heard.add(reading, offsetMs)).join(''));
      },
    };
  }

  #write(text: string): void {
    const log = this.#log;
    try {
      if (log && !log.failure) writeSync(log.file.fd, text);
    } catch (error) {
      log!.failure = error;
    }
  }

  #refuseWhileLogging(): void {
    if (this.#log)
      throw new SpectrabenchError('usage', `${this.#log.path} is being recorded: stop that first`);
  }

  async #disconnect(): Promise<void> {
    this.#refuseWhileLogging();
    const source = this.#source;
    this.#capture?.sideRecordings.delete(this.#side);
    [this.#source, this.#capture, this.#heard] = [undefined, undefined, new Heard()];
    await source?.close();
  }
}

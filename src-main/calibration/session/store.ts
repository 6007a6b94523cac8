// A calibration in progress, kept in a folder so that it outlives the app.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { readJson } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { readBytes, removePath, statPath } from '../../platform/files.js';
import { writeOwnFile, writeWholeFile } from '../../platform/output.js';
import { statePath } from '../../platform/state.js';
import { Turns } from '../../platform/turns.js';
import { validate } from '../../platform/validate.js';
import { formatVersionOf, refuseNewer } from '../../platform/versions.js';
import type { CalibrationFrame } from '../frames/frame.js';
import {
  type CalibrationChoices,
  type FrameRole,
  MAX_SHOTS,
  SESSION_VERSION,
  sessionSchema,
  type SessionState,
  type Shot,
} from './schema.js';

export interface NewShot extends Pick<Shot, 'role' | 'luminance' | 'source' | 'simulated'> {
  readonly frame: CalibrationFrame;
}

/** Darks and sphere frames add up to a set, in which only the same setting is replaced. */
const supersedes = (newer: Shot, older: Shot): boolean =>
  newer.role === older.role &&
  (!['dark', 'sphere'].includes(newer.role) ||
    newer.rows !== older.rows ||
    newer.columns !== older.columns ||
    (newer.luminance === older.luminance &&
      newer.conditions.exposureMs === older.conditions.exposureMs));

export class SessionStore {
  readonly #turns = new Turns();

  constructor(readonly folder = statePath('calibration')) {}

  async read(): Promise<SessionState> {
    const path = this.#indexPath;
    if (!(await statPath(path))) return { formatVersion: SESSION_VERSION, shots: [], choices: {} };
    const stored = await readJson(path);
    const advice = 'Finish that calibration there, or start again';
    refuseNewer(path, formatVersionOf(stored), SESSION_VERSION, { advice });
    return validate(sessionSchema, stored, path);
  }

  async frameOf({ id, rows, columns, count, conditions, role }: Shot): Promise<CalibrationFrame> {
    const pixels = rows * columns;
    const values = new Float32Array(count > 1 ? 2 * pixels : pixels);
    const bytes = await readBytes(this.#pathOf(id), values.byteLength);
    if (bytes.length < values.byteLength)
      throw new SpectrabenchError('format', `The kept ${role} frame is cut short: take it again`);
    new Uint8Array(values.buffer).set(bytes);
    return {
      rows,
      columns,
      count,
      conditions,
      data: values.subarray(0, pixels),
      variance: count > 1 ? values.subarray(pixels) : undefined,
    };
  }

  /** `replaces` picks further shots to drop, which happens only once the new ones are on disk. */
  async add(
    added: readonly NewShot[],
    replaces: (shot: Shot) => boolean = () => false,
  ): Promise<SessionState> {
    const shots: Shot[] = [];
    for (const { frame, ...about } of added) {
      const { rows, columns, data, variance, conditions = {} } = frame;
      const count = variance ? (frame.count ?? 1) : 1;
      const values = new Float32Array(count > 1 ? 2 * data.length : data.length);
      values.set(data);
      if (variance && count > 1) values.set(variance, data.length);
      const id = randomUUID();
      await writeWholeFile(this.#pathOf(id), new Uint8Array(values.buffer));
      shots.push({ ...about, id, rows, columns, count, conditions });
    }
    return this.#change((state) => {
      const kept = state.shots.filter(
        (old) => !replaces(old) && !shots.some((shot) => supersedes(shot, old)),
      );
      if (kept.length + shots.length > MAX_SHOTS)
        throw new SpectrabenchError(
          'limit',
          `A calibration holds at most ${MAX_SHOTS} averaged frames`,
        );
      // Corrections name peaks of the frame that they were made on.
      const newLamp = shots.some(({ role }) => role === 'lamp');
      return {
        ...state,
        shots: [...kept, ...shots],
        choices: newLamp ? { ...state.choices, assignments: [] } : state.choices,
      };
    });
  }

  choose(choices: CalibrationChoices): Promise<SessionState> {
    return this.#change((state) => ({ ...state, choices }));
  }

  /** The frames of a role, or only the one with `id`. */
  discard(role: FrameRole, id?: string): Promise<SessionState> {
    return this.#change((state) => ({
      ...state,
      shots: state.shots.filter(
        (shot) => shot.role !== role || (id !== undefined && shot.id !== id),
      ),
    }));
  }

  /** Also clears a session that cannot be read. */
  startAgain(): Promise<SessionState> {
    return this.#turns.take(() => removePath(this.folder).then(() => this.read()));
  }

  async dispose(): Promise<void> {
    await this.#turns.ended();
  }

  get #indexPath(): string {
    return join(this.folder, 'session.json');
  }

  #pathOf(id: string): string {
    return join(this.folder, `${id}.f32`);
  }

  #change(edit: (state: SessionState) => SessionState): Promise<SessionState> {
    return this.#turns.take(async () => {
      const before = await this.read();
      const after = edit(before);
      await writeOwnFile(this.#indexPath, JSON.stringify(after, null, 2));
      for (const shot of before.shots)
        if (!after.shots.includes(shot)) await removePath(this.#pathOf(shot.id));
      return after;
    });
  }
}

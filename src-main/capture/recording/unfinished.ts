// A note for each recording that has not been finished, so that the window can name it at its next
// start. Each is a file of its own, since several processes may record at once.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { openCubeFile } from '../../formats/open.js';
import type { RecordingReport } from '../../formats/recording-state.js';
import { listFolder, readBytes, removePath } from '../../platform/files.js';
import { writeOwnFile } from '../../platform/output.js';
import { statePath } from '../../platform/state.js';

const FOLDER = 'unfinished-recordings';
const MAX_NOTE_BYTES = 100_000;
/** A recording that does not open may be on a disk that is unplugged. Its note is kept this long. */
const KEPT_MS = 30 * 24 * 3600_000;

const noteSchema = z.object({ formatVersion: z.literal(1), path: z.string(), timeMs: z.number() });
type Note = z.infer<typeof noteSchema>;

export interface UnfinishedRecording extends RecordingReport {
  readonly path: string;
}

const notePath = (path: string): string =>
  statePath(FOLDER, `${createHash('sha256').update(path).digest('hex').slice(0, 32)}.json`);

/** No recording is given up for want of a note. */
export async function noteUnfinished(path: string): Promise<void> {
  const note: Note = { formatVersion: 1, path, timeMs: Date.now() };
  await writeOwnFile(notePath(path), JSON.stringify(note)).catch(() => undefined);
}

export const forgetUnfinished = (path: string): Promise<void> =>
  removePath(notePath(path)).catch(() => undefined);

async function readNotes(): Promise<Note[]> {
  const notes: Note[] = [];
  for (const { name } of await listFolder(statePath(FOLDER)).catch(() => [])) {
    if (!name.endsWith('.json')) continue;
    try {
      const text = String(await readBytes(statePath(FOLDER, name), MAX_NOTE_BYTES));
      notes.push(noteSchema.parse(JSON.parse(text)));
    } catch {
      // Damaged, or of a newer version. The recording itself still says how it ended.
    }
  }
  return notes.sort((a, b) => b.timeMs - a.timeMs);
}

/** The newest recordings that ended early and have not been forgotten. Running ones are left out. */
export async function listUnfinished(most: number): Promise<UnfinishedRecording[]> {
  const found: UnfinishedRecording[] = [];
  for (const { path, timeMs } of await readNotes()) {
    if (found.length === most) break;
    const opened = await openCubeFile(path).catch(() => undefined);
    await opened?.cube.close();
    const recording = opened?.recording;
    if (recording && recording.state !== 'finished') {
      if (recording.state !== 'recording') found.push({ path, ...recording });
    } else if (opened || Date.now() - timeMs > KEPT_MS) await forgetUnfinished(path);
  }
  return found;
}

// Changes a few scattered bytes of a file, such as its metadata, so that a kill leaves the old file or
// the new. A small file is changed in a copy. A large one is changed where it lies: the patch is first
// written down past the file's end, and whoever finds it there after a kill applies it again.
import { createHash } from 'node:crypto';
import { writeSync } from 'node:fs';
import fs from 'node:fs/promises';
import { dirname } from 'node:path';
import { editableFile, editWhole } from './edit.js';
import { SpectrabenchError, toSpectrabenchError } from './errors.js';
import { copyPath, type FileHandle, freeBytes, openFile, statPath } from './files.js';
import { noteCopy } from './identity.js';
import { lockFiles } from './lock.js';
import { awaitingLocks } from './output.js';

export interface Patch {
  /** Applied in order. */
  readonly writes: readonly { readonly position: number; readonly bytes: Uint8Array }[];
  /** Of the file afterwards. */
  readonly length: number;
}

/** A copy of this takes about a second. Unlike a patch, it is whole to other programs at every moment. */
const MAX_COPIED_BYTES = 256e6;

// The record of a patch is its JSON, then the JSON's position and digest, then this mark.
const MARK = Buffer.from('spectrabench patch 1');
const POSITION_BYTES = 8;
const DIGEST_BYTES = 32;
const TRAILER_BYTES = POSITION_BYTES + DIGEST_BYTES + MARK.length;
/** Far more than the attributes of any file. */
const MAX_RECORD_BYTES = 256e6;

const digestOf = (json: Buffer): Buffer => createHash('sha256').update(json).digest();

/** Without a pause between them, so that the file is torn for as short a time as can be. */
function writeAll({ fd }: FileHandle, writes: Patch['writes']): void {
  for (const { position, bytes } of writes) {
    for (let done = 0; done < bytes.length;)
      done += writeSync(fd, bytes, done, bytes.length - done, position + done);
  }
}

async function apply(file: FileHandle, { writes, length }: Patch): Promise<void> {
  writeAll(file, writes);
  await file.datasync();
  await file.truncate(length);
}

function recordOf({ writes, length }: Patch, position: number): Buffer {
  const listed = writes.map(({ position, bytes }) => [
    position,
    Buffer.from(bytes).toString('base64'),
  ]);
  const json = Buffer.from(JSON.stringify({ length, writes: listed }));
  const place = Buffer.alloc(POSITION_BYTES);
  place.writeDoubleLE(position);
  return Buffer.concat([json, place, digestOf(json), MARK]);
}

async function recordedPatch(file: FileHandle): Promise<Patch | undefined> {
  const read = async (position: number, length: number): Promise<Buffer> =>
    (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
  const end = (await file.stat()).size - TRAILER_BYTES;
  const trailer = end > 0 ? await read(end, TRAILER_BYTES) : undefined;
  if (!trailer?.subarray(-MARK.length).equals(MARK)) return undefined;
  const start = trailer.readDoubleLE();
  const isInside = (position: number): boolean =>
    Number.isSafeInteger(position) && position >= 0 && position <= Math.min(start, end);
  if (!isInside(start) || end - start > MAX_RECORD_BYTES) return undefined;
  const json = await read(start, end - start);
  if (!digestOf(json).equals(trailer.subarray(POSITION_BYTES, -MARK.length))) return undefined;
  const stored = JSON.parse(json.toString()) as { length: number; writes: [number, string][] };
  const writes = stored.writes.map(([position, text]) => ({
    position,
    bytes: Buffer.from(text, 'base64'),
  }));
  const places = writes.flatMap(({ position, bytes }) => [position, position + bytes.length]);
  return [stored.length, ...places].every(isInside) ? { writes, length: stored.length } : undefined;
}

async function withFile<Result>(
  path: string,
  flags: string,
  use: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const file = await openFile(path, flags);
  try {
    return await use(file);
  } catch (error) {
    throw toSpectrabenchError(error, path);
  } finally {
    await file.close();
  }
}

/** Lends the file, locked, with any earlier patch completed. */
async function withLocked(path: string, use?: (file: FileHandle) => Promise<void>): Promise<void> {
  const lock = await awaitingLocks(() => lockFiles([path]));
  await withFile(path, 'r+', async (file) => {
    const earlier = await recordedPatch(file);
    if (earlier) await apply(file, earlier);
    await use?.(file);
  }).finally(() => lock.release());
}

/** Call before reading a file that `patchFile` may have changed. */
export async function finishPatch(path: string): Promise<void> {
  if (!(await withFile(path, 'r', recordedPatch))) return;
  await withLocked(path).catch((cause: unknown) => {
    const { kind, message } = toSpectrabenchError(cause);
    const problem = `${path} holds an edit that is not finished, and cannot be finished now: ${message}`;
    throw new SpectrabenchError(kind, problem, { cause });
  });
}

async function patchInPlace(file: FileHandle, patch: Patch): Promise<void> {
  const { size } = await file.stat();
  const ends = patch.writes.map(({ position, bytes }) => position + bytes.length);
  const end = ends.reduce((a, b) => Math.max(a, b), Math.max(size, patch.length));
  try {
    // The zeros take the room that the file grows by, so that a full disk shows before any change.
    const bytes = Buffer.concat([Buffer.alloc(end - size), recordOf(patch, end)]);
    writeAll(file, [{ position: size, bytes }]);
    await file.datasync();
  } catch (error) {
    await file.truncate(size);
    throw error;
  }
  await apply(file, patch);
}

/** A copy needs room and leave to write in the folder, and has neither the owner nor the other names. */
async function suitsCopy(path: string): Promise<boolean> {
  const { size, nlink, uid } = await fs.stat(path);
  if (size > MAX_COPIED_BYTES || nlink > 1 || uid !== (process.getuid?.() ?? uid)) return false;
  return fs.access(dirname(path), fs.constants.W_OK).then(
    async () => 2 * size < (await freeBytes(path)),
    () => false,
  );
}

/** `plan` reads the file, and is called again if another writer changed it meanwhile. */
export async function patchFile(path: string, plan: () => Promise<Patch>): Promise<void> {
  const target = await editableFile(path);
  await finishPatch(path);
  if (!(await suitsCopy(target)))
    return withLocked(path, async (file) => patchInPlace(file, await plan()));
  await editWhole(path, {}, async (draft) => {
    const patch = await plan();
    await copyPath(path, draft);
    await withFile(draft, 'r+', async (copy) => {
      await apply(copy, patch);
      noteCopy((await statPath(path))!, await copy.stat());
    });
  });
}

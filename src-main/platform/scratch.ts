import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, statfsSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SpectrabenchError } from './errors.js';

/** Linux's number for a file system that lives in memory, as /tmp does on many systems. */
const TMPFS = 0x01021994;

export function scratchFolder(): string {
  const folder = tmpdir();
  const isDefault = process.platform === 'linux' && folder === '/tmp' && !process.env.TMPDIR;
  try {
    return isDefault && statfsSync(folder).type === TMPFS ? '/var/tmp' : folder;
  } catch {
    return folder;
  }
}

/**
 * Room on disk for data that can be made again. The file has no name, so a crash leaves nothing
 * behind and `--root` has nothing to guard. It takes at most half of the disk's free room.
 */
export class ScratchFile {
  #descriptor: number | undefined;
  #size = 0;
  #room = 0;

  constructor() {
    const folder = scratchFolder();
    const path = join(folder, `spectrabench-${randomUUID()}`);
    try {
      this.#descriptor = openSync(path, 'wx+', 0o600);
      unlinkSync(path);
      const { bavail, bsize } = statfsSync(folder);
      this.#room = (bavail * bsize) / 2;
    } catch {
      // A folder that cannot be written has no room.
    }
  }

  /** Appends, or writes over what is at `position`. Gives the place, or nothing if there is no room. */
  write(bytes: Uint8Array, position = this.#size): number | undefined {
    if (this.#descriptor === undefined || position + bytes.length > this.#room) return undefined;
    try {
      for (let done = 0; done < bytes.length;)
        done += writeSync(this.#descriptor, bytes, done, bytes.length - done, position + done);
    } catch {
      this.#room = this.#size;
      return undefined;
    }
    this.#size = Math.max(this.#size, position + bytes.length);
    return position;
  }

  read(bytes: Uint8Array, position: number): void {
    if (readSync(this.#descriptor ?? -1, bytes, 0, bytes.length, position) < bytes.length)
      throw new SpectrabenchError('io', `A scratch file in ${scratchFolder()} could not be read`);
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}

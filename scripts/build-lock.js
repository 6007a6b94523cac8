// Lets one build at a time work in a folder, which several machines of a cluster may share.
import { randomUUID } from 'node:crypto';
import {
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** The holder touches its file this often. One that has missed `BEATS_UNTIL_DEAD` was killed. */
const BEAT_MS = 500;
const BEATS_UNTIL_DEAD = 40;

/** @param {unknown} error */
const codeOf = (error) => /** @type {NodeJS.ErrnoException} */ (error).code;

/**
 * The lock is a folder of numbered files, held by whoever made the highest. Taking it over from
 * the dead means making the next, which only one of those who wait can do.
 * @param {string} folder
 * @param {() => void} onWait
 * @param {number} beatMs
 * @returns {Promise<string>} the file made
 */
async function take(folder, onWait, beatMs) {
  let lastSeen = '';
  for (let stillBeats = 0; ; await sleep(beatMs)) {
    try {
      mkdirSync(folder, { recursive: true });
      const holder = Math.max(0, ...readdirSync(folder).map(Number).filter(Number.isInteger));
      // Only a change is looked for, since machines' clocks differ.
      const seen = holder ? `${holder} ${statSync(join(folder, `${holder}`)).mtimeMs}` : 'free';
      if (holder && !lastSeen) onWait();
      stillBeats = seen === lastSeen ? stillBeats + 1 : 0;
      lastSeen = seen;
      if (holder && stillBeats < BEATS_UNTIL_DEAD) continue;
      const file = join(folder, `${holder + 1}`);
      writeFileSync(file, '', { flag: 'wx' });
      return file;
    } catch (error) {
      // Another took the lock, or gave it up, in between.
      if (codeOf(error) !== 'EEXIST' && codeOf(error) !== 'ENOENT') throw error;
    }
  }
}

/**
 * @param {string} folder
 * @param {() => void} onWait called once, if another holds the lock
 * @param {() => Promise<void>} work
 */
export async function withLock(folder, onWait, work, beatMs = BEAT_MS) {
  const file = await take(folder, onWait, beatMs);
  const beat = setInterval(() => utimesSync(file, new Date(), new Date()), beatMs);
  try {
    await work();
  } finally {
    clearInterval(beat);
    // Renamed first, so that it goes in one step.
    const spent = `${folder}-${randomUUID()}`;
    renameSync(folder, spent);
    rmSync(spent, { recursive: true });
  }
}

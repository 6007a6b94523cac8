// Removes what killed writers left in a folder.
import { join } from 'node:path';
import { tagOfDraft, writerState } from './drafts.js';
import { listFolder, removePath, statPath } from './files.js';
import { forgetListing } from './folders.js';
import { permit } from './root.js';
import { settleFolder } from './swap.js';

/** A writer on another computer cannot be asked, so its draft must have lain untouched this long. */
const FORSAKEN_AFTER_MS = 7 * 24 * 3600 * 1000;
/** Some hundred times what listing a name takes, so that a full folder slows no run of writes. */
const REST_PER_NAME_MS = 1;
const MAX_RESTING = 1000;

const restingUntil = new Map<string, number>();

async function isForsaken(folder: string, name: string): Promise<boolean> {
  const tag = tagOfDraft(name);
  if (tag === undefined) return false;
  const state = writerState(tag);
  if (state !== 'unknown') return state === 'gone';
  const stats = await statPath(join(folder, name));
  return stats !== undefined && Date.now() - stats.mtimeMs > FORSAKEN_AFTER_MS;
}

/** Never fails: what cannot be removed now is left for another time. */
export async function tidyFolder(path: string): Promise<void> {
  try {
    const folder = permit(path);
    if (performance.now() < (restingUntil.get(folder) ?? 0)) return;
    const entries = await listFolder(folder);
    if (restingUntil.size >= MAX_RESTING) restingUntil.clear();
    restingUntil.set(folder, performance.now() + entries.length * REST_PER_NAME_MS);
    const forsaken: string[] = [];
    for (const { name } of entries.filter((entry) => entry.name[0] === '.' && entry.isFile()))
      if (await isForsaken(folder, name)) forsaken.push(join(folder, name));
    if (forsaken.length === 0) return;
    // Looked for only now that their writers are known to be gone: a swap needs its drafts.
    forgetListing(folder);
    if ((await settleFolder(folder)) !== 'unsettled')
      await Promise.allSettled(forsaken.map(removePath));
  } catch {
    // The write that follows reports a folder that cannot be used.
  }
}

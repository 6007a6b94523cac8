// A reconstruction that is on the screen waits here, so that saving it needs no second run.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Cube } from '../../cube/index.js';
import { openCube, writeCube, type WriteOptions } from '../../formats/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { listFolder, removePath, statPath } from '../../platform/files.js';
import { statePath } from '../../platform/state.js';

const KEPT_DRAFTS = 3;

const draftFolder = (): string => statePath('cassi-drafts');
const draftPath = (draft: string): string => join(draftFolder(), draft, 'reconstruction.hdr');

/** Gives the draft's name. The oldest drafts make room. */
export async function writeDraft(cube: Cube, options: WriteOptions): Promise<string> {
  const draft = `${Date.now()}-${randomUUID().slice(0, 8)}`;
  await writeCube(cube, draftPath(draft), options);
  const names = (await listFolder(draftFolder())).map(({ name }) => name).sort();
  for (const name of names.slice(0, -KEPT_DRAFTS)) await removePath(join(draftFolder(), name));
  return draft;
}

export async function keepDraft(draft: string, path: string, options: WriteOptions): Promise<void> {
  if (!(await statPath(draftPath(draft))))
    throw new SpectrabenchError('missing', 'This reconstruction is no longer kept. Run it again.');
  const cube = await openCube(draftPath(draft));
  await writeCube(cube, path, options).finally(() => cube.close());
}

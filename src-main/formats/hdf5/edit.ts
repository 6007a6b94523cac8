import { copyPath } from '../../platform/files.js';
import { editWhole } from '../../platform/edit.js';
import type { TaskOptions } from '../../platform/task.js';
import { requireHdf5 } from './reader.js';
import { type Fill, fillAndClose, openWriter } from './writer.js';

/** Changes a file so that a kill leaves the old one or the new. `change` may be called again. */
export async function editHdf5<T>(
  path: string,
  change: Fill<T>,
  task: TaskOptions = {},
): Promise<T> {
  await requireHdf5(path);
  return editWhole(path, task, async (draft) => {
    await copyPath(path, draft);
    return fillAndClose(await openWriter(draft, 'a', path), change);
  });
}

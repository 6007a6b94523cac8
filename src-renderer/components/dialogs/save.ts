// The one way in which the window writes a person's files.
import type { CallOptions } from '../../../src-main/api/wire/client.js';
import type { FileDialogRequest } from '../../../src-main/api/wire/desktop.js';
import { ApiError } from '../../api/client.js';
import { baseName } from '../../api/paths.js';
import type { Task } from '../../api/use-task.js';
import { choosePath, confirmAction, takeAgreement } from './ask.js';
import { notify } from './notices.js';

interface SaveTarget {
  readonly output: string;
  readonly overwrite: boolean;
}

export interface Saving<Result> extends Omit<FileDialogRequest, 'mode'> {
  /** Where to write. Without it, the person is asked. */
  readonly output?: string;
  /** Gives a chosen name the ending that it lacks. */
  readonly complete?: (chosen: string) => string;
  /** Another file that `write` makes, which the question then names too. */
  readonly secondOutput?: (output: string) => string | undefined;
  /** Takes the progress, warnings and error. Without it, warnings are notices and errors are thrown. */
  readonly task?: Task;
  /** Leaves it to the caller to say that the file was saved. */
  readonly quiet?: boolean;
  readonly write: (target: SaveTarget, hooks: CallOptions) => Promise<Result>;
}

/** Whether a refusal is about the file at `path`. An ENVI header stands for its data file too. */
const isAbout = ({ message }: ApiError, path: string): boolean =>
  [path, path.replace(/\.hdr$/i, '.img')].some((file) =>
    message.startsWith(`${file} already exists`),
  );

/** It does not ask what the system's dialog has just asked, unless there is a second output. */
async function mayReplace(refusal: ApiError, agreed?: string, second?: string): Promise<boolean> {
  if (agreed && !second && isAbout(refusal, agreed)) return true;
  const isUnnamed = second && !isAbout(refusal, second);
  const text = refusal.message + (isUnnamed ? `. ${second} is replaced too, if it exists.` : '');
  return confirmAction({ title: 'Replace the file?', text, action: 'Replace' });
}

/**
 * Asks where, writes without overwriting, and if the output exists asks before writing again.
 * Gives `undefined` if the person declines, or if the `task` fails.
 */
export async function saveFile<Result>(
  saving: Saving<Result>,
): Promise<{ output: string; result: Result } | undefined> {
  const { output: known, complete, secondOutput, task, quiet, write, ...dialog } = saving;
  const chosen = known ?? (await choosePath({ mode: 'save', ...dialog }));
  if (chosen === undefined) return undefined;
  const output = complete?.(chosen) ?? chosen;
  const agreed = takeAgreement();

  async function attempt(hooks: CallOptions): ReturnType<typeof saveFile<Result>> {
    try {
      return { output, result: await write({ output, overwrite: false }, hooks) };
    } catch (error) {
      if (!(error instanceof ApiError) || error.kind !== 'exists') throw error;
      if (!(await mayReplace(error, agreed, secondOutput?.(output)))) return undefined;
      return { output, result: await write({ output, overwrite: true }, hooks) };
    }
  }

  const onWarning = (text: string): void => notify(text, 'warning');
  const saved = await (task ? task.run(attempt) : attempt({ onWarning }));
  if (saved && !quiet) notify(`Saved ${baseName(output)}`);
  return saved;
}

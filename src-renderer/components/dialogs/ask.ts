import { shallowRef } from 'vue';
import type { FileDialogRequest } from '../../../src-main/api/wire/desktop.js';
import { desktop } from '../../api/connect.js';
import { dismissErrors } from './notices.js';

export interface Question {
  readonly title: string;
  readonly text: string;
  /** The label of the button that agrees. */
  readonly action: string;
  /** A prompt to go on, where nothing can be lost: Enter agrees. */
  readonly harmless?: boolean;
}

interface Open<Request, Answer> {
  readonly request: Request;
  readonly answer: (answer: Answer) => void;
}

export const openQuestion = shallowRef<Open<Question, boolean>>();
export const openPicker = shallowRef<Open<FileDialogRequest, string | undefined>>();

export async function confirmAction(request: Question): Promise<boolean> {
  openQuestion.value?.answer(false);
  const agreed = await new Promise<boolean>((answer) => (openQuestion.value = { request, answer }));
  if (openQuestion.value?.request === request) openQuestion.value = undefined;
  return agreed;
}

/** The file that the system's last dialog had the person agree to replace. It serves one write. */
let agreedPath: string | undefined;

export function takeAgreement(): string | undefined {
  const path = agreedPath;
  agreedPath = undefined;
  return path;
}

/** A path on the engine's machine, or `undefined` if the person cancels. */
export async function choosePath(request: FileDialogRequest): Promise<string | undefined> {
  dismissErrors();
  if (desktop) {
    const chosen = await desktop.choosePath(
      JSON.parse(JSON.stringify(request)) as FileDialogRequest,
    );
    agreedPath = chosen?.mayReplace ? chosen.path : undefined;
    return chosen?.path;
  }
  if (openPicker.value) return undefined;
  const path = await new Promise<string | undefined>(
    (answer) => (openPicker.value = { request, answer }),
  );
  openPicker.value = undefined;
  return path;
}

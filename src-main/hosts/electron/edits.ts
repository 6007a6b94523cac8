import type { IpcMainEvent, WebContents } from 'electron';
import { z } from 'zod';
import { CHANNELS } from './channels.js';
import { isTrusted } from './page.js';

const ANSWER_MS = 5000;
const NO_ANSWER = 'The window does not answer, so its last changes may be lost';

const sentences = z.array(z.string()).catch([]);

/** What the page has not saved. It reports each change, since a shutdown leaves no time to ask. */
export class PageEdits {
  unsaved: readonly string[] = [];
  readonly #page: WebContents;
  #onSettled: (() => void) | undefined;

  constructor(page: WebContents) {
    this.#page = page;
    page.ipc.on(CHANNELS.unsaved, (event: IpcMainEvent, report: unknown) => {
      if (isTrusted(event)) this.unsaved = sentences.parse(report);
    });
    page.ipc.on(CHANNELS.settled, (event) => isTrusted(event) && this.#onSettled?.());
  }

  /** Has the page keep all that it can, and gives what remains unsaved. */
  settle(): Promise<readonly string[]> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve([...this.unsaved, NO_ANSWER]), ANSWER_MS);
      this.#onSettled = () => {
        clearTimeout(timer);
        resolve(this.unsaved);
      };
      this.#page.send(CHANNELS.leaving);
    });
  }
}

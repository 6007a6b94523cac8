import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { type BrowserWindow, dialog, type DownloadItem } from 'electron';
import { z } from 'zod';
import { defaultDataFolder } from '../../platform/state.js';
import { validate } from '../../platform/validate.js';

const fileDialogRequest = z.object({
  mode: z.enum(['open', 'save', 'folder']),
  title: z.string().optional(),
  defaultPath: z.string().optional(),
  filters: z.array(z.object({ name: z.string(), extensions: z.array(z.string()) })).default([]),
});

const INTERRUPTIONS = {
  close: {
    message: 'Close Spectrabench?',
    effect: 'A recording keeps the lines that it has; other work is cancelled.',
    action: 'Stop and close',
  },
  reload: {
    message: 'Reload the window?',
    effect: 'A recording goes on; other work is cancelled.',
    action: 'Reload',
  },
};

export type Interruption = keyof typeof INTERRUPTIONS;

/** The system's dialogs. Electron starts each in Downloads, so the last folder is kept here. */
export class Dialogs {
  readonly #window: BrowserWindow;
  #lastFolder: string | undefined;

  constructor(window: BrowserWindow) {
    this.#window = window;
  }

  async choosePath(raw: unknown): Promise<string | undefined> {
    const { mode, title, ...request } = validate(fileDialogRequest, raw, 'File dialog');
    const place = { ...(title && { title }), defaultPath: this.#suggest(request.defaultPath) };
    const filters = [...request.filters, { name: 'All files', extensions: ['*'] }];
    let path: string | undefined;
    if (mode === 'save') {
      const options = { ...place, filters, properties: ['createDirectory' as const] };
      path = (await dialog.showSaveDialog(this.#window, options)).filePath || undefined;
    } else {
      const { filePaths } = await dialog.showOpenDialog(
        this.#window,
        mode === 'open'
          ? { ...place, filters, properties: ['openFile'] }
          : { ...place, properties: ['openDirectory', 'createDirectory'] },
      );
      [path] = filePaths;
    }
    if (path) this.#lastFolder = mode === 'folder' ? path : dirname(path);
    return path;
  }

  /** A picture, plot or table. Left alone, Electron titles it with a blob's URL, and fails silently. */
  saveExport(item: DownloadItem): void {
    item.setSaveDialogOptions({
      title: 'Export',
      defaultPath: this.#suggest(item.getFilename()),
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    let hasFailed = false;
    const follow = (_event: unknown, state: string): void => {
      if (state === 'completed') this.#lastFolder = dirname(item.getSavePath());
      if (state !== 'interrupted' || hasFailed || this.#window.isDestroyed()) return;
      hasFailed = true;
      void dialog.showMessageBox(this.#window, {
        type: 'error',
        message: `${item.getSavePath() || item.getFilename()} was not saved`,
        detail: 'Check that the disk has room and that you may write to that folder.',
      });
    };
    item.on('updated', follow).on('done', follow);
  }

  async agreesTo(interruption: Interruption, reasons: readonly string[]): Promise<boolean> {
    const { message, effect, action } = INTERRUPTIONS[interruption];
    const { response } = await dialog.showMessageBox(this.#window, {
      type: 'warning',
      message,
      detail: `${reasons.join('.\n')}.\n\n${effect}`,
      buttons: ['Keep working', action],
      defaultId: 0,
      cancelId: 0,
    });
    return response === 1;
  }

  #suggest(path = ''): string {
    const folders = [this.#lastFolder, defaultDataFolder()];
    return resolve(folders.find((folder) => folder && existsSync(folder)) ?? homedir(), path);
  }
}

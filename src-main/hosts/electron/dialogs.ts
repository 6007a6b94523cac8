import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { type BrowserWindow, dialog, type DownloadItem } from 'electron';
import { z } from 'zod';
import type { ChosenPath } from '../../api/wire/desktop.js';
import { defaultDataFolder } from '../../platform/state.js';
import { validate } from '../../platform/validate.js';

const fileDialogRequest = z.object({
  mode: z.enum(['open', 'save', 'folder']),
  title: z.string().optional(),
  appends: z.boolean().optional(),
  defaultPath: z.string().optional(),
  filters: z.array(z.object({ name: z.string(), extensions: z.array(z.string()) })).default([]),
});

const INTERRUPTIONS = {
  close: {
    message: 'Close Spectrabench?',
    effect: 'A recording keeps the lines that it has; other work is cancelled.',
    stop: 'Stop and close',
    leave: 'Close without saving',
  },
  reload: {
    message: 'Reload the window?',
    effect: 'A recording goes on; other work is cancelled.',
    stop: 'Reload',
    leave: 'Reload without saving',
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

  async choosePath(raw: unknown): Promise<ChosenPath | undefined> {
    const { mode, title, appends, ...request } = validate(fileDialogRequest, raw, 'File dialog');
    const place = { ...(title && { title }), defaultPath: this.#suggest(request.defaultPath) };
    const filters = [...request.filters, { name: 'All files', extensions: ['*'] }];
    const asksToReplace = mode === 'save' && !appends;
    let path: string | undefined;
    if (mode === 'save') {
      // Windows, macOS and Linux's portals always ask. This has GTK's own dialog ask too.
      const asking = asksToReplace ? (['showOverwriteConfirmation'] as const) : [];
      const options = { ...place, filters, properties: ['createDirectory' as const, ...asking] };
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
    if (!path) return undefined;
    this.#lastFolder = mode === 'folder' ? path : dirname(path);
    return { path, mayReplace: asksToReplace && existsSync(path) && statSync(path).isFile() };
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

  async agreesTo(
    interruption: Interruption,
    { unsaved, running }: { unsaved: readonly string[]; running: readonly string[] },
  ): Promise<boolean> {
    const { message, effect, stop, leave } = INTERRUPTIONS[interruption];
    const reasons = [...running, ...unsaved].map((reason) => reason.replace(/\.?$/, '.'));
    const { response } = await dialog.showMessageBox(this.#window, {
      type: 'warning',
      message,
      detail: [...reasons, ...(running.length > 0 ? ['', effect] : [])].join('\n'),
      buttons: ['Keep working', unsaved.length > 0 ? leave : stop],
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

export type MenuAction =
  'open' | 'export' | 'capture' | 'calibrate' | 'analyze' | 'simulate' | 'theme' | 'shortcuts';

export interface FileDialogRequest {
  readonly mode: 'open' | 'save' | 'folder';
  readonly title?: string;
  readonly defaultPath?: string;
  /** With `save`: a file that exists is added to, not replaced. */
  readonly appends?: boolean;
  /** Extensions are written without their dot. */
  readonly filters?: { name: string; extensions: string[] }[];
}

export interface ChosenPath {
  readonly path: string;
  /** The file exists, and the system's dialog has had the person agree to replace it. */
  readonly mayReplace: boolean;
}

/** What Electron's preload offers as `window.desktop`. The browser host has none of it. */
export interface DesktopBridge {
  /** Asks for a port to the engine, which arrives as a window message whose data is `ENGINE_PORT`. */
  requestEnginePort(): void;
  choosePath(request: FileDialogRequest): Promise<ChosenPath | undefined>;
  pathOfDroppedFile(file: unknown): string;
  onMenu(listener: (action: MenuAction) => void): void;
  /** A file that the system asked the app to open. */
  onOpenFile(listener: (path: string) => void): void;
  /** A sentence for each thing that is not saved, whenever they change. */
  reportUnsaved(sentences: readonly string[]): void;
  /** Closing and reloading wait until `settle` has kept what it can and reported the rest. */
  onLeaving(settle: () => Promise<void>): void;
}

export const ENGINE_PORT = 'spectrabench:engine-port';

export { warnBeforeClosing, warnOfUnsaved } from './closing.js';
export { chooseAndOpen, onOpenFile, openFile, recentFiles } from './files.js';
export { useShortcut } from './shortcuts.js';
export { type StatusItem, useStatusItems } from './status.js';
export { useIsShown, workspace, type WorkspaceId } from './workspace.js';

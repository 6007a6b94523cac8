import { Menu, type MenuItemConstructorOptions as Item } from 'electron';
import type { MenuAction } from '../../api/wire/desktop.js';

type Action = MenuAction | 'reload';

export function installMenu(onAction: (action: Action) => void): void {
  const isMac = process.platform === 'darwin';
  const separator: Item = { type: 'separator' };
  // The page handles the keys, as it does in a browser; the menu only shows them.
  const item = (label: string, action: Action, accelerator?: string): Item => ({
    label,
    accelerator,
    registerAccelerator: false,
    click: () => onAction(action),
  });
  const file = [
    item('Open…', 'open', 'CmdOrCtrl+O'),
    item('Export…', 'export', 'CmdOrCtrl+E'),
    separator,
    { role: isMac ? 'close' : 'quit' } satisfies Item,
  ];
  const view: Item[] = [
    item('Capture', 'capture', 'Alt+1'),
    item('Calibrate', 'calibrate', 'Alt+2'),
    item('Analyze', 'analyze', 'Alt+3'),
    item('Simulate', 'simulate', 'Alt+4'),
    separator,
    item('Switch theme', 'theme'),
    { role: 'zoomIn' },
    { role: 'zoomOut' },
    { role: 'resetZoom' },
    { role: 'togglefullscreen' },
    item('Reload', 'reload'),
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(isMac ? [{ role: 'appMenu' } satisfies Item] : []),
      { label: 'File', submenu: file },
      { role: 'editMenu' },
      { label: 'View', submenu: view },
      { role: 'help', submenu: [item('Keyboard shortcuts', 'shortcuts')] },
    ]),
  );
}

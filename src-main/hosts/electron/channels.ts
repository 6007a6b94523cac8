/** The IPC channels between the preload and the main process. */
export const CHANNELS = {
  enginePort: 'engine-port',
  choosePath: 'choose-path',
  menu: 'menu',
  openFile: 'open-file',
  unsaved: 'unsaved',
  leaving: 'leaving',
  settled: 'settled',
} as const;

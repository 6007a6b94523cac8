export { default as InstrumentFrame } from './InstrumentFrame.vue';
export { default as PaneGrid } from './PaneGrid.vue';
export { type Config, useConfig } from './use-config.js';
export type { Save } from './save.js';
export { default as SaveButton } from './SaveButton.vue';

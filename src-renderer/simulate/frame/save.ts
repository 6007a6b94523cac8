import type { TaskHooks } from '../../api/index.js';

/** Writes an instrument's result. `summary` follows "Saved"; `cube` is what Analyze can open. */
export type Save = (
  target: { output: string; overwrite: boolean },
  hooks: Pick<TaskHooks, 'signal' | 'onProgress'>,
) => Promise<{ summary: string; cube?: string }>;

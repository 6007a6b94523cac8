import type { Saving } from '../../components/index.js';

/** Writes an instrument's result. `summary` follows "Saved"; `cube` is what Analyze can open. */
export type Save = Saving<{ summary: string; cube?: string }>['write'];

import { rebuildAddon, rebuildBundles } from '../scripts/fresh.js';

function rebuild() {
  rebuildAddon();
  rebuildBundles();
}

/** Vitest and Playwright run this before any test. Vitest, when it watches, also before each rerun. */
export default function setUp(runner: { onTestsRerun?: (listener: () => void) => void }) {
  rebuild();
  runner.onTestsRerun?.(rebuild);
}

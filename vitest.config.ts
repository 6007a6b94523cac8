import { defineConfig } from 'vitest/config';
import { rebuildBundles } from './scripts/fresh.js';

// scripts/test-kernels.js has the tests run by an emulated or a sanitized Node.
const otherNode = process.env.SPECTRABENCH_TEST_NODE;
if (otherNode) {
  // That script builds its own addon. The bundles are built while this is still the real Node.
  rebuildBundles();
  process.execPath = otherNode;
}

export default defineConfig({
  test: {
    include: ['{src-main,src-renderer,test-support}/**/*.test.ts'],
    globalSetup: otherNode ? [] : ['test-support/rebuild.ts'],
    setupFiles: ['test-support/setup.ts'],
    // Generous, since no test measures speed and a build machine may be busy.
    testTimeout: otherNode ? 1_800_000 : 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
  },
});

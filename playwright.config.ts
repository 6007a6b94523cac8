import { defineConfig } from '@playwright/test';
import { findProgram } from './test-support/outside.js';

const launchOptions = {
  executablePath: findProgram('chromium'),
  args: [
    '--enable-unsafe-swiftshader',
    '--use-fake-device-for-media-stream',
    '--use-fake-ui-for-media-stream',
  ],
};

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './test-support/rebuild.ts',
  // Generous, since no test measures speed and WebGL may be drawn in software.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { viewport: { width: 1280, height: 720 }, actionTimeout: 60_000 },
  projects: [
    { name: 'browser', testIgnore: '**/e2e/windows/**', use: { launchOptions } },
    { name: 'electron', testIgnore: '**/e2e/windows/**' },
    { name: 'windows', testDir: 'e2e/windows', use: { launchOptions } },
  ],
});

// Finds the addon, and builds it if the install did not: npm 12 runs no dependency's install script.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { messageOf, SpectrabenchError } from './errors.js';
import { packagePath } from './package.js';

const BUILT = packagePath('native', 'build', 'Release', 'spectrabench.node');
const BUILD_SCRIPT = packagePath('scripts', 'build-native.js');
/** There while the script works, and after it was killed. The addon may then be half written. */
const BUILD_LOCK = packagePath('native', 'build', 'building');

/** A build that failed is not tried again, by this thread or by those that it starts. */
const TRIED_KEY = 'spectrabench.tried-build';

/** Blocks for minutes, so call it before starting a thread whose silence would be taken for a fault. */
export function buildAddonIfMissing(): void {
  const isWhole = existsSync(BUILT) && !existsSync(BUILD_LOCK);
  // Electron cannot run the script, and its installers hold the addon.
  if (isWhole || process.env.SPECTRABENCH_ADDON || process.versions.electron) return;
  if (getEnvironmentData(TRIED_KEY)) return;
  setEnvironmentData(TRIED_KEY, true);
  // Standard output may be a program's JSON.
  spawnSync(process.execPath, [BUILD_SCRIPT, '--first-use'], { stdio: ['ignore', 2, 2] });
}

export function loadAddon(): unknown {
  buildAddonIfMissing();
  const chosen = process.env.SPECTRABENCH_ADDON;
  const path = chosen || BUILT;
  try {
    return createRequire(import.meta.url)(path);
  } catch (cause) {
    const problem = existsSync(path)
      ? `did not load (${messageOf(cause).split('\n')[0]})`
      : `is not at ${path}`;
    const advice = chosen
      ? 'Correct or unset SPECTRABENCH_ADDON.'
      : existsSync(BUILD_SCRIPT)
        ? `To build it, run: node "${BUILD_SCRIPT}" --afresh`
        : 'Install Spectrabench again.';
    throw new SpectrabenchError('missing', `The native addon ${problem}. ${advice}`, { cause });
  }
}

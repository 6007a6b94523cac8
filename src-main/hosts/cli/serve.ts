import { Launch } from '../../api/app/launch.js';
import { untilCancelled } from '../../api/define.js';
import { Engine } from '../../api/engine.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { statPath } from '../../platform/files.js';
import { confineTo } from '../../platform/root.js';
import { isLoopback } from '../browser/gate.js';
import type { InstalledBrowser } from '../browser/installed.js';
import { openInBrowser } from '../browser/open.js';
import { type ServeOptions, startBrowserHost } from '../browser/server.js';
import { interruptSignal, printJson } from './action.js';

export interface ServeFlags extends ServeOptions {
  readonly root?: string;
  readonly json?: boolean;
}

function warningsFor({ host, root }: ServeFlags): string[] {
  if (!host || isLoopback(host)) return [];
  const reach = root
    ? 'the files under the root'
    : 'every file that you can (limit it with --root)';
  return [`Traffic is not encrypted, and whoever has the token reaches ${reach}.`];
}

/** Runs the browser host until it is interrupted. */
export async function serve(
  flags: ServeFlags,
  { file, browsers }: { file?: string; browsers?: readonly InstalledBrowser[] } = {},
): Promise<void> {
  if (flags.root !== undefined) {
    if (!flags.root || !(await statPath(flags.root))?.isDirectory()) {
      throw new SpectrabenchError('missing', `The root "${flags.root}" is not a folder`);
    }
    confineTo(flags.root);
  }
  const signal = interruptSignal();
  const engine = new Engine();
  engine.service(Launch).file = file;
  const host = await startBrowserHost(engine, flags);
  const warnings = warningsFor(flags);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  if (flags.json) printJson({ url: host.url, warnings });
  else console.log(host.url);
  console.error('Spectrabench is running at that address. Press Ctrl+C to stop it.');
  if (browsers && !(await openInBrowser(browsers, host, signal)) && !signal.aborted) {
    console.error('No browser could be opened: open the address yourself.');
  }
  await untilCancelled({ signal });
  await host.close();
  await engine.close();
}

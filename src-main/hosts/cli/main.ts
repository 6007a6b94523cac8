import { CommanderError } from 'commander';
import { type ErrorReport, reportError } from '../../platform/errors.js';
import { printJson, warnings } from './action.js';
import { buildProgram } from './program.js';
import { printable } from './terminal.js';

function fail(error: ErrorReport): void {
  if (process.argv.includes('--json')) printJson({ error, warnings: [...warnings] });
  process.exitCode = error.kind === 'usage' ? 2 : 1;
}

// A reader that leaves early, such as `head`, is no failure, and a closed terminal must not stop the tidying.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  // Left to itself under Electron's Node, commander takes the script's path for the first word.
  await (await buildProgram(process.argv)).parseAsync(process.argv);
} catch (error) {
  if (error instanceof CommanderError) {
    if (error.exitCode !== 0) fail({ kind: 'usage', message: error.message });
  } else {
    const report = reportError(error);
    const advice = report.kind === 'exists' ? '. Add --force to replace it.' : '';
    console.error(`error: ${printable(report.message)}${advice}`);
    if (process.env.SPECTRABENCH_DEBUG) console.error(error);
    fail(report);
  }
}

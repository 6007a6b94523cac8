import type { Command } from 'commander';
import { expandWildcards } from '../../../platform/windows.js';
import { type OutputFlags, parseInteger, setAction, withOutput } from '../action.js';
import { follow, type SlurmFlags, withSlurm } from '../slurm-flags.js';
import { printable } from '../terminal.js';

interface RunFlags extends OutputFlags, SlurmFlags {
  readonly format?: string;
  readonly jobs?: number;
  readonly reports?: boolean;
}

export function register(program: Command): void {
  const run = program
    .command('run')
    .description('run a recipe on many files; run again, it takes up where it stopped')
    .argument('<RECIPE>', 'a recipe file, or an earlier output')
    .argument('<FILE...>', 'cubes, folders of them, or tables')
    .option('--format <EXT>', 'the extension of the outputs (default: hdr, or csv for tables)')
    .option('--reports', 'keep each file’s report as HTML (default: only for tables)')
    .option('--no-reports', 'keep none')
    .option('--jobs <N>', 'files to work on at once (default: one a core)', parseInteger);
  withOutput(withSlurm(run), 'the folder for the results', 'DIR');
  setAction<RunFlags>(run, async (context) => {
    const { args, flags, call } = context;
    const [recipe, ...inputs] = await expandWildcards(args);
    const { output: folder, format: extension, jobs, force: overwrite } = flags;
    if (flags.slurm) {
      const queued = await call('slurm.submitBatch', {
        ...flags,
        recipe,
        inputs,
        extension,
        overwrite,
      });
      return follow(context, folder, queued);
    }
    const summary = await call('recipes.run', {
      recipe,
      inputs,
      folder,
      extension,
      jobs,
      reports: flags.reports,
      overwrite,
    });
    for (const { input, error } of summary.files) {
      if (error)
        console.error(printable(`error: ${error.includes(input) ? '' : `${input}: `}${error}`));
    }
    const { done, failed, skipped, table } = summary;
    return {
      json: summary,
      text: `${done} done, ${skipped} skipped, ${failed} failed${table ? `\nAll rows are in ${table}` : ''}`,
      failed: failed > 0,
    };
  });
}

import { type Command, Option } from 'commander';
import type { StepDescription } from '../../../api/recipes/index.js';
import type { InputOf } from '../../../api/registry.js';
import { expandWildcards } from '../../../platform/windows.js';
import {
  type CliContext,
  type Outcome,
  type OutputFlags,
  parseInteger,
  setAction,
  withOutput,
} from '../action.js';
import { addFieldFlags, type IsNamed } from '../field-flags.js';
import { commandGroup } from '../group.js';
import { REPORT_FLAG, reportText, tableText } from '../report-text.js';

interface ApplyFlags extends OutputFlags {
  readonly saveModel?: string;
  readonly saveSpectra?: string;
  readonly report?: string;
}

const choice = (flags: string, description: string, choices: string[]): Option =>
  new Option(flags, description).choices(choices);
const whole = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(parseInteger);

/** These take the same flags, so that a script can loop over them. */
const SHARE_FLAGS = ['sam', 'rx', 'ace', 'matched-filter', 'unmix'];

async function apply(
  { args, flags, call }: CliContext<ApplyFlags>,
  what: Pick<InputOf<'analysis.apply'>, 'recipe' | 'steps' | 'words'>,
): Promise<Outcome> {
  const { output, force: overwrite, saveModel, saveSpectra, report } = flags;
  const files = { input: args[0], output, overwrite, saveModel, saveSpectra, report };
  const { reports, preview, ...result } = await call('analysis.apply', { ...files, ...what });
  const { lines, samples, bands, rows } = result;
  const size =
    rows === undefined ? `${lines} x ${samples} x ${bands}` : `${rows} row${rows === 1 ? '' : 's'}`;
  return {
    json: Object.assign({}, ...reports.map(({ values }) => values), result, { output }) as object,
    text: [
      ...reports.map(reportText),
      preview && reportText(preview),
      `Wrote ${output} (${size}) in ${result.seconds.toFixed(2)} s`,
    ]
      .filter(Boolean)
      .join('\n\n'),
  };
}

function cubeCommand(analyze: Command, name: string, description: string): Command {
  return analyze
    .command(name)
    .description(description)
    .argument('<CUBE>', 'a cube, or a table of spectra');
}

function withResults(command: Command): Command {
  withOutput(command, 'the result; its extension chooses the format');
  command.option(...REPORT_FLAG);
  command.option('--save-model <RECIPE.json>', 'save the fitted steps, to run on other cubes');
  if (['apply', 'endmembers', 'k-means', 'classify'].includes(command.name())) {
    command.option('--save-spectra <TABLE>', 'save the endmembers, centres or class means');
  }
  return command;
}

function registerLibrary(analyze: Command): void {
  const match = analyze
    .command('match')
    .description('rank a library’s entries by their likeness to each spectrum')
    .argument('<SPECTRA>', 'a table of the spectra to identify')
    .requiredOption('--library <PATH>', 'a file of spectra, or a folder of them')
    .addOption(
      choice('--measure <M>', 'what to rank by (default: angle)', [
        'angle',
        'correlation',
        'divergence',
        'rmse',
      ]),
    )
    .addOption(whole('--count <N>', 'how many to list (default: 10)'));
  setAction<Omit<InputOf<'analysis.match'>, 'spectra'>>(match, async ({ args, flags, call }) => {
    const found = await call('analysis.match', { ...flags, spectra: args[0] });
    const columns = ['Entry', 'Angle (rad)', 'Correlation', 'Divergence', 'RMSE'];
    const tables = found.map(({ name, matches }) => ({
      title: name,
      columns,
      rows: matches.map((m) => [m.name, m.angle, m.correlation, m.divergence, m.rmse]),
    }));
    const ranked = found.map(({ name, matches }) => ({
      name,
      matches: matches.map(({ values, ...rest }) => rest),
    }));
    return { json: { spectra: ranked }, text: tables.map(tableText).join('\n\n') };
  });

  const library = analyze
    .command('library')
    .description('gather spectra into one library, on the bands of the first')
    .argument('<SPECTRA...>', 'files of spectra, or folders of them')
    .option('--append', 'add to the library if it exists');
  withOutput(library, 'the library, as .sli or .csv');
  setAction<OutputFlags & { append?: boolean }>(library, async ({ args, flags, call }) => {
    const { output, append, force: overwrite } = flags;
    const spectra = await expandWildcards(args);
    const json = await call('analysis.buildLibrary', { spectra, output, append, overwrite });
    return { json, text: `${output} holds ${json.spectra} spectra of ${json.bands} bands` };
  });
}

function registerStep(analyze: Command, { type, summary, fields }: StepDescription): void {
  const command = cubeCommand(analyze, type, summary);
  const parameters = addFieldFlags(command, fields);
  const unused = (SHARE_FLAGS.includes(type) ? ['spectra', 'method'] : []).filter(
    (key) => !(key in fields),
  );
  for (const key of unused) command.addOption(new Option(`--${key} <VALUE>`).hideHelp());
  setAction<ApplyFlags>(withResults(command), (context) => {
    for (const key of unused)
      if (key in context.flags) context.warn(`${type} does not use --${key}`);
    return apply(context, { steps: [{ type, parameters: parameters() }] });
  });
}

export async function register(program: Command, isNamed: IsNamed): Promise<void> {
  const analyze = commandGroup(program, 'analyze');
  const any = cubeCommand(analyze, 'apply', 'apply a recipe, or any steps, to one cube')
    .option('--recipe <RECIPE>', 'a recipe file, or an earlier output')
    .option('--step <WORDS...>', 'a step’s name, then its settings as KEY=VALUE; may be repeated');
  withResults(any);
  setAction<ApplyFlags & { recipe?: string; step?: string[] }>(any, (context) => {
    const { recipe, step: words } = context.flags;
    if (recipe === undefined && !words) any.error('error: give --recipe, --step, or both');
    return apply(context, { recipe, words });
  });

  setAction(
    analyze.command('steps').description('list the steps and their settings'),
    async ({ call }) => {
      const steps = await call('recipes.steps', {});
      const lines = steps.map(({ type, summary, fields }) => {
        const settings = Object.entries(fields).map(([key, field]) => {
          const values =
            field.kind === 'choice' ? Object.keys(field.choices).join('|') : field.initial;
          return `${key}=${String(values ?? '…')}`;
        });
        return `${[type, ...settings].join(' ')}\n    ${summary}`;
      });
      return { json: { steps }, text: lines.join('\n') };
    },
  );

  registerLibrary(analyze);
  if (!isNamed('analyze')) return;
  const { describeSteps } = await import('../../../recipes/registry.js');
  // A step whose name is taken is still reached by `apply --step`.
  const taken = new Set(analyze.commands.map((command) => command.name()));
  for (const step of describeSteps()) if (!taken.has(step.type)) registerStep(analyze, step);
}

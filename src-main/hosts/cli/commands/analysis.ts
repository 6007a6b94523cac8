import { type Command, Option } from 'commander';
import type { InputOf } from '../../../api/registry.js';
import { expandWildcards } from '../../../platform/windows.js';
import {
  type CliContext,
  type Outcome,
  type OutputFlags,
  parseInteger,
  parseNumber,
  setAction,
  withOutput,
} from '../action.js';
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
const real = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(parseNumber);
const needed = (flags: string, description: string): Option =>
  new Option(flags, description).makeOptionMandatory();

const components = (): Option => whole('--components <N>', 'how many to write (default: 10)');
const spectra = (what: string): Option =>
  needed('--spectra <TABLE>', `${what}: a table or a library`);
const seed = (): Option => whole('--seed <N>', 'of the random choices (default: 0)');
const folds = (): Option => whole('--folds <N>', 'of cross-validation by region (default: 5)');
const unmixing = (): Option[] => [
  choice('--method <M>', 'fcls also makes abundances sum to 1 (default: nnls)', ['nnls', 'fcls']),
  new Option('--residual', 'add a last band with the RMS misfit'),
];

/** Each is the step of that name, and each option a setting of it. */
const METHODS: Record<string, [description: string, options: () => Option[]]> = {
  pca: ['principal components', () => [components()]],
  mnf: ['minimum noise fraction', () => [components()]],
  sam: ['the spectral angle to each spectrum, in radians', () => [spectra('the references')]],
  rx: ['RX anomaly scores', () => []],
  ace: ['adaptive coherence to each target', () => [spectra('the targets')]],
  'matched-filter': ['matched filter scores for each target', () => [spectra('the targets')]],
  unmix: ['the abundance of each endmember', () => [spectra('the endmembers'), ...unmixing()]],
  endmembers: [
    'find endmembers by VCA, and unmix into them',
    () => [whole('--count <N>', 'how many (default: 4)'), ...unmixing(), seed()],
  ],
  'k-means': [
    'cluster the pixels',
    () => [whole('--clusters <N>', 'how many (default: 6)'), seed()],
  ],
  classify: [
    'train on labelled pixels, and classify every pixel',
    () => [
      needed('--training <LABELS>', 'a label image, in which 0 is unlabelled'),
      choice('--method <M>', 'the classifier (default: lda)', ['sam', 'gaussian', 'lda', 'svm']),
      new Option('--truth <LABELS>', 'measure accuracy on these, not on held-out regions'),
      whole('--components <N>', 'gaussian: principal components to work on'),
      real('--max-angle <RAD>', 'sam: leave pixels beyond this unclassified'),
      real('--cost <C>', 'svm: the cost of an error (default: 100)'),
      real('--gamma <G>', 'svm: the kernel’s rate (default: 1 / bands)'),
      folds(),
    ],
  ],
  pls: [
    'predict a quantity by partial least squares',
    () => [
      needed('--training <IMAGE>', 'known values, NaN elsewhere; or labels, with --values'),
      new Option('--values <LIST>', 'the known value of each class, by rising label'),
      new Option('--name <TEXT>', 'of the quantity'),
      whole('--components <N>', 'how many (default: by cross-validation)'),
      folds(),
    ],
  ],
};

/** These take the same flags, so that a script can loop over them. */
const SHARE_FLAGS = ['sam', 'rx', 'ace', 'matched-filter', 'unmix'];

async function apply(
  { args, flags, call }: CliContext<ApplyFlags>,
  what: Pick<InputOf<'analysis.apply'>, 'recipe' | 'steps' | 'words'>,
): Promise<Outcome> {
  const { output, force: overwrite, saveModel, saveSpectra, report } = flags;
  const files = { input: args[0], output, overwrite, saveModel, saveSpectra, report };
  const { reports, ...result } = await call('analysis.apply', { ...files, ...what });
  const size = `${result.lines} x ${result.samples} x ${result.bands}`;
  return {
    json: Object.assign({}, ...reports.map(({ values }) => values), result, { output }) as object,
    text: [
      ...reports.map(reportText),
      `Wrote ${output} (${size}) in ${result.seconds.toFixed(2)} s`,
    ]
      .filter(Boolean)
      .join('\n\n'),
  };
}

function cubeCommand(
  analyze: Command,
  name: string,
  description: string,
  options: Option[],
): Command {
  const command = analyze.command(name).description(description).argument('<CUBE>', 'the input');
  for (const option of options) command.addOption(option);
  withOutput(command, 'the result; its extension chooses the format');
  command.option(...REPORT_FLAG);
  command.option('--save-model <RECIPE.json>', 'save the fitted steps, to run on other cubes');
  if (['apply', 'endmembers', 'k-means', 'classify'].includes(name)) {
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

export function register(program: Command): void {
  const analyze = commandGroup(program, 'analyze');
  for (const [type, [description, makeOptions]] of Object.entries(METHODS)) {
    const options = makeOptions();
    const keys = options.map((option) => option.attributeName());
    const unused = (SHARE_FLAGS.includes(type) ? ['spectra', 'method'] : []).filter(
      (key) => !keys.includes(key),
    );
    options.push(...unused.map((key) => new Option(`--${key} <VALUE>`).hideHelp()));
    setAction<ApplyFlags>(cubeCommand(analyze, type, description, options), (context) => {
      for (const key of unused)
        if (key in context.flags) context.warn(`${type} does not use --${key}`);
      const settings = Object.entries(context.flags).filter(([key]) => keys.includes(key));
      return apply(context, { steps: [{ type, parameters: Object.fromEntries(settings) }] });
    });
  }

  const any = cubeCommand(analyze, 'apply', 'apply a recipe, or any steps, to one cube', [
    new Option('--recipe <RECIPE>', 'a recipe file, or an earlier output'),
    new Option(
      '--step <WORDS...>',
      'a step’s name, then its settings as KEY=VALUE; may be repeated',
    ),
  ]);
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
}

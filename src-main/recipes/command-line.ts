// Steps as words of a command line, and back: `savitzky-golay window=11 order=2 pca components=5`.
import { SpectrabenchError } from '../platform/errors.js';
import type { RecipeStep } from './recipe.js';
import { findStep, respellStep } from './registry.js';
import { givesTable } from './run.js';

export function stepsFromWords(words: readonly string[]): RecipeStep[] {
  const steps: { type: string; settings: [string, unknown][] }[] = [];
  for (const word of words) {
    const equals = word.indexOf('=');
    const step = steps.at(-1);
    if (equals < 0) {
      steps.push({ type: findStep(word).type, settings: [] });
    } else if (step) {
      step.settings.push([word.slice(0, equals), word.slice(equals + 1)]);
    } else {
      throw new SpectrabenchError('usage', `"${word}" comes before the name of a step`);
    }
  }
  return steps.map(({ type, settings }) =>
    respellStep({ type, parameters: Object.fromEntries(settings) }),
  );
}

/** `undefined` when a step holds more than words can: regions, spectra or a model. */
function wordsOf(steps: readonly RecipeStep[]): string[] | undefined {
  const words: string[] = [];
  for (const { type, parameters = {}, model } of steps.filter(({ disabled }) => !disabled)) {
    const settings = Object.entries(parameters).filter(([, value]) => value !== undefined);
    if (model || settings.some(([, value]) => typeof value === 'object')) return undefined;
    words.push('--step', type, ...settings.map(([key, value]) => `${key}=${String(value)}`));
  }
  return words;
}

/** For a POSIX shell, or on Windows for PowerShell: single quotes keep text literal in both. */
export function shellWord(word: string, platform: string = process.platform): string {
  if (/^[\w./:=+-]+$/.test(word)) return word;
  const escaped =
    platform === 'win32' ? word.replace(/['‘’‚‛]/g, '$&$&') : word.replaceAll("'", `'\\''`);
  return `'${escaped}'`;
}

/** The command that makes a result again. `recipePath` is used when the steps do not fit in words. */
export function commandFor(
  source: string,
  steps: readonly RecipeStep[],
  recipePath: string,
): string {
  const how = wordsOf(steps) ?? ['--recipe', recipePath];
  const output = givesTable(steps.filter(({ disabled }) => !disabled))
    ? 'result.csv'
    : 'result.hdr';
  return ['spectrabench', 'analyze', 'apply', source, ...how, '-o', output]
    .map((word) => shellWord(word))
    .join(' ');
}

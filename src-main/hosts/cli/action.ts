import { type Command, InvalidArgumentError } from 'commander';
import type { Engine } from '../../api/engine.js';
import type { CommandName, InputOf, ResultOf, UpdateOf } from '../../api/registry.js';
import { watchInputs } from '../../platform/inputs.js';
import { readInterval } from '../../schema/ranges.js';
import { ProgressLine, printable } from './terminal.js';

export interface CliContext<Flags> {
  readonly args: string[];
  readonly flags: Flags;
  /** Aborted by the first Ctrl+C, a termination request, or the terminal's closing. */
  readonly signal: AbortSignal;
  readonly call: <Name extends CommandName>(
    name: Name,
    input: InputOf<Name>,
    onUpdate?: (update: UpdateOf<Name>) => void,
  ) => Promise<ResultOf<Name>>;
  readonly warn: (message: string) => void;
}

/** What a command prints: `json` with --json, otherwise `text`. */
export interface Outcome {
  readonly json: object;
  readonly text: string;
  /** The command ran to its end, but a part of its work failed. */
  readonly failed?: boolean;
}

export interface OutputFlags {
  readonly output: string;
  readonly force?: boolean;
}

export const withOutput = (command: Command, what: string, placeholder = 'OUT'): Command =>
  command
    .requiredOption(`-o, --output <${placeholder}>`, what)
    .option('--force', 'replace an existing output');

export function parseNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError('A number is expected.');
  return value;
}

export function parseRange(text: string): [number, number] {
  const ends = readInterval(text);
  if (ends) return ends;
  throw new InvalidArgumentError('Two different wavelengths in nm are expected, as in 400:900.');
}

export function parseInteger(text: string): number {
  const value = parseNumber(text);
  if (!Number.isSafeInteger(value)) throw new InvalidArgumentError('A whole number is expected.');
  return value;
}

/** The first interrupt asks the work to stop and tidy up; a second one ends the process. */
export function interruptSignal(): AbortSignal {
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) process.once(name, () => stop.abort());
  // A terminal that closes may say so twice, and nobody is there to insist.
  process.on('SIGHUP', () => stop.abort());
  return stop.signal;
}

function jsonValue(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return Number(value);
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

export const printJson = (value: object): void => console.log(JSON.stringify(value, jsonValue));

/** Warnings so far, kept for the JSON object that a failure prints too. */
export const warnings = new Set<string>();

/** Gives `command` its --json flag and its action, run on an engine of its own. */
export function setAction<Flags>(
  command: Command,
  action: (context: CliContext<Flags>) => Promise<Outcome>,
): void {
  command.option('--json', 'print the result as one JSON object').action(async () => {
    const flags = command.opts<Flags & { json?: boolean }>();
    const signal = interruptSignal();
    const progress = new ProgressLine();
    const warn = (message: string): void => {
      progress.clear();
      if (!warnings.has(message)) console.error(`warning: ${printable(message)}`);
      warnings.add(message);
    };
    const engine: Engine = new (await import('../../api/engine.js')).Engine({ inline: true });
    try {
      const outcome = await watchInputs('warn', { onWarning: warn }, () =>
        action({
          args: command.args,
          flags,
          signal,
          warn,
          call: (name, input, onUpdate) =>
            engine.call(name, input, {
              signal,
              onUpdate,
              onWarning: warn,
              onProgress: progress.show,
            }),
        }),
      );
      progress.clear();
      if (flags.json) printJson({ ...outcome.json, warnings: [...warnings] });
      else console.log(printable(outcome.text));
      if (outcome.failed) process.exitCode = 1;
    } finally {
      progress.clear();
      await engine.close();
    }
  });
}

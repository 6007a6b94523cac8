import { type Command, Option } from 'commander';
import type { FieldDescription } from '../../schema/field-description.js';
import { describeMeaning, describeValues } from '../../schema/field-words.js';
import { parseInteger, parseNumber } from './action.js';

/** Whether the call may be for that command. Fields load zod, which `--help` should not wait for. */
export type IsNamed = (command: string) => boolean;

const PLACEHOLDERS: Partial<Record<FieldDescription['kind'], string>> = {
  number: 'N',
  choice: 'M',
  file: 'FILE',
  labels: 'LABELS',
  spectra: 'TABLE',
};

/** `maxAngle` and `max_angle` are both `--max-angle`. A switch that is on has `--no-` in front. */
function flagOf(key: string, { flag, kind, initial }: FieldDescription): string {
  const name = key.replace(/_|(?=[A-Z])/g, '-').toLowerCase();
  if (kind === 'switch') return flag ?? `--${initial ? 'no-' : ''}${name}`;
  return flag ?? `--${name} <${PLACEHOLDERS[kind] ?? 'TEXT'}>`;
}

function helpOf(field: FieldDescription): string {
  const meaning = describeMeaning(field, String);
  if (field.kind === 'switch') return field.initial ? `Turns off: ${meaning}` : meaning;
  // Commander lists the choices itself.
  const values = ['choice', 'text', 'file'].includes(field.kind)
    ? ''
    : describeValues(field, String);
  const usual = field.initial === undefined ? '' : ` (default: ${String(field.initial)})`;
  return `${meaning}${values && ` Takes ${values}.`}${usual}`;
}

/** A flag has no default of its own: what is not given is left to the engine. */
function optionOf(key: string, field: FieldDescription): Option {
  const option = new Option(flagOf(key, field), helpOf(field));
  if (field.kind === 'number') option.argParser(field.integer ? parseInteger : parseNumber);
  if (field.kind === 'choice') option.choices(Object.keys(field.choices));
  return option.makeOptionMandatory(field.required === true && field.initial === undefined);
}

/**
 * Gives `command` a flag for each field. The function that it returns reads those that were typed,
 * by their fields' keys. `parse` takes the place of each field's own reading of a word.
 */
export function addFieldFlags(
  command: Command,
  fields: Readonly<Record<string, FieldDescription>>,
  parse?: (word: string) => unknown,
): () => Record<string, unknown> {
  const names = Object.entries(fields).map(([key, field]) => {
    const option = optionOf(key, field);
    command.addOption(parse ? option.argParser(parse) : option);
    return [key, option.attributeName()];
  });
  return () =>
    Object.fromEntries(
      names
        .filter(([, name]) => command.getOptionValueSource(name) === 'cli')
        .map(([key, name]) => [key, command.getOptionValue(name)]),
    );
}

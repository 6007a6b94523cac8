// A setting in words, for --help and the manual.
import {
  type Condition,
  describeLimits,
  type FieldDescription,
  type Limits,
} from './field-description.js';

/** Marks up a name or a value that is typed as it stands. */
type Quote = (word: string) => string;

const either = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];

const limitsInProse = (limits: Limits): string | undefined =>
  describeLimits(limits)
    ?.replace(/^at /, 'of at ')
    .replace(/\b1(0{6,})\b/g, (_, zeros: string) => `1e${zeros.length}`)
    .replace(/ (?=[°″]$)/, '') ??
  (limits.unit && `in ${limits.unit}`);

/** What may be given, such as "a whole number from 2 to 255". */
export function describeValues(field: FieldDescription, quote: Quote): string {
  switch (field.kind) {
    case 'number':
    case 'numbers': {
      const limits = limitsInProse(field);
      const number = field.integer ? 'whole number' : 'number';
      const list = field.kind === 'numbers' && `[${field.parts?.join(', ') ?? '…'}], each a`;
      return [list || 'a', number, limits].filter(Boolean).join(' ');
    }
    case 'choice':
      return either(Object.keys(field.choices).map(quote));
    case 'switch':
      return either(['true', 'false'].map(quote));
    case 'text':
      return 'text';
    case 'file':
      return 'a path';
    case 'labels':
      return 'a label image';
    case 'spectra':
      return 'a table or a library of spectra';
    default:
      return '';
  }
}

function describeCondition({ field, is }: Condition, holds: boolean, quote: Quote): string {
  if (is.join() === '') return `Only ${holds ? 'without' : 'with'} ${quote(field)}`;
  return `${holds ? 'Only if' : 'Unless'} ${quote(field)} is ${either(is.map(quote))}`;
}

/** Its label, then its hint, note and conditions, as sentences. */
export function describeMeaning(field: FieldDescription, quote: Quote): string {
  const { label, hint, note, when, unless } = field;
  return [
    label,
    hint,
    note,
    when && describeCondition(when, true, quote),
    unless && describeCondition(unless, false, quote),
  ]
    .flatMap((sentence) => (sentence ? sentence.replace(/\.?$/, '.') : []))
    .join(' ');
}

import { z } from 'zod';
import { foldName } from '../../schema/fold-name.js';
import { parseNumber, provenDecimalMark } from './numbers.js';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** YAML 1.1, which Python reads, has these words for booleans. */
const FLAGS = new Map(
  ['true', 'yes', 'on', 'false', 'no', 'off'].map((word, at) => [word, at < 3]),
);

function bare(schema: z.ZodType): z.ZodType {
  const wraps = [z.ZodOptional, z.ZodDefault, z.ZodPrefault].some((type) => schema instanceof type);
  return wraps ? bare((schema as z.ZodOptional<z.ZodType>).unwrap()) : schema;
}

function itemSchema(list: z.ZodType, at: number): z.ZodType {
  const item =
    list instanceof z.ZodTuple ? list.def.items[at] : list instanceof z.ZodArray && list.element;
  return (item || z.unknown()) as z.ZodType;
}

function respellText(text: string, schema: z.ZodType): unknown {
  if (schema instanceof z.ZodBoolean) return FLAGS.get(foldName(text)) ?? text;
  if (schema instanceof z.ZodEnum) {
    return schema.options.find((option) => foldName(String(option)) === foldName(text)) ?? text;
  }
  if (!(schema instanceof z.ZodNumber)) return text;
  const mark = /[.,]/.test(text) ? provenDecimalMark([text]) : '.';
  return (mark && parseNumber(text, mark)) ?? text;
}

/**
 * Rewrites keys, words and numbers as `schema` spells them, whatever their case and punctuation.
 * `onUnknown` gets the dotted path of each key that the schema does not have.
 */
export function respell(
  value: unknown,
  wrapped: z.ZodType,
  onUnknown: (key: string) => void,
): unknown {
  const schema = bare(wrapped);
  if (schema instanceof z.ZodNullable) {
    return value === null ? null : respell(value, schema.unwrap() as z.ZodType, onUnknown);
  }
  if (typeof value === 'string') return respellText(value, schema);
  if (typeof value === 'number' && schema instanceof z.ZodString) return String(value);
  if (Array.isArray(value)) {
    return value.map((item, at) =>
      respell(item, itemSchema(schema, at), (key) => onUnknown(`${at}.${key}`)),
    );
  }
  if (!isRecord(value) || !(schema instanceof z.ZodObject)) return value ?? undefined;
  const respelled: Record<string, unknown> = {};
  for (const [given, child] of Object.entries(value)) {
    const key = Object.keys(schema.shape).find((known) => foldName(known) === foldName(given));
    if (key === undefined || key in respelled) onUnknown(given);
    else
      respelled[key] = respell(child, schema.shape[key], (inner) => onUnknown(`${key}.${inner}`));
  }
  return respelled;
}

// A setting, described once. The engine checks with the schema; forms, flags and the manual's tables
// are made from the description. Both come from one call here, so they cannot disagree.
import { z } from 'zod';
import type {
  ChoiceDetails,
  Details,
  FieldDescription,
  FileDetails,
  NumberDetails,
  TextDetails,
} from './field-description.js';
import { pathSchema } from './path.js';

export type { Details, FieldDescription, NumberDetails };

export interface Field<Value = unknown> {
  readonly description: FieldDescription;
  readonly schema: z.ZodType<Value>;
  /** Those of a `group`. */
  readonly members?: Fields;
  /** See `implied`. */
  readonly implied?: unknown;
}

export type Fields = Readonly<Record<string, Field>>;
export type ValueOf<F> = F extends Field<infer Value> ? Value : never;

type Flat<Parts> = { [Key in keyof Parts]: Parts[Key] };
type OptionalKeys<F> = {
  [Key in keyof F]: undefined extends ValueOf<F[Key]> ? Key : never;
}[keyof F];
export type ValuesOf<F extends Fields> = Flat<
  { -readonly [Key in Exclude<keyof F, OptionalKeys<F>>]: ValueOf<F[Key]> } & {
    -readonly [Key in OptionalKeys<F>]?: ValueOf<F[Key]>;
  }
>;

/** A field of any kind. It is required until `optional` or `withDefault` says otherwise. */
export const defineField = <Value>(
  description: FieldDescription,
  schema: z.ZodType<Value>,
): Field<Value> => ({ description: { ...description, required: true }, schema });

/** `refusals` replace zod's words for a number that is out of range, or not whole. */
export function numberField(
  details: NumberDetails,
  refusals: { readonly range?: string; readonly whole?: string } = {},
): Field<number> {
  let schema = details.integer ? z.number().int(refusals.whole) : z.number();
  if (details.positive) schema = schema.positive();
  if (details.min !== undefined) schema = schema.min(details.min, refusals.range);
  if (details.max !== undefined) schema = schema.max(details.max, refusals.range);
  return defineField({ kind: 'number', ...details }, schema);
}

/** A number for each of `parts`, such as x and y. The unit and limits are those of each. */
export function numbersField<const Parts extends readonly [string, ...string[]]>(
  parts: Parts,
  details: NumberDetails,
): Field<{ -readonly [At in keyof Parts]: number }> {
  const { schema } = numberField(details);
  const tuple = z.tuple([schema, ...parts.slice(1).map(() => schema)]);
  return defineField({ kind: 'numbers', parts, ...details }, tuple as unknown as z.ZodType<never>);
}

/** One number or more. */
export const numberListField = (details: NumberDetails): Field<number[]> =>
  defineField({ kind: 'numbers', ...details }, z.array(numberField(details).schema).min(1));

export const textField = (details: TextDetails): Field<string> =>
  defineField({ kind: 'text', ...details }, z.string().min(1).max(20_000));

export const choiceField = <const Value extends string>(
  details: ChoiceDetails<Value>,
): Field<Value> =>
  defineField(
    { kind: 'choice', ...details },
    z.enum(Object.keys(details.choices)) as unknown as z.ZodType<Value>,
  );

export const fileField = (details: FileDetails): Field<string> =>
  defineField({ kind: 'file', ...details }, pathSchema);

export const booleanField = (details: Details): Field<boolean> =>
  defineField({ kind: 'switch', ...details }, z.boolean());

/** Off unless it is given. */
export const switchField = (details: Details): Field<boolean> =>
  withDefault(false, booleanField(details));

/** What is checked and documented but has no control, such as a list of sources. */
export const dataField = <Value>(details: Details, schema: z.ZodType<Value>): Field<Value> =>
  defineField({ kind: 'data', ...details }, schema);

export const optional = <Value>(field: Field<Value>): Field<Value | undefined> => ({
  ...field,
  description: { ...field.description, required: false },
  schema: field.schema.optional(),
});

export const withDefault = <Value>(initial: NoInfer<Value>, field: Field<Value>): Field<Value> => ({
  ...field,
  description: { ...field.description, initial },
  schema: field.schema.default(initial as never) as z.ZodType<Value>,
});

/**
 * An optional setting that stays out of the checked values, though the engine takes `value` for it.
 * A function works it out from the members of the same group. Have the engine call that function.
 */
export const implied = <Value>(
  value: NoInfer<Value> | ((siblings: never) => NoInfer<Value> | undefined),
  field: Field<Value>,
): Field<Value | undefined> => ({ ...optional(field), implied: value });

export const mapFields = <Mapped>(
  fields: Fields,
  map: (field: Field, key: string) => Mapped,
): Record<string, Mapped> =>
  Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, map(field, key)]));

export const descriptionsOf = (fields: Fields): Record<string, FieldDescription> =>
  mapFields(fields, ({ description }) => description);

/** Settings under one key, as in a YAML file. Its conditions hold for all of them. */
export const group = <const F extends Fields>(
  members: F,
  conditions: Pick<Details, 'when' | 'unless'> = {},
): Field<ValuesOf<F>> & { readonly members: F } => ({
  ...defineField(
    { kind: 'data', label: '', ...conditions },
    z.object(mapFields(members, ({ schema }) => schema)) as unknown as z.ZodType<never>,
  ),
  members,
});

/** A group that may be left out. It is then read as `initial`, and its members' defaults apply. */
export const filledIn = <Value>(
  field: Field<Value>,
  initial: Partial<NoInfer<Value>> = {},
): Field<Value> => ({
  ...field,
  description: { ...field.description, initial },
  schema: field.schema.prefault(initial as never) as z.ZodType<Value>,
});

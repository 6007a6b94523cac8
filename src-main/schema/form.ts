// A tree of fields as a form: each setting under its dotted key, with the value that the engine uses.
import { applies, type FieldDescription } from './field-description.js';
import { type Field, mapFields } from './field.js';

export interface Section {
  readonly title: string;
  readonly closed?: boolean;
  /** Dotted keys. That of a group stands for all its members. */
  readonly keys: readonly string[];
}

export interface Setting {
  /** Its dotted path, and the `field` of an error that belongs beside it. */
  readonly key: string;
  /** Its `initial` is what the engine takes for it, given the other settings. */
  readonly field: FieldDescription;
  /** As given, or else that `initial`. */
  readonly value: unknown;
  readonly applies: boolean;
}

type Values = Readonly<Record<string, unknown>>;
type Lookup = (key: string) => unknown;

export const valueAt = (values: unknown, key: string): unknown =>
  key.split('.').reduce((parent, part) => (parent as Values | undefined)?.[part], values);

export const isWithin = (key: string | undefined, outer: string): boolean =>
  key === outer || key?.startsWith(`${outer}.`) === true;

/** As its schema fills it in, but without refusing anything: a form also shows wrong values. */
function withDefaults({ description, members }: Field, given: unknown): unknown {
  const value = given ?? description.initial;
  if (!members || value === undefined) return value;
  return mapFields(members, (member, key) => withDefaults(member, (value as Values)[key]));
}

/** A group that is left out, and not filled in, has no defaults. */
function usualValue({ description, implied }: Field, siblings: Values | undefined): unknown {
  if (!siblings) return undefined;
  return description.initial ?? (typeof implied === 'function' ? implied(siblings) : implied);
}

function membersOf({ members = {} }: Field, values: Values | undefined, outer: Lookup): Setting[] {
  const valueOf: Lookup = (key) => {
    if (Object.hasOwn(members, key)) return values?.[key] ?? usualValue(members[key], values);
    return Object.hasOwn(members, key.split('.')[0]) ? valueAt(values, key) : outer(key);
  };
  return Object.entries(members).flatMap(([key, member]) => {
    const matters = applies(member.description, valueOf);
    if (!member.members) {
      const field = { ...member.description, initial: usualValue(member, values) };
      return { key, field, value: valueOf(key), applies: matters };
    }
    return membersOf(member, values?.[key] as Values | undefined, valueOf).map((inner) => ({
      ...inner,
      key: `${key}.${inner.key}`,
      applies: matters && inner.applies,
    }));
  });
}

/** Every setting under `root`, in order. `given` is spelled as the fields are. */
export const settingsOf = (root: Field, given: unknown): Setting[] =>
  membersOf(root, withDefaults(root, given) as Values | undefined, () => undefined);

/** The settings that have a control in `section`, whether or not they apply at present. */
export const settingsIn = ({ keys }: Section, settings: readonly Setting[]): Setting[] =>
  keys.flatMap((outer) =>
    settings.filter(({ key, field }) => field.kind !== 'data' && isWithin(key, outer)),
  );

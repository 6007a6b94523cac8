import type { Compound, Flow, Shape, Surface } from './shape.js';

interface Break {
  readonly path: string;
  readonly what: string;
  /** The released shape at fault, so that one change is reported once, however it is reached. */
  readonly origin?: Compound;
}

const OPPOSITE = { gives: 'takes', takes: 'gives', names: 'names' } as const;
const ANYTHING = ['any', 'unknown'];
const NOTHING = ['undefined', 'null'];

const isLiteral = (name: string): boolean => /^(["\d-]|true$|false$)/.test(name);
const kindOf = (shape: Compound): string => shape.is ?? (shape.calls ? 'function' : 'object');

/** Whether each value of the kind `narrow` is also a `wide`. */
function fitsIn(narrow: string, wide: string): boolean {
  if (narrow === wide) return true;
  if (isLiteral(narrow)) return typeof JSON.parse(narrow) === wide;
  if (narrow.endsWith('Array') && ['ArrayLike', 'Iterable'].includes(wide)) return true;
  return wide === `Readonly${narrow}` || (narrow === 'Promise' && wide === 'PromiseLike');
}

const within = (step: string, breaks: readonly Break[]): Break[] =>
  breaks.map((each) => ({ ...each, path: step + each.path }));

/** Keeps the shortest way to each change. */
function distinct(breaks: readonly Break[]): Break[] {
  const kept: Break[] = [];
  for (const each of breaks.toSorted((a, b) => a.path.length - b.path.length)) {
    const isSame = ({ origin, what }: Break): boolean =>
      origin === each.origin && what === each.what;
    if (!each.origin || !kept.some(isSame)) kept.push(each);
  }
  return kept;
}

/** The alternatives of a shape. */
function membersOf(shape: Shape, surface: Surface): Compound[] {
  if (typeof shape !== 'string')
    return shape.or?.flatMap((each) => membersOf(each, surface)) ?? [shape];
  if (shape === 'boolean') return [{ is: 'true' }, { is: 'false' }];
  return shape.startsWith('#') ? membersOf(surface.shared[shape], surface) : [{ is: shape }];
}

function defaultOf(shape: Shape, surface: Surface): string | undefined {
  const found = typeof shape === 'string' ? surface.shared[shape] : shape;
  return typeof found === 'object' ? JSON.stringify(found.default) : undefined;
}

function tighterLimits(then: Compound, now: Compound): string[] {
  return [
    (now.min ?? -Infinity) > (then.min ?? -Infinity) && `its least is now ${now.min}`,
    (now.max ?? Infinity) < (then.max ?? Infinity) && `its most is now ${now.max}`,
    now.integer && !then.integer && 'must now be whole',
    now.pattern && now.pattern !== then.pattern && `must now match ${now.pattern}`,
  ].filter((what) => typeof what === 'string');
}

class Comparison {
  readonly #known = new Map<string, readonly Break[]>();

  constructor(
    private readonly released: Surface,
    private readonly present: Surface,
  ) {}

  shapes(then: Shape, now: Shape, flow: Flow): readonly Break[] {
    const key = JSON.stringify([then, now, flow]);
    if (!this.#known.has(key)) {
      // A shape that contains itself is taken to be sound there.
      this.#known.set(key, []);
      this.#known.set(key, distinct(this.#unions(then, now, flow)));
    }
    return this.#known.get(key)!;
  }

  #unions(then: Shape, now: Shape, flow: Flow): Break[] {
    const [before, after] = [membersOf(then, this.released), membersOf(now, this.present)];
    const has = (members: Compound[], kinds: string[]): boolean =>
      members.some((member) => kinds.includes(kindOf(member)));
    const isOpen = (members: Compound[]): boolean => has(members, ANYTHING);
    if (has(after, ['any']) || has(before, ['never', 'void'])) return [];
    if (flow === 'takes' ? isOpen(after) : isOpen(before)) return [];

    const breaks = before
      .filter((member) => flow !== 'gives' || !has([member], NOTHING))
      .flatMap((member) => this.#bestMatch(member, after, flow));
    if (flow === 'gives') {
      // One more word in a list of words is an addition. A new kind of value, such as null, is not.
      const primitive = (kind: string): string =>
        isLiteral(kind) ? typeof JSON.parse(kind) : kind;
      const isKnown = (kind: string): boolean =>
        before.some((member) => fitsIn(primitive(kind), primitive(kindOf(member))));
      const strangers = after.map(kindOf).filter((kind) => !isKnown(kind));
      breaks.push(...strangers.map((kind) => ({ path: '', what: `may now be ${kind}` })));
    }
    const [usual, usualNow] = [defaultOf(then, this.released), defaultOf(now, this.present)];
    if (usual !== undefined && usual !== usualNow) {
      breaks.push({ path: '', what: `its default was ${usual}, and is ${usualNow ?? 'gone'}` });
    }
    return breaks;
  }

  #bestMatch(then: Compound, candidates: Compound[], flow: Flow): Break[] {
    const kind = kindOf(then);
    const outcomes = candidates
      .filter((now) => fitsIn(kind, kindOf(now)) || (flow === 'gives' && fitsIn(kindOf(now), kind)))
      .map((now) => this.#members(then, now, flow));
    const [best] = outcomes.toSorted((a, b) => a.length - b.length);
    return best ?? [{ path: '', what: `can no longer be ${kind}` }];
  }

  #members(then: Compound, now: Compound, flow: Flow): Break[] {
    const contents = (then.of ?? []).flatMap((held, at) =>
      within('[]', this.shapes(held, now.of?.[at] ?? 'any', flow)),
    );
    const limits = flow === 'takes' && !isLiteral(kindOf(then)) ? tighterLimits(then, now) : [];
    return [
      ...contents,
      ...limits.map((what) => ({ path: '', what })),
      ...this.#keys(then, now, then.isInstance ? 'gives' : flow),
      ...this.#calls(then, now, flow),
    ];
  }

  #keys(then: Compound, now: Compound, flow: Flow): Break[] {
    const listed = ({ keys = {} }: Compound) =>
      new Map(
        Object.entries(keys).map(([key, shape]) => [
          key.replace(/\?$/, ''),
          { shape, isOptional: /[?*]$/.test(key) },
        ]),
      );
    const [before, after] = [listed(then), listed(now)];
    const fault = (what: string): Break[] => [{ path: '', what, origin: then }];
    const changed = [...before].flatMap(([key, { shape, isOptional }]) => {
      const found = after.get(key) ?? (flow === 'takes' ? after.get('*') : undefined);
      if (!found) return fault(`${key} is gone`);
      if (flow === 'takes' && isOptional && !found.isOptional)
        return fault(`${key} is now required`);
      if (flow === 'gives' && !isOptional && found.isOptional)
        return fault(`${key} may now be absent`);
      return within(`.${key}`, this.shapes(shape, found.shape, flow));
    });
    const demanded = [...after].filter(([key, { isOptional }]) => !isOptional && !before.has(key));
    return flow === 'takes'
      ? [...changed, ...demanded.flatMap(([key]) => fault(`${key} is new, and required`))]
      : changed;
  }

  #calls(then: Compound, now: Compound, flow: Flow): Break[] {
    return (then.calls ?? []).flatMap((call) => {
      const outcomes = (now.calls ?? []).map(({ takes, gives }) => [
        ...within('(arguments)', this.shapes(call.takes, takes, OPPOSITE[flow])),
        ...within('()', this.shapes(call.gives, gives, flow)),
      ]);
      return outcomes.toSorted((a, b) => a.length - b.length)[0] ?? [];
    });
  }
}

/** Each way in which `present` would fail a program written against `released`. */
export function breaksOf(released: Surface, present: Surface): string[] {
  const comparison = new Comparison(released, present);
  const breaks = Object.entries(released.entries).flatMap(([name, [flow, shape]]) => {
    const [, now] = present.entries[name] ?? [];
    if (now === undefined) return [{ path: name, what: 'is gone' }];
    return within(name, comparison.shapes(shape, now, flow));
  });
  return distinct(breaks).map(({ path, what }) => `${path}: ${what}`);
}

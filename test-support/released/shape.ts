// One notation for all that a program can rely on: types, schemas, flags and printed JSON.

/** A primitive's name, a literal as JSON, an outside class's name, or `#name` for a shared shape. */
export type Shape = string | Compound;

export interface Compound {
  /** A union. With this, nothing else but a default is set. */
  readonly or?: readonly Shape[];
  /** A primitive that has limits, or a container such as Array or Promise with what it holds. */
  readonly is?: string;
  readonly of?: readonly Shape[];
  /** Of a number's value, or of a text's or a list's length. */
  readonly min?: number;
  readonly max?: number;
  readonly integer?: true;
  readonly pattern?: string;
  readonly default?: unknown;
  /** An optional one ends in `?`. `*` stands for any key; a tuple's keys are its places. */
  readonly keys?: Readonly<Record<string, Shape>>;
  /** An instance of our own class: programs pass it on, but never write one. */
  readonly isInstance?: true;
  /** A function's overloads. */
  readonly calls?: readonly { readonly takes: Shape; readonly gives: Shape }[];
}

/** Who makes the value: we do (`gives`), the program does (`takes`), or either may (`names`). */
export type Flow = 'gives' | 'takes' | 'names';

export interface Surface {
  readonly entries: Record<string, readonly [Flow, Shape]>;
  readonly shared: Record<string, Shape>;
}

const LONGEST_INLINE = 60;

/** Builds a surface in which each long shape is written once. */
export class SurfaceBuilder implements Surface {
  readonly entries: Surface['entries'] = {};
  readonly shared: Surface['shared'] = {};
  readonly #names = new Map<string, string>();

  add(name: string, flow: Flow, shape: Shape): void {
    this.entries[name] = [flow, shape];
  }

  /** A name for a shape that is not finished yet, since it refers to itself. */
  reserve(): string {
    const name = `#${Object.keys(this.shared).length}`;
    this.shared[name] = 'never';
    return name;
  }

  share(shape: Shape): Shape {
    const text = JSON.stringify(shape);
    if (typeof shape === 'string' || text.length <= LONGEST_INLINE) return shape;
    const name = this.#names.get(text) ?? this.reserve();
    this.#names.set(text, name);
    this.shared[name] = shape;
    return name;
  }

  union(members: readonly Shape[]): Shape {
    const distinct = [...new Map(members.map((each) => [JSON.stringify(each), each])).values()];
    return distinct.length === 1 ? distinct[0] : this.share({ or: distinct });
  }
}

/** JSON with one line an entry. */
export function printSurface({ entries, shared }: Surface): string {
  const lines = (record: object): string =>
    Object.entries(record)
      .map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`)
      .join(',\n');
  return `{"entries":{\n${lines(entries)}\n},"shared":{\n${lines(shared)}\n}}\n`;
}

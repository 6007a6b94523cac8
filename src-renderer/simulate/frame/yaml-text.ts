// Edits of YAML text that keep its comments and its order. A key is a dotted path, as in errors.
import {
  type Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  visit,
} from 'yaml';
import { valueAt } from '../../../src-main/schema/form.js';

export type Settings = Record<string, unknown>;

export interface Span {
  readonly from: number;
  readonly to: number;
}

export type Parsed =
  | { readonly value: Settings; readonly problem?: undefined }
  | { readonly value?: undefined; readonly problem: Span & { readonly message: string } };

const pathOf = (key: string): (string | number)[] =>
  key.split('.').map((part) => (/^\d+$/.test(part) ? Number(part) : part));

const parse = (text: string): Document => parseDocument(text, { merge: true, prettyErrors: false });

const print = (document: Document): string =>
  document.toString({ lineWidth: 0, flowCollectionPadding: false });

export function parseSettings(text: string): Parsed {
  const failure = (reason: string, from = 0, to = from): Parsed => {
    const line = text.slice(0, from).split('\n').length;
    return { problem: { message: `Line ${line}: ${reason.split('\n')[0]}`, from, to } };
  };
  try {
    const document = parse(text);
    const [error] = document.errors;
    if (error) return failure(error.message, ...error.pos);
    if (!isMap(document.contents)) return failure('settings are expected, each as "key: value"');
    const value = document.toJS({ maxAliasCount: 1000 }) as Settings;
    // Throws for an alias that contains itself.
    JSON.stringify(value);
    return { value };
  } catch (error) {
    return failure((error as Error).message);
  }
}

/** `undefined` removes the key. Lists of plain values are written on one line. */
export function withValue(text: string, key: string, value: unknown): string {
  const document = parse(text);
  const path = pathOf(key);
  for (let depth = 1; depth < path.length; depth++) {
    const above = path.slice(0, depth);
    const node = document.getIn(above, true);
    if (isCollection(node)) continue;
    // An alias or a merged key becomes a copy, so that its other uses stay as they are.
    const held = valueAt(document.toJS(), above.join('.'));
    document.setIn(above, document.createNode(typeof held === 'object' && held ? held : {}));
  }
  if (value === undefined) {
    document.deleteIn(path);
  } else if (typeof value === 'object') {
    const node = document.createNode(value, { aliasDuplicateObjects: false });
    visit(node, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
    document.setIn(path, node);
  } else {
    document.setIn(path, value);
  }
  return print(document);
}

/** Whether the text sets any of `names`, in any spelling. It need not parse. */
export function mentionsAny(text: string, names: readonly string[]): boolean {
  const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d:]/g, '');
  const letters = plain(text);
  return names.some((name) => letters.includes(`${plain(name)}:`));
}

/** The top-level keys of `added` replace or join those of `text`. */
export function mergedText(text: string, added: string): string {
  const [document, { contents }] = [parse(text), parse(added)];
  if (isMap(contents)) for (const { key, value } of contents.items) document.set(key, value);
  return print(document);
}

/** Where a key's value is written; for a missing key or a whole section, the name above it. */
export function spanOf(text: string, key: string): Span | undefined {
  let node: unknown = parse(text).contents;
  let marked: unknown;
  for (const part of pathOf(key)) {
    const pair = isMap(node)
      ? node.items.find((item) => String(item.key) === `${part}`)
      : undefined;
    node = isSeq(node) ? node.items[Number(part)] : pair?.value;
    if (!node) break;
    marked = isCollection(node) && !node.flow && pair ? pair.key : node;
  }
  return isNode(marked) && marked.range
    ? { from: marked.range[0], to: marked.range[1] }
    : undefined;
}

// The library's types and the API's results, as the compiler sees them.
import { join } from 'node:path';
import ts from 'typescript';
import type { Compound, Shape, SurfaceBuilder } from './shape.js';

const ENTRY = `
  import type { CommandName, ResultOf, UpdateOf } from './api/registry.js';
  export * as library from './index.js';
  export type Results = { [Name in CommandName]: ResultOf<Name> };
  export type Updates = { [Name in CommandName]: UpdateOf<Name> };`;

/** The outside types whose contents matter. Any other is known by its name. */
const CONTAINERS = /^(Readonly)?(Array|Map|Set)$|^(ArrayLike|Promise|PromiseLike)$|Itera|Generator/;

const { ObjectFlags, SymbolFlags, TypeFlags } = ts;

const isHidden = ({ name, valueDeclaration: declaration }: ts.Symbol): boolean =>
  name.startsWith('#') ||
  name === 'prototype' ||
  (declaration !== undefined &&
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier) >
      0);

const isOutside = ({ declarations = [] }: ts.Symbol): boolean =>
  declarations.some((each) => each.getSourceFile().isDeclarationFile);

class TypeReader {
  readonly #shapes = new Map<ts.Type, Shape>();
  readonly #unfinished = new Set<ts.Type>();

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly surface: SurfaceBuilder,
  ) {}

  /** Each export as an entry of its own: a value, a type, or both. */
  addExports(module: ts.Symbol, prefix = ''): void {
    const { checker, surface } = this;
    for (const listed of checker.getExportsOfModule(module)) {
      const symbol = listed.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(listed) : listed;
      const name = prefix + listed.name;
      if (symbol.flags & SymbolFlags.ValueModule) {
        this.addExports(symbol, `${name}.`);
        continue;
      }
      if (
        symbol.flags & SymbolFlags.Value &&
        !listed.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)
      ) {
        surface.add(`library ${name}`, 'gives', this.read(checker.getTypeOfSymbol(symbol)));
      }
      if (symbol.flags & SymbolFlags.Type) {
        surface.add(`type ${name}`, 'names', this.read(checker.getDeclaredTypeOfSymbol(symbol)));
      }
    }
  }

  read(type: ts.Type): Shape {
    if (this.#unfinished.has(type) && !this.#shapes.has(type)) {
      this.#shapes.set(type, this.surface.reserve());
    }
    if (!this.#shapes.has(type)) {
      this.#unfinished.add(type);
      const shape = this.#describe(type);
      const reserved = this.#shapes.get(type) as string | undefined;
      if (reserved) this.surface.shared[reserved] = shape;
      else this.#shapes.set(type, this.surface.share(shape));
    }
    return this.#shapes.get(type)!;
  }

  #describe(type: ts.Type): Shape {
    const { checker } = this;
    if (type.flags & TypeFlags.Instantiable) {
      const bound = checker.getBaseConstraintOfType(type);
      return bound && bound !== type ? this.read(bound) : 'unknown';
    }
    if (type.isUnion()) return this.#union(type.types);
    if (type.isStringLiteral()) return JSON.stringify(type.value);
    if (!type.isIntersection() && !(type.flags & TypeFlags.Object))
      return checker.typeToString(type);
    const primitive =
      type.isIntersection() &&
      type.types.find(({ flags }) => flags & (TypeFlags.StringLike | TypeFlags.NumberLike));
    if (primitive) return this.read(primitive);
    if (checker.isTupleType(type)) return this.#tuple(type as ts.TupleTypeReference);
    const symbol = type.getSymbol();
    if (symbol && symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface) && isOutside(symbol)) {
      if (!CONTAINERS.test(symbol.name)) return symbol.name;
      const held = checker.getTypeArguments(type as ts.TypeReference);
      const of = held.slice(0, symbol.name.endsWith('Map') ? 2 : 1).map((each) => this.read(each));
      return { is: symbol.name, of };
    }
    return this.#object(type);
  }

  #union(types: readonly ts.Type[]): Shape {
    const members = types.map((each) => this.read(each));
    const isTruth = (member: Shape): boolean => member === 'true' || member === 'false';
    const hasBoth = members.filter(isTruth).length === 2;
    return this.surface.union(members.map((each) => (hasBoth && isTruth(each) ? 'boolean' : each)));
  }

  #key(name: string, type: ts.Type, isOptional: boolean): [string, Shape] {
    if (!isOptional) return [name, this.read(type)];
    const members = type.isUnion() ? type.types : [type];
    return [`${name}?`, this.#union(members.filter(({ flags }) => !(flags & TypeFlags.Undefined)))];
  }

  #tuple(type: ts.TupleTypeReference): Compound {
    const { elementFlags, readonly } = type.target;
    const places = this.checker.getTypeArguments(type).map((each, at) => {
      const name = elementFlags[at] & ts.ElementFlags.Variable ? '*' : `${at}`;
      return this.#key(name, each, (elementFlags[at] & ts.ElementFlags.Optional) > 0);
    });
    return { is: readonly ? 'ReadonlyArray' : 'Array', keys: Object.fromEntries(places) };
  }

  #object(type: ts.Type): Compound {
    const { checker } = this;
    const keys = checker
      .getPropertiesOfType(type)
      .filter((property) => !isHidden(property))
      .map((property) =>
        this.#key(
          // The compiler numbers a symbol's name differently in each run.
          property.name.replace(/^__(@\w+)@\d+$/, '$1'),
          checker.getTypeOfSymbol(property),
          (property.flags & SymbolFlags.Optional) > 0,
        ),
      );
    const [index] = checker.getIndexInfosOfType(type);
    if (index) keys.push(['*', this.read(index.type)]);
    const makers = type
      .getConstructSignatures()
      .filter(
        ({ declaration }) =>
          !declaration ||
          !(
            ts.getCombinedModifierFlags(declaration) &
            ts.ModifierFlags.NonPublicAccessibilityModifier
          ),
      );
    if (makers.length > 0) keys.push(['new', this.surface.share({ calls: this.#calls(makers) })]);
    const calls = this.#calls(type.getCallSignatures());
    const { objectFlags, target } = type as ts.TypeReference;
    return {
      ...(keys.length > 0 && { keys: Object.fromEntries(keys) }),
      ...(calls.length > 0 && { calls }),
      ...((target?.objectFlags ?? objectFlags) & ObjectFlags.Class && { isInstance: true }),
    };
  }

  #calls(signatures: readonly ts.Signature[]): NonNullable<Compound['calls']> {
    return signatures.map((signature) => {
      const places = signature.parameters.map((parameter, at) => {
        const declaration = parameter.valueDeclaration as ts.ParameterDeclaration | undefined;
        const isOptional =
          declaration !== undefined && this.checker.isOptionalParameter(declaration);
        const name = declaration?.dotDotDotToken ? `${at}...` : `${at}`;
        return this.#key(
          name,
          this.checker.getTypeOfSymbol(parameter),
          isOptional || name !== `${at}`,
        );
      });
      const takes = this.surface.share({ keys: Object.fromEntries(places) });
      return { takes, gives: this.read(signature.getReturnType()) };
    });
  }
}

export function addTypes(surface: SurfaceBuilder, project: string): void {
  const { config } = ts.readConfigFile(join(project, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, project);
  const entry = join(project, 'src-main', 'released-surface.ts').replaceAll('\\', '/');
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === entry ? ENTRY : ts.sys.readFile(path));
  const program = ts.createProgram([entry], options, host);
  const checker = program.getTypeChecker();
  const reader = new TypeReader(checker, surface);
  const [library, results, updates] = ['library', 'Results', 'Updates'].map((name) =>
    checker.tryGetMemberInModuleExports(
      name,
      checker.getSymbolAtLocation(program.getSourceFile(entry)!)!,
    )!,
  );
  reader.addExports(checker.getAliasedSymbol(library));
  for (const [kind, alias] of Object.entries({ result: results, updates })) {
    for (const command of checker.getDeclaredTypeOfSymbol(alias).getProperties()) {
      const shape = reader.read(checker.getTypeOfSymbol(command));
      if (shape !== 'never') surface.add(`${kind} of ${command.name}`, 'gives', shape);
    }
  }
}

// What the running program accepts: flags, the API's inputs and the steps' settings.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Argument, Command, Option } from 'commander';
import { z } from 'zod';
import type { Compound, Shape, SurfaceBuilder } from './shape.js';

type Schema = z.core.JSONSchema.JSONSchema;

const load = (project: string, path: string) =>
  import(pathToFileURL(join(project, 'src-main', path)).href);

const withDefault = (shape: Shape, usual: unknown): Shape =>
  usual === undefined ? shape : { or: [shape], default: usual };

function limitsOf(schema: Schema): Compound {
  const { exclusiveMinimum: above, exclusiveMaximum: below } = schema as Record<string, number>;
  const limits = {
    min: schema.minimum ?? above ?? schema.minLength ?? schema.minItems,
    max: schema.maximum ?? below ?? schema.maxLength ?? schema.maxItems,
    integer: schema.type === 'integer' || undefined,
    pattern: schema.pattern,
  };
  // zod bounds every integer by what a double holds.
  const isSet = (limit: unknown): boolean =>
    limit !== undefined && Math.abs(limit as number) !== Number.MAX_SAFE_INTEGER;
  return Object.fromEntries(Object.entries(limits).filter(([, limit]) => isSet(limit)));
}

export function schemaShape(surface: SurfaceBuilder, root: z.ZodType): Shape {
  function bare(schema: Schema): Shape {
    const choices = schema.enum ?? ('const' in schema ? [schema.const] : undefined);
    if (choices) return surface.union(choices.map((each) => JSON.stringify(each)));
    const members = schema.anyOf ?? schema.oneOf;
    if (members) return surface.union(members.map(read));
    if (Array.isArray(schema.type))
      return surface.union(schema.type.map((type) => bare({ ...schema, type })));
    if (schema.type === 'object') {
      const keys = Object.entries(schema.properties ?? {}).map(([key, each]) => [
        schema.required?.includes(key) ? key : `${key}?`,
        read(each),
      ]);
      if (schema.additionalProperties) keys.push(['*', read(schema.additionalProperties)]);
      return { keys: Object.fromEntries(keys) };
    }
    const is = schema.type === 'integer' ? 'number' : (schema.type ?? 'unknown');
    const held = schema.prefixItems ?? (schema.items ? [schema.items as Schema] : []);
    const details = { ...limitsOf(schema), ...(held.length > 0 && { of: held.map(read) }) };
    return Object.keys(details).length > 0 ? { is, ...details } : is;
  }
  const read = (schema: Schema | boolean): Shape =>
    typeof schema === 'boolean'
      ? 'unknown'
      : surface.share(withDefault(surface.share(bare(schema)), schema.default));
  return read(z.toJSONSchema(root, { io: 'input', unrepresentable: 'any' }));
}

function wordShape({ argChoices, variadic }: Option | Argument): Shape[] {
  const words = argChoices?.map((choice) => JSON.stringify(choice)) ?? ['string'];
  return variadic ? [...words, 'list'] : words;
}

export function addCommand(surface: SurfaceBuilder, command: Command, words: string): void {
  const places = command.registeredArguments.map((each, at) => [
    `argument ${at + 1}${each.required ? '' : '?'}`,
    surface.union(wordShape(each)),
  ]);
  const flags = command.options.flatMap((each) => {
    const forms = [
      ...(each.required ? [] : ['alone']),
      ...(each.required || each.optional ? wordShape(each) : []),
    ];
    const shape = withDefault(surface.union(forms), each.defaultValue);
    const isNeeded = each.mandatory && each.defaultValue === undefined;
    const long = [`${each.long ?? each.short}${isNeeded ? '' : '?'}`, shape];
    return each.long && each.short ? [long, [`${each.short}?`, `"${each.long}"`]] : [long];
  });
  surface.add(words, 'takes', { keys: Object.fromEntries([...places, ...flags]) });
  for (const child of command.commands) {
    for (const name of [child.name(), ...child.aliases()])
      addCommand(surface, child, `${words} ${name}`);
  }
}

export async function addSettings(surface: SurfaceBuilder, project: string): Promise<void> {
  const { buildProgram } = await load(project, 'hosts/cli/program.ts');
  addCommand(surface, await buildProgram(), 'spectrabench');

  const { GROUPS } = await load(project, 'api/registry.ts');
  for (const group of Object.keys(GROUPS)) {
    const { commands } = await GROUPS[group]();
    for (const name of Object.keys(commands)) {
      surface.add(`input of ${group}.${name}`, 'takes', schemaShape(surface, commands[name].input));
    }
  }

  const { describeSteps, findStep } = await load(project, 'recipes/registry.ts');
  for (const { type } of describeSteps()) {
    const { fields } = findStep(type);
    const schemas = Object.keys(fields).map((key) => [key, fields[key].schema]);
    surface.add(
      `step ${type}`,
      'takes',
      schemaShape(surface, z.object(Object.fromEntries(schemas))),
    );
  }
}

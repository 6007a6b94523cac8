// Lists the public names, so that adding one is a decision. test-support/released guards against removals.
import type { Command } from 'commander';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { projectPath } from '../test-support/index.js';
import { GROUPS } from './api/registry.js';
import { buildProgram } from './hosts/cli/program.js';
import * as library from './index.js';

const pin = (name: string, lines: string[]) =>
  expect(`${lines.toSorted().join('\n')}\n`).toMatchFileSnapshot(
    projectPath('test-support', 'surface', `${name}.txt`),
  );

const BUILT_IN = new Set(['constructor', 'length', 'name', 'prototype']);
const membersOf = (holder: object = {}) =>
  Object.getOwnPropertyNames(holder).filter((name) => !BUILT_IN.has(name));

function exportsOf(module: object, prefix = ''): string[] {
  return Object.entries(module).flatMap(([key, value]) => {
    const name = prefix + key;
    if (value?.[Symbol.toStringTag] === 'Module') return exportsOf(value, `${name}.`);
    if (!String(value).startsWith('class ')) return [name];
    return [
      name,
      ...membersOf(value).map((each) => `${name}.${each}`),
      ...membersOf(value.prototype).map((each) => `${name}#${each}`),
    ];
  });
}

function callsOf(command: Command, words: string): string[] {
  const takes = command.registeredArguments.map(
    (each) => ` ${each.required ? '' : '?'}${each.name()}${each.variadic ? '...' : ''}`,
  );
  return [
    words + takes.join(''),
    ...command.options.map(({ flags }) => `${words} ${flags}`),
    ...command.commands.flatMap((child) => callsOf(child, `${words} ${child.name()}`)),
  ];
}

it("pins the library's exports", () => pin('library', exportsOf(library)));

it('pins the commands and their flags', async () =>
  pin('command-line', callsOf(await buildProgram(), 'spectrabench')));

it("pins the API's messages and their inputs", async () => {
  const lines: string[] = [];
  for (const [group, load] of Object.entries(GROUPS)) {
    for (const [name, { input }] of Object.entries<any>((await load()).commands)) {
      const { properties = {}, required = [] } = z.toJSONSchema(input, {
        io: 'input',
        unrepresentable: 'any',
      });
      const keys = Object.keys(properties).map(
        (key) => ` ${key}${required.includes(key) ? '' : '?'}`,
      );
      lines.push(...['', ...keys].map((key) => `${group}.${name}${key}`));
    }
  }
  await pin('api', lines);
});

// Changes a small made-up project, and checks which changes count as breaks.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { temporaryFolder } from '../index.js';
import { breaksOf } from './compare.js';
import { addCommand, schemaShape } from './settings.js';
import { SurfaceBuilder } from './shape.js';
import { addTypes } from './types.js';

function breaksBetween<Thing>(
  then: Thing,
  now: Thing,
  add: (surface: SurfaceBuilder, thing: Thing) => void,
) {
  const [released, present] = [new SurfaceBuilder(), new SurfaceBuilder()];
  add(released, then);
  add(present, now);
  return breaksOf(released, present);
}

describe('types', () => {
  const SOURCE = `
    export type Order = 'bil' | 'bip';
    export interface Options { order?: Order; onLine?: (line: number) => void }
    export class Scan { #own = 1; size = 1; crop(from: number, to?: number): Scan { return this; } }
    export declare function open(path: string | Scan, options?: Options): Promise<{ scan: Scan; seconds: number }>;`;
  function add(surface: SurfaceBuilder, source: string) {
    const folder = temporaryFolder();
    mkdirSync(join(folder, 'src-main', 'api'), { recursive: true });
    const compilerOptions = { strict: true, lib: ['es5'], types: [], target: 'es2022' };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    writeFileSync(join(folder, 'src-main', 'index.ts'), source);
    writeFileSync(
      join(folder, 'src-main', 'api', 'registry.ts'),
      'export type CommandName = never;',
    );
    addTypes(surface, folder);
  }
  function breaks(from: string, to: string) {
    expect(SOURCE).toContain(from);
    return breaksBetween(SOURCE, SOURCE.replace(from, to), add).join('\n');
  }

  it.each([
    ['export type Order', 'type Order', 'type Order: is gone'],
    [" | 'bip'", '', 'can no longer be "bip"'],
    ['order?: Order;', '', 'order is gone'],
    ['order?:', 'order:', 'order is now required'],
    ['order?:', 'more: 1; order?:', 'more is new, and required'],
    ['(line: number)', '(line?: number)', '0 may now be absent'],
    ['size = 1', 'private size = 1', 'size is gone'],
    [', to?: number', '', '1 is gone'],
    ['string | Scan', 'Scan', 'can no longer be string'],
    ['seconds: number', 'seconds?: number', 'seconds may now be absent'],
    ['seconds: number', 'seconds: number | null', 'seconds: may now be null'],
    ['Promise<{', 'Array<{', 'can no longer be Promise'],
  ])('break when "%s" becomes "%s"', (from, to, message) => {
    expect(breaks(from, to)).toContain(message);
  });

  it.each([
    ["'bip'", "'bip' | 'bsq'"],
    ['order?:', 'more?: 1; order?:'],
    ['(line: number)', '(line: number, of: number)'],
    ['#own = 1;', 'more(): void {}'],
    ['from: number', 'first?: number'],
    ['string | Scan', 'string | Scan | Uint8Array'],
    ['seconds: number', 'seconds: number; lines: number'],
  ])('hold when "%s" becomes "%s"', (from, to) => expect(breaks(from, to)).toBe(''));
});

describe('settings', () => {
  const released = { count: z.number().min(1).max(9).default(3), how: z.enum(['a', 'b']) };
  const breaks = (changes: object) =>
    breaksBetween(released, { ...released, ...changes }, (surface, fields) =>
      surface.add('step', 'takes', schemaShape(surface, z.object(fields))),
    );

  it.each([
    [{ count: z.number().min(2).max(9).default(3) }, 'step.count: its least is now 2'],
    [{ count: z.number().min(1).max(8).default(3) }, 'step.count: its most is now 8'],
    [{ count: z.int().min(1).max(9).default(3) }, 'step.count: must now be whole'],
    [{ count: z.number().default(4) }, 'step.count: its default was 3, and is 4'],
    [{ how: z.enum(['a', 'c']) }, 'step.how: can no longer be "b"'],
  ])('break when they narrow (%#)', (changes, message) =>
    expect(breaks(changes)).toEqual([message]),
  );

  it('hold when they widen', () => {
    const wider = { count: z.number().default(3), how: z.string(), more: z.int().optional() };
    expect(breaks(wider)).toEqual([]);
  });
});

describe('flags', () => {
  const breaks = (flag: Option | undefined, argument = '[FILE]') =>
    breaksBetween(
      new Command().argument('[FILE]').option('-o, --output <OUT>'),
      new Command().argument(argument).addOption(flag ?? new Option('--other')),
      (surface, command) => addCommand(surface, command, 'run'),
    );

  it.each([
    [undefined, 'run: --output is gone'],
    [new Option('--output <OUT>'), 'run: -o is gone'],
    [new Option('-o, --output'), 'run.--output: can no longer be string'],
    [new Option('-o, --output <OUT>').choices(['a']), 'run.--output: can no longer be string'],
    [new Option('-o, --output <OUT>').makeOptionMandatory(), 'run: --output is now required'],
  ])('break when they narrow (%#)', (flag, message) => expect(breaks(flag)).toContain(message));

  it('hold when a value becomes optional, but not when an argument becomes needed', () => {
    const flag = new Option('-o, --output [NAME]');
    expect(breaks(flag, '[FILES...]')).toEqual([]);
    expect(breaks(flag, '<FILE>')).toEqual(['run: argument 1 is now required']);
  });
});

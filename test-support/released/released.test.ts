// No snapshot is involved, so `vitest -u` cannot accept a break. CONTRIBUTING.md says what to do.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { projectPath } from '../outside.js';
import { breaksOf } from './compare.js';
import { addPrinted } from './printed.js';
import { addSettings } from './settings.js';
import { SurfaceBuilder } from './shape.js';
import { addTypes } from './types.js';

const FIRST_PIN = '0.1.0.json';
const pins = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.json'));
const present = new SurfaceBuilder();

beforeAll(async () => {
  for (const add of [addPrinted, addSettings, addTypes]) await add(present, projectPath());
}, 900_000);

it.each([...new Set([FIRST_PIN, ...pins])])('keeps all that is pinned in %s', (name) => {
  const released = JSON.parse(readFileSync(join(import.meta.dirname, name), 'utf8'));
  expect(breaksOf(released, present)).toEqual([]);
});

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { projectPath } from '../test-support/index.js';

const PROGRAM = `
  const whole = await import('spectrabench');
  const unlike = {};
  for (const name of process.argv.slice(1)) {
    const part = await import('spectrabench/' + name);
    const owner = whole[name.replace(/-(.)/, (_, letter) => letter.toUpperCase())];
    const within = typeof owner === 'object' ? owner : whole;
    unlike[name] = Object.keys(part).filter((key) => part[key] !== within[key]);
  }
  console.log(JSON.stringify(unlike));
`;

it('gives each part of the library a sub-path with the very same objects', () => {
  const parts = [
    ...readFileSync(projectPath('src-main', 'index.ts'), 'utf8').matchAll(/([\w-]+)\/index\.js/g),
  ].map(([, name]) => name);
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', PROGRAM, ...parts], {
    cwd: projectPath(),
    encoding: 'utf8',
  });
  expect(parts).toContain('cube');
  expect(JSON.parse(printed)).toEqual(Object.fromEntries(parts.map((name) => [name, []])));
});

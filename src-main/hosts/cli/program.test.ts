import { expect, it } from 'vitest';
import { runCli } from '../../../test-support/index.js';

it('reports a forced instruction set and thread count, and what is missing', async () => {
  const env = { SPECTRABENCH_ISA: 'baseline', SPECTRABENCH_THREADS: '3', PATH: '' };
  const { status, json } = await runCli(['doctor', '--json'], { env });
  expect([status, json.instructionSet, json.threads]).toEqual([0, 'baseline', 3]);
  expect(json.optional.at(-1).problem).toContain('sbatch is not on the PATH');
});

it('still reports when the addon does not load', async () => {
  const { status, stdout } = await runCli(['doctor'], {
    env: { SPECTRABENCH_ADDON: 'absent.node' },
  });
  expect(status).toBe(1);
  expect(stdout).toMatch(/missing {2}Native kernels\n.*absent.node.*SPECTRABENCH_ADDON/);
});

it.each([
  [['info'], 2],
  [['info', 'a.hdr', '--nonsense'], 2],
  [['nonsense'], 2],
  [['info', 'absent.hdr'], 1],
])('answers %j with one JSON object, no stack trace and status %i', async (args, expected) => {
  const { status, json, stderr } = await runCli([...args, '--json']);
  expect([status, json.warnings]).toEqual([expected, []]);
  expect(stderr).toMatch(/^error: /);
  expect(stderr).not.toMatch(/\n\s+at /);
});

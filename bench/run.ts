// npm run bench -- [--quick] [SUITE...]: prints one Markdown table a suite.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { nativeRuntime } from '../src-main/numerics/addon.js';
import { messageOf } from '../src-main/platform/errors.js';
import { type Figure, rounded, type Suite } from './harness.js';

const available = readdirSync(join(import.meta.dirname, 'suites'))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => basename(file, '.ts'));
const chosen = process.argv.slice(2).filter((argument) => argument !== '--quick');
const unknown = chosen.find((name) => !available.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${available.join(', ')}`);
  process.exit(2);
}

function report({ work, ours, against, ratio, limit, target, met }: Figure): void {
  const verdict = met === undefined ? '' : met ? 'met' : '**missed**';
  const times = ratio === undefined ? '' : `${rounded(ratio)} x`;
  const share = limit && `${rounded(100 * limit.share)} % of ${limit.name}`;
  console.log(`| ${[work, ours, against, times, share, target, verdict].join(' | ')} |`);
  if (met === false) process.exitCode = 1;
}

const { instructionSet, threads } = nativeRuntime();
const load = loadavg()[0].toFixed(1);
console.log(`${cpus()[0]?.model}, ${threads} threads, ${instructionSet}, load ${load}`);

for (const name of chosen.length > 0 ? chosen : available) {
  console.log(
    `\n## ${name}\n\n| work | ours | against | ratio | limit | target | |\n|${' --- |'.repeat(7)}`,
  );
  const folder = mkdtempSync(join(tmpdir(), 'spectrabench-bench-'));
  try {
    const suite = ((await import(`./suites/${name}.ts`)) as { default: Suite }).default;
    await suite({ folder, quick: process.argv.includes('--quick'), report });
  } catch (error) {
    console.error(`${name}: ${messageOf(error)}`);
    process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

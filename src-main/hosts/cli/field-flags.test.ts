import { Command } from 'commander';
import { expect, it } from 'vitest';
import { runCli } from '../../../test-support/index.js';
import { signalToNoise } from '../../calibration/index.js';
import { describeSteps } from '../../recipes/index.js';
import * as field from '../../schema/field.js';
import { addFieldFlags } from './field-flags.js';
import { buildProgram } from './program.js';

const FIELDS = field.descriptionsOf({
  minArea: field.withDefault(
    20,
    field.numberField({ label: 'Least area', unit: 'px', integer: true, min: 1 }),
  ),
  time_utc: field.optional(field.textField({ label: 'Time' })),
  split: field.withDefault(true, field.booleanField({ label: 'Split what touches' })),
  shape: field.choiceField({ label: 'Shape', choices: { round: 'Round', long: 'Long' } }),
});

function parsed(words) {
  const command = new Command().exitOverride().configureOutput({ writeErr: () => undefined });
  const read = addFieldFlags(command, FIELDS);
  command.parse(words.split(' '), { from: 'user' });
  return { values: read(), help: command.helpInformation().replace(/\s+/g, ' ') };
}

it('passes on only what was typed, under the fields’ keys', () => {
  expect(parsed('--shape long').values).toEqual({ shape: 'long' });
  expect(parsed('--shape long --min-area 5 --time-utc noon --no-split').values).toEqual({
    shape: 'long',
    minArea: 5,
    time_utc: 'noon',
    split: false,
  });
});

it('gives the limits, the unit and the default in the help', () => {
  expect(parsed('--shape long').help).toContain(
    '--min-area <N> Least area. Takes a whole number of at least 1 px. (default: 20)',
  );
});

it.each([
  ['--min-area 5', /required option '--shape/],
  ['--shape square', /round, long/],
  ['--shape long --min-area 2.5', /whole number/],
])('refuses %s', (words, message) => expect(() => parsed(words)).toThrow(message));

it('has a command for every step, with a flag for each of its settings', async () => {
  const analyze = (await buildProgram()).commands.find((each) => each.name() === 'analyze')!;
  for (const { type, fields } of describeSteps()) {
    const { options } = analyze.commands.find((each) => each.name() === type)!;
    for (const { label } of Object.values(fields)) {
      expect(options.map(({ description }) => description).join('\n'), type).toContain(label);
    }
  }
});

it('gives the SNR of the library, with and without flags', async () => {
  const flags = ['--read-noise', '7', '--qe', '0.4', '--exposure', '2'];
  const options = { readNoiseElectrons: 7, quantumEfficiency: 0.4, exposureMs: 2 };
  expect((await runCli(['snr', '--json'])).json.snr).toEqual([...signalToNoise().snr]);
  expect((await runCli(['snr', '--json', ...flags])).json.snr).toEqual([
    ...signalToNoise(options).snr,
  ]);
});

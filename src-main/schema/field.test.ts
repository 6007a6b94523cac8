import { expect, it } from 'vitest';
import { signalToNoise } from '../calibration/index.js';
import { checkParameters, describeSteps, findStep } from '../recipes/registry.js';
import { mapFields } from './field.js';
import { EFFICIENCY_FIELDS, SNR_FIELDS } from './snr.js';

it('shows for each setting of each step the default that its check fills in', () => {
  for (const { type, fields } of describeSteps()) {
    for (const [key, { initial, required }] of Object.entries(fields)) {
      const { success, data } = findStep(type).fields[key].schema.safeParse(undefined);
      const mayBeLeftOut = !required || initial !== undefined;
      expect([success, data], `${type} ${key}`).toEqual([mayBeLeftOut, initial]);
    }
  }
});

it('shows the defaults that the SNR calculator uses', () => {
  const fields = { ...SNR_FIELDS, ...EFFICIENCY_FIELDS };
  const shown = mapFields(fields, ({ description }) => description.initial);
  expect(Object.values(shown)).not.toContain(undefined);
  expect(signalToNoise(shown)).toEqual(signalToNoise());
});

it('refuses an absurd number for a step, though its field states no limit', () => {
  expect(() => checkParameters(findStep('classify'), { training: 'a.hdr', gamma: 1e300 })).toThrow(
    /"gamma" is 1e\+300: Too big/,
  );
});

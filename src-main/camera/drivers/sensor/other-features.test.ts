import { expect, it } from 'vitest';
import { settingValues } from '../../settings.js';
import { OtherFeatures } from './other-features.js';

it('keeps what was set in an order that sets it again under the right choice of a selector', () => {
  const others = new OtherFeatures({
    list: () => [],
    describe: (name) => ({ name, type: 'text', isWritable: true }),
    write: () => undefined,
  });
  const kept = () => Object.entries(settingValues(others.settings)).join(' ');
  others.write({ LineSelector: 'A', LineMode: 'Output', BlackLevel: '4' });
  others.write({ LineSelector: 'A' });
  expect(kept()).toBe('LineSelector,A LineMode,Output BlackLevel,4');
  others.write({ LineSelector: 'B', LineSource: 'Timer' });
  expect(kept()).toBe('BlackLevel,4 LineSelector,B LineSource,Timer');
});

import { expect, it, onTestFinished, vi } from 'vitest';
import { clockErrorMs, clockMs, resetClock } from './clock.js';
import { openCamera } from './registry.js';

it("keeps steady when the computer's clock jumps, and follows it when a camera is opened", async () => {
  const [now, DAY_MS] = [Date.now, 86_400_000];
  const jumped = vi.spyOn(Date, 'now').mockImplementation(() => now() + DAY_MS);
  onTestFinished(() => (jumped.mockRestore(), resetClock()));
  expect(clockErrorMs() / DAY_MS).toBeCloseTo(1, 2);
  await (await openCamera('simulated')).close();
  expect((clockMs() - now()) / DAY_MS).toBeCloseTo(1, 2);
});

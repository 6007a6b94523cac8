import { hostname } from 'node:os';
import { expect, it } from 'vitest';
import { Gate } from './gate.js';

// No socket is opened: these are the Host headers that a rig on a network would be sent.
it.each([
  ['127.0.0.1', 'localhost:9000', true],
  ['127.0.0.1', '[::1]:8400', true],
  ['127.0.0.1', '192.0.2.7:8400', false],
  ['127.0.0.1', '127.0.0.1.elsewhere.example', false],
  ['127.0.0.1', undefined, false],
  ['0.0.0.0', '192.0.2.7:8400', true],
  ['0.0.0.0', `${hostname()}.local:8400`, true],
  ['0.0.0.0', 'elsewhere.example:8400', false],
  ['Rig.example', 'rig.EXAMPLE', true],
])('bound to %s, answers to the name %s: %s', (bound, host, isAnswered) => {
  const refusal = new Gate(bound).refusePage({ headers: { host } } as any);
  expect(refusal?.status).toBe(isAnswered ? undefined : 403);
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { PYTHON } from './outside.js';

const RELAY = `
import os, pty, select, tty
near, far = pty.openpty()
tty.setraw(far)
os.write(2, os.ttyname(far).encode() + b"\\n")
while True:
    for source in select.select([0, near], [], [])[0]:
        data = os.read(source, 4096)
        if not data:
            raise SystemExit
        os.write(1 if source == near else near, data)
`;

/**
 * A serial port whose far end the test plays. With `device`, a Python script and its arguments,
 * that plays it instead, on its standard input and output.
 */
export async function pseudoTerminal(device?: readonly string[]) {
  const relay = spawn(PYTHON, ['-c', RELAY]);
  const player = device && spawn(PYTHON, device);
  const unplug = () => [relay, player].forEach((child) => child?.kill());
  onTestFinished(unplug);
  for (const child of [relay, player]) child?.stdin.on('error', () => undefined);
  if (player) {
    relay.stdout.pipe(player.stdin);
    player.stdout.pipe(relay.stdin);
  }
  const [path] = (await once(createInterface(relay.stderr), 'line')) as [string];
  let received = '';
  relay.stdout.on('data', (bytes) => (received += bytes));
  return {
    path,
    send: (bytes: Uint8Array | string) => void relay.stdin.write(bytes),
    received: () => received,
    unplug,
  };
}

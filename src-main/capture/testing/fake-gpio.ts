import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Builds the stand-in for a GPIO chip. `env` gives it to a child process; `set` moves its line 17. */
export function fakeGpio(folder: string) {
  const [library, level] = [join(folder, 'fake-gpio.so'), join(folder, 'level')];
  const source = join(import.meta.dirname, 'fake-gpio.c');
  execFileSync('cc', ['-shared', '-fPIC', '-Wall', '-Wextra', '-Werror', '-o', library, source]);
  const set = (to: '0' | '1' | 'floating' | 'unplugged') =>
    writeFileSync(level, to === 'floating' ? '' : to, { flag: to === 'floating' ? 'w' : 'r+' });
  set('floating');
  return { env: { LD_PRELOAD: library, FAKE_GPIO: level }, set };
}

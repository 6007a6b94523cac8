import fsSync, { cpSync, readdirSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';

export const hiddenIn = (folder: string) => readdirSync(folder).filter((name) => name[0] === '.');

export const systemError = (code: string) => Object.assign(new Error(code), { code });

/**
 * Copies of `folder` as a kill would leave it before each change that `work` makes, and at its end.
 * For the rest of the test, this process counts as gone.
 */
export async function crashStates(folder: string, work: () => Promise<unknown>): Promise<string[]> {
  const store = temporaryFolder();
  const states: string[] = [];
  let isCopying = false;
  const keep = () => {
    if (isCopying) return;
    isCopying = true;
    states.push(join(store, String(states.length)));
    cpSync(folder, states.at(-1)!, { recursive: true });
    // Hard links are a part of the state.
    const firstOf = new Map<number, string>();
    for (const name of readdirSync(folder)) {
      const ino = fsSync.statSync(join(folder, name)).ino;
      const copy = join(states.at(-1)!, name);
      if (firstOf.has(ino)) {
        fsSync.unlinkSync(copy);
        fsSync.linkSync(firstOf.get(ino)!, copy);
      } else firstOf.set(ino, copy);
    }
    isCopying = false;
  };
  const watch = (owner: any, name: string) => {
    const real = owner[name];
    return vi.spyOn(owner, name).mockImplementation((...args: unknown[]) => {
      keep();
      return real(...args);
    });
  };
  const spies = [
    ...['rename', 'link', 'unlink', 'rm', 'writeFile', 'copyFile'].map((name) => watch(fs, name)),
    watch(fsSync, 'writeSync'),
  ];
  syncBuiltinESMExports();
  try {
    await work();
  } finally {
    for (const spy of spies) spy.mockRestore();
    syncBuiltinESMExports();
  }
  keep();
  const asking = vi.spyOn(process, 'kill').mockImplementation(() => {
    throw systemError('ESRCH');
  });
  onTestFinished(() => asking.mockRestore());
  return states;
}

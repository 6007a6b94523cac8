import koffi, { type LibraryHandle } from 'koffi';
import { callNative } from '../../numerics/addon.js';
import { messageOf, SpectrabenchError } from '../../platform/errors.js';

export type ByPlatform<T> = { readonly linux: T; readonly darwin: T; readonly win32: T };

/** An address in a library's memory. */
export type Pointer = bigint;

export const forThisPlatform = <T>(choices: ByPlatform<T>): T =>
  choices[process.platform as keyof ByPlatform<T>] ?? choices.linux;

/**
 * The first of `names` that loads. `advice` says what to install when none does.
 * It stays for good: koffi would unload it with this thread, and Aravis cannot be loaded twice.
 */
export function loadLibrary(names: readonly string[], advice: string): LibraryHandle {
  const reasons = [];
  for (const name of names) {
    let library;
    try {
      library = koffi.load(name);
    } catch (error) {
      reasons.push(messageOf(error).replace('Failed to load shared library: ', ''));
      continue;
    }
    callNative('keepLibraryLoaded', { name });
    return library;
  }
  throw new SpectrabenchError('missing', `${advice} (${reasons[0]})`);
}

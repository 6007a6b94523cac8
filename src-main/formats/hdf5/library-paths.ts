// The library knows only Unix's paths. Given one of Windows', it cuts it at 255 characters, and misses
// the files beside it, which a virtual dataset then reads as zeros. So C:\a\b goes in as /C:/a/b.
import { resolve } from 'node:path';

const IS_WINDOWS = process.platform === 'win32';

export const withSlashes = (path: string): string =>
  IS_WINDOWS ? path.replaceAll('\\', '/') : path;

export const toLibraryPath = (path: string): string =>
  IS_WINDOWS ? withSlashes(path).replace(/^(?=[a-z]:)/i, '/') : path;

export const fromLibraryPath = (path: string): string =>
  IS_WINDOWS ? resolve(path.replace(/^\/(?=[a-z]:)/i, '')) : path;

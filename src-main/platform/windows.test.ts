import { mkdirSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../../test-support/index.js';
import { expandWildcards, refuseWindowsName } from './windows.js';

it.each([
  ['C:\\data\\at 12:30.hdr', /"at 12:30.hdr" cannot be made: on Windows, a name cannot hold/],
  ['ripe?/scan.nc', /"ripe\?"/],
  ['E:\\Aux.hdr', /Aux is a device/],
  ['day 1.\\scan.nc', /end in a dot or a space/],
])('refuses to make %s on Windows alone', (path, message) => {
  expect(() => refuseWindowsName(path, 'win32')).toThrow(message);
  expect(() => refuseWindowsName(path, 'linux')).not.toThrow();
});

it.each([
  'E:scan.nc',
  '..\\.\\auxin.hdr',
  '\\\\?\\C:\\a.nc',
  '\\\\rig\\d$\\control 1.5.nc',
  'out\\',
])('lets Windows make %s', (path) => expect(() => refuseWindowsName(path, 'win32')).not.toThrow());

it('expands wildcards as a Unix shell does, in any letter case', async () => {
  const folder = temporaryFolder();
  for (const day of ['day1', 'day2', 'night']) mkdirSync(join(folder, day));
  for (const name of [
    'day1/b (2).HDR',
    'day1/a.hdr',
    'day1/.a.hdr',
    'day1/axhdr',
    'day2/c.hdr',
    'night/a.hdr',
  ]) {
    writeFileSync(join(folder, name), '');
  }
  const expand = async (word: string, platform: NodeJS.Platform = 'win32') =>
    (await expandWildcards([join(folder, word)], platform)).map((path) =>
      relative(folder, path).replaceAll(sep, '/'),
    );
  expect(await expand('day?/*.hdr')).toEqual(['day1/a.hdr', 'day1/b (2).HDR', 'day2/c.hdr']);
  expect(await expand('*/a.hdr')).toEqual(['day1/a.hdr', 'night/a.hdr']);
  expect(await expand('day1/*(2).hdr')).toEqual(['day1/b (2).HDR']);
  expect(await expand('*.nc')).toEqual(['*.nc']);
  expect(await expand('day*', 'linux')).toEqual(['day*']);
});

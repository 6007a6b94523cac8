import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { callNative } from '../../numerics/addon.js';
import { alignedBytes } from '../../numerics/aligned.js';
import { openFile } from '../../platform/files.js';
import { type Run, withStore, writeRuns } from './store.js';

const [COUNT, LENGTH, SPACING] = [101, 3001, 5003];
const PAGE = 4096;
const content = Buffer.from(new Uint8Array(COUNT * SPACING).map((_, at) => at % 251));
const runs = Array.from({ length: COUNT }, (_, at): Run => [at * SPACING, LENGTH, at * LENGTH]);

function writeContent() {
  const path = join(temporaryFolder(), 'values.bin');
  writeFileSync(path, content);
  return path;
}

it('reads many runs natively, each to its place', async () => {
  const file = await openFile(writeContent());
  const bytes = Buffer.alloc(COUNT * LENGTH);
  const args = { descriptor: file.fd, runs: Float64Array.from(runs.flat()), bytes };
  callNative('readRuns', args);
  expect(() => callNative('readRuns', { ...args, bytes: Buffer.alloc(bytes.length - 1) })).toThrow(
    /outside/,
  );
  await file.close();
  const expected = Buffer.concat(runs.map(([from]) => content.subarray(from, from + LENGTH)));
  expect(bytes.equals(expected)).toBe(true);
});

it('reads a long run to any distance from its place in a page', async () => {
  const memory = alignedBytes(content.length + 2 * PAGE);
  const file = await openFile(writeContent());
  const wanted = content.subarray(3);
  // Steps of 16 meet every page offset at which the addon takes a detour.
  for (let place = 0; place < PAGE; place += 16) {
    const run = Float64Array.of(3, wanted.length, place);
    callNative('readRuns', { descriptor: file.fd, runs: run, bytes: memory.fill(255) });
    expect(wanted.equals(memory.subarray(place, place + wanted.length)), `at ${place}`).toBe(true);
    expect([memory[place - 1] ?? 255, memory[place + wanted.length]]).toEqual([255, 255]);
  }
  await file.close();
});

it('writes many runs, and names the cause when it cannot', async () => {
  const path = writeContent();
  const bytes = Buffer.alloc(COUNT * LENGTH, 255);
  const [reader, writer] = [await openFile(path), await openFile(path, 'r+')];
  await expect(writeRuns(reader, bytes, runs)).rejects.toThrow(/EBADF|EPERM/);
  await writeRuns(writer, bytes, runs);
  await Promise.all([reader.close(), writer.close()]);
  const expected = content.map((value, at) => (at % SPACING < LENGTH ? 255 : value));
  expect(readFileSync(path).equals(expected)).toBe(true);
});

it('says that a file was cut while its runs were read', async () => {
  const path = writeContent();
  await withStore(path, async (store) => {
    truncateSync(path, content.length >> 1);
    await expect(store.fillRuns(Buffer.alloc(COUNT * LENGTH), runs)).rejects.toThrow(/shorter/);
  });
});

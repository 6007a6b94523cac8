import fs, { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { INTERLEAVES } from '../../cube/header.js';
import { CUBE_VARIABLE } from '../arrays/names.js';
import { createRecording } from '../index.js';
import { readHdf5, writeHdf5 } from './index.js';

it('sees a file as it is now, though an earlier opening of it is still there', async () => {
  const [path, longer] = ['a.h5', 'b.h5'].map((name) => join(temporaryFolder(), name));
  await writeHdf5(path, {}, async (file) => file.add('v', { data: Float64Array.of(1) }));
  await writeHdf5(longer, {}, async (file) => file.add('v', { data: Float64Array.of(2, 3) }));
  await readHdf5(path, async (earlier) => {
    expect([...earlier.numbers('v')]).toEqual([1]);
    writeFileSync(path, readFileSync(longer));
    expect([...(await readHdf5(path, (file) => file.numbers('v')))]).toEqual([2, 3]);
  });
});

it('words an error without a file of its own, for which there may be no folder or no room', async () => {
  const path = join(temporaryFolder(), 'cut.h5');
  await writeHdf5(path, {}, async (file) => file.add('v', { data: new Float64Array(500) }));
  truncateSync(path, 2000);
  const opened = vi.spyOn(fs, 'openSync');
  onTestFinished(() => opened.mockRestore());
  await expect(readHdf5(path, () => 0)).rejects.toThrow(/is cut short: it has 2000 of its \d+/);
  expect(opened).toHaveBeenCalledWith(path, fs.constants.O_RDONLY, expect.anything());
  expect(opened.mock.calls.filter(([, flags]) => Number(flags) & fs.constants.O_CREAT)).toEqual([]);
});

it('reads a recording that has grown since it was opened', async () => {
  const path = join(temporaryFolder(), 'live.nc');
  const line = { lines: 0, samples: 2, bands: 1, dtype: 'uint16', order: INTERLEAVES.bil } as const;
  const recording = await createRecording(path, line);
  onTestFinished(async () => void (await recording.close()));
  await recording.append({ data: Uint16Array.of(7, 8) });
  let growing: Promise<unknown> | undefined;
  const lit = await readHdf5(path, async (file) => {
    // Enough lines for the index to move to the file's new end.
    await (growing ??= recording.append({ data: new Uint16Array(400) }));
    return [...file.numbers(CUBE_VARIABLE)].filter(Boolean);
  });
  expect(lit).toEqual([7, 8]);
});

import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { INTERLEAVES } from '../../cube/header.js';
import { createRecording, openCube } from '../index.js';

const LINE = { samples: 3, bands: 2, dtype: 'uint16', order: INTERLEAVES.bil } as const;
const LINE_BYTES = 12;
const numbers = (first: number, count: number) =>
  Array.from({ length: count }, (_, at) => first + at + 1);

/** The file as a kill would leave it after each write of `action`, but those of single lines. */
async function statesDuring(path: string, action: () => Promise<void>) {
  const states: Buffer[] = [];
  const { writeSync } = fs;
  const spy = vi.spyOn(fs, 'writeSync').mockImplementation((...args) => {
    const written = writeSync(...args);
    if (written !== LINE_BYTES) states.push(fs.readFileSync(path));
    return written;
  });
  await action().finally(() => spy.mockRestore());
  return states;
}

it.each([
  ['the index splits for the first time', 60, 10],
  ['a leaf of the index splits', 120, 10],
  ['the lists of times take a new chunk', 510, 10],
  ['the index gains a third level', 3650, 70],
  ['a long batch is appended', 120, 1100],
])('opens whole after any write while %s', async (_, before, added) => {
  const [path, left] = ['take.nc', 'left.nc'].map((name) => join(temporaryFolder(), name));
  const recording = await createRecording(path, { ...LINE, lines: 0 });
  const append = (count: number) => {
    const values = numbers(recording.lines, count);
    return recording.append({
      data: Uint16Array.from(values.flatMap((value) => new Array(6).fill(value))),
      timesNs: BigInt64Array.from(values, BigInt),
    });
  };
  await append(before);
  const states = await statesDuring(path, () => append(added));
  await recording.close();

  const lengths = new Set<number>();
  for (const state of states) {
    fs.writeFileSync(left, state);
    const cube = await openCube(left);
    const { data } = await cube.read({ samples: 2, bands: 1 }).finally(() => cube.close());
    expect([...data]).toEqual(numbers(0, cube.lines));
    expect(Array.from(cube.header.lineTimesNs!, Number)).toEqual(numbers(0, cube.lines));
    lengths.add(cube.lines);
  }
  expect([...lengths]).toEqual([before, before + added]);
});

it.each([0, 7, 8, 30, 120])(
  'opens after any write while a scan with %i attributes is closed',
  async (count) => {
    const [path, left] = ['take.nc', 'left.nc'].map((name) => join(temporaryFolder(), name));
    const more = Object.fromEntries(
      numbers(0, count).map((at) => [`note_${at}`, 'x'.repeat(1 + ((37 * at) % 90))]),
    );
    const metadata = { ...more, stage_to_mm: 0 };
    const recording = await createRecording(path, { ...LINE, lines: 0, metadata });
    await recording.append({ data: new Uint16Array(6), stageMm: 5 });
    const states = await statesDuring(path, () => recording.close());
    expect(states.length).toBeGreaterThan(1);
    for (const state of states) {
      fs.writeFileSync(left, state);
      const cube = await openCube(left);
      await cube.close();
      expect(cube.header).toMatchObject({ lines: 1, metadata: { ...more, stage_to_mm: 5 } });
    }
  },
);

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { projectPath, temporaryFolder } from '../../test-support/index.js';
import { INTERLEAVES } from '../cube/header.js';
import { writeMetadata } from '../field/metadata/index.js';
import { convertCube, createRecording, describeCube, openCube, writeCube } from './index.js';
import { isHeld } from '../platform/lock.js';
import { countingCube, expectSameValues, FULL_HEADER, openNoting } from './testing/cubes.js';

/** Records lines that hold their own number until it fails, and prints each count that is safe. */
const RECORDER = `
  import { createRecording } from '${pathToFileURL(projectPath('out', 'main', 'index.js'))}';
  process.on('SIGXFSZ', () => {});
  const header = { lines: 0, samples: 100, bands: 50, dtype: 'uint16', order: ['lines', 'bands', 'samples'] };
  const recording = await createRecording(process.argv[1], header);
  try {
    for (;;) {
      await recording.append({ data: new Uint16Array(5000).fill(recording.lines), timesNs: BigInt64Array.of(BigInt(recording.lines)) });
      console.log(recording.lines);
    }
  } catch (error) {
    console.log(error.kind);
    await recording.close();
  }`;

const LINE = { lines: 0, samples: 3, bands: 2, dtype: 'uint16', order: INTERLEAVES.bil } as const;
const lineOf = (value: number) => ({ data: new Uint16Array(6).fill(value) });
const stateOf = async (path: string) => (await describeCube(path)).recording?.state;
const contentsOf = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

async function recordLine(path: string, value: number, header: object = {}) {
  const recording = await createRecording(path, { ...LINE, ...header });
  await recording.append(lineOf(value));
  return recording;
}

async function expectNumberedLines(path: string, atLeast: number) {
  const cube = await openCube(path);
  const numbers = Array.from({ length: cube.lines }, (_, line) => line);
  expect(cube.lines).toBeGreaterThanOrEqual(atLeast);
  expect([...(await cube.read({ samples: 99, bands: 49 })).data]).toEqual(numbers);
  expect(Array.from(cube.header.lineTimesNs ?? [], Number)).toEqual(numbers);
}

describe.each(['take.hdr', 'take.nc'])('a recording to %s', (name) => {
  it.each(['bil', 'bip'] as const)('opens after every append of %s lines', async (order) => {
    const path = join(temporaryFolder(), name);
    const whole = countingCube('uint16', { ...FULL_HEADER, map: undefined });
    const recording = await createRecording(path, { ...whole.header, order: INTERLEAVES[order] });
    for (const lines of [
      [0, 1],
      [1, 5],
    ] as const) {
      const part = whole.slice({ lines });
      const {
        lineTimesNs: timesNs,
        lineTemperaturesC: temperaturesC,
        linesLostBefore: lostBefore,
      } = part.header;
      await recording.append({
        data: await part.toArray({ order }),
        timesNs,
        temperaturesC,
        lostBefore,
      });
      await expectSameValues(await openCube(path), whole.slice({ lines: [0, lines[1]] }));
    }
    await recording.close();
    const { cube, warnings } = await openNoting(path);
    expect(cube.header).toEqual({ ...whole.header, order: cube.header.order });
    expect([cube.header.order[0], warnings]).toEqual(['lines', '']);
  });

  it("gives back lines of a camera's size", async () => {
    const path = join(temporaryFolder(), name);
    const whole = countingCube('float32', {}, { lines: 3, samples: 200, bands: 100 });
    const recording = await createRecording(path, whole.header);
    await recording.append({ data: await whole.toArray() });
    await recording.close();
    const part = { samples: [5, 200, 7], bands: [1, 100, 9] } as const;
    await expectSameValues((await openCube(path)).slice(part), whole.slice(part));
  });

  it('refuses part of a line, and leaves no empty file', async () => {
    const folder = temporaryFolder();
    const recording = await createRecording(join(folder, name), countingCube().header);
    await expect(recording.append({ data: new Uint16Array(20) })).rejects.toMatchObject({
      kind: 'shape',
    });
    await recording.close();
    expect(readdirSync(folder)).toEqual([]);
  });

  it('refuses every other writer, under any name, until it is closed', async () => {
    const folder = temporaryFolder();
    const path = join(folder, name);
    const recording = await recordLine(path, 1);
    symlinkSync(folder, join(folder, 'linked'), 'junction');
    // Another header, or another name, for the same values.
    linkSync(recording.paths[1] ?? path, join(folder, `hard-${name.replace('hdr', 'img')}`));
    const force = { overwrite: true };
    for (const alias of [path, join(folder, 'linked', name), join(folder, `hard-${name}`)]) {
      await expect(createRecording(alias, LINE, force)).rejects.toThrow('is being recorded');
      await expect(writeCube(countingCube(), alias, force)).rejects.toThrow('is being recorded');
    }
    const edit = () => writeMetadata(path, { attributes: { title: 'Plot 7' } });
    await expect(edit()).rejects.toThrow('is being recorded');
    await recording.append(lineOf(2));
    expect(await describeCube(path)).toMatchObject({ lines: 2, recording: { state: 'recording' } });
    await recording.close();
    await edit();
    expect(await describeCube(path, { stats: true })).toMatchObject({
      sum: 18,
      metadata: { title: 'Plot 7' },
      recording: { state: 'finished' },
    });
  });

  it('lets one of several that begin together have the name', async () => {
    const path = join(temporaryFolder(), name);
    const tries = await Promise.allSettled([1, 2, 3].map((value) => recordLine(path, value)));
    const winners = tries.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
    expect(winners).toHaveLength(1);
    await winners[0].close();
    expect(await stateOf(path)).toBe('finished');
  });

  it('replaces an old recording only with its first line', async () => {
    const folder = temporaryFolder();
    const path = join(folder, name);
    await (await recordLine(path, 1)).close();
    const old = contentsOf(folder);
    const empty = await createRecording(path, LINE, { overwrite: true });
    expect(contentsOf(folder)).toMatchObject(old);
    await empty.close();
    expect(contentsOf(folder)).toEqual(old);

    const next = await createRecording(path, LINE, { overwrite: true });
    await next.append(lineOf(5));
    for (const file of next.paths) expect(await isHeld(file)).toBe(true);
    await next.append(lineOf(6));
    await next.close();
    expect(await describeCube(path, { stats: true })).toMatchObject({ lines: 2, sum: 66 });
    expect(readdirSync(folder)).toEqual(Object.keys(old));
  });

  it('says how far the stage came, at every line and in a copy', async () => {
    const folder = temporaryFolder();
    const [path, copy] = [join(folder, name), join(folder, 'copy.nc')];
    const metadata = { stage_from_mm: 40, stage_to_mm: 40, stage_planned_to_mm: -1 };
    const recording = await createRecording(path, { ...LINE, metadata });
    await recording.append({ ...lineOf(1), stageMm: 35.25 });
    expect((await describeCube(path)).metadata).toMatchObject({ stage_to_mm: 35.25 });
    await recording.close({ state: 'stage_failed', stageMm: 36 });
    expect((await openNoting(path)).warnings).toBe(
      `${path} ended early because the stage failed: it holds 1 line, from 40 to 36 mm of a scan to -1 mm`,
    );
    await convertCube(path, copy);
    expect((await describeCube(copy)).recording).toMatchObject({
      state: 'stage_failed',
      summary: expect.stringMatching(/^was made from a recording that ended early/),
      stage: { fromMm: 40, toMm: 36, plannedToMm: -1 },
    });
  });

  it('opens one of the first release, which does not say how it ended', async () => {
    const path = projectPath(
      'test-support',
      'stored',
      'recording-v1',
      name.replace('take', 'scan'),
    );
    const { cube, warnings } = await openNoting(path);
    expect([cube.lines, cube.header.metadata!.stage_to_mm, warnings]).toEqual([5, 4, '']);
    expect(await stateOf(path)).toBeUndefined();
  });

  it('opens a stored scan that was killed', async () => {
    const path = projectPath(
      'test-support',
      'stored',
      'recording-v2',
      name.replace('take', 'killed'),
    );
    const { recording } = await describeCube(path);
    expect(recording).toMatchObject({
      state: 'interrupted',
      stage: { fromMm: 0, plannedToMm: 40 },
    });
    expect(recording!.stage!.toMm).toBeLessThan(10);
  });

  it('keeps every appended line when it is killed', async () => {
    const path = join(temporaryFolder(), name);
    const child = spawn(process.execPath, ['--input-type=module', '-e', RECORDER, path], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const ended = once(child, 'close');
    let safe = 0;
    for await (const count of createInterface(child.stdout))
      if ((safe = Number(count)) === 80) child.kill('SIGKILL');
    await ended;
    await expectNumberedLines(path, Math.max(safe, 80));
    expect(await stateOf(path)).toBe('interrupted');
    await (await createRecording(path, LINE, { overwrite: true })).close();
  });

  it.skipIf(process.platform === 'win32')(
    'keeps every appended line when the file can grow no more',
    async () => {
      const path = join(temporaryFolder(), name);
      const limited = [
        '-c',
        'ulimit -f 1000; exec "$@"',
        'sh',
        process.execPath,
        '--input-type=module',
        '-e',
        RECORDER,
        path,
      ];
      const printed = [];
      for await (const line of createInterface(
        spawn('sh', limited, { stdio: ['ignore', 'pipe', 'inherit'] }).stdout,
      ))
        printed.push(line);
      expect(printed.at(-1)).toBe('io');
      await expectNumberedLines(path, Number(printed.at(-2)));
      expect(await stateOf(path)).toBe('disk_full');
    },
  );
});

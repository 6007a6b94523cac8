import { linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { NavigationSession } from '../../field/navigation/live/session.js';
import { describeCube, writeCube } from '../../formats/index.js';
import { encodePng } from '../../formats/png.js';
import { countingCube } from '../../formats/testing/cubes.js';
import type { OpenRequest } from '../acquisition/acquisition.js';
import { withRecordingPath } from './file-names.js';
import type { RecordRequest } from './recording-types.js';
import { CaptureSession } from '../session.js';
import { forgetUnfinished, listUnfinished } from './unfinished.js';

const until = (check: () => unknown) => vi.waitUntil(check, { timeout: 60_000, interval: 10 });
const vanishesAt = (atLine: number) => ({ faults: [{ fault: 'vanish', atLine, seconds: 1e6 }] });
const contentsOf = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

async function openSession(driverOptions: object = {}, request: Partial<OpenRequest> = {}) {
  const session = new CaptureSession();
  onTestFinished(() => session.close());
  await session.open({
    camera: 'simulated',
    settings: { lineRate: 50 },
    bufferMegabytes: 32,
    driverOptions: { rows: 16, columns: 120, ...driverOptions },
    ...request,
  });
  return session;
}

async function record(session: CaptureSession, request: RecordRequest, warnings: string[] = []) {
  await session.record(request, { onWarning: (text) => warnings.push(text) });
  return session.finished();
}

describe('the name of a recording', () => {
  it('differs for all that begin in one second, in either format', async () => {
    const folder = temporaryFolder();
    const names: string[] = [];
    const create = async (path: string) => {
      await new Promise((resolve) => setTimeout(resolve, 20));
      writeFileSync(path, '');
      names.push(basename(path).replace(/\.\w+$/, ''));
    };
    const begin = (format: 'hdr' | 'nc') => withRecordingPath({ folder, format }, 0, create);
    await Promise.all((['hdr', 'nc', 'hdr'] as const).map(begin));
    await begin('nc');
    expect(names.sort()).toEqual(['', '-2', '-3', '-4'].map((end) => `1970_01_01-00_00_00${end}`));
    expect(readdirSync(join(folder, '1970_01_01'))).toHaveLength(4);
  });

  it('is refused when any of its files is an input, by whatever name', async () => {
    const folder = temporaryFolder();
    const at = (name: string) => join(folder, name);
    await writeCube(countingCube(), at('take_002.hdr'));
    linkSync(at('take_002.img'), at('hard.img'));
    symlinkSync(folder, at('linked'), 'junction');
    const session = await openSession(
      {},
      { camera: `replay:${at('take_002.hdr')}`, driverOptions: {} },
    );
    for (const request of [
      { output: at('linked/take_002.hdr') },
      { output: at('hard.hdr') },
      { output: at('take.hdr'), splitLines: 2 },
    ]) {
      await expect(session.record({ ...request, lines: 3, overwrite: true })).rejects.toThrow(
        'is what the camera reads',
      );
    }
    const short = { output: at('take.hdr'), splitLines: 2, lines: 2 };
    expect((await record(session, short)).state).toBe('finished');
  });

  it('is refused when its preview would replace the scene', async () => {
    const scene = join(temporaryFolder(), 'leaf.png');
    writeFileSync(scene, encodePng({ width: 2, height: 2, channels: 3, data: new Uint8Array(12) }));
    const session = await openSession({}, { camera: `simulated:${scene}` });
    const output = scene.replace(/png$/, 'hdr');
    await expect(session.record({ output, overwrite: true })).rejects.toThrow('leaf.png is what');
  });
});

describe('a recording that replaces another', () => {
  async function withOld() {
    const folder = temporaryFolder();
    const output = join(folder, 'scan.hdr');
    const [session, navigation] = [await openSession(), new NavigationSession()];
    await navigation.open('simulated', { capture: session });
    onTestFinished(() => navigation.dispose());
    await session.takeReference('dark', 2);
    expect((await record(session, { output, lines: 2 })).companions).toHaveLength(3);
    return { folder, output, session };
  }

  it('leaves the cube, references, preview and log when it gets no line', async () => {
    const { folder, output, session } = await withOld();
    const old = contentsOf(folder);
    const driverOptions = { rows: 16, columns: 120, ...vanishesAt(3) };
    await session.open({ camera: 'simulated', driverOptions, bufferMegabytes: 1 });
    await session.takeReference('dark', 2);
    await session.record({ output, overwrite: true });
    await until(() => session.status.link === 'reconnecting');
    expect((await session.stop()).lines).toBe(0);
    expect(contentsOf(folder)).toEqual(old);
  });

  it('replaces the log too, and names what is left of the old one', async () => {
    const { output, session } = await withOld();
    await session.clearReferences();
    const { warnings, companions } = await record(session, { output, lines: 3, overwrite: true });
    expect(companions).toHaveLength(2);
    expect(warnings).toContain('Left from the recording that was replaced: DARKREF_scan.hdr');
  });
});

describe('how a recording ended', () => {
  it.each([
    ['finished', {}],
    ['stopped', { lines: 100_000 }],
    ['stopped', { seconds: 1000 }],
  ])('is %s after a stop, with the length %o', async (state, length) => {
    const session = await openSession();
    await session.record({ output: join(temporaryFolder(), 'scan.nc'), ...length });
    await until(() => session.status.recording?.lines);
    const result = await session.stop();
    expect([result.state, (await describeCube(result.path)).recording?.state]).toEqual([
      state,
      state,
    ]);
    expect(result.warnings.some((text) => text.startsWith('Stopped'))).toBe(state === 'stopped');
    expect(await listUnfinished(9)).toEqual([]);
  });

  it('is in the last part, even when that is full, and is remembered until forgotten', async () => {
    const session = await openSession(vanishesAt(4));
    await session.record({ output: join(temporaryFolder(), 'scan.hdr'), splitLines: 2 });
    await until(() => session.status.link === 'reconnecting');
    expect(await listUnfinished(9)).toEqual([]);
    const { paths } = await session.stop();
    const parts = await Promise.all(paths.map((path) => describeCube(path)));
    expect(parts.map(({ recording }) => recording?.state)).toEqual(['finished', 'camera_lost']);
    expect(await listUnfinished(9)).toMatchObject([{ path: paths[1], state: 'camera_lost' }]);
    await forgetUnfinished(paths[1]);
    expect(await listUnfinished(9)).toEqual([]);
  });

  it('is a lost camera when the time runs out in silence', async () => {
    const session = await openSession(vanishesAt(1));
    const { path } = await record(session, { folder: temporaryFolder(), seconds: 1.5 });
    expect((await describeCube(path)).recording).toMatchObject({
      state: 'camera_lost',
      plannedSeconds: 1.5,
    });
    await forgetUnfinished(path);
  });
});

describe('a pre-trigger', () => {
  const changes: Record<string, (session: CaptureSession) => Promise<unknown>> = {
    exposure: (session) => session.configure({ exposureMs: 3 }),
    gain: (session) => session.configure({ gainDb: 6 }),
    processing: (session) => session.process({ level: 4, sphereLuminance: 1000 }),
    'automatic exposure': (session) => session.autoExpose({ onWhiteTile: true }),
    reference: (session) => session.takeReference('dark', 2),
  };
  it.each(Object.keys(changes))('has no line from before a new %s', async (change) => {
    const session = await openSession({}, { level: 4 });
    onTestFinished(session.watchLines(() => undefined));
    const { ring } = session.preview;
    await until(() => ring.head >= 3);
    const oldMs = ring.stamp(ring.head - 1).timeMs;
    await changes[change](session);
    const { head } = ring;
    await until(() => ring.head >= head + 2);
    const warnings: string[] = [];
    const request = { folder: temporaryFolder(), preTriggerSeconds: 1000, lines: 2 };
    const { path } = await record(session, request, warnings);
    const startMs = Date.parse((await describeCube(path)).startTime!);
    expect(startMs).toBeGreaterThan(oldMs);
    expect(startMs).toBeLessThanOrEqual(ring.stamp(head).timeMs);
    expect(warnings).toContainEqual(expect.stringContaining('since the camera was last set'));
  });

  it('does not reach across a pause', async () => {
    const session = await openSession();
    const pause = session.watchLines(() => undefined);
    const { ring } = session.preview;
    await until(() => ring.head >= 3);
    pause();
    await until(() => session.status.link === 'idle');
    const lastMs = ring.stamp(ring.head - 1).timeMs;
    const request = { folder: temporaryFolder(), preTriggerSeconds: 1000, lines: 1 };
    const { path } = await record(session, request);
    expect(Date.parse((await describeCube(path)).startTime!)).toBeGreaterThan(lastMs);
  });
});

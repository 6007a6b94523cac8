import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PNG } from 'pngjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { temporaryFolder } from '../../test-support/index.js';
import { openCamera } from '../camera/registry.js';
import { openCube } from '../formats/index.js';
import { createRecording } from '../formats/recording.js';
import type { OpenRequest } from './acquisition/acquisition.js';
import { capture, checkReady } from './capture.js';
import { Recorder } from './recording/recorder.js';
import { CaptureSession } from './session.js';

const SMALL = { rows: 32, columns: 120 };
const until = (check: () => unknown) => vi.waitUntil(check, { timeout: 60_000, interval: 10 });
const sum = (values: ArrayLike<number> = []) => Array.from(values).reduce((a, b) => a + b, 0);

async function openSession(request: Partial<OpenRequest> = {}) {
  const session = new CaptureSession();
  onTestFinished(() => session.close());
  const driverOptions = { ...SMALL, ...request.driverOptions };
  await session.open({
    camera: 'simulated',
    settings: { lineRate: 100 },
    bufferMegabytes: 8,
    ...request,
    driverOptions,
  });
  return session;
}

async function read(path: string) {
  const cube = await (await openCube(path)).resolve({ dtype: 'float64' });
  return { cube, ...cube.header };
}

describe('a capture session', () => {
  it('runs the camera only while something watches', async () => {
    const session = await openSession();
    await sleep(50);
    expect([session.status.link, session.preview.ring.head]).toEqual(['idle', 0]);
    let lines = 0;
    const unsubscribe = session.subscribe((header) => (lines += header.lines));
    await until(() => lines > 3);
    unsubscribe();
    await until(() => session.status.link === 'idle');
    const { head } = session.preview.ring;
    await sleep(50);
    expect(session.preview.ring.head).toBe(head);
  });

  it('records with a dated name, times, temperatures, a preview, metadata and a side recording', async () => {
    const session = await openSession({ level: 4 });
    const folder = temporaryFolder();
    let log = '';
    session.sideRecordings.add({
      start: async (path) => writeFileSync((log = `${path}.log`), ''),
      stop: async () => [log],
    });
    await session.record({ folder, prefix: 'leaf_', lines: 12, metadata: { operator: 'Ada' } });
    await expect(session.configure({ gainDb: 3 })).rejects.toThrow('A recording is running');
    expect(session.busyReason()).toContain('recording');
    const { path, lines, lost, companions } = await session.finished();
    expect([lines, lost, session.busyReason()]).toEqual([12, 0, undefined]);
    expect(path.slice(folder.length + 1)).toMatch(
      /^(\d{4}_\d\d_\d\d).leaf_\1-\d\d_\d\d_\d\d\.hdr$/,
    );
    const file = await read(path);
    expect(file.metadata).toMatchObject({ operator: 'Ada' });
    expect(file.provenance).toMatchObject({
      operation: 'capture',
      parameters: { camera: 'simulated', level: 4 },
    });
    expect([...file.lineTimesNs!]).toEqual([...file.lineTimesNs!.toSorted()]);
    expect(Math.abs(Number(file.lineTimesNs![0]) / 1e6 - Date.now())).toBeLessThan(120_000);
    expect(file.lineTemperaturesC![11]).toBeGreaterThanOrEqual(28);
    expect(companions).toEqual([path.replace(/hdr$/, 'png'), log]);
    expect(PNG.sync.read(readFileSync(companions[0]))).toMatchObject({
      width: file.samples,
      height: 12,
    });

    await expect(session.record({ output: path })).rejects.toMatchObject({ kind: 'exists' });
    await expect(session.record({ folder, prefix: '../up' })).rejects.toMatchObject({
      field: 'prefix',
    });
    await session.record({ folder, prefix: 'leaf_', seconds: 0.1 });
    const second = await session.finished();
    expect(second.path).not.toBe(path);
    expect(second.seconds).toBeLessThan(0.1);
  });

  it('begins before the trigger, and splits without dropping a line', async () => {
    const session = await openSession({ bufferMegabytes: 400 });
    onTestFinished(session.watchLines(() => undefined));
    const { ring } = session.preview;
    await until(() => ring.head >= 10);
    await session.record({
      output: join(temporaryFolder(), 'scan.nc'),
      preTriggerSeconds: 1000,
      lines: 25,
      splitLines: 10,
    });
    const { paths } = await session.finished();
    expect(paths.map((path) => basename(path))).toEqual([
      'scan_001.nc',
      'scan_002.nc',
      'scan_003.nc',
    ]);
    const parts = await Promise.all(paths.map(read));
    expect(parts.map(({ lines }) => lines)).toEqual([10, 10, 5]);
    for (let line = 0; line < 25; line++) {
      expect(
        sum(await parts[Math.floor(line / 10)].cube.line(line % 10, { dtype: 'float64' })),
      ).toBe(sum(ring.lines(line)));
    }
  });

  it('judges references, and warns when they no longer match', async () => {
    const session = await openSession({ level: 2 });
    const verdicts = async (lines?: number) =>
      Object.fromEntries(
        (await checkReady(session, { lines })).map(({ item, verdict }) => [item, verdict]),
      );
    expect(await verdicts(1e13)).toMatchObject({
      camera: 'good',
      disk: 'bad',
      signal: 'good',
      references: 'warning',
    });
    await session.takeReference('dark', 4);
    await session.takeReference('white', 4);
    expect(await verdicts(1)).toMatchObject({ disk: 'good', references: 'good' });
    await session.control({ kind: 'light', light: { kind: 'white' } });
    await session.average(1);
    const { values } = session.preview.spectrum({ reflectance: true })!;
    expect(sum(values) / values.length).toBeCloseTo(1, 1.5);

    for (const [change, word] of [
      [{ exposureMs: 40 }, 'exposure'],
      [{ gainDb: 6 }, 'gain'],
      [{ bitDepth: 10 }, 'bit depth'],
      [{ crop: [[2, 20]] }, 'window'],
    ] as const) {
      await session.configure(change);
      expect(
        session.status.warnings.filter((text) => text.includes(word)).length,
      ).toBeGreaterThanOrEqual(2);
    }
    expect(await verdicts()).toMatchObject({ signal: 'bad', references: 'bad' });
    await expect(session.takeReference('white', 2)).rejects.toThrow('saturated');
  });

  it('shows raw frames, and refuses to record, while the level does not fit the camera', async () => {
    const session = await openSession({ level: 4 });
    await session.configure({
      bandRanges: [
        [0, 15],
        [60, 79],
      ],
    });
    expect(session.camera.line).toMatchObject({ bands: 36, dtype: 'uint16' });
    await expect(session.record({ lines: 1 })).rejects.toThrow('gaps between band ranges');
    await session.configure({ bandRanges: [] });
    await expect(session.process({ level: 4, calibrationFile: 'absent.nc' })).rejects.toThrow(
      'absent.nc',
    );
    expect(session.camera).toMatchObject({
      line: { dtype: 'float32' },
      processing: { level: 4 },
      processingProblem: undefined,
    });
  });

  it('runs a user’s own step on a camera that is already open', async () => {
    const camera = await openCamera('simulated', { driverOptions: SMALL });
    const output = join(temporaryFolder(), 'scan.hdr');
    await capture({
      camera,
      steps: ['crop', ({ data }) => void data.fill(7)],
      lines: 3,
      output,
      bufferMegabytes: 1,
    });
    expect(new Set(await (await read(output)).cube.toArray())).toEqual(new Set([7]));
    await camera.start();
    await camera.close();
  });
});

describe.concurrent('a fault in mid-recording', () => {
  const faults = [
    { fault: { fault: 'short', lines: 7 }, links: [], lost: 7 },
    { fault: { fault: 'skip', lines: 4 }, links: [], lost: 4 },
    { fault: { fault: 'vanish', seconds: 0.7 }, links: ['reconnecting'] },
    { fault: { fault: 'stall', seconds: 4 }, links: ['stalled'] },
  ];
  it.for(faults)(
    'is marked, and the recording goes on: $fault.fault',
    async ({ fault, links, lost }, { expect, onTestFinished }) => {
      const session = new CaptureSession();
      onTestFinished(() => session.close());
      const driverOptions = { ...SMALL, faults: [{ ...fault, atLine: 5 }] };
      await session.open({
        camera: 'simulated',
        driverOptions,
        settings: { lineRate: 100, gainDb: 2 },
        bufferMegabytes: 1,
      });
      const seen = new Set<string>();
      session.watchStatus(({ link, problem }) => problem && seen.add(link));
      await session.record({ prefix: fault.fault, lines: 10 });
      const result = await session.finished();
      const { lines, linesLostBefore } = await read(result.path);
      expect([lines, result.problem, session.camera.values.gainDb]).toEqual([10, undefined, 2]);
      expect([...linesLostBefore!]).toEqual([0, 0, 0, 0, 0, result.lost, 0, 0, 0, 0]);
      if (lost) expect(result.lost).toBe(lost);
      else expect(result.lost).toBeGreaterThan(0);
      expect(result.warnings[0]).toContain(`${result.lost} lines were lost`);
      expect([...seen]).toEqual(expect.arrayContaining(links));
    },
  );
});

describe('a recording that is stopped', () => {
  it('ends at once while the camera is gone, and when the app closes', async () => {
    const folder = temporaryFolder();
    const session = await openSession({
      driverOptions: { faults: [{ fault: 'vanish', atLine: 3, seconds: 1e6 }] },
    });
    await session.record({ output: join(folder, 'scan.hdr') });
    await until(() => session.status.link === 'reconnecting');
    await expect(session.average(1, { signal: AbortSignal.timeout(50) })).rejects.toThrow();
    await session.dispose();
    expect((await read(join(folder, 'scan.hdr'))).lines).toBe(3);
    expect(existsSync(join(folder, 'scan.png'))).toBe(true);
    expect(readdirSync(folder).filter((name) => name.endsWith('.part'))).toEqual([]);
  });
});

describe('a slow disk', () => {
  it('loses lines only when the buffer is full, and the file says exactly where', async () => {
    const twin = await openCamera('simulated', { driverOptions: SMALL });
    await twin.configure({ lineRate: 1000 });
    // A camera that cannot wait, whose frames carry their own number.
    const camera = new Proxy(twin, {
      get(target, key: keyof typeof twin) {
        if (key === 'holdMs') return 0;
        if (key !== 'grab')
          return typeof target[key] === 'function' ? target[key].bind(target) : target[key];
        return async (into: Uint16Array, timeoutMs: number) => {
          const info = await target.grab(into, timeoutMs);
          if (info) into[0] = info.sequence;
          return info;
        };
      },
    });
    const session = await openSession({ camera, settings: {}, bufferMegabytes: 0.1 });
    const { ring, format } = session.preview;
    const slowDisk: typeof createRecording = async (...args) => {
      const file = await createRecording(...args);
      const append = file.append.bind(file);
      file.append = async (lines) => {
        if (file.lines === 0) await until(() => ring.totalLost >= 20);
        return append(lines);
      };
      return file;
    };
    const recorder = new Recorder(() => undefined, slowDisk);
    const path = join(temporaryFolder(), 'scan.hdr');
    await recorder.prepare({
      path,
      ring: ring.shared,
      firstLine: ring.pin(0),
      triggerLine: 0,
      lines: 40,
      header: format,
      references: {},
    });
    onTestFinished(session.watchLines(() => undefined));
    const { lost } = await recorder.run(undefined);
    const { cube, linesLostBefore } = await read(path);
    const numbers = await cube.slice({ samples: 0, bands: 0 }).toArray({ dtype: 'uint32' });
    expect(
      numbers.map((number, line) => (line === 0 ? number : number - numbers[line - 1] - 1)),
    ).toEqual(linesLostBefore);
    expect(lost).toBe(sum(linesLostBefore));
    expect(lost).toBeGreaterThanOrEqual(20);
    expect(linesLostBefore!.findIndex(Boolean)).toBe(ring.capacity - 1);
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { runCli, temporaryFolder } from '../../../test-support/index.js';
import { openStage } from '../../camera/stage/open.js';
import { SimulatedMotor } from '../../camera/stage/simulated.js';
import { Stage } from '../../camera/stage/stage.js';
import type { TwinView } from '../../camera/twin/bench.js';
import { describeCube, openCube } from '../../formats/index.js';
import { scanWithStage } from './scan.js';
import { CaptureSession } from '../session.js';

async function rig() {
  const session = new CaptureSession();
  const driverOptions = { rows: 48, columns: 200 };
  await session.open({ camera: 'simulated', driverOptions, bufferMegabytes: 32 });
  const stage = await openStage('simulated', { twin: session });
  onTestFinished(() => stage.close().then(() => session.close()));
  return { session, stage, output: join(temporaryFolder(), 'scan.hdr') };
}

const whenRecording = (session: CaptureSession, act: () => unknown) => {
  const stop = session.watchStatus(({ recording }) => {
    if (!recording?.lines) return;
    stop();
    void act();
  });
};

it("carries the twin's scene, a slit length in 100 mm", async () => {
  const { session, stage } = await rig();
  await stage.moveTo(25, { speed: 200 });
  await stage.jog(-5);
  expect(((await session.control({ kind: 'look' })) as TwinView).pose.along).toBe(0.2);
  await expect(stage.jog(-21)).rejects.toThrow('from 0 to 500 mm');
});

it('records only while the stage is at speed, and says where that was', async () => {
  const { session, output } = await rig();
  const motor = new SimulatedMotor(session);
  const stage = new Stage(Object.assign(motor, { info: { ...motor.info, acceleration: 100 } }));
  const result = await scanWithStage(session, stage, { fromMm: 44, toMm: 0, speed: 20, output });
  // 20 mm/s at 100 mm/s² takes 2 mm.
  expect(result).toMatchObject({ fromMm: 42, toMm: 2, state: 'finished', problem: undefined });
  expect(await stage.status()).toEqual({ positionMm: 0, state: 'idle' });
  const cube = await openCube(output);
  onTestFinished(() => cube.close());
  const { metadata, lineTimesNs } = cube.header;
  expect(metadata).toMatchObject({ stage_from_mm: 42, stage_to_mm: 2 });
  expect(Number(metadata!.stage_speed_mm_per_s)).toBe(20);
  expect(Number(lineTimesNs![0]) / 1e6).toBeGreaterThanOrEqual(
    Date.parse(metadata!.stage_from_time as string),
  );
  const short = { fromMm: 0, toMm: 4, speed: 20, output };
  await expect(scanWithStage(session, stage, short)).rejects.toThrow('needs 4.00 mm');
});

it.each(['stage', 'recording'])(
  'stops both when the %s is stopped, and keeps the lines',
  async (part) => {
    const { session, stage, output } = await rig();
    whenRecording(session, () => (part === 'stage' ? stage : session).stop());
    const result = await scanWithStage(session, stage, { fromMm: 0, toMm: 500, speed: 1, output });
    expect(result.lines).toBeGreaterThan(0);
    expect(session.status.recording).toBeUndefined();
    const { state, positionMm } = await stage.status();
    expect([state, positionMm > 0 && positionMm < 200]).toEqual(['idle', true]);
    expect(result).toMatchObject({ state: 'stopped', problem: undefined });
    expect(result.warnings).toContainEqual(expect.stringContaining('of a scan to 500 mm'));
    const { recording, metadata, endTime } = await describeCube(output);
    expect(recording).toMatchObject({ state: 'stopped', stage: { toMm: result.toMm } });
    expect(metadata!.stage_to_mm).toBe(result.toMm);
    // At 1 mm/s, and never past where the stage stands.
    const seconds = (Date.parse(endTime!) - Date.parse(metadata!.stage_from_time as string)) / 1000;
    expect(result.toMm).toBeCloseTo(Math.min(seconds, positionMm), 2);
  },
);

it('ends the stretch where the stage jammed, though lines went on', async () => {
  const { session, output } = await rig();
  const motor = new SimulatedMotor(session);
  const stage = new Stage(motor);
  whenRecording(session, () => motor.halt());
  const result = await scanWithStage(session, stage, { fromMm: 0, toMm: 500, speed: 1, output });
  expect(result).toMatchObject({ state: 'stage_failed', problem: { kind: 'device' } });
  const { recording } = await describeCube(output);
  expect(recording!.state).toBe('stage_failed');
  expect(recording!.stage!.toMm).toBeCloseTo((await stage.status()).positionMm, 2);
});

it('gives each part of a split scan its own stretch', async () => {
  const { session, stage, output } = await rig();
  const stop = session.watchStatus(({ recording }) => {
    if (recording && recording.lines > 4 && !recording.stopping) void session.stop();
  });
  onTestFinished(stop);
  const request = { fromMm: 0, toMm: 500, speed: 1, splitLines: 4, output };
  const { paths, toMm } = await scanWithStage(session, stage, request);
  const parts = await Promise.all(paths.map(async (path) => (await describeCube(path)).recording!));
  expect(parts.map(({ state }) => state)).toEqual([...paths.slice(1).fill('finished'), 'stopped']);
  const ends = parts.flatMap(({ stage }) => [stage!.fromMm, stage!.toMm]);
  expect(ends).toEqual(ends.toSorted((a, b) => a - b));
  expect([ends[0], ends[2] > 0, ends.at(-1)]).toEqual([0, true, toMm]);
});

it('stops the stage when the recording is refused', async () => {
  const { session, stage, output } = await rig();
  writeFileSync(output, 'an earlier scan');
  const request = { fromMm: 0, toMm: 500, speed: 1, output };
  await expect(scanWithStage(session, stage, request)).rejects.toMatchObject({ kind: 'exists' });
  expect((await stage.status()).state).toBe('idle');
});

it('scans from the command line, at the speed for square pixels', async () => {
  const { json } = await runCli([
    ...['capture', '--camera', 'simulated', '--driver-option', 'rows=50', '--fps', '20', '--json'],
    ...['--stage', 'simulated', '--from', '10', '--to', '50', '--swath', '100'],
    ...['-o', join(temporaryFolder(), 'scan.hdr')],
  ]);
  expect(json).toMatchObject({ speed: 40, fromMm: 10, toMm: 50 });
  expect(json.lines).toBeGreaterThan(0);
});

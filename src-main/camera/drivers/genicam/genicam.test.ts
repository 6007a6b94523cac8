import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { describeWith, runCli, temporaryFolder } from '../../../../test-support/index.js';
import { allocateFrame, conditionsOf } from '../../camera.js';
import { listCameras, openCamera } from '../../registry.js';
import { settingValues } from '../../settings.js';
import { describeConformance } from '../../testing/conformance.js';
import { reopenOnThreads } from '../../testing/reopen.js';
import { TurnedCamera } from '../../turned-camera.js';
import { openSensor } from '../sensor/settings-file.js';
import { opened, takeFrames } from '../testing/frames.js';
import { MODELS, modelFeatures } from '../testing/genicam-models.js';
import { controlsOf } from './controls.js';
import { adviceWhenNone } from './discovery.js';

afterEach(() => void vi.unstubAllEnvs());

it('says what to install for each driver that lacks its library', async () => {
  const names = ['ARAVIS', 'XIAPI', 'HV_PYTHON'];
  const env = Object.fromEntries(names.map((name) => [`SPECTRABENCH_${name}`, '/nowhere/to/be']));
  const { status, json } = await runCli(['cameras', '--json'], { env });
  expect(status).toBe(0);
  expect(json.cameras.map(({ spec }: any) => spec)).toEqual(['simulated']);
  expect(json.drivers.flatMap(({ problem }: any) => problem ?? [])).toEqual([
    expect.stringMatching(/^Install Aravis 0.8: /),
    expect.stringMatching(/^Install xiAPI/),
    expect.stringMatching(/^Install Qtechnology's HV SDK/),
  ]);
});

it('says what a USB3 camera needs of this system, where one may be looked for', () => {
  const needs =
    { linux: 'udev rule', win32: 'Windows driver' }[process.platform as string] ?? 'USB3';
  expect(adviceWhenNone()).not.toContain(needs);
  vi.stubEnv('SPECTRABENCH_GENICAM', 'usb');
  expect(adviceWhenNone()).toContain(needs);
});

it('is kept off the network in every test', () => {
  expect(process.env.SPECTRABENCH_GENICAM).toBe('none');
});

describeWith({ programs: ['arv-tool-0.8'] }, "Aravis's camera within the process", () => {
  beforeEach(() => void vi.stubEnv('SPECTRABENCH_GENICAM', 'fake'));
  const settingsFile = { win_resolution: [32, 48] as [number, number], exposure_ms: 10 };

  describeConformance('GenICam', () => openCamera('genicam:Fake_1', { settingsFile }), {
    openBadly: () => openCamera('genicam:Fake_1', { settingsFile: { pixel_format: 'Mono99' } }),
  });
  describeConformance('GenICam, turned', () =>
    openCamera('genicam:Fake_1', { settingsFile, orientation: 'down+mirror-both' }),
  );

  it.runIf(process.platform === 'linux')(
    'opens again and again, each time on a new thread, and leaves no thread behind',
    async () => {
      const { threads } = await reopenOnThreads('genicam:Fake_1', 6);
      expect(threads.slice(1)).toEqual(Array(5).fill(threads[0]));
    },
  );

  it('takes its window from a settings file in the terms of the turned frame', async () => {
    const file = { win_resolution: [48, 32], win_offset: [8, 4], bin_slit_bands: [2, 1] } as never;
    const camera = await opened('genicam', {
      settingsFile: { ...(file as object), sensor_orientation: 'down' },
    });
    const names = ['Width', 'Height', 'OffsetX', 'OffsetY', 'BinningHorizontal', 'BinningVertical'];
    expect((await camera.listFeatures!(names)).map(({ value }) => value)).toEqual([
      48, 32, 8, 4, 2, 1,
    ]);
    expect(conditionsOf(camera)).toMatchObject({
      frameSize: [48, 32],
      windowOffset: [8, 4],
      binning: [2, 1],
      orientation: 'down',
    });
  });

  it('takes a profile by its name or from a file, and names what is wrong with one', async () => {
    const open = (profile: string) =>
      opened('genicam', { settingsFile, driverOptions: { profile } });
    const pika = await open('Resonon-Pika');
    expect([pika.identity.profile, pika.format.rows, pika.format.columns]).toEqual([
      'Resonon Pika',
      48,
      32,
    ]);
    const file = join(temporaryFolder(), 'ours.yml');
    writeFileSync(file, 'version: 1\ntitle: Ours\nset: { TestRegister: 77 }');
    expect(await (await open(file)).listFeatures!(['TestRegister'])).toMatchObject([{ value: 77 }]);
    writeFileSync(file, 'version: 1\ntitle: Ours\norientation: up');
    await expect(open(file)).rejects.toThrow(/ours.yml.*orientation/s);
    await expect(open('headwall')).rejects.toThrow('give specim-fx, resonon-pika, none');
  });

  it('is listed, and named when another is asked for', async () => {
    const { cameras } = await listCameras({ drivers: ['genicam'] });
    expect(cameras.map(({ spec }) => spec)).toEqual(['genicam:Fake_1']);
    await expect(openCamera('genicam:other')).rejects.toThrow(
      /"other": choose from genicam:Fake_1/,
    );
    vi.stubEnv('SPECTRABENCH_GENICAM', 'fake,wifi');
    await expect(openCamera('genicam')).rejects.toThrow('SPECTRABENCH_GENICAM has "wifi"');
  });

  it('gives 16-bit frames, and calls a gain that is not in dB by another name', async () => {
    const camera = await opened('genicam', { settingsFile });
    expect(await camera.configure({ bitDepth: 16 })).toMatchObject({
      pixelFormat: 'Mono16',
      gainRaw: 0,
    });
    await expect(camera.configure({ gainDb: 3 })).rejects.toThrow('gainRaw');
    // Its picture is a ramp that rises by 256 with each row and column.
    const { frame } = await takeFrames(camera);
    expect([frame[1] - frame[0], frame[48 * 5 + 2] - frame[0]]).toEqual([256, 7 * 256]);
    await camera.start();
    await expect(camera.grab(new Uint8Array(32 * 48), 10)).rejects.toMatchObject({ kind: 'shape' });
  });
});

describe.each(Object.keys(MODELS))('the features of a %s', (make) => {
  async function open(settingsFile = {}, movesWindow = false, model = modelFeatures(make)) {
    const { features, state } = model;
    const warnings: string[] = [];
    const onWarning = (text: string) => warnings.push(text);
    const connect = () => ({
      identity: { spec: 'genicam:model', name: make },
      controls: controlsOf(features, onWarning),
      idPeriod: 65535,
      start: () => ({ grab: () => ({ id: 1, timestampMs: 0 }), stop() {} }),
      close() {},
    });
    const binning = ([x, y]: readonly number[]) => ({ binColumns: x, binRows: y });
    const options = { settingsFile, onWarning };
    const camera = await openSensor(connect, () => {}, { binning, movesWindow }, options);
    return { camera, state, warnings, names: MODELS[make] };
  }

  it("applies a real camera's OpenHSI settings, with everything automatic off", async () => {
    const { camera, state, warnings, names } = await open({
      exposure_ms: 6.002832,
      binxy: [2, 2],
      win_offset: [42, 76],
      win_resolution: [464, 532],
      pixel_format: 'Mono12',
    });
    expect(state).toMatchObject({ Height: 464, Width: 532, OffsetY: 42, OffsetX: 76 });
    expect(state).toMatchObject({ ExposureAuto: 'Off', GainAuto: 'Off', [names.gamma]: false });
    expect(state).toMatchObject({ [names.exposure]: 6000, [names.gain]: 0, TriggerMode: 'Off' });
    expect(camera.format).toEqual({ rows: 464, columns: 532, dtype: 'uint16', bitDepth: 12 });
    expect(camera.conditions).toMatchObject({ windowOffset: [42, 76] });
    expect(settingValues(camera.settings).lineRate).toBeCloseTo(1000 / 6.1, 3);
    expect(warnings).toEqual([]);
    await camera.start();
    expect((await camera.grab(allocateFrame(camera.format), 1))?.temperatureC).toBe(38.5);
  });

  it('lets the exposure or the rate give way, whichever is not being set', async () => {
    const { camera } = await open();
    await camera.configure({ lineRate: 100, exposureMs: 2 });
    const slow = await camera.configure({ exposureMs: 49.9 });
    expect(slow).toMatchObject({ exposureMs: 49.9, lineRate: 20 });
    expect(await camera.configure({ exposureMs: 5 })).toMatchObject({ lineRate: 100 });
    const fast = await camera.configure({ lineRate: 400 });
    expect(fast.exposureMs).toBeLessThanOrEqual(2.5);
    expect(fast.lineRate).toBeGreaterThan(380);
  });

  it('widens a window to its steps, and keeps it in place when binning', async () => {
    const { camera, state } = await open();
    const applied = await camera.configure({ crop: [[101, 200]], bandRanges: [[1001, 5000]] });
    expect(applied).toMatchObject({ crop: [[100, 201]], bandRanges: [[1000, 1439]] });
    await camera.configure({ binRows: 2, binColumns: 2 });
    expect(state).toMatchObject({ OffsetY: 50, Height: 52, OffsetX: 500, Width: 220 });
  });

  it("counts a mirrored range from the sensor's end, also where binning hides that", async () => {
    const model = modelFeatures(make, 1444);
    const mirrored = async () =>
      TurnedCamera.of((await open(undefined, false, model)).camera, 'across+mirror-spectrum');
    const wanted = { binRows: 2, binColumns: 2, bandRanges: [[4, 403] as const] };
    const applied = await (await mirrored()).configure(wanted);
    expect(applied).toMatchObject(wanted);
    expect(model.state).toMatchObject({ OffsetX: 520, Width: 200 });
    expect(settingValues((await mirrored()).settings)).toMatchObject(wanted);
    expect(model.state).toMatchObject({ OffsetX: 520, Width: 200, BinningHorizontal: 2 });
  });

  it('sets a trigger, and keeps it through a change of exposure', async () => {
    const { camera, state, names } = await open();
    await camera.configure({ trigger: 'Line0' });
    expect(await camera.configure({ exposureMs: 30 })).toMatchObject({ exposureMs: 30 });
    expect(camera.triggered).toBe(true);
    expect(state).toMatchObject({
      TriggerMode: 'On',
      TriggerSource: 'Line0',
      TriggerSelector: names.trigger,
    });
    expect(state[names.rateSwitch]).toBe(false);
  });

  it('warns of a window that the camera or OpenHSI would place elsewhere', async () => {
    const { warnings } = await open({ win_offset: [0, 6], win_resolution: [100, 100] }, true);
    expect(warnings).toEqual([
      expect.stringContaining('largest offset'),
      '"win_resolution": the camera applied 100, 104 in place of 100, 100',
      '"win_offset": the camera applied 0, 4 in place of 0, 6',
    ]);
  });
});

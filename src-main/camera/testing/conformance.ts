import { describe, expect, it, onTestFinished } from 'vitest';
import { cameraCube } from '../camera-cube.js';
import { allocateFrame, type Camera, clockMs, fullScaleOf } from '../camera.js';
import { grabComplete } from '../grab.js';
import { settingValues } from '../settings.js';
import { TurnedCamera } from '../turned-camera.js';

export interface ConformanceOptions {
  /** Makes an open, running camera disappear, where the test rig can. */
  readonly unplug?: (camera: Camera) => Promise<unknown> | unknown;
  /** An opening that reaches the camera, and then fails. */
  readonly openBadly?: () => Promise<Camera>;
}

/** What every driver must do. `open` gives a new, stopped camera with small frames. */
export function describeConformance(
  name: string,
  open: () => Promise<Camera>,
  { unplug, openBadly }: ConformanceOptions = {},
) {
  async function opened() {
    const camera = await open();
    onTestFinished(() => camera.close());
    return camera;
  }

  async function take(camera: Camera, count: number) {
    const frame = allocateFrame(camera.format);
    const infos = [];
    await camera.start();
    while (infos.length < count) infos.push(await grabComplete(camera, frame));
    await camera.stop();
    return { frame, infos };
  }

  describe(`${name} conforms to the Camera interface`, () => {
    it('describes itself in plain data, with each value within its limits', async () => {
      const { identity, format, settings } = await opened();
      expect(structuredClone({ identity, format, settings })).toEqual({
        identity,
        format,
        settings,
      });
      expect(identity.name).not.toBe('');
      expect(format.rows * format.columns).toBeGreaterThan(0);
      expect(format.wavelengthsNm?.length ?? format.columns).toBe(format.columns);
      expect(new Set(settings.map(({ key }) => key)).size).toBe(settings.length);
      for (const setting of settings) {
        if (setting.type === 'choice') expect(setting.choices).toContain(setting.value);
        if (setting.type !== 'number') continue;
        expect(setting.value, setting.key).toBeGreaterThanOrEqual(setting.min);
        expect(setting.value, setting.key).toBeLessThanOrEqual(setting.max);
      }
    });

    it('fills whole frames, numbered and timed in order, and starts again after a stop', async () => {
      const camera = await opened();
      for (let run = 0; run < 2; run++) {
        const { frame, infos } = await take(camera, 3);
        expect(frame.some((value) => value !== frame[0])).toBe(true);
        expect(frame.every((value) => !(value > fullScaleOf(camera.format)))).toBe(true);
        for (const [index, { sequence, timeMs }] of infos.entries()) {
          expect(sequence).toBeGreaterThan(infos[index - 1]?.sequence ?? -1);
          expect(timeMs).toBeGreaterThanOrEqual(infos[index - 1]?.timeMs ?? clockMs() - 3.6e6);
        }
      }
    });

    it('takes back its own values unchanged, as a reconnection needs', async () => {
      const camera = await opened();
      const { format } = camera;
      const values = settingValues(camera.settings);
      expect(await camera.configure(values)).toEqual(values);
      expect(camera.format).toEqual(format);
    });

    it('reports the value that it applied, not the one that was asked for', async () => {
      const camera = await opened();
      for (const setting of camera.settings) {
        if (
          setting.type !== 'number' ||
          !['exposureMs', 'gainDb', 'lineRate'].includes(setting.key)
        )
          continue;
        const applied = await camera.configure({ [setting.key]: 10 * setting.max + 1 });
        expect(applied[setting.key]).toBeLessThanOrEqual(setting.max);
        expect(applied).toEqual(settingValues(camera.settings));
        await camera.configure({ [setting.key]: setting.value });
      }
    });

    it('refuses a setting that it does not have, by name, and stays as it was', async () => {
      const camera = await opened();
      const before = settingValues(camera.settings);
      await expect(camera.configure({ warpFactor: 9 })).rejects.toMatchObject({
        kind: 'input',
        field: 'warpFactor',
      });
      expect(settingValues(camera.settings)).toEqual(before);
    });

    it('reads as a cube with endless lines', async () => {
      const camera = await opened();
      const { rows, columns } = camera.format;
      const cube = cameraCube(camera);
      await expect(cube.toArray()).rejects.toThrow(/slice/);
      expect(await cube.slice({ lines: [0, 2] }).toArray()).toHaveLength(2 * rows * columns);
      await cube.close();
    });

    it('closes while running, and twice, and then gives no frame', async () => {
      const camera = await opened();
      await camera.start();
      await camera.close();
      await camera.close();
      await expect(camera.grab(allocateFrame(camera.format), 10)).rejects.toMatchObject({
        kind: 'device',
      });
    });

    it('opens again after it was closed while running, and after an opening that failed', async () => {
      const first = await opened();
      await first.start();
      await first.close();
      const failing = openBadly ?? (async () => TurnedCamera.of(await open(), 'sideways'));
      await expect(failing()).rejects.toMatchObject({ kind: 'input' });
      const again = await opened();
      expect(again.format).toEqual(first.format);
      expect((await take(again, 1)).infos).toHaveLength(1);
    });

    if (!unplug) return;
    it('reports a device error when it vanishes, and still closes', async () => {
      const camera = await opened();
      const frame = allocateFrame(camera.format);
      await camera.start();
      await unplug(camera);
      const drain = async () => {
        for (let count = 0; count < 1000; count++) await grabComplete(camera, frame);
      };
      await expect(drain()).rejects.toMatchObject({ kind: 'device' });
      await camera.close();
    });
  });
}

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { allowGige, FAKE_GIGE_CAMERA, FakeGigeCamera } from '../../../../test-support/gige.js';
import { describeInNamespace, runCli, temporaryFolder } from '../../../../test-support/index.js';
import { CaptureSession } from '../../../capture/session.js';
import { openCube } from '../../../formats/index.js';
import { allocateFrame } from '../../camera.js';
import { listCameras, openCamera } from '../../registry.js';
import { describeConformance } from '../../testing/conformance.js';
import { frameOf, opened, takeFrames } from '../testing/frames.js';

const TOOL = 'arv-tool-0.8';
const SPEC = 'genicam:127.0.0.1';
const settingsFile = { win_resolution: [64, 200] as [number, number], exposure_ms: 10 };

/** At an exposure of 10 ms, the fake's 8-bit picture is a diagonal ramp that moves with each frame. */
const ramp = (corner: number) => frameOf(64, 200, (row, column) => (corner + row + column) % 255);

function overTheProtocol() {
  let fake: FakeGigeCamera;
  const replug = async (...flags: string[]) => {
    await fake?.stop();
    fake = await FakeGigeCamera.start(flags);
  };
  beforeEach(async () => {
    allowGige();
    await replug();
    // After the cameras have closed, which takes seconds with one that is gone.
    onTestFinished(() => fake.stop());
  });

  describeConformance('GigE', () => openCamera(SPEC, { settingsFile }), {
    unplug: () => fake.stop(),
    openBadly: () => openCamera(SPEC, { settingsFile: { pixel_format: 'Mono99' } }),
  });

  it('is discovered, and opened by its serial number', async () => {
    const { cameras } = await listCameras({ drivers: ['genicam'] });
    expect(cameras).toMatchObject([{ spec: 'genicam:Aravis-Fake-GV01', serial: 'GV01' }]);
    expect((await opened('genicam:gv01')).identity.name).toBe('Aravis Fake');
  });

  it('counts each frame that loses a packet, and passes none of them off as whole', async () => {
    await replug('--gvsp-lost-ratio=30');
    const camera = await opened(SPEC, { settingsFile });
    const frame = allocateFrame(camera.format);
    const whole: [number, number][] = [];
    let damaged = 0;
    await camera.start();
    while (whole.length < 30 || damaged < 5) {
      const info = await camera.grab(frame, 100);
      if (info?.complete) {
        expect(Array.from(frame).join()).toBe(ramp(frame[0]).join());
        whole.push([info.sequence, frame[0]]);
      } else if (info) damaged++;
    }
    // The picture tells how many frames the camera has really sent.
    const lag = whole.map(([sequence, corner]) => (((corner - sequence) % 255) + 255) % 255);
    expect(new Set(lag).size).toBe(1);
  });

  it('unpacks what comes under the name of a packed format', async () => {
    const xml = execFileSync(TOOL, ['--address=127.0.0.1', 'genicam'], { encoding: 'utf8' });
    const file = join(temporaryFolder(), 'packed.xml');
    writeFileSync(file, xml.replace('"Mono16"', '"Mono12p"'));
    await replug(`--genicam=${file}`);
    const camera = await opened(SPEC, {
      settingsFile: { ...settingsFile, win_resolution: [1, 4], pixel_format: 'Mono12p' },
    });
    const { frame } = await takeFrames(camera);
    // The fake still sends 16-bit pixels that rise by 256, and three of them hold four of 12 bits.
    const bits = frame.reduce((sum, value, index) => sum + value * 2 ** (12 * index), 0);
    const sent = [0, 1, 2].map((index) => Math.floor(bits / 2 ** (16 * index)) % 2 ** 16);
    expect(sent).toEqual([0, 256, 512].map((rise) => (sent[0] + rise) % 65535));
  });

  it('sends a frame for a software trigger, and none before', async () => {
    const camera = await opened(SPEC, { settingsFile });
    await camera.configure({ trigger: 'Software' });
    const frame = allocateFrame(camera.format);
    await camera.start();
    expect(await camera.grab(frame, 300)).toBeUndefined();
    await camera.control!({ kind: 'trigger' });
    expect(await camera.grab(frame, 60_000)).toMatchObject({ complete: true });
  });

  it('records from the command line', async () => {
    const output = join(temporaryFolder(), 'scan.hdr');
    const window = ['--crop', '0-63', '--bands', '0-199', '--fps', '50', '--exposure', '10'];
    const run = await runCli([
      'capture',
      '--camera',
      SPEC,
      ...window,
      '--lines',
      '10',
      '-o',
      output,
    ]);
    expect(run.stderr).not.toMatch(/error/i);
    const cube = await openCube(output);
    const line = Array.from(await cube.slice({ lines: [9, 10] }).toArray());
    await cube.close();
    expect(line).toEqual(ramp(Number(line[0])));
  });

  it('goes on recording after the camera has been away', async () => {
    const session = new CaptureSession();
    const until = async (isSo: () => boolean) => {
      while (!isSo()) await sleep(20);
    };
    try {
      const settings = { crop: [[0, 63] as const], bandRanges: [[0, 199] as const] };
      await session.open({ camera: SPEC, settings, bufferMegabytes: 4 });
      await session.record({ folder: temporaryFolder() });
      await until(() => session.status.recording!.lines > 0);
      await fake.stop();
      await until(() => session.status.link === 'reconnecting');
      const before = session.preview.ring.head;
      await replug();
      await until(() => session.status.recording!.lines > before + 3);
      expect((await session.stop()).lost).toBeGreaterThan(0);
    } finally {
      await session.close();
    }
  });
}

describeInNamespace(
  { programs: [FAKE_GIGE_CAMERA, TOOL] },
  'GigE Vision',
  import.meta.filename,
  overTheProtocol,
);

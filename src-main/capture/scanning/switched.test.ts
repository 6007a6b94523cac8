import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { describeWith, projectPath, runCli, temporaryFolder } from '../../../test-support/index.js';
import { startServer } from '../../../test-support/server.js';
import { openCube } from '../../formats/index.js';
import { connectSocket } from '../../hosts/testing/socket-client.js';
import { CaptureSession } from '../session.js';
import { recordOnSwitch, type SwitchedRequest } from './switched.js';
import { fakeGpio } from '../testing/fake-gpio.js';
import { writeLoop } from '../testing/kills.js';

const until = (check: () => unknown) => vi.waitUntil(check, { timeout: 60_000, interval: 10 });

async function linesOf(path: string) {
  const cube = await openCube(path);
  await cube.close();
  return cube.lines;
}

describe('recording on a switch', () => {
  async function arm(request: Partial<SwitchedRequest> = {}) {
    const [session, stop, folder] = [
      new CaptureSession(),
      new AbortController(),
      temporaryFolder(),
    ];
    onTestFinished(() => session.close());
    await session.open({ camera: await writeLoop(folder), bufferMegabytes: 2 });
    const rig = { isOn: false, spikes: [] as boolean[], readings: 0, onWarning: vi.fn() };
    const isOn = () => (rig.readings++, rig.spikes.shift() ?? rig.isOn);
    const task = { signal: stop.signal, onWarning: rig.onWarning };
    const ended = recordOnSwitch(session, { switch: { isOn }, folder, ...request }, task);
    async function hold(...spikes: boolean[]) {
      rig.spikes = spikes;
      const enough = rig.readings + spikes.length + 5;
      await until(() => rig.readings > enough);
    }
    const disarm = () => (stop.abort(), ended);
    return { session, rig, hold, disarm, ended };
  }

  it('makes a file each time, passes over bounces, and finishes the last when cancelled', async () => {
    const { session, rig, hold, disarm } = await arm();
    await hold(true, true, false, true, true);
    expect([session.status.recording, session.status.finished]).toEqual([undefined, undefined]);
    rig.isOn = true;
    await until(() => session.status.recording?.lines);
    await hold(false, false, true, false);
    expect(session.status.recording?.stopping).toBe(false);
    rig.isOn = false;
    await until(() => !session.status.recording);
    rig.isOn = true;
    await until(() => session.status.recording?.lines);
    const { recordings, failures } = await disarm();
    expect([new Set(recordings.map(({ path }) => path)).size, failures]).toEqual([2, []]);
    for (const { path, lines } of recordings) expect(await linesOf(path)).toBe(lines);
  });

  it('stops at a length and waits, and outlives a recording that fails', async () => {
    const folder = join(temporaryFolder(), 'card');
    writeFileSync(folder, 'not a folder yet');
    const { session, rig, hold, disarm } = await arm({ folder, lines: 5 });
    rig.isOn = true;
    await until(() => rig.onWarning.mock.calls.length > 0);
    rmSync(folder);
    await hold(false, false, false);
    await until(() => session.status.finished);
    await hold();
    const { recordings, failures } = await disarm();
    expect(recordings.map(({ lines }) => lines)).toEqual([5]);
    expect(failures).toEqual([expect.stringContaining(folder)]);
  });

  it.each([
    [{ prefix: 'a/b' }, 'A prefix'],
    [{ switch: '17' }, 'Write gpio:LINE'],
    [{ switch: 'gpio:../17' }, 'Write gpio:LINE'],
    [{ switch: 'gpio:17,output' }, 'Write gpio:LINE'],
    [{ switch: 'gpio:17,pull-up,pull-down' }, 'either up or down'],
  ])('refuses %o at once', async (request, message) => {
    const asked = { switch: { isOn: () => false }, ...request };
    await expect(recordOnSwitch(new CaptureSession(), asked)).rejects.toThrow(message);
  });
});

describeWith(
  { system: 'linux', programs: ['cc'] },
  'a GPIO switch, against a stand-in for the chip',
  () => {
    it('records on the command line while a switch to ground is closed', async () => {
      const folder = temporaryFolder();
      const { env, set } = fakeGpio(folder);
      const args = ['capture', '--camera', await writeLoop(folder), '--buffer', '2', '--json'];
      args.push('--switch', 'gpio:0:17,pull-up,active-low', '-o', join(folder, 'scans'));
      const child = spawn(process.execPath, [projectPath('bin', 'spectrabench.js'), ...args], {
        env: { ...process.env, ...env },
      });
      onTestFinished(() => void child.kill('SIGKILL'));
      let [stdout, stderr] = ['', ''];
      child.stdout.on('data', (text) => (stdout += text));
      child.stderr.on('data', (text) => (stderr += text));
      await until(() => stderr.includes('is off'));
      set('0');
      await until(() => stderr.includes('is on'));
      await vi.waitFor(async () => {
        const [day] = readdirSync(join(folder, 'scans'));
        const header = readdirSync(join(folder, 'scans', day)).find((name) =>
          name.endsWith('.hdr'),
        );
        expect(await linesOf(join(folder, 'scans', day, header!))).toBeGreaterThan(0);
      }, 60_000);
      set('floating');
      await until(() => /is on[^]*is off/.test(stderr));
      child.kill('SIGINT');
      expect((await once(child, 'close'))[0]).toBe(0);
      const { recordings, lines } = JSON.parse(stdout);
      expect(recordings).toHaveLength(1);
      expect(await linesOf(recordings[0].path)).toBe(lines);
    });

    it('wants a folder, since each recording has a dated name', async () => {
      const args = ['capture', '--camera', 'simulated', '--switch', 'gpio:17', '-o', 'scan.hdr'];
      expect(await runCli(args)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching('folder'),
      });
    });

    it('names each fault, and stays armed in a served engine after its window has gone', async () => {
      const folder = temporaryFolder();
      const { env, set } = fakeGpio(folder);
      const server = await startServer(['serve', '--root', folder], env);
      onTestFinished(async () => void (await server.stop()));
      const first = await connectSocket(server.url);
      await first.client.call('capture.open', {
        camera: await writeLoop(folder),
        bufferMegabytes: 2,
      });
      const arm = (pin: string) =>
        first.client.call('capture.armSwitch', { switch: pin, lines: 4 });
      await expect(arm('gpio:1:17')).rejects.toThrow('no such GPIO chip');
      await expect(arm('gpio:28')).rejects.toThrow('no such line');
      await expect(arm('gpio:4')).rejects.toThrow('is using that line');
      await arm('GPIO:17');
      await expect(arm('gpio:17')).rejects.toThrow('disarm it first');
      first.socket.close();

      const { client } = await connectSocket(server.url);
      const seen: Record<string, any> = {};
      for (const name of ['capture.status', 'capture.switchStatus'] as const) {
        client
          .call(name, {}, { onUpdate: (update) => (seen[name] = update) })
          .catch(() => undefined);
      }
      set('1');
      await until(() => seen['capture.status']?.finished);
      expect(await linesOf(seen['capture.status'].finished.path)).toBe(4);
      set('unplugged');
      await until(() => seen['capture.switchStatus'].problem);
      expect(seen['capture.switchStatus']).toEqual({ problem: expect.stringMatching('has gone') });
    });
  },
);

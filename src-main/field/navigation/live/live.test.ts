import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import {
  describeWith,
  pseudoTerminal,
  runCli,
  temporaryFolder,
} from '../../../../test-support/index.js';
import { readNavigationLog } from '../log/files.js';
import { boardPacket, sentence } from '../testing/devices.js';
import { ClockLink } from './clock.js';
import { NavigationSession } from './session.js';

const PATIENCE = { timeout: 20_000 };

async function connected(kind: string) {
  const [port, session] = [await pseudoTerminal(), new NavigationSession()];
  onTestFinished(() => session.dispose());
  await session.open(`${kind}:${port.path}`);
  return { port, session };
}

describeWith({ system: 'unix', python: ['pty'] }, 'over a pseudo-terminal', () => {
  it("starts the board, recovers from noise, logs on this computer's clock, and stops it", async () => {
    const { port, session } = await connected('board');
    await expect.poll(port.received, PATIENCE).toBe('y');
    const anHourAgo = () => Date.now() - 3_600_000;
    port.send(
      Buffer.concat([
        boardPacket(anHourAgo()),
        Buffer.from('*\x01\x01 noise\n**'),
        boardPacket(anHourAgo() + 1, -33.6),
      ]),
    );
    await expect
      .poll(() => session.status, PATIENCE)
      .toMatchObject({
        readings: 4,
        faults: 1,
        position: { latitude: -33.6 },
        imuCalibration: [3, 2, 1, 0],
      });

    const timer = setInterval(() => port.send(boardPacket(anHourAgo())), 20);
    onTestFinished(() => clearInterval(timer));
    const [path, before] = [join(temporaryFolder(), 'log.csv'), Date.now()];
    await session.startLog(path);
    await expect(session.close()).rejects.toThrow(/is being recorded/);
    await session.stopLog();
    const log = await readNavigationLog(path);
    expect(Math.abs(log.positions.times.at(-1)! - before)).toBeLessThan(60_000);
    expect(log.positions.values.map(({ latitude }) => latitude)).toContain(-33.6);
    await session.close();
    await expect.poll(port.received, PATIENCE).toBe('yn');
  });

  it('follows an NMEA receiver, and says when it loses its fix or its cable', async () => {
    const { port, session } = await connected('nmea');
    port.send(
      sentence('GPGGA,123519,4807.038,N,01131.000,E,4,08,0.9,545.4,M,46.9,M,,') +
        sentence('GPHDT,274.1,T'),
    );
    await expect
      .poll(() => session.status, PATIENCE)
      .toMatchObject({
        fix: { quality: 'RTK fixed', satellites: 8 },
        angles: { heading: expect.closeTo(274.1) },
      });
    port.send(sentence('GPGGA,123520,,,,,0,00,,,,,,,'));
    await expect.poll(() => session.status.position, PATIENCE).toBeUndefined();
    port.unplug();
    await expect.poll(() => session.status.problem, PATIENCE).toMatch(/not connected/);
  });
});

it('names a port that is not there', async () => {
  const path = join(temporaryFolder(), 'absent');
  await expect(new NavigationSession().open(`board:${path}`)).rejects.toThrow(
    /absent could not be opened/,
  );
});

it("takes a device's clock from its least delayed message, and follows a jump", () => {
  const clock = new ClockLink();
  expect([30, 4, 50].map((delay, at) => clock.observe(100 * at, 5000 + 100 * at + delay))).toEqual([
    5030, 5004, 5004,
  ]);
  expect(clock.observe(-60_000, 5300)).toBe(65_300);
});

it('records a log and a template beside a scan that then maps', async () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'lab.json'), '{"title": "Paddock 4"}');
  const twin = [
    '--camera',
    'simulated',
    '--driver-option',
    'rows=64',
    '--driver-option',
    'columns=32',
  ];
  // Slow lines keep their spacing on a busy machine, and the pixel's size follows from that.
  const field = ['--fps', '12', '--navigation', 'simulated', '--metadata', 'lab.json'];
  const recorded = await runCli(
    ['capture', ...twin, ...field, '--lines', '30', '-o', 'scan.hdr', '--json'],
    { cwd },
  );
  expect(recorded.json.companions).toContain(join(cwd, 'scan.nav.csv'));
  expect(readFileSync(join(cwd, 'scan.hdr'), 'utf8')).toMatch(
    /title = Paddock 4.*time_coverage_start = 2.*geospatial_lat_min = -34\.0/s,
  );
  const mapped = await runCli(
    ['georectify', 'scan.hdr', '--fov', '30', '-o', 'map.tif', '--json'],
    { cwd },
  );
  expect(mapped.json).toMatchObject({ lines: 30, epsg: 32756, pixelSize: 1 });
});

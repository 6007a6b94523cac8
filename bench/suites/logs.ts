import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { logHeading, logRow } from '../../src-main/field/navigation/log/table.js';
import { quaternionOf } from '../../src-main/field/navigation/rotation.js';
import { boardPacket, sentence } from '../../src-main/field/navigation/testing/devices.js';
import { measureCli, rounded, type Suite } from '../harness.js';

const START_MS = Date.UTC(2024, 2, 5);
const STEP_MS = 10;
const MOST_TIMES_SIZE = 6;

const timeAt = (row: number): number => START_MS + row * STEP_MS;
const latitudeAt = (row: number): number => 33.5 + row * 1e-7;

function nmea(row: number): string {
  const time = new Date(timeAt(row)).toISOString().slice(11, 22).replaceAll(':', '');
  const minutes = (60 * (latitudeAt(row) - 33)).toFixed(6);
  return (
    sentence(`GPGGA,${time},33${minutes},N,15112.000000,E,4,12,0.8,121.3,M,20.1,M,,`) +
    sentence(`PASHR,${time},12.50,T,1.25,-0.75,0.00,0.01,0.01,0.02,2,1`)
  );
}

const LOGS: Record<string, [heading: string, row: (row: number) => string | Buffer]> = {
  'our own table': [
    logHeading(),
    (row) =>
      logRow({
        timeMs: timeAt(row),
        position: { latitude: latitudeAt(row), longitude: 151.2, heightM: 121.3 },
        attitude: quaternionOf({ roll: 1.25, pitch: -0.75, heading: 12.5 }),
      }),
  ],
  "an autopilot's table, saved by a spreadsheet": [
    '\ufefftime (ms);lat;lon;alt;roll (°);pitch (°);yaw (°)\r\n',
    (row) =>
      `${timeAt(row)};${latitudeAt(row).toFixed(7)};151.2000000;121.34;1.25;-0.75;12.50\r\n`.replaceAll(
        '.',
        ',',
      ),
  ],
  NMEA: [sentence('GPZDA,000000.00,05,03,2024,00,00'), nmea],
  "the sensor board's packets": ['', (row) => boardPacket(timeAt(row), latitudeAt(row))],
};

const suite: Suite = async ({ folder, quick, report }) => {
  const path = join(folder, 'flight.log');
  for (const [name, [heading, rowAt]] of Object.entries(LOGS)) {
    const peakWith = (length: number): number => {
      const rows = Array.from({ length }, (_, row) => Buffer.from(rowAt(row)));
      writeFileSync(path, Buffer.concat([Buffer.from(heading), ...rows]));
      const run = measureCli<{ positions: number }>(['navigation', 'info', path]);
      if (run.json.positions !== length) throw new Error(`${name} was misread`);
      return run.peakMegabytes;
    };
    const least = peakWith(10);
    const grown = peakWith(quick ? 400_000 : 1_000_000) - least;
    const megabytes = statSync(path).size / 1e6;
    report({
      work: `memory to read a navigation log: ${name}`,
      ours: `${rounded(grown)} MB more than for 10 rows`,
      against: `a file of ${rounded(megabytes)} MB`,
      ratio: grown / megabytes,
      target: `at most ${MOST_TIMES_SIZE} x`,
      met: grown <= MOST_TIMES_SIZE * megabytes,
    });
  }
};

export default suite;

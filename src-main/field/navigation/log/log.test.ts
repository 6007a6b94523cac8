import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  describeWith,
  projectPath,
  referencePath,
  temporaryFolder,
} from '../../../../test-support/index.js';
import { INTERLEAVES } from '../../../cube/header.js';
import { Random } from '../../../numerics/random.js';
import { anglesOf, quaternionOf, rotate, slerp } from '../rotation.js';
import { alignScan } from '../scan.js';
import { boardPacket, sentence } from '../testing/devices.js';
import { BoardDecoder, decodeSensorPacket } from './board.js';
import { readNavigationLog } from './files.js';
import { attitudeAt, positionAt } from './interpolate.js';
import { navigationLog } from './log.js';

const NOON = Date.UTC(2024, 2, 5, 12);
const near = (values: object, digits = 6) =>
  Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, digits)]),
  );

async function logOf(content: string | Uint8Array, warnings: string[] = [], nearMs?: number) {
  const path = join(temporaryFolder(), 'log.txt');
  writeFileSync(path, content);
  return readNavigationLog(path, { nearMs, onWarning: (text) => warnings.push(text) });
}

describeWith({ reference: true }, "OpenHSI's packets", () => {
  it('decodes or rejects each as OpenHSI does', () => {
    const cases = JSON.parse(readFileSync(referencePath('openhsi', 'sensor_packets.json'), 'utf8'));
    expect(Object.keys(cases).length).toBeGreaterThanOrEqual(8);
    for (const { hex, decoded: d } of Object.values<any>(cases)) {
      const timed = (name: string) => ({
        isNew: d[`${name}_status`] === 1,
        offsetMs: d[`${name}_offset`],
      });
      expect(decodeSensorPacket(Buffer.from(hex, 'hex')) ?? null).toEqual(
        d && {
          timeMs: Date.parse(`${d.rtc_time.replace(' ', 'T')}Z`),
          isClockNew: d.rtc_status === 1,
          air: {
            ...timed('air'),
            temperatureC: d.temp,
            pressureHpa: d.pressure,
            humidityPercent: d.humidity,
          },
          imu: {
            ...timed('imu'),
            calibration: d.imu_cal,
            quaternion: [d.quat_w, d.quat_x, d.quat_y, d.quat_z],
          },
          gps: {
            ...timed('gps'),
            latitude: d.latitude,
            longitude: d.longitude,
            heightM: d.altitude / 1000,
            satellites: d.num_sats,
            pdop: d.pDOP / 100,
          },
        },
      );
    }
  });
});

describe('the sensor board', () => {
  it('loses only the damaged packets, wherever the stream is cut', () => {
    const random = new Random(3);
    const noise = (length: number) =>
      Buffer.from(
        Array.from({ length }, () => [0x2a, 0x0a, 1, random.uint32() & 255][random.uint32() % 4]),
      );
    const intact: number[] = [];
    const stream = Buffer.concat(
      Array.from({ length: 300 }, (_, at) => {
        const packet = boardPacket(NOON + 10 * at);
        if (at % 10 === 3) return packet.subarray(0, 5 + (random.uint32() % 60));
        intact.push(NOON + 10 * at);
        return at % 10 === 6
          ? Buffer.concat([noise(200), packet])
          : packet.subarray(0, at % 2 ? 73 : 76);
      }),
    );
    for (const size of [1, 7, 76, 5000]) {
      const [decoder, times] = [new BoardDecoder(), [] as number[]];
      for (let at = 0; at < stream.length; at += size)
        for (const { position, timeMs } of decoder.push(stream.subarray(at, at + size)))
          if (position) times.push(timeMs);
      expect(times).toEqual(intact);
      expect(decoder.faults).toBe(60);
    }
  });

  it('reads a file of its bytes, and takes a turn about its upward axis as one to the left', async () => {
    const left = [Math.cos(Math.PI / 12), 0, 0, Math.sin(Math.PI / 12)];
    const log = await logOf(
      Buffer.concat([boardPacket(NOON, -33.5, left), boardPacket(NOON + 10)]),
    );
    expect(log.positions.values[0]).toEqual({
      latitude: -33.5,
      longitude: 151.2,
      heightM: 121.345,
    });
    expect(anglesOf(log.attitudes.values[0]).heading).toBeCloseTo(330, 4);
    expect(log.heightDatum).toBe('ellipsoid');
  });
});

describe('NMEA', () => {
  it('reads position and attitude across midnight, without damaged sentences or lost fixes', async () => {
    const warnings: string[] = [];
    const log = await logOf(
      sentence('GNGGA,235959.50,3352.1292,S,15112.5577,E,4,14,0.8,99.1,M,22.2,M,,') +
        sentence('PASHR,235959.600,350.00,T,5.00,-2.00,0.0,0.1,0.1,0.1,2,3') +
        sentence('GNGGA,235959.90,3352.1292,S,15112.5577,E,4,14,0.8,99.1,M,22.2,M,,').replace(
          '99.1',
          '19.1',
        ) +
        sentence('GNGGA,000000.00,,,,,0,00,99.9,,,,,,') +
        sentence('GNRMC,000000.50,A,3352.1292,S,15112.5577,E,0.0,0.0,010324,,,A') +
        sentence('GNGGA,000000.50,4807.038,N,01131.000,W,1,08,0.9,545.4,M,46.9,M,,'),
      warnings,
    );
    const midnight = Date.UTC(2024, 2, 1);
    expect([...log.positions.times, ...log.attitudes.times]).toEqual([
      midnight - 500,
      midnight + 500,
      midnight - 400,
    ]);
    expect(log.positions.values).toEqual([
      near({ latitude: -33.86882, longitude: 151.209295, heightM: 99.1 }),
      near({ latitude: 48.1173, longitude: -11.5166667, heightM: 545.4 }),
    ]);
    expect(anglesOf(log.attitudes.values[0])).toEqual(near({ roll: 5, pitch: -2, heading: 350 }));
    expect(warnings).toEqual([expect.stringContaining('1 damaged sentences')]);
  });

  it('dates a fast compass by the fix before it', async () => {
    const fix = (time: string) =>
      sentence(`GPGGA,${time},4807.038,N,01131.000,E,1,08,0.9,545.4,M,,M,,`);
    const headings = (...all: number[]) => all.map((each) => sentence(`HEHDT,${each},T`)).join('');
    const log = await logOf(
      fix('120000') + headings(358, 359, 0, 1) + fix('120001') + headings(2, 3),
      [],
      NOON,
    );
    expect(anglesOf(attitudeAt(log, NOON + 750)).heading).toBeCloseTo(1, 6);
  });

  it.each([
    [sentence('GNRMC,000000.50,A,3352.1292,S,15112.5577,E,0.0,0.0,010324,,,A'), /no GGA/],
    ['$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,\n', /checksums/],
  ])('names what %j lacks', (text, message) => expect(logOf(text)).rejects.toThrow(message));

  it('asks for a date that the log lacks', async () => {
    await expect(
      logOf('$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\n'),
    ).rejects.toThrow(/no date/);
  });
});

describe('tables', () => {
  it.each([
    'time,latitude,longitude,altitude,roll,pitch,heading\n2024-03-05T12:00:00Z,-33.5,151.25,30.48,0,0,90\n2024-03-05T12:00:01.5Z,-33.6,151.25,30.48,0,0,90',
    'Flight 3\nTime;Lat;Lon;Alt (ft);Roll;Pitch;Yaw\n2024-03-05 23:00:01,5+11:00;-33,6;151,25;100;0;0;90\n2024-03-05 23:00:00+11:00;-33,5;151,25;100;0;0;90',
    'timestamp lat_deg lon_deg alt_m roll_rad pitch_rad yaw_rad\n1709640000000000 -33.5 151.25 30.48 0 0 1.5707963268\n1709640001500000 -33.6 151.25 30.48 0 0 1.5707963268',
    'time,lat,lon,height,qw,qx,qy,qz\n1709640000,-33.5,151.25,30.48,,,,\n1709640001,0,0,0,0.70710678,0,0,0.70710678\n1709640001.5,-33.6,151.25,30.48,,,,',
    'board_time,rpi_time,quat_w,quat_x,quat_y,quat_z,latitude,longitude,altitude\n2024-03-05 12:00:00.000,x,0.70710678,0,0,-0.70710678,-33.5,151.25,30480\n2024-03-05 12:00:01.500,x,,,,,-33.6,151.25,30480',
    'time,lat,N/S,lon,E/W,Alt [ft MSL],heading\n1709640000,33.5,S,151.25,E,100,90\n1709640001.5,33.6,S,151.25,E,100,90',
    'time(millisecond),lat,lon,alt,yaw\n1709640000000,33.5 S,E151.25,30.48,90\n1709640001500,33.6°S,151.25E,30.48,90',
    'Date/Time,lat (degE7),lon (degE7),alt (mm),yaw (cdeg)\n2024-03-05 12:00:00,-335000000,1512500000,30480,9000\n2024-03-05 12:00:01.5,-336000000,1512500000,30480,9000',
  ])('reads the same flight from form %#', async (text) => {
    const log = await logOf(text);
    expect([...log.positions.times]).toEqual([NOON, NOON + 1500]);
    expect(positionAt(log, NOON + 750)).toEqual(
      near({ latitude: -33.55, longitude: 151.25, heightM: 30.48 }),
    );
    expect(anglesOf(attitudeAt(log, NOON))).toEqual(near({ roll: 0, pitch: 0, heading: 90 }));
  });

  it.each([
    [
      'time,lat,lon,alt\n1709640000,151.2,-33.8,100',
      /line 2: .*latitude and longitude look swapped/,
    ],
    ['time,lat,lon\n1709640000,-33.8,151.2', /needs a column "altitude"/],
    ['time,lat,lon,alt\n05/03/2024 12:00:00,-33.8,151.2,100', /line 2: .* is not a time/],
    ['time,lat,lon,alt\n1709640000,0,0,0', /no position with a fix/],
    ['time,lat,lon,alt,qw,qx,qy,qz\n1709640000,1,2,3,1,1,0,0', /not of length 1/],
    ['# Spectrabench navigation log 2\ntime,lat,lon,alt\n1709640000,1,2,3', /newer Spectrabench/],
  ])('names the fault in table %#', async (text, message) => {
    await expect(logOf(text)).rejects.toThrow(message);
  });

  it.each([
    ['date,time', '2024-03-05,'],
    ['time', ''],
  ])('passes midnight under the heading %s', async (heading, date) => {
    const rows = `${date}23:59:59.5,1,2,3\n${date}00:00:00.5,1.1,2,3\n${date}00:00:01.5,1.2,2,3`;
    const { positions } = await logOf(`${heading},lat,lon,alt\n${rows}`, [], NOON + 4e7);
    expect([...positions.times]).toEqual([-500, 500, 1500].map((ms) => NOON + 43_200_000 + ms));
  });

  it('recovers a steady flight from a 10 Hz logger with a 1 Hz clock and receiver', async () => {
    const warnings: string[] = [];
    const rows = Array.from({ length: 52 }, (_, at) => Math.floor((at + 3) / 10)).map(
      (second) =>
        `${NOON / 1000 + second},${-33 - second / 1e4},${-70 + second / 1e4},${90 + second}`,
    );
    const log = await logOf(['time,lat,lon,Height (AGL)', ...rows].join('\n'), warnings);
    for (const seconds of [0.3, 0.95, 2.5, 5.4]) {
      expect(positionAt(log, NOON + 1000 * seconds)).toEqual(
        near(
          { latitude: -33 - seconds / 1e4, longitude: -70 + seconds / 1e4, heightM: 90 + seconds },
          9,
        ),
      );
    }
    expect(warnings.join()).toMatch(/sea level.*whole seconds.*repeats each fix/);
  });

  it('warns of angles that fit the track only as radians', async () => {
    const log = await logOf(
      'line,lat,lon,alt,roll,pitch,yaw\n0,-33,151,90,0,0,1.6\n1,-33,151.001,90,0,0,1.6',
    );
    const warnings: string[] = [];
    const header = {
      lines: 2,
      samples: 1,
      bands: 1,
      dtype: 'uint8',
      order: INTERLEAVES.bil,
    } as const;
    alignScan(header, log, { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining('radians')]);
  });

  it('opens a log of version 1', async () => {
    const log = await readNavigationLog(
      projectPath('test-support', 'stored', 'navigation-log-v1', 'flight.nav.csv'),
    );
    expect(positionAt(log, Date.UTC(2024, 2, 5, 2, 10))).toEqual(
      near({ latitude: -34.03, longitude: 150.66, heightM: 190 }, 1),
    );
    expect(anglesOf(attitudeAt(log, Date.UTC(2024, 2, 5, 2, 10))).pitch).toBeCloseTo(
      Math.sin(0.6 * Math.PI),
      1,
    );
  });
});

describe('a log in memory', () => {
  const placeAt = (heightM: number) => ({ latitude: 1, longitude: 2, heightM });

  it('sorts any number of readings, and keeps the later of two at one time', () => {
    const times = Array.from({ length: 10_000 }, (_, at) => (at * 7919) % 5000);
    const { positions } = navigationLog(
      times.map((timeMs, at) => ({ timeMs, position: placeAt(at) })),
    );
    expect([...positions.times]).toEqual([...Array(5000).keys()]);
    const kept = positions.values.map(({ heightM }) => heightM);
    expect(kept.every((at, time) => at >= 5000 && times[at] === time)).toBe(true);
  });

  it('can be copied as plain data, and the copy used', () => {
    const log = navigationLog([0, 10].map((timeMs) => ({ timeMs, position: placeAt(timeMs) })));
    const copy = structuredClone(log);
    expect(copy.positions.values).toEqual([placeAt(0), placeAt(10)]);
    expect(positionAt(copy, 4)).toEqual(placeAt(4));
  });
});

describe('interpolation', () => {
  it('turns at a steady rate the short way, through north and whatever the sign', () => {
    const [from, to] = [quaternionOf({ heading: 310 }), quaternionOf({ heading: 110 })];
    expect(anglesOf(slerp(from, to, 0.25)).heading).toBeCloseTo(350, 9);
    expect(anglesOf(slerp(from, [-to[0], -to[1], -to[2], -to[3]], 0.5)).heading).toBeCloseTo(30, 9);
    const third = slerp(
      [1, 0, 0, 0],
      [0, Math.sqrt(1 / 3), Math.sqrt(1 / 3), Math.sqrt(1 / 3)],
      2 / 3,
    );
    expect({ ...rotate(third, [1, 0, 0]) }).toEqual(near([0, 1, 0]));
  });

  it('crosses the 180th meridian', async () => {
    const log = await logOf(
      'time,lat,lon,alt\n1709640000,-17,179.999,100\n1709640001,-17,-179.997,100',
    );
    expect(positionAt(log, NOON + 500).longitude).toBeCloseTo(-179.999, 9);
  });
});

import { SpectrabenchError } from '../../../platform/errors.js';
import type { Place } from '../earth.js';
import type { Quaternion } from '../rotation.js';
import { type Packing, type Series, SeriesBuilder, valueOf } from './series.js';

export interface Position extends Place {
  readonly heightM: number;
}

export interface Air {
  readonly temperatureC: number;
  readonly pressureHpa: number;
  readonly humidityPercent: number;
}

export interface Fix {
  /** Such as "GNSS", "RTK fixed" or "none". */
  readonly quality: string;
  readonly satellites?: number;
  /** Dilution of precision. */
  readonly dop?: number;
}

/** What a sensor measured at one moment. */
export interface NavigationReading {
  /** UTC in milliseconds since 1970. */
  readonly timeMs: number;
  readonly position?: Position;
  readonly attitude?: Quaternion;
  readonly fix?: Fix;
  readonly air?: Air;
  /** System, gyroscope, accelerometer and magnetometer, each from 0 to 3. */
  readonly imuCalibration?: readonly number[];
}

export type HeightDatum = 'ellipsoid' | 'sea level';

export interface NavigationLog {
  readonly name: string;
  /** With `line`, the times are line numbers. */
  readonly clock: 'utc' | 'line';
  readonly heightDatum?: HeightDatum;
  readonly positions: Series<Position>;
  readonly attitudes: Series<Quaternion>;
  readonly air: Series<Air>;
}

/** Turns a device's bytes, cut anywhere, into readings. */
export interface Decoder {
  /** `arrivalMs` dates readings that carry no date of their own. */
  push(bytes: Uint8Array, arrivalMs?: number): NavigationReading[];
  /** Stretches of noise and damaged messages so far. */
  readonly faults: number;
  /** The device's clock in its latest message. */
  readonly clockMs: number;
}

const POSITIONS: Packing<Position> = {
  width: 3,
  pack: ({ latitude, longitude, heightM }) => [latitude, longitude, heightM],
  unpack: (all, at) => ({ latitude: all[at], longitude: all[at + 1], heightM: all[at + 2] }),
};
const ATTITUDES: Packing<Quaternion> = {
  width: 4,
  pack: (attitude) => attitude,
  unpack: (all, at) => [all[at], all[at + 1], all[at + 2], all[at + 3]],
};
const AIR: Packing<Air> = {
  width: 3,
  pack: (air) => [air.temperatureC, air.pressureHpa, air.humidityPercent],
  unpack: (all, at) => ({
    temperatureC: all[at],
    pressureHpa: all[at + 1],
    humidityPercent: all[at + 2],
  }),
};

/** Why these numbers are no place on Earth, if they are not. */
export function placeProblem({ latitude, longitude }: Place): string | undefined {
  if (Math.abs(latitude) <= 90 && longitude >= -180 && longitude <= 360) return undefined;
  const numbers = `latitude ${latitude}, longitude ${longitude}`;
  return Math.abs(longitude) <= 90 && Math.abs(latitude) <= 360
    ? `${numbers} is no place on Earth: latitude and longitude look swapped`
    : `${numbers} is no place on Earth: both must be in decimal degrees`;
}

/** Readings may come in any order. Of two at one time, the later in the list is kept. */
export function navigationLog(
  readings: Iterable<NavigationReading>,
  about: Partial<Pick<NavigationLog, 'name' | 'clock' | 'heightDatum'>> = {},
): NavigationLog {
  const { name = 'The navigation log', clock = 'utc', heightDatum } = about;
  const places = new SeriesBuilder(POSITIONS);
  const attitudes = new SeriesBuilder(ATTITUDES);
  const air = new SeriesBuilder(AIR);
  for (const reading of readings) {
    if (reading.position) places.add(reading.timeMs, reading.position);
    if (reading.attitude) attitudes.add(reading.timeMs, reading.attitude);
    if (reading.air) air.add(reading.timeMs, reading.air);
  }
  const positions = places.finish();
  if (positions.times.length === 0)
    throw new SpectrabenchError('input', `${name} holds no position with a fix`);
  for (let at = 0; at < positions.times.length; at++) {
    const problem = placeProblem(valueOf(positions, at));
    if (problem) throw new SpectrabenchError('input', `${name}: ${problem}`);
  }
  return { name, clock, heightDatum, positions, attitudes: attitudes.finish(), air: air.finish() };
}

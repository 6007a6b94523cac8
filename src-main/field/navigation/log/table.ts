// Navigation logs as tables: ours, an autopilot's, or OpenHSI's data frame saved as CSV.
import { quoted, type TextTable } from '../../../formats/text/index.js';
import type { TaskOptions } from '../../../platform/task.js';
import { refuseNewer } from '../../../platform/versions.js';
import {
  anglesOf,
  fromEastNorthUp,
  type Quaternion,
  quaternionOf,
  unitQuaternion,
} from '../rotation.js';
import {
  type Column,
  coordinatesOf,
  DEGREES,
  findColumn,
  METRES,
  MILLISECONDS,
  requireColumn,
  timesOf,
  valuesOf,
} from './columns.js';
import {
  type HeightDatum,
  type NavigationLog,
  navigationLog,
  type NavigationReading,
  placeProblem,
} from './log.js';
import { bridgeHeldFixes, spreadOverSeconds } from './repeats.js';
import { formatTime } from './times.js';

const LOG_VERSION = 1;
const TITLE = 'Spectrabench navigation log';

const TIMES = [
  'time',
  'board time',
  'utc',
  'time utc',
  'utc time',
  'timestamp',
  'datetime',
  'unix time',
  't',
];
const ELLIPSOID_HEIGHTS = [
  'ellipsoid height',
  'ellipsoidal height',
  'height above ellipsoid',
  'hae',
];
const HEIGHTS = [
  'altitude',
  'alt',
  'height',
  'altitude msl',
  'alt msl',
  'altitude above sea level',
  'elevation',
  ...ELLIPSOID_HEIGHTS,
];

type TableTask = TaskOptions & { readonly nearMs?: number };
type AttitudeAt = (row: number) => Quaternion | undefined;

function readAttitudes(table: TextTable, isBoard: boolean, task: TaskOptions): AttitudeAt {
  const namesOf = (axis: string): string[] => [`q${axis}`, `quat ${axis}`, `quaternion ${axis}`];
  const angles = [
    ['roll'],
    ['pitch'],
    ['heading', 'yaw', 'true heading', 'azimuth', 'compass heading'],
  ].map((names) => findColumn(table, names, DEGREES, task));
  if (!angles.every(Boolean) && findColumn(table, namesOf('w'))) {
    const [w, x, y, z] = [...'wxyz'].map((axis) =>
      valuesOf(table, requireColumn(table, namesOf(axis))),
    );
    return (row) => {
      const given: Quaternion = [w[row], x[row], y[row], z[row]];
      if (given.some(Number.isNaN) || !given.some(Boolean)) return undefined;
      const unit = unitQuaternion(given);
      if (!unit)
        throw table.errorAt(row, `the quaternion (${given.join(', ')}) is not of length 1`);
      return isBoard ? fromEastNorthUp(unit) : unit;
    };
  }
  if (!angles.some(Boolean)) return () => undefined;
  if (!angles[2]) table.requireColumn('heading');
  for (const name of ['roll', 'pitch'].filter((_, at) => !angles[at]))
    task.onWarning?.(`${table.name} has no column "${name}", so it is taken as 0`);
  const [roll, pitch, heading] = angles.map((column) =>
    column ? valuesOf(table, column) : new Float64Array(table.rows.length),
  );
  return (row) =>
    Number.isFinite(roll[row] + pitch[row] + heading[row])
      ? quaternionOf({ roll: roll[row], pitch: pitch[row], heading: heading[row] })
      : undefined;
}

/** Rows that are timed must not be taken for the cube's lines, whatever their column is called. */
function findTimeColumn(table: TextTable, task: TaskOptions): Column | undefined {
  const known = findColumn(table, TIMES, MILLISECONDS, task);
  const title = table.header?.find((each) => /time|utc|clock/i.test(each));
  if (known || !title || table.findColumn('line', 'frame') !== undefined) return known;
  task.onWarning?.(`${table.name} has no column "time", so ${quoted(title)} was taken for it`);
  const unit = /[\s_([](\p{L}+)[)\]]?$/u.exec(title)?.[1].toLowerCase() ?? '';
  const scale = Object.hasOwn(MILLISECONDS, unit) ? MILLISECONDS[unit] : undefined;
  return { index: table.header!.indexOf(title), scale };
}

function readTimes(table: TextTable, column: Column, task: TableTask): Float64Array {
  const times = timesOf(table, column, task.nearMs);
  const spread = spreadOverSeconds(times);
  if (spread)
    task.onWarning?.(
      `${table.name} gives whole seconds, so the rows of each were spread evenly over it`,
    );
  return spread ?? times;
}

export function logOfTable(table: TextTable, task: TableTask = {}): NavigationLog {
  const version = new RegExp(`${TITLE} (\\d+)`).exec(table.preamble.join('\n'))?.[1];
  refuseNewer(table.name, version, LOG_VERSION);
  const isBoard = table.findColumn('board time') !== undefined && !!findColumn(table, ['rpi time']);
  const degrees = (names: string[], sides: 'NS' | 'EW'): Float64Array =>
    coordinatesOf(table, requireColumn(table, names, DEGREES, task), sides);
  const latitudes = degrees(['latitude', 'lat'], 'NS');
  const longitudes = degrees(['longitude', 'lon', 'long', 'lng'], 'EW');
  const height = requireColumn(table, HEIGHTS, METRES, task);
  const heights = valuesOf(table, isBoard ? { ...height, scale: METRES.mm } : height);
  const time = findTimeColumn(table, task);
  const line = table.findColumn('line', 'frame');
  const lines = (): Float64Array =>
    line === undefined ? latitudes.map((_, row) => row) : table.numbers(line);
  const times = time ? readTimes(table, time, task) : lines();
  const held = bridgeHeldFixes(times, [latitudes, longitudes, heights]);
  if (held)
    task.onWarning?.(
      `${table.name} repeats each fix on about ${held} rows, which were put between the fixes`,
    );
  const attitudeAt = readAttitudes(table, isBoard, task);
  const air = [
    ['temperature c', 'temp'],
    ['pressure hpa', 'pressure'],
    ['humidity percent', 'humidity'],
  ].map((names) => findColumn(table, names));
  const [temperatures, pressures, humidities] = air.map((column) =>
    air.every(Boolean) ? valuesOf(table, column!) : [],
  );

  const readingAt = (row: number): NavigationReading => {
    const position = {
      latitude: latitudes[row],
      longitude: longitudes[row],
      heightM: heights[row],
    };
    // Receivers write 0, 0 until they have a fix.
    const isPlaced =
      Number.isFinite(position.latitude + position.longitude + position.heightM) &&
      (position.latitude !== 0 || position.longitude !== 0);
    const problem = isPlaced && placeProblem(position);
    if (problem) throw table.errorAt(row, problem);
    return {
      timeMs: times[row],
      position: isPlaced ? position : undefined,
      attitude: attitudeAt(row),
      air: Number.isFinite(temperatures[row])
        ? {
            temperatureC: temperatures[row],
            pressureHpa: pressures[row],
            humidityPercent: humidities[row],
          }
        : undefined,
    };
  };
  function* readings(): Generator<NavigationReading> {
    for (let row = 0; row < times.length; row++) yield readingAt(row);
  }
  const isEllipsoid =
    isBoard || findColumn(table, ELLIPSOID_HEIGHTS, METRES)?.index === height.index;
  return navigationLog(readings(), {
    name: table.name,
    clock: time ? 'utc' : 'line',
    heightDatum: isEllipsoid ? 'ellipsoid' : undefined,
  });
}

export const logHeading = (datum?: HeightDatum): string =>
  `# ${TITLE} ${LOG_VERSION}\n` +
  `time,latitude,longitude,${datum === 'ellipsoid' ? 'ellipsoid_height_m' : 'altitude_m'},` +
  'roll_deg,pitch_deg,heading_deg,satellites,dop,temperature_c,pressure_hpa,humidity_percent,' +
  'imu_calibration,device_time\n';

/** `deviceMs` is the reading's time by its sensor's own clock. */
export function logRow(reading: NavigationReading, deviceMs?: number): string {
  const { position, attitude, fix, air, imuCalibration } = reading;
  const angles = attitude && anglesOf(attitude);
  const fixed = (digits: number, ...values: (number | undefined)[]): string[] =>
    values.map((value) => (Number.isFinite(value) ? value!.toFixed(digits) : ''));
  const cells = [
    formatTime(reading.timeMs),
    ...fixed(9, position?.latitude, position?.longitude),
    ...fixed(4, position?.heightM),
    ...fixed(5, angles?.roll, angles?.pitch, angles?.heading),
    fix?.satellites,
    ...fixed(2, fix?.dop, air?.temperatureC, air?.pressureHpa, air?.humidityPercent),
    imuCalibration?.join(''),
    deviceMs === undefined ? '' : formatTime(deviceMs),
  ];
  return `${cells.join(',')}\n`;
}

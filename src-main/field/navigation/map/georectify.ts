import { z } from 'zod';
import { LINE_FIELDS, without } from '../../../cube/derive-header.js';
import { INTERLEAVES, type Provenance } from '../../../cube/header.js';
import type { Cube, CubeHeader } from '../../../cube/index.js';
import {
  checkOutput,
  makeProvenance,
  openCubeFile,
  outputFiles,
  writeCube,
} from '../../../formats/index.js';
import { bytesPerValue } from '../../../numerics/dtype.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import { findRepeatedFile, findSameFile } from '../../../platform/identity.js';
import { type OutputOptions, refuseExisting } from '../../../platform/output.js';
import { subtask, type TaskOptions } from '../../../platform/task.js';
import { validate } from '../../../platform/validate.js';
import { pathSchema as path } from '../../../schema/path.js';
import { mapExtent, timeExtent } from '../../metadata/extent.js';
import { findNavigationLog, readNavigationLog } from '../log/files.js';
import type { NavigationLog } from '../log/log.js';
import { millisecondsOf, parseTime } from '../log/times.js';
import { coordinatesOf } from './coordinates.js';
import { FlightLine, type FlightOptions, geometrySchema } from './flight-line.js';
import { gridOver, type MapGrid, surveyFlight } from './grid.js';
import { mapFiles, writeMap } from './map-file.js';
import { scatter } from './scatter.js';

export const flightFilesSchema = geometrySchema.extend({
  cube: path,
  /** By default, the log that was recorded beside the cube. */
  navigation: path.optional(),
  dem: path.optional(),
  /** In metres; by default, about that of the scan. */
  pixelSize: z.number().positive().optional(),
});
export type FlightFiles = z.input<typeof flightFilesSchema>;

export const georectifySchema = flightFilesSchema.extend({
  output: path,
  /** Also writes each scan pixel's easting, northing and height here. */
  coordinates: path.optional(),
  overwrite: z.boolean().optional(),
});

export interface MapOutputOptions extends FlightOptions, OutputOptions {
  readonly pixelSize?: number;
  readonly provenance?: Provenance;
}

export interface Georectified extends MapGrid {
  readonly output: string;
  /** Of the scan. */
  readonly lines: number;
  readonly epsg: number;
}

function noDataOf({ dtype, ignoreValue }: CubeHeader): number | undefined {
  if (ignoreValue !== undefined || dtype.startsWith('float')) return ignoreValue;
  return dtype.startsWith('u') ? 0 : -(2 ** (8 * bytesPerValue(dtype) - 1));
}

async function writeFlight(
  given: Cube,
  flight: FlightLine,
  output: string,
  options: MapOutputOptions,
): Promise<Georectified> {
  // ENVI has no int8.
  const cube = given.dtype === 'int8' ? given.astype('int16') : given;
  const grid = gridOver(
    await surveyFlight(flight, subtask(options, 0, 0.03)),
    flight.epsg,
    options.pixelSize,
  );
  const shape = { lines: grid.height, samples: grid.width, map: grid.map };
  const header: CubeHeader = {
    ...without(cube.header, LINE_FIELDS),
    ...shape,
    order: INTERLEAVES.bip,
    ignoreValue: noDataOf(cube.header),
    provenance: options.provenance ?? cube.header.provenance,
    metadata: { ...cube.header.metadata, ...timeExtent(cube.header), ...(await mapExtent(shape)) },
  };
  await writeMap(
    output,
    header,
    (paint) => scatter(cube, flight, grid, paint, subtask(options, 0.03, 0.9)),
    options,
  );
  return { output, lines: cube.lines, epsg: flight.epsg, ...grid };
}

/** Writes a scan as a north-up UTM map, GeoTIFF or ENVI, reading it once in bounded memory. */
export async function georectifyCube(
  cube: Cube,
  log: NavigationLog,
  output: string,
  options: MapOutputOptions,
): Promise<Georectified> {
  await refuseExisting(mapFiles(output), options);
  return writeFlight(cube, await FlightLine.of(cube.header, log, options), output, options);
}

export async function readLogOf(
  cube: Cube,
  request: Pick<FlightFiles, 'cube' | 'navigation' | 'startTime'>,
  task: TaskOptions,
): Promise<NavigationLog> {
  const path = request.navigation ?? (await findNavigationLog(request.cube));
  if (!path)
    throw new SpectrabenchError(
      'missing',
      `No navigation log lies beside ${request.cube}: name one`,
      { field: 'navigation' },
    );
  const times = cube.header.lineTimesNs?.subarray(0, 1);
  const nearMs = parseTime(request.startTime ?? '') ?? (times && millisecondsOf(times)[0]);
  return readNavigationLog(path, { onWarning: task.onWarning, nearMs });
}

interface OpenFlight {
  readonly cube: Cube;
  readonly flight: FlightLine;
  readonly log: NavigationLog;
  /** Every file that it is read from. */
  readonly files: readonly string[];
}

export async function withFlight<Result>(
  request: FlightFiles,
  task: TaskOptions,
  use: (open: OpenFlight) => Promise<Result>,
): Promise<Result> {
  const { onWarning } = task;
  const { cube, files } = await openCubeFile(request.cube, { onWarning });
  let dem: Awaited<ReturnType<typeof openCubeFile>> | undefined;
  try {
    const log = await readLogOf(cube, request, task);
    if (request.dem !== undefined) dem = await openCubeFile(request.dem, { onWarning });
    const flight = await FlightLine.of(cube.header, log, {
      ...request,
      elevation: dem?.cube,
      onWarning,
    });
    return await use({ cube, flight, log, files: [...files, log.name, ...(dem?.files ?? [])] });
  } finally {
    await Promise.all([cube.close(), dem?.cube.close()]);
  }
}

/** As `georectifyCube`, from files, with the way that the map was made kept in it. */
export async function georectify(
  options: z.input<typeof georectifySchema> & TaskOptions,
): Promise<Georectified & { seconds: number }> {
  const start = performance.now();
  const request = validate(georectifySchema, options, 'Georectification');
  const { cube: scan, navigation, dem, output, coordinates, overwrite, ...parameters } = request;
  await refuseExisting(mapFiles(output), options);
  if (coordinates) await checkOutput(coordinates, options);
  const outputs = [...mapFiles(output), ...(coordinates ? outputFiles(coordinates) : [])];
  return withFlight(request, options, async ({ cube, flight, log, files }) => {
    const [clash] = findRepeatedFile(outputs) ?? findSameFile(outputs, files) ?? [];
    if (clash)
      throw new SpectrabenchError(
        'input',
        `${clash} is also an input or another output: choose another name`,
        { field: 'output' },
      );
    const provenance = await makeProvenance('georectify', parameters, {
      cube: scan,
      navigation: log.name,
      dem,
    });
    const result = await writeFlight(cube, flight, output, { ...options, provenance });
    if (coordinates)
      await writeCube(coordinatesOf(flight), coordinates, {
        overwrite,
        provenance,
        signal: options.signal,
      });
    return { ...result, seconds: (performance.now() - start) / 1000 };
  });
}

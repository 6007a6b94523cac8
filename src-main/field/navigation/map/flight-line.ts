import { z } from 'zod';
import type { Cube, CubeHeader } from '../../../cube/index.js';
import { runNative } from '../../../numerics/addon.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import type { TaskOptions } from '../../../platform/task.js';
import { validate } from '../../../platform/validate.js';
import { EARTH_RADIUS_M, metresPerDegree, type Place, placeName } from '../earth.js';
import { attitudeAt, positionAt } from '../log/interpolate.js';
import type { NavigationLog } from '../log/log.js';
import {
  compose,
  DEGREE,
  type Quaternion,
  quaternionOf,
  rotate,
  type Vector,
} from '../rotation.js';
import { alignScan, type Scan, timingSchema } from '../scan.js';
import { ElevationModel } from './elevation.js';
import { flatGround, type Ground, type Ray, requireAbove } from './ground.js';
import { isUtm, type Projection, projectionOf, utmZoneOf } from './projection.js';

/** Rays further from straight down than this meet no ground. */
export const MAX_OFF_NADIR_DEG = 75;
const LEAST_DESCENT = Math.cos(MAX_OFF_NADIR_DEG * DEGREE);

const three = (
  most: number,
): z.ZodOptional<z.ZodReadonly<z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null>>> => {
  const value = z.number().min(-most).max(most);
  return z.tuple([value, value, value]).readonly().optional();
};

export const geometrySchema = timingSchema.extend({
  /** Degrees, from the outer edge of the cube's first sample to that of its last. */
  fov: z
    .number()
    .min(0.01)
    .max(2 * MAX_OFF_NADIR_DEG),
  /** Sample 0 is on the right of the track, not on the left. */
  flip: z.boolean().optional(),
  /** The camera's roll, pitch and yaw from the attitude sensor's axes, in degrees. */
  boresight: three(360),
  /** From the antenna to the camera: metres forward, right and down. */
  leverArm: three(100),
  /** Degrees added to every heading, such as the magnetic declination. */
  headingOffset: z.number().min(-360).max(360).optional(),
  /** Of flat ground, in metres. */
  groundHeight: z.number().min(-1000).max(10_000).optional(),
  /** Metres taken from the log's heights, to bring those above the ellipsoid to sea level. */
  geoidHeight: z.number().min(-200).max(200).optional(),
  /** A UTM zone on WGS 84; by default, that of the middle line. */
  epsg: z
    .int()
    .refine(isUtm, 'a UTM zone is 32601 to 32660 (north) or 32701 to 32760 (south)')
    .optional(),
});
export type FlightGeometry = z.input<typeof geometrySchema>;

export interface FlightOptions extends FlightGeometry, TaskOptions {
  /** One band of heights with map coordinates. Without it the ground is flat. */
  readonly elevation?: Cube;
}

/** The camera at one moment. Directions are map x, map y and down. */
interface View {
  readonly origin: Vector;
  readonly axis: Vector;
  readonly slit: Vector;
}

const POSE_FIELDS = 9;

/** The ray `tangent` along the slit, held to the furthest angle that is followed. */
function rayOf({ origin: [x, y, z], axis, slit }: View, tangent: number): Ray {
  const [east, north, down] = axis.map((part, at) => part + tangent * slit[at]);
  const descent = Math.max(down, LEAST_DESCENT * Math.hypot(1, tangent));
  return { x, y, z, dx: east / descent, dy: north / descent };
}

/** A scan, its log and its ground: where on the map each part of each line lies. */
export class FlightLine {
  readonly #mount: Quaternion;
  readonly #turn: Quaternion;

  private constructor(
    readonly header: CubeHeader,
    readonly scan: Scan,
    readonly epsg: number,
    readonly projection: Projection,
    private readonly centre: Place,
    private readonly log: NavigationLog,
    private readonly geometry: FlightGeometry,
    private readonly ground: Ground,
  ) {
    const [roll, pitch, heading] = geometry.boresight ?? [];
    this.#mount = quaternionOf({ roll, pitch, heading });
    this.#turn = quaternionOf({ heading: geometry.headingOffset });
  }

  static async of(
    header: CubeHeader,
    log: NavigationLog,
    options: FlightOptions,
  ): Promise<FlightLine> {
    const geometry = validate(geometrySchema, options, 'The flight');
    const { elevation, onWarning } = options;
    if (header.map)
      throw new SpectrabenchError(
        'input',
        'This cube is a map already: take the scan that it was made from',
      );
    if (header.lines === Infinity)
      throw new SpectrabenchError('usage', 'This cube has endless lines: slice them first');
    if (elevation && geometry.groundHeight !== undefined)
      throw new SpectrabenchError('usage', 'Give a ground height or an elevation model, not both');
    const scan = alignScan(header, log, options);
    const covered = scan.times.filter(Number.isFinite);
    const centre = positionAt(log, covered[covered.length >> 1]);
    const ownZone = utmZoneOf(centre);
    const { epsg = ownZone } = geometry;
    if (![0, 1, 59].includes(Math.abs((epsg % 100) - (ownZone % 100)))) {
      const problem = `EPSG:${epsg} is far from the flight, which is at ${placeName(centre)} in EPSG:${ownZone}`;
      throw new SpectrabenchError('input', problem, { field: 'epsg' });
    }
    const projection = (await projectionOf({ epsg }))!;
    if (!elevation && geometry.groundHeight === undefined)
      onWarning?.('With no ground height or elevation model, the ground is taken as flat at 0 m');
    if (elevation && log.heightDatum === 'ellipsoid' && geometry.geoidHeight === undefined)
      onWarning?.(
        `The heights in ${log.name} are above the ellipsoid. If the elevation model's are above sea level, give the geoid height`,
      );
    const ground = elevation
      ? await ElevationModel.of(elevation, projection)
      : flatGround(geometry.groundHeight ?? 0);
    return new FlightLine(header, scan, epsg, projection, centre, log, geometry, ground);
  }

  /** For a flight of which no ray met the ground. */
  missedGround(): SpectrabenchError {
    if (this.ground instanceof ElevationModel) return this.ground.missed(this.centre);
    const problem = `The camera never looks within ${MAX_OFF_NADIR_DEG}° of straight down: check the attitude's units and the boresight`;
    return new SpectrabenchError('input', problem, { field: 'boresight' });
  }

  /**
   * For each time, the map x, y and height of each position along the slit (0 to `samples`), side by
   * side. NaN where a ray meets no ground. Keep the times to a short stretch of the flight.
   */
  async trace(times: readonly number[], positions: Float64Array): Promise<Float64Array[]> {
    const { fov, flip } = this.geometry;
    const edge = (flip ? -1 : 1) * Math.tan((fov * DEGREE) / 2);
    const tangents = positions.map((position) => edge * ((2 * position) / this.header.samples - 1));
    const views = times.map((time) => (Number.isNaN(time) ? undefined : this.#viewAt(time)));
    const outermost = views.flatMap((view) =>
      view ? [rayOf(view, -edge), rayOf(view, edge)] : [],
    );
    const patch = outermost.length > 0 ? await this.ground.under(outermost) : undefined;
    const length = 3 * tangents.length;
    const points = new Float64Array(times.length * length).fill(NaN);
    if (patch) {
      const poses = new Float64Array(POSE_FIELDS * times.length).fill(NaN);
      for (const [at, view] of views.entries())
        if (view) poses.set([...view.origin, ...view.axis, ...view.slit], POSE_FIELDS * at);
      // A metre on high ground is less than a metre on the ellipsoid, which the map shows.
      const scale = EARTH_RADIUS_M / (EARTH_RADIUS_M + patch.lowestM);
      const beneath = new Float64Array(times.length);
      const fan = { tangents, scale, leastDescent: LEAST_DESCENT };
      await runNative('traceRays', { ...patch, ...fan, poses, points, beneath });
      for (const [at, view] of views.entries()) if (view) requireAbove(view.origin[2], beneath[at]);
    }
    return times.map((_, at) => points.subarray(at * length, (at + 1) * length));
  }

  #viewAt(time: number): View {
    const { latitude, longitude, heightM } = positionAt(this.log, time);
    const body = compose(this.#turn, attitudeAt(this.log, time));
    const camera = compose(body, this.#mount);
    // UTM keeps angles, so one metre north gives both the grid's turn from true north and its scale.
    const [x, y] = this.projection.toMap({ latitude, longitude });
    const ahead = this.projection.toMap({
      latitude: latitude + 1 / metresPerDegree(latitude).north,
      longitude,
    });
    const [sine, cosine] = [ahead[0] - x, ahead[1] - y];
    const onMap = ([north, east, down]: Vector): Vector => [
      sine * north + cosine * east,
      cosine * north - sine * east,
      down,
    ];
    const arm = onMap(rotate(body, this.geometry.leverArm ?? [0, 0, 0]));
    return {
      origin: [x + arm[0], y + arm[1], heightM - (this.geometry.geoidHeight ?? 0) - arm[2]],
      axis: onMap(rotate(camera, [0, 0, 1])),
      slit: onMap(rotate(camera, [0, 1, 0])),
    };
  }
}

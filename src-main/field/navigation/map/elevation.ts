import type { Cube } from '../../../cube/index.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import { type Place, placeName, swapped } from '../earth.js';
import type { Ground, Patch, Ray } from './ground.js';
import { type Box, type HeightWindow, heightWindow } from './height-window.js';
import { type Point, type Projection, projectionOf } from './projection.js';

const MARGIN_PIXELS = 48;
const MAX_WINDOW_PIXELS = 2 ** 26;
const MAX_WIDENINGS = 12;
/** Below any land: such a value marks a void that the file does not declare. */
const LOWEST_HEIGHT_M = -1000;
const PROBE_M = 10;

const refusal = (message: string): SpectrabenchError =>
  new SpectrabenchError('input', `The elevation model ${message}`, { field: 'dem' });

const holds = (outer: Box, inner: Box): boolean =>
  outer.left <= inner.left &&
  outer.top <= inner.top &&
  outer.right >= inner.right &&
  outer.bottom >= inner.bottom;

/** An elevation model in any known projection, of which only the part under the camera is in memory. */
export class ElevationModel implements Ground {
  #window: HeightWindow | undefined;

  private constructor(
    private readonly heights: Cube,
    private readonly pixelOf: (place: Place) => Point,
    private readonly map: Projection,
  ) {}

  /** `map` is the projection that rays come in. */
  static async of(cube: Cube, map: Projection): Promise<ElevationModel> {
    const placement = cube.header.map;
    if (!placement) throw refusal('has no map coordinates: use a GeoTIFF');
    if (cube.bands !== 1) throw refusal(`has ${cube.bands} bands, not one of heights`);
    const own = await projectionOf(placement);
    if (!own) {
      const name = placement.epsg ? ` (EPSG:${placement.epsg})` : '';
      throw refusal(
        `has a projection${name} that is not known. Convert it: gdalwarp -t_srs EPSG:4326`,
      );
    }
    const [x0, a, b, y0, c, d] = placement.transform;
    const pixelOf = (place: Place): Point => {
      const [x, y] = own.toMap(place);
      const area = a * d - b * c;
      return [(d * (x - x0) - b * (y - y0)) / area, (a * (y - y0) - c * (x - x0)) / area];
    };
    const inMetres = /^(ft|feet|foot)$/i.test(cube.header.units ?? '') ? cube.mul(0.3048) : cube;
    return new ElevationModel(inMetres.physical('float32'), pixelOf, map);
  }

  /** Why no ray from a flight at `place` met the model. */
  missed(place: Place): SpectrabenchError {
    const [u, v] = Math.abs(place.longitude) < 90 ? this.pixelOf(swapped(place)) : [NaN, NaN];
    const isSwapped = u >= 0 && u <= this.heights.samples && v >= 0 && v <= this.heights.lines;
    const cause = isSwapped
      ? `. It does cover ${placeName(swapped(place))}: latitude and longitude look swapped`
      : '';
    return refusal(`has no heights under the flight, which is at ${placeName(place)}${cause}`);
  }

  async under(rays: readonly Ray[]): Promise<Patch | undefined> {
    // Over one stretch of a flight, one projection is a linear function of the other.
    const { x: x0, y: y0 } = rays[rays.length >> 1];
    const pixel = (x: number, y: number): Point => this.pixelOf(this.map.toPlace([x0 + x, y0 + y]));
    const [[u0, v0], east, north] = [pixel(0, 0), pixel(PROBE_M, 0), pixel(0, PROBE_M)];
    const [ux, uy] = [(east[0] - u0) / PROBE_M, (north[0] - u0) / PROBE_M];
    const [vx, vy] = [(east[1] - v0) / PROBE_M, (north[1] - v0) / PROBE_M];
    const uOf = (x: number, y: number): number => u0 + ux * (x - x0) + uy * (y - y0);
    const vOf = (x: number, y: number): number => v0 + vx * (x - x0) + vy * (y - y0);
    const window = await this.#windowFor((floor) =>
      rays.flatMap(({ x, y, z, dx, dy }) =>
        [0, Math.max(0, z - floor)].map((fall): Point => {
          const [east, north] = [x + fall * dx, y + fall * dy];
          return [uOf(east, north), vOf(east, north)];
        }),
      ),
    );
    if (!window) return undefined;
    const { box, lowest, ...relief } = window;
    const size = { width: box.right - box.left, height: box.bottom - box.top };
    const placement = { x0, y0, u0: u0 - box.left, v0: v0 - box.top, ux, uy, vx, vy };
    return { lowestM: lowest, terrain: { ...relief, ...size, ...placement } };
  }

  /** How far rays reach depends on how low the ground is, so the window widens until it holds them. */
  async #windowFor(reach: (floor: number) => Point[]): Promise<HeightWindow | undefined> {
    let floor = this.#window?.lowest ?? Infinity;
    for (let round = 0; round < MAX_WIDENINGS; round++) {
      const points = reach(floor);
      const needed = this.#boxAround(points, 2);
      if (!needed) this.#window = undefined;
      else if (!this.#window || !holds(this.#window.box, needed))
        this.#window = await this.#read(this.#boxAround(points, MARGIN_PIXELS)!);
      const lowest = this.#window?.lowest ?? 0;
      if (lowest >= floor) break;
      floor = lowest;
    }
    return this.#window;
  }

  #boxAround(points: readonly Point[], margin: number): Box | undefined {
    const [us, vs] = [points.map(([u]) => u), points.map(([, v]) => v)];
    const box = {
      left: Math.max(0, Math.floor(Math.min(...us)) - margin),
      top: Math.max(0, Math.floor(Math.min(...vs)) - margin),
      right: Math.min(this.heights.samples, Math.ceil(Math.max(...us)) + margin),
      bottom: Math.min(this.heights.lines, Math.ceil(Math.max(...vs)) + margin),
    };
    return box.right > box.left && box.bottom > box.top ? box : undefined;
  }

  async #read(box: Box): Promise<HeightWindow | undefined> {
    const lines = { start: box.top, count: box.bottom - box.top, step: 1 };
    const samples = { start: box.left, count: box.right - box.left, step: 1 };
    if (lines.count * samples.count > MAX_WINDOW_PIXELS)
      throw refusal(
        `is too fine: ${samples.count} x ${lines.count} of its pixels lie under one stretch of the flight`,
      );
    const { data } = await this.heights.read(
      { lines, samples },
      { dtype: 'float32', order: 'bip' },
    );
    for (let at = 0; at < data.length; at++)
      if (data[at] < LOWEST_HEIGHT_M || data[at] === Infinity) data[at] = NaN;
    const window = heightWindow(box, data);
    return Number.isFinite(window.lowest) ? window : undefined;
  }
}

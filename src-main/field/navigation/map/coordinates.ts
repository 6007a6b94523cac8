import { type Block, Cube } from '../../../cube/index.js';
import { INTERLEAVES } from '../../../cube/header.js';
import { shapeOf } from '../../../cube/region.js';
import { Turns } from '../../../platform/turns.js';
import type { NavigationLog } from '../log/log.js';
import { FlightLine, type FlightOptions } from './flight-line.js';

const STRETCH_LINES = 64;

export function coordinatesOf(flight: FlightLine): Cube {
  const order = INTERLEAVES.bip;
  // The ground keeps one window in memory, so reads take turns.
  const turns = new Turns();
  return new Cube({
    header: {
      ...{ lines: flight.header.lines, samples: flight.header.samples, bands: 3, order },
      dtype: 'float64',
      bandNames: ['easting', 'northing', 'height'],
      units: 'm',
      description: `Where the centre of each pixel lies in EPSG:${flight.epsg}`,
      metadata: { coordinates_epsg: flight.epsg },
    },
    read(region) {
      const { lines, samples, bands } = region;
      const positions = Float64Array.from(
        { length: samples.count },
        (_, at) => samples.start + at * samples.step + 0.5,
      );
      return turns.take(async (): Promise<Block> => {
        const data = new Float64Array(lines.count * samples.count * bands.count);
        const stretch = Math.ceil(STRETCH_LINES / lines.step);
        for (let first = 0, to = 0; first < lines.count; first += stretch) {
          const times = Array.from(
            { length: Math.min(stretch, lines.count - first) },
            (_, at) => flight.scan.times[lines.start + (first + at) * lines.step],
          );
          for (const points of await flight.trace(times, positions))
            for (let at = bands.start; at < points.length; at += 3)
              for (let band = 0; band < bands.count; band++)
                data[to++] = points[at + band * bands.step];
        }
        return { data, shape: shapeOf(region), order };
      });
    },
  });
}

/** A lazy cube of each pixel's UTM easting, northing and height; NaN where it met no ground. */
export const pixelCoordinates = async (
  cube: Cube,
  log: NavigationLog,
  options: FlightOptions,
): Promise<Cube> => coordinatesOf(await FlightLine.of(cube.header, log, options));

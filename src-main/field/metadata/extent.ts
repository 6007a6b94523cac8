// When and where data were taken, as ACDD attributes.
import { geographicOf } from '../../analysis/regions/map-position.js';
import type { CubeHeader } from '../../cube/header.js';
import type { Place } from '../navigation/earth.js';
import type { NavigationLog, Position } from '../navigation/log/log.js';
import { valueOf } from '../navigation/log/series.js';
import { formatTime, millisecondsOf, usualStep } from '../navigation/log/times.js';
import { wrapDegrees } from '../navigation/rotation.js';

export type Extent = Record<string, string | number>;

/** Between these, a projected edge is as good as straight. */
const EDGE_FRACTIONS = [0, 0.25, 0.5, 0.75, 1];

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));
const duration = (ms: number): string => `PT${rounded(ms / 1000, 6)}S`;
const spanOf = (values: readonly number[]): number[] => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

export function timeExtent({ lineTimesNs }: CubeHeader): Extent {
  if (!lineTimesNs?.length) return {};
  const times = millisecondsOf(lineTimesNs).sort();
  return {
    time_coverage_start: formatTime(times[0]),
    time_coverage_end: formatTime(times.at(-1)!),
    time_coverage_duration: duration(times.at(-1)! - times[0]),
    ...(times.length > 1 && { time_coverage_resolution: duration(usualStep(times)) }),
  };
}

/** Across the 180th meridian the western limit is the larger number, as ACDD has it. */
function placeExtent(places: readonly Place[]): Extent {
  const from = places[0].longitude;
  const [south, north] = spanOf(places.map(({ latitude }) => rounded(latitude, 7)));
  const [west, east] = spanOf(places.map(({ longitude }) => wrapDegrees(longitude - from))).map(
    (offset) => rounded(wrapDegrees(from + offset), 7),
  );
  const corners = [
    [south, west],
    [north, west],
    [north, east],
    [south, east],
    [south, west],
  ];
  return {
    geospatial_lat_min: south,
    geospatial_lat_max: north,
    geospatial_lon_min: west,
    geospatial_lon_max: east,
    geospatial_lat_units: 'degree_north',
    geospatial_lon_units: 'degree_east',
    geospatial_bounds: `POLYGON ((${corners.map((corner) => corner.join(' ')).join(', ')}))`,
    geospatial_bounds_crs: 'EPSG:4326',
  };
}

export async function mapExtent({
  map,
  lines,
  samples,
}: Pick<CubeHeader, 'map' | 'lines' | 'samples'>): Promise<Extent> {
  const geographic = await geographicOf(map);
  if (!geographic) return {};
  const points = EDGE_FRACTIONS.flatMap((x) =>
    EDGE_FRACTIONS.map((y) => geographic([x * samples, y * lines])),
  );
  return placeExtent(points.map(([longitude, latitude]) => ({ latitude, longitude })));
}

/** Of the camera's track during the scan, with the fix on either side; `undefined` if the log is of another time. */
export function trackExtent(
  { lineTimesNs }: CubeHeader,
  { positions, clock }: NavigationLog,
): Extent | undefined {
  const scan =
    clock === 'utc' && lineTimesNs ? millisecondsOf(lineTimesNs).sort() : [-Infinity, Infinity];
  const { times } = positions;
  const during: Position[] = [];
  for (const at of times.keys()) {
    if ((times[at + 1] ?? times[at]) >= scan[0] && (times[at - 1] ?? times[at]) <= scan.at(-1)!)
      during.push(valueOf(positions, at));
  }
  if (during.length === 0) return undefined;
  const [lowest, highest] = spanOf(during.map(({ heightM }) => rounded(heightM, 2)));
  return {
    ...placeExtent(during),
    geospatial_vertical_min: lowest,
    geospatial_vertical_max: highest,
    geospatial_vertical_units: 'm',
    geospatial_vertical_positive: 'up',
  };
}

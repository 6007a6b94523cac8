import type { MapPlacement } from '../../cube/header.js';
import type { TaskOptions } from '../../platform/task.js';
import { defined } from '../format.js';
import { foldName } from '../text/decode.js';

/** `utm` is the EPSG code of zone 0 north; `zones` is how many zones follow it. */
const DATUMS = [
  {
    name: 'WGS-84',
    pattern: /^wgs(19)?84$/,
    geographic: 4326,
    utm: 32600,
    zones: 60,
    south: 32700,
  },
  {
    name: 'North America 1983',
    pattern: /^(northamerica1983|nad83)$/,
    geographic: 4269,
    utm: 26900,
    zones: 23,
  },
  {
    name: 'North America 1927',
    pattern: /^(northamerica1927|nad27)$/,
    geographic: 4267,
    utm: 26700,
    zones: 22,
  },
  {
    name: 'WGS-72',
    pattern: /^wgs(19)?72$/,
    geographic: 4322,
    utm: 32200,
    zones: 60,
    south: 32300,
  },
];
const RADIANS = Math.PI / 180;

/** The code that a WKT gives for the whole system, not for one of its parts. */
export function epsgOfWkt(wkt: string | undefined): number | undefined {
  const code = /(?:AUTHORITY|ID)\["EPSG", ?"?(\d+)"?\]\s*\]$/.exec(wkt?.trim() ?? '')?.[1];
  if (code) return Number(code);
  // ESRI's WKT has no codes.
  const [, zone, side] = /^PROJCS\["WGS_1984_UTM_Zone_(\d\d?)([NS])"/.exec(wkt ?? '') ?? [];
  if (zone) return (side === 'N' ? 32600 : 32700) + Number(zone);
  return wkt?.startsWith('GEOGCS["GCS_WGS_1984"') ? 4326 : undefined;
}

/** Whether coordinates are longitude and latitude. Without a WKT, only the usual codes are known. */
export const isGeographic = ({ epsg = 0, wkt }: MapPlacement): boolean =>
  wkt
    ? /^\s*(COMP\w+\["[^"]*",\s*)?GEOG/.test(wkt)
    : (epsg >= 4120 && epsg < 4390) ||
      (epsg >= 4600 && epsg < 4766) ||
      [4979, 6318, 7844].includes(epsg);

/** The WKT of latitude and longitude, or of a UTM zone, on WGS 84. */
export function wktOfEpsg(epsg = 0): string | undefined {
  const geographic =
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],' +
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';
  if (epsg === 4326) return geographic;
  const zone = epsg % 100;
  if (![32600, 32700].includes(epsg - zone) || zone < 1 || zone > 60) return undefined;
  const isSouth = epsg > 32700;
  const parameters = Object.entries({
    latitude_of_origin: 0,
    central_meridian: 6 * zone - 183,
    scale_factor: 0.9996,
    false_easting: 500_000,
    false_northing: isSouth ? 10_000_000 : 0,
  }).map(([name, value]) => `PARAMETER["${name}",${value}]`);
  const name = `WGS 84 / UTM zone ${zone}${isSouth ? 'S' : 'N'}`;
  return `PROJCS["${name}",${geographic},PROJECTION["Transverse_Mercator"],${parameters.join()},UNIT["metre",1],AUTHORITY["EPSG","${epsg}"]]`;
}

/** "S" is South, but also the band from 32° to 40° north, whose northings are mostly sea in the south. */
export const isBandS = (items: readonly string[]): boolean =>
  /^s$/i.test(items[8] ?? '') && Number(items[4]) > 3_540_000 && Number(items[4]) < 4_435_000;

function epsgOfItems(items: readonly string[]): number | undefined {
  const folded = items.map(foldName);
  const datum = DATUMS.find(({ pattern }) => folded.some((item) => pattern.test(item)));
  if (folded[0].startsWith('geographic')) return datum?.geographic;
  const zone = Number(items[7]);
  const isMetric = folded.every((item) => !item.startsWith('units') || /^unitsmet/.test(item));
  if (
    folded[0] !== 'utm' ||
    !datum ||
    !isMetric ||
    !Number.isInteger(zone) ||
    zone < 1 ||
    zone > datum.zones
  )
    return undefined;
  // Resonon gives the latitude band's letter; C to M lie south of the equator.
  const isSouth = /^(south|s|[c-m])$/.test(folded[8]) && !isBandS(items);
  const base = isSouth ? datum.south : datum.utm;
  return base && base + zone;
}

export function parseMapInfo(
  items: readonly string[],
  wkt: string | undefined,
): MapPlacement | undefined {
  const numbers = items.slice(1, 7).map((item) => (item === '' ? NaN : Number(item)));
  if (numbers.length < 6 || !numbers.every(Number.isFinite)) return undefined;
  // Decimal commas cut numbers in two, so that more follow than a zone or none.
  const more = items.slice(7).filter((item) => /^[+-]?[\d.]+$/.test(item)).length;
  if (more > Number(/utm|state/i.test(items[0])) && !items.join().includes('.')) return undefined;
  const [tieSample, tieLine, x, y, width, height] = numbers;
  const degrees = Number(
    items.map((item) => /^rotation[\s=]+(\S+)$/i.exec(item)?.[1]).find(Boolean) ?? 0,
  );
  if (!Number.isFinite(degrees)) return undefined;
  const [cos, sin] = [Math.cos(degrees * RADIANS), Math.sin(degrees * RADIANS)];
  // GDAL marks an image whose lines run northwards with a rotation of 180.
  const [xPerSample, xPerLine, yPerSample, yPerLine] =
    Math.abs(degrees) === 180
      ? [width, 0, 0, height]
      : [cos * width, sin * height, sin * width, -cos * height];
  const transform = [
    x - (tieSample - 1) * xPerSample - (tieLine - 1) * xPerLine,
    xPerSample,
    xPerLine,
    y - (tieSample - 1) * yPerSample - (tieLine - 1) * yPerLine,
    yPerSample,
    yPerLine,
  ] as const;
  return defined({ transform, epsg: epsgOfWkt(wkt) ?? epsgOfItems(items), wkt });
}

/** The projection's name, then what follows the six numbers. */
function projectionItems(epsg = 0): (string | number)[] | undefined {
  for (const { name, geographic, utm, zones, south = Infinity } of DATUMS) {
    if (epsg === geographic) return ['Geographic Lat/Lon', name];
    if (epsg > utm && epsg <= utm + zones)
      return ['UTM', epsg - utm, 'North', name, 'units=Meters'];
    if (epsg > south && epsg <= south + zones)
      return ['UTM', epsg - south, 'South', name, 'units=Meters'];
  }
  return undefined;
}

/** What a `map info` says of its projection, to be written back when nothing else names it. */
export const projectionOf = (items: readonly string[]): string[] => [
  items[0],
  ...items.slice(7).filter((item) => !/^rotation/i.test(item)),
];

export function formatMapInfo(
  map: MapPlacement,
  original: readonly string[] | undefined,
  { onWarning }: TaskOptions,
): string[] {
  const [x, xPerSample, xPerLine, y, yPerSample, yPerLine] = map.transform;
  const angle = Math.atan2(yPerSample, xPerSample);
  const width = Math.hypot(xPerSample, yPerSample);
  const height = xPerLine * Math.sin(angle) - yPerLine * Math.cos(angle);
  const shear = xPerLine * Math.cos(angle) + yPerLine * Math.sin(angle);
  if (Math.abs(shear) > 1e-9 * Math.abs(height)) {
    onWarning?.(
      'ENVI cannot describe a sheared map grid, so the shear was left out. GeoTIFF keeps it.',
    );
  }
  const known = projectionItems(map.epsg) ?? original;
  if (!known && map.epsg && !map.wkt) {
    onWarning?.(
      `ENVI has no name for EPSG:${map.epsg}, so only Spectrabench will know this file's projection. GeoTIFF keeps it for others.`,
    );
  }
  const [name, ...rest] = known ?? ['Arbitrary'];
  // Other readers take exactly 180 degrees to mean a mirror image.
  const degrees = Math.abs(angle) === Math.PI ? 540 : angle / RADIANS;
  return [
    name,
    1,
    1,
    x,
    y,
    width,
    height,
    ...rest,
    ...(degrees ? [`rotation=${degrees}`] : []),
  ].map(String);
}

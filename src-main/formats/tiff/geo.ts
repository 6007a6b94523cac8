// Map placement as OGC GeoTIFF 1.1 stores it.
import type { CubeHeader, MapPlacement } from '../../cube/header.js';
import type { TaskOptions } from '../../platform/task.js';
import { isGeographic } from '../envi/map-info.js';
import { defined } from '../format.js';
import type { Directory, TagValues } from './directory.js';
import { TAGS } from './directory.js';

const KEYS = { model: 1024, raster: 1025, geographic: 2048, projected: 3072, citation: 3073 };
const [PROJECTED, GEOGRAPHIC, USER_DEFINED] = [1, 2, 32_767];
const [PIXEL_IS_AREA, PIXEL_IS_POINT] = [1, 2];
/** How GDAL and ArcGIS pass a WKT that has no EPSG code. */
const WKT_MARK = 'ESRI PE String = ';
/** In a header's metadata: the keys of a projection that is given by its parameters. */
export const GEO_ENTRIES = {
  keys: 'geotiff keys',
  doubles: 'geotiff doubles',
  text: 'geotiff text',
} as const;

async function readTransform(page: Directory): Promise<number[] | undefined> {
  const matrix = await page.numbers('transformation');
  if (matrix.length === 16)
    return [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  const [[width, height], tie] = [
    await page.numbers('pixelScale'),
    await page.numbers('tiePoints'),
  ];
  return tie.length >= 6 && width && height
    ? [tie[3] - tie[0] * width, width, 0, tie[4] + tie[1] * height, 0, -height]
    : undefined;
}

/** Where in the key directory a key's own value is. */
const placeOf = (keys: readonly number[], key: number): number =>
  keys.findIndex((_, at) => at > 4 && at % 4 === 3 && keys[at - 3] === key && keys[at - 2] === 0);

export async function readGeo(
  page: Directory,
  { onWarning }: TaskOptions,
): Promise<Pick<CubeHeader, 'map' | 'metadata'>> {
  const transform = await readTransform(page);
  if (!transform?.every(Number.isFinite)) return {};
  const keys = await page.numbers('geoKeys');
  const value = (key: number): number | undefined => keys[placeOf(keys, key)];
  if (value(KEYS.raster) === PIXEL_IS_POINT) {
    transform[0] -= (transform[1] + transform[2]) / 2;
    transform[3] -= (transform[4] + transform[5]) / 2;
    keys[placeOf(keys, KEYS.raster)] = PIXEL_IS_AREA;
  }
  const code = value(value(KEYS.model) === GEOGRAPHIC ? KEYS.geographic : KEYS.projected);
  const epsg = code && code < USER_DEFINED ? code : undefined;
  const text = (await page.text('geoText')) ?? '';
  const wkt = text.split(WKT_MARK).at(1)?.split('|')[0];
  const map = defined({ transform: transform as unknown as MapPlacement['transform'], epsg, wkt });
  if (epsg || wkt || code !== USER_DEFINED) return { map };
  onWarning?.(
    `The projection of ${page.store.path} has no EPSG code. It is kept, but only a TIFF passes it on to other programs.`,
  );
  return {
    map,
    metadata: {
      [GEO_ENTRIES.keys]: keys,
      [GEO_ENTRIES.doubles]: await page.numbers('geoDoubles'),
      [GEO_ENTRIES.text]: text,
    },
  };
}

function projectionTags(map: MapPlacement, metadata: CubeHeader['metadata'] = {}): TagValues {
  const { epsg, wkt } = map;
  const directory = (...entries: number[][]): Uint16Array =>
    Uint16Array.of(1, 1, 0, entries.length, ...entries.flat());
  const area = [KEYS.raster, 0, 1, PIXEL_IS_AREA];
  if (epsg && epsg < USER_DEFINED) {
    const [model, key] = isGeographic(map)
      ? [GEOGRAPHIC, KEYS.geographic]
      : [PROJECTED, KEYS.projected];
    return { geoKeys: directory([KEYS.model, 0, 1, model], area, [key, 0, 1, epsg]) };
  }
  if (wkt) {
    const geoText = `${WKT_MARK}${wkt}|`;
    return {
      geoText,
      geoKeys: directory([KEYS.model, 0, 1, USER_DEFINED], area, [
        KEYS.citation,
        TAGS.geoText,
        Buffer.byteLength(geoText),
        0,
      ]),
    };
  }
  const numbers = (key: string): number[] => [metadata[key] ?? []].flat().map(Number);
  return {
    geoKeys: Uint16Array.from(numbers(GEO_ENTRIES.keys)),
    geoDoubles: Float64Array.from(numbers(GEO_ENTRIES.doubles)),
    geoText: String(metadata[GEO_ENTRIES.text] ?? ''),
  };
}

export function geoTags({ map, metadata }: CubeHeader): TagValues {
  if (!map) return {};
  const [x, xPerSample, xPerLine, y, yPerSample, yPerLine] = map.transform;
  const placement =
    xPerLine === 0 && yPerSample === 0 && yPerLine < 0 && xPerSample > 0
      ? {
          pixelScale: Float64Array.of(xPerSample, -yPerLine, 0),
          tiePoints: Float64Array.of(0, 0, 0, x, y, 0),
        }
      : {
          transformation: Float64Array.of(
            xPerSample,
            xPerLine,
            0,
            x,
            yPerSample,
            yPerLine,
            0,
            y,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            1,
          ),
        };
  return { ...placement, ...projectionTags(map, metadata) };
}

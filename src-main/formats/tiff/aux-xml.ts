// GDAL's NAME.aux.xml, which holds what a plain TIFF or one opened read-only was not given.
import type { MapPlacement } from '../../cube/header.js';
import { epsgOfWkt } from '../envi/map-info.js';
import { defined } from '../format.js';
import { colourOf } from '../legend.js';
import { type Item, unescapeXml } from './gdal-metadata.js';

export interface AuxXml {
  readonly items: readonly Item[];
  readonly noData?: string;
  readonly map?: MapPlacement;
  /** The first band's class names and colours. */
  readonly categories: readonly string[];
  readonly colours: readonly string[];
}

const ROLES = ['Description', 'Scale', 'Offset', 'UnitType'];

function contentOf(xml: string, tag: string): string | undefined {
  const content = new RegExp(`<${tag}(?: [^<>]{0,200})?>([^<]*)<`).exec(xml)?.[1];
  return content === undefined ? undefined : unescapeXml(content).trim();
}

function itemsIn(xml: string, sample?: number): Item[] {
  return xml.split('<Metadata').flatMap((part) => {
    const domain = /^ domain="([^"]+)"/.exec(part)?.[1];
    return Array.from(part.matchAll(/<MDI key="([^"<]*)">([^<]*)</g), ([, name, value]) => ({
      name: unescapeXml(name),
      value: unescapeXml(value),
      sample,
      domain,
    }));
  });
}

export function parseAuxXml(xml: string): AuxXml {
  const [head, ...bands] = xml.split('<PAMRasterBand');
  const [first = ''] = bands;
  const perBand = bands.flatMap((band) => {
    const sample = Number(/^ band="(\d+)"/.exec(band)?.[1]) - 1;
    const roles = ROLES.flatMap((role) => {
      const value = contentOf(band, role);
      return value === undefined ? [] : [{ name: role, role, value, sample }];
    });
    return [...roles, ...itemsIn(band, sample)];
  });
  const numbers = contentOf(head, 'GeoTransform')?.split(',').map(Number) ?? [];
  const wkt = contentOf(head, 'SRS');
  const transform = numbers as unknown as MapPlacement['transform'];
  const isPlaced = numbers.length === 6 && numbers.every(Number.isFinite);
  return {
    items: [...itemsIn(head), ...perBand],
    categories: Array.from(first.matchAll(/<Category(?: ?\/>|>([^<]*)<)/g), ([, name = '']) =>
      unescapeXml(name).trim(),
    ),
    colours: Array.from(first.matchAll(/<Entry c1="(\d+)" c2="(\d+)" c3="(\d+)"/g), ([, ...rgb]) =>
      colourOf(rgb.map(Number)),
    ),
    noData: contentOf(xml, 'NoDataValue'),
    map: isPlaced ? defined({ transform, wkt, epsg: epsgOfWkt(wkt) }) : undefined,
  };
}

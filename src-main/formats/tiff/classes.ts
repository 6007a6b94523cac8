// A class map as a GIS reads it: colours in the TIFF's palette, and names in GDAL's file beside it.
import type { CubeHeader } from '../../cube/header.js';
import { bytesPerValue } from '../../numerics/dtype.js';
import type { OpenOptions } from '../format.js';
import {
  colourOf,
  type Legend,
  legendOf,
  MAX_CLASSES,
  namedLegend,
  paletteLegend,
  paletteOf,
} from '../legend.js';
import type { AuxXml } from './aux-xml.js';
import type { Directory, TagValues } from './directory.js';
import { escapeXml } from './gdal-metadata.js';

const PALETTE = 3;
/** From 8 bits to the palette's 16. */
const WIDENED = 257;

const canHavePalette = ({ dtype }: CubeHeader): boolean => dtype === 'uint8' || dtype === 'uint16';

/** The palette lists every value's red, then green, then blue. */
export function paletteTags(header: CubeHeader): TagValues {
  const palette = paletteOf(legendOf(header));
  if (!palette || !canHavePalette(header)) return {};
  const size = 256 ** bytesPerValue(header.dtype);
  const colourMap = new Uint16Array(3 * size).map(
    (_, at) => WIDENED * (palette[at % size]?.[Math.floor(at / size)] ?? 0),
  );
  return { photometric: Uint16Array.of(PALETTE), colourMap };
}

/** GDAL keeps this when it adds to the file. */
export const OUR_LEGEND = '<Metadata domain="SPECTRABENCH_LEGEND">';

/** A TIFF has no place for the names that GDAL reads, nor for the colours of other dtypes. */
export function formatLegendXml(header: CubeHeader): string | undefined {
  const legend = legendOf(header);
  if (!legend) return undefined;
  const element = (name: string, items: readonly string[] = []): string[] =>
    items.length > 0
      ? [`    <${name}>`, ...items.map((item) => `      ${item}`), `    </${name}>`]
      : [];
  const palette = canHavePalette(header) ? undefined : paletteOf(legend);
  return [
    '<PAMDataset>',
    `  ${OUR_LEGEND}<MDI key="version">1</MDI></Metadata>`,
    '  <PAMRasterBand band="1">',
    ...element(
      'CategoryNames',
      legend.map(({ name }) => `<Category>${escapeXml(name)}</Category>`),
    ),
    ...element(
      'ColorTable',
      palette?.map(([r, g, b]) => `<Entry c1="${r}" c2="${g}" c3="${b}" c4="255"/>`),
    ),
    '  </PAMRasterBand>',
    '</PAMDataset>\n',
  ].join('\n');
}

/** Of another program's file. A palette alone may be a picture's, so it makes classes only on request. */
export async function readLegend(
  page: Directory,
  aux: AuxXml,
  { paletteAs }: OpenOptions,
): Promise<Legend | undefined> {
  const levels = await page.numbers('colourMap');
  const size = Math.min(MAX_CLASSES, Math.floor(levels.length / 3));
  const own = Array.from({ length: size }, (_, at) =>
    colourOf([0, 1, 2].map((part) => levels[part * size + at] >> 8)),
  );
  const colours = aux.colours.length > 0 ? aux.colours : own;
  if (aux.categories.length > 0) return namedLegend(aux.categories.slice(0, MAX_CLASSES), colours);
  return paletteAs === 'labels' ? paletteLegend(colours) : undefined;
}

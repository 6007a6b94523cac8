// What the formats share in keeping a class map's names and colours.
import type { CubeHeader } from '../cube/header.js';
import { defined } from './format.js';

export type Legend = NonNullable<CubeHeader['classes']>;

export const MAX_CLASSES = 2 ** 16;
const NO_CLASS = /^(unlabell?ed|unclassified|none|no[ _]?data|)$/i;
const UNCOLOURED = '#808080';

/** Other programs know a legend only for an image of one band. */
export const legendOf = ({ classes, bands }: CubeHeader): Legend | undefined =>
  bands === 1 && classes?.length ? classes : undefined;

/** The value that a GIS should leave clear. Another program's class 0 may be a real one, such as water. */
export const clearValueOf = (header: CubeHeader): number | undefined =>
  header.ignoreValue ?? (NO_CLASS.test(legendOf(header)?.[0].name ?? '?') ? 0 : undefined);

/** Red, green and blue for each class; nothing if no class has a colour. */
export const paletteOf = (legend: Legend | undefined): number[][] | undefined =>
  legend?.some(({ colour }) => colour)
    ? legend.map(({ colour = UNCOLOURED }) => [...Buffer.from(colour.slice(1), 'hex')])
    : undefined;

export const colourOf = (rgb: readonly number[] | Uint8Array): string =>
  `#${Buffer.from(rgb).toString('hex')}`;

/** A class for each place in `names`, which may have gaps. */
export function namedLegend(
  names: readonly (string | undefined)[],
  colours: readonly string[],
): Legend | undefined {
  const legend = Array.from(names, (name, label) =>
    defined({
      name: name || (label === 0 ? 'Unclassified' : `Class ${label}`),
      colour: colours[label] as string | undefined,
    }),
  );
  return legend.length > 0 ? legend : undefined;
}

/** For a palette without names, which is filled up with black. A ramp of greys tells no classes apart. */
export const paletteLegend = (colours: readonly string[]): Legend | undefined =>
  colours.every((colour) => /^#(..)\1\1$/.test(colour))
    ? undefined
    : namedLegend(Array(colours.findLastIndex((colour) => colour !== '#000000') + 1), colours);

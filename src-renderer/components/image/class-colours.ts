import type { LegendEntry } from './figure.js';

const PALETTE = [
  '#e6553f',
  '#3d8fe0',
  '#43b05c',
  '#f0a91e',
  '#a468e0',
  '#22b8c4',
  '#e662ad',
  '#a9b52a',
  '#b07a4a',
  '#7f8fa6',
  '#1d7a62',
  '#f2d64b',
];

export const paletteColour = (index: number): string => PALETTE[index % PALETTE.length];

export const unusedColour = (used: readonly { colour: string }[]): string =>
  PALETTE.find((colour) => used.every((each) => each.colour !== colour)) ??
  paletteColour(used.length);

/** The name and colour of a label in a label image, which need state neither. */
export function classOf(
  classes: readonly Partial<LegendEntry>[] | undefined,
  label: number,
): LegendEntry {
  const given = classes?.[label];
  return {
    name: given?.name || `Class ${label}`,
    colour: given?.colour ?? paletteColour(label - 1),
  };
}

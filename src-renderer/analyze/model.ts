import type { Workspace } from '../../src-main/api/viewer/index.js';
import type { Channels, Display } from '../../src-main/api/viewer/schema.js';
import { baseName, type ResultOf } from '../api/index.js';
import { formatNumber } from '../components/index.js';

export type { Channels, Display, Workspace };
export type Description = ResultOf<'viewer.describe'>;
export type Header = Description['header'];
export type StoredView = Workspace['views'][number];
export type Scene = Workspace['scenes'][number];
export type DrawnRegion = Scene['regions'][number];
export type RegionShape = DrawnRegion['shape'];
export type RegionClass = Workspace['classes'][number];

/** An open cube. Views of one scene are linked: they share zoom, pointer, pins and regions. */
export interface View extends StoredView {
  readonly header: Header;
  readonly hasTrueColour: boolean;
}

export interface Pixel {
  readonly line: number;
  readonly sample: number;
}

const LABEL_FILE = /(?<![a-z])(gt|truth|labels?|class(es)?|mask)(?![a-z])/i;

export const sameSize = (a: Header, b: Header): boolean =>
  a.lines === b.lines && a.samples === b.samples;

export const mayBeLabels = ({ bands, dtype, classes }: Header): boolean =>
  bands === 1 && (classes !== undefined || dtype.includes('int'));

export function bandLabel({ wavelengthsNm, bandNames, goodBands }: Header, band: number): string {
  const name = wavelengthsNm
    ? `${formatNumber(wavelengthsNm[band], 5)} nm`
    : (bandNames?.[band] ?? `Band ${band}`);
  return goodBands?.[band] === false ? `${name} (bad)` : name;
}

export const bandChoices = (header: Header): { value: number; label: string }[] =>
  Array.from({ length: header.bands }, (_, band) => ({
    value: band,
    label: bandLabel(header, band),
  }));

export function defaultDisplay({ path, header, channels, falseColourBands }: Description): Display {
  const [red, green, blue] = falseColourBands;
  const common = {
    rgb: [red, green, blue] as Display['rgb'],
    colourMap: 'viridis',
    clipPercent: 1,
  };
  if (channels === 'true-colour') return { ...common, mode: 'true-colour', band: green };
  if (channels.length === 3) return { ...common, mode: 'false-colour', band: red };
  const isLabels = header.classes || (mayBeLabels(header) && LABEL_FILE.test(baseName(path)));
  return { ...common, mode: isLabels ? 'classes' : 'band', band: channels[0] };
}

/** A view of a described cube. It keeps a saved display unless the cube no longer has its bands. */
export function viewOf(
  stored: Omit<StoredView, 'display'> & { display?: Display },
  description: Description,
): View {
  const { header, path } = description;
  const hasTrueColour = description.channels === 'true-colour';
  const { display } = stored;
  const fits =
    display &&
    Math.max(display.band, ...display.rgb) < header.bands &&
    (hasTrueColour || display.mode !== 'true-colour');
  return {
    ...stored,
    path,
    header,
    hasTrueColour,
    display: fits ? display : defaultDisplay(description),
  };
}

export function channelsOf({ mode, band, rgb }: Display): Channels {
  if (mode === 'true-colour') return mode;
  return mode === 'false-colour' ? rgb : [band];
}

export const CHANNEL_COLOURS = ['#e6553f', '#43b05c', '#3d8fe0'];

export const channelNames = (header: Header, channels: Channels): string[] =>
  channels === 'true-colour'
    ? ['Red', 'Green', 'Blue']
    : channels.map((band) => bandLabel(header, band));

import { LINE_FIELDS } from '../../cube/derive-header.js';
import { type CubeHeader, interleaveOf, type MetadataValue } from '../../cube/header.js';
import type { TaskOptions } from '../../platform/task.js';
import { formatNotes } from '../notes.js';
import { foldName } from '../text/decode.js';
import { escapeText } from './fields.js';
import {
  COMMENTS_ENTRY,
  DATA_TYPES,
  EPSG_KEY,
  LINE_TABLE_KEY,
  LOST_LINES_KEY,
  notesKey,
  PROJECTION_ENTRY,
} from './keys.js';
import { LINE_TABLE_VERSION } from './line-table.js';
import { formatMapInfo } from './map-info.js';

/** Lists that ENVI applies band by band, and that are only carried here. */
const PER_BAND_KEY = /^(solar irradiance|data reflectance (gain|offset) values)$/i;

/** GDAL refuses very long lines, so lists are wrapped. */
const LINE_LENGTH = 100;
const LINES_PER_VALUE = 1000;

/** Keys that say how to read the data: no entry of the metadata may be written under one. */
const RESERVED_KEYS = new Set(
  [
    ...[
      'samples',
      'lines',
      'bands',
      'header offset',
      'file type',
      'data type',
      'interleave',
      'byte order',
    ],
    ...['data gain values', 'data offset values', 'data ignore value', 'reflectance scale factor'],
    ...['major frame offsets', 'minor frame offsets', 'file compression', ''],
    ...[notesKey(0), LINE_TABLE_KEY, LOST_LINES_KEY, EPSG_KEY],
  ].map(foldName),
);

function list(items: readonly (string | number)[] | undefined): string | undefined {
  if (!items) return undefined;
  const lines = [''];
  for (const [at, item] of items.entries()) {
    if (lines[lines.length - 1].length > LINE_LENGTH) lines.push('');
    lines[lines.length - 1] +=
      ` ${escapeText(String(item), ',=')}${at < items.length - 1 ? ',' : ''}`;
  }
  return lines.length > 1 ? `{\n${lines.join('\n')}}` : `{${lines[0].slice(1)}}`;
}

const paragraph = (text: string | undefined): string | undefined =>
  text &&
  `{${text
    .split('\n')
    .map((line) => escapeText(line))
    .join('\n')}}`;

const entry = (value: MetadataValue): string | undefined =>
  typeof value === 'object' ? list(value) : escapeText(String(value));

function classFields({ classes }: CubeHeader): Record<string, string | number | undefined> {
  if (!classes) return {};
  const levels = classes.flatMap(({ colour = '#000000' }) => [
    ...Buffer.from(colour.slice(1), 'hex'),
  ]);
  return {
    classes: classes.length,
    'class names': list(classes.map(({ name }) => name)),
    'class lookup': classes.some(({ colour }) => colour) ? list(levels) : undefined,
  };
}

/** GDAL limits the length of one value, so long notes go on under numbered keys. */
const notesFields = (lines: readonly string[]): string[] =>
  Array.from({ length: Math.ceil(lines.length / LINES_PER_VALUE) }, (_, part) => {
    const value = lines.slice(part * LINES_PER_VALUE, (part + 1) * LINES_PER_VALUE).join('\n');
    return `${notesKey(part)} = {\n${value}}`;
  });

export const hasLineData = (header: CubeHeader): boolean =>
  LINE_FIELDS.some((field) => header[field]);

/** Replaces the values of the keys that a recording changes in place. */
export interface LiveCounts {
  readonly lines: string;
  readonly lostLines: string;
}

export function printHeader(header: CubeHeader, task: TaskOptions, live?: LiveCounts): string {
  const {
    [COMMENTS_ENTRY]: comments = [],
    [PROJECTION_ENTRY]: projection,
    ...metadata
  } = header.metadata ?? {};
  const { map, wavelengthsNm } = header;
  const original = typeof projection === 'object' ? projection.map(String) : undefined;
  const fields: Record<string, string | number | undefined> = {
    samples: header.samples,
    lines: live?.lines ?? header.lines,
    bands: header.bands,
    [LOST_LINES_KEY]:
      live?.lostLines ?? header.linesLostBefore?.reduce((sum, count) => sum + count, 0),
    'header offset': 0,
    'file type':
      header.classes && header.dtype === 'uint8' ? 'ENVI Classification' : 'ENVI Standard',
    'data type': DATA_TYPES[header.dtype],
    interleave: interleaveOf(header.order),
    'byte order': 0,
    description: paragraph(header.description),
    'data units': header.units && escapeText(header.units),
    'reflectance scale factor': header.scale,
    'data ignore value': header.ignoreValue,
    'map info':
      map &&
      `{${formatMapInfo(map, original, task)
        .map((item) => escapeText(item, ','))
        .join(', ')}}`,
    'coordinate system string': paragraph(map?.wkt),
    [EPSG_KEY]: map?.epsg,
    ...classFields(header),
    'wavelength units': wavelengthsNm && 'Nanometers',
    wavelength: list(wavelengthsNm),
    fwhm: wavelengthsNm && list(header.fwhmNm),
    bbl: list(header.goodBands?.map(Number)),
    'data gain values': list(header.gains),
    'data offset values': list(header.offsets),
    'band names': list(header.bandNames),
    [LINE_TABLE_KEY]: live || hasLineData(header) ? LINE_TABLE_VERSION : undefined,
  };
  const lines = Object.entries(fields).filter(([, value]) => value !== undefined);
  const used = new Set([...RESERVED_KEYS, ...lines.map(([key]) => foldName(key))]);
  const displaced: [string, MetadataValue][] = [];
  for (const [key, value] of Object.entries(metadata)) {
    if (PER_BAND_KEY.test(key) && [value].flat().length !== header.bands) {
      task.onWarning?.(`"${key}" was left out: it no longer has a value for each band`);
      continue;
    }
    // Other programs fail on default bands that a slice has removed.
    if (key === 'default bands' && [value].flat().some((band) => Number(band) > header.bands))
      continue;
    if (used.has(foldName(key))) displaced.push([key, value]);
    else lines.push([escapeText(key, '='), entry(value)]);
    used.add(foldName(key));
  }
  const { lines: count, samples, bands, dtype, order, provenance } = header;
  const notes = formatNotes({
    ...{ lines: count, samples, bands, dtype, order, provenance },
    fwhmNm: wavelengthsNm ? undefined : header.fwhmNm,
    metadata: displaced.length > 0 ? Object.fromEntries(displaced) : undefined,
  });
  const wrapped = escapeText(notes, ' =;').match(new RegExp(`.{1,${LINE_LENGTH}}`, 'g')) ?? [];
  return [
    'ENVI',
    ...lines.map(([key, value]) => `${key} = ${value}`),
    ...notesFields(wrapped),
    ...[comments].flat().map((comment) => `; ${escapeText(String(comment))}`),
    '',
  ].join('\n');
}

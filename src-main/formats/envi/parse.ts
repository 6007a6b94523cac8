import {
  type CubeHeader,
  type Interleave,
  INTERLEAVES,
  type MetadataValue,
  type Shape,
} from '../../cube/header.js';
import { type DType, DTYPES } from '../../numerics/dtype.js';
import { badFile, defined } from '../format.js';
import { checkShape } from '../limits.js';
import { type Notes, parseNotes } from '../notes.js';
import type { RawLayout } from '../raw/source.js';
import { foldName, quoted } from '../text/decode.js';
import { spectralAxisOfLabels, toNanometres } from '../wavelengths.js';
import { type Field, type Fields, itemsOf, unescapeText } from './fields.js';
import {
  COMMENTS_ENTRY,
  DATA_TYPES,
  EPSG_KEY,
  LINE_TABLE_KEY,
  LOST_LINES_KEY,
  notesKey,
  PROJECTION_ENTRY,
  STANDARD_KEYS,
} from './keys.js';
import { isBandS, parseMapInfo, projectionOf } from './map-info.js';

/** All that a header says, whether or not its data file exists. */
export interface RawHeader {
  readonly format: 'envi' | 'esri';
  readonly header: CubeHeader;
  readonly layout: RawLayout;
  readonly lineTableVersion?: number;
  readonly isGzipped?: boolean;
}

type Unescape = (text: string) => string;

export function readInterleave(
  fields: Fields,
  key: string,
  usual: Interleave,
  bands: number,
): Interleave {
  const field = fields.take(key);
  if (!field) {
    if (bands > 1)
      fields.task.onWarning?.(
        `${fields.path} gives no ${key}; it was read as ${usual.toUpperCase()}`,
      );
    return usual;
  }
  const name = foldName(field.value.replace(/;.*/s, ''));
  if (Object.hasOwn(INTERLEAVES, name)) return name as Interleave;
  throw fields.error(field, `is ${quoted(field.value)}, not bil, bip or bsq`);
}

function readDataType(fields: Fields): DType {
  const code = fields.requiredCount('data type');
  const dtype = DTYPES.find((name) => DATA_TYPES[name] === code);
  if (dtype) return dtype;
  const problem =
    code === 6 || code === 9
      ? 'which holds complex numbers; only real ones are read'
      : 'which ENVI does not define';
  throw fields.error(fields.peek('data type') as Field, `is ${code}, ${problem}`);
}

function readByteOrder(fields: Fields, dtype: DType): boolean {
  const field = fields.take('byte order');
  if (!field) {
    if (dtype !== 'uint8')
      fields.task.onWarning?.(`${fields.path} gives no byte order; it was read as little-endian`);
    return false;
  }
  if (/^(0([.,]0*)?(?![\d.,])|little|intel)/i.test(field.value)) return false;
  if (/^(1([.,]0*)?(?![\d.,])|big|network)/i.test(field.value)) return true;
  throw fields.error(field, `is ${quoted(field.value)}, not 0 or 1`);
}

function readBandNames(fields: Fields, bands: number, unescape: Unescape): string[] | undefined {
  const field = fields.take('band names');
  if (!field) return undefined;
  const names = bands === 1 ? [field.value] : itemsOf(field);
  if (names.length === bands - 1 && field.value.endsWith(',')) names.push('');
  if (names.length === bands) return names.map(unescape);
  fields.warn(field, `has ${names.length} names for ${bands} bands, and was left out`);
  fields.putBack(field);
  return undefined;
}

function readSpectralAxis(fields: Fields, bands: number, labels: string[] | undefined): Notes {
  const keys = ['wavelength', 'wavelengths', 'band centers'];
  const listed = fields.peek(...keys);
  const centres = fields.numbers(bands, ...keys);
  const widths = /^[\d.]+$/.test(fields.peek('fwhm')?.value ?? '')
    ? readFactors(fields, bands, 'fwhm')
    : fields.numbers(bands, 'fwhm');
  const unitField = fields.take('wavelength units', 'wavelength unit');
  const axis = centres
    ? { centres, unit: unitField?.value.replace(/;.*/s, '').trim() }
    : !listed && labels && spectralAxisOfLabels(labels);
  const found = axis ? toNanometres({ ...axis, widths }, fields.path, fields.task) : {};
  if (found.wavelengthsNm && !centres)
    fields.task.onWarning?.(`The wavelengths of ${fields.path} were taken from its band names`);
  if (!found.wavelengthsNm)
    for (const field of [listed, listed && unitField, fields.peek('fwhm')]) fields.putBack(field);
  return found;
}

/** Gains change the values' meaning, so a list that does not fit cannot just be left out. */
function readFactors(fields: Fields, bands: number, key: string): number[] | undefined {
  const field = fields.peek(key);
  if (field && /^[^,;\s]+$/.test(field.value))
    return Array<number>(bands).fill(fields.number(key) as number);
  const values = fields.numbers(bands, key);
  if (field && !values)
    throw fields.error(field, `must hold one number for each of the ${bands} bands`);
  return values;
}

function readScale(fields: Fields): number | undefined {
  const key = 'reflectance scale factor';
  const [field, scale] = [fields.peek(key), fields.number(key)];
  if (!field || (scale && Number.isFinite(scale))) return scale;
  fields.warn(field, `is ${quoted(field.value)}, and was left out`);
  return undefined;
}

function readClasses(fields: Fields, unescape: Unescape): Notes['classes'] {
  const names = fields.take('class names');
  if (!names) return undefined;
  fields.take('classes');
  const levels =
    fields
      .take('class lookup')
      ?.value.split(/[,\s]+/)
      .map(Number) ?? [];
  return itemsOf(names).map((name, at) => {
    const rgb = levels.slice(3 * at, 3 * at + 3);
    return defined({
      name: unescape(name),
      colour: rgb.length === 3 ? `#${Buffer.from(rgb).toString('hex')}` : undefined,
    });
  });
}

function readMap(
  fields: Fields,
  metadata: Map<string, MetadataValue>,
  unescape: Unescape,
): Notes['map'] {
  const field = fields.take('map info');
  if (!field) return undefined;
  const system = fields.take('coordinate system string');
  const map = parseMapInfo(itemsOf(field), system && unescape(system.value));
  if (!map) {
    fields.warn(field, 'does not give a tie point and a pixel size, and was left out');
    fields.putBack(field);
    fields.putBack(system);
    return undefined;
  }
  if (!system && isBandS(itemsOf(field)))
    fields.warn(
      field,
      'has "S", which was read as the band at 32° to 40° north; if not, write South',
    );
  const epsg = map.epsg ?? fields.count(EPSG_KEY);
  fields.take(EPSG_KEY);
  const projection = projectionOf(itemsOf(field));
  if (!epsg && projection.join() !== 'Arbitrary') metadata.set(PROJECTION_ENTRY, projection);
  return defined({ ...map, epsg });
}

/** Numbers become numbers, unless that would change them, as it would a serial number such as 007. */
const isPlainNumber = (text: string): boolean =>
  String(Number(text)) === text
    ? Number.isFinite(Number(text))
    : /^-?(0|[1-9]\d{0,8})\.\d{0,9}(e[+-]?\d{1,2})?$/i.test(text);

export function metadataValue(field: Field, unescape: Unescape = String): MetadataValue {
  if (!field.isBraced)
    return isPlainNumber(field.value) ? Number(field.value) : unescape(field.value);
  const items = itemsOf(field);
  const areNumbers =
    items.length > 0 && items.every(isPlainNumber) && foldName(field.key) !== 'spectranames';
  return areNumbers ? items.map(Number) : items.map(unescape);
}

function readShape(fields: Fields): Shape & { isLibrary: boolean } {
  const [lines, samples] = [fields.requiredCount('lines'), fields.requiredCount('samples')];
  const fileType = foldName(fields.peek('file type')?.value ?? '');
  if (/tiff|hdf|meta|jpeg|nitf/.test(fileType)) {
    throw fields.error(
      fields.peek('file type') as Field,
      'says that the data is not a plain raster; open the data file itself',
    );
  }
  if (/^envi(standard|classification)?$/.test(fileType)) fields.take('file type');
  const bands = fields.requiredCount('bands');
  // A spectral library has a spectrum in each line, with its channels counted as samples.
  const isLibrary = fileType.includes('spectrallibrary') && bands === 1;
  return isLibrary
    ? { lines, samples: 1, bands: samples, isLibrary }
    : { lines, samples, bands, isLibrary };
}

/** Bytes before and after each plane (major) and row (minor) of the file. */
function readLayout(
  fields: Fields,
  { order, dtype, ...shape }: CubeHeader,
): Pick<RawLayout, 'offset' | 'strides'> {
  const offset = fields.count('header offset') ?? 0;
  const [major, minor] = ['major', 'minor'].map((kind) => {
    const field = fields.take(`${kind} frame offsets`);
    const bytes = field ? itemsOf(field).map(Number) : [0, 0];
    const width = Number(/\d+/.exec(dtype)?.[0]) / 8;
    if (
      field &&
      !(
        bytes.length === 2 &&
        bytes.every((count) => Number.isInteger(count) && count >= 0) &&
        (bytes[0] + bytes[1]) % width === 0
      )
    ) {
      throw fields.error(field, `must be two byte counts whose sum is a multiple of ${width}`);
    }
    return { before: bytes[0], padding: (bytes[0] + bytes[1]) / width };
  });
  if (major.padding + minor.padding === 0) return { offset };
  const row = shape[order[2]] + minor.padding;
  const strides = {
    [order[0]]: row * shape[order[1]] + major.padding,
    [order[1]]: row,
    [order[2]]: 1,
  };
  return { offset: offset + major.before + minor.before, strides: strides as RawLayout['strides'] };
}

function readNotesText(fields: Fields): string | undefined {
  const parts: string[] = [];
  for (let field; (field = fields.take(notesKey(parts.length)));) parts.push(field.value);
  return parts.join('') || undefined;
}

export function parseEnvi(fields: Fields): RawHeader {
  const { path, task } = fields;
  if (!fields.peek('samples', 'lines', 'bands'))
    throw badFile(path, 'is not an ENVI or ESRI header: it gives no samples, lines or bands');
  const { isLibrary, ...shape } = readShape(fields);
  checkShape(path, shape);
  const notesText = readNotesText(fields);
  const unescape: Unescape = notesText ? unescapeText : String;
  const notes = parseNotes(
    notesText && unescapeText(notesText.replace(/\s/g, '')),
    shape,
    path,
    task,
  );
  const dtype = readDataType(fields);
  const order =
    INTERLEAVES[readInterleave(fields, 'interleave', 'bsq', isLibrary ? 1 : shape.bands)];
  const bandNames = isLibrary
    ? void fields.take('band names')
    : readBandNames(fields, shape.bands, unescape);
  const text = (key: string): string | undefined => {
    const field = fields.take(key);
    return field && unescape(field.value);
  };
  const metadata = new Map(Object.entries(notes.metadata ?? {}));
  const header: CubeHeader = {
    ...notes,
    ...shape,
    dtype,
    order: isLibrary ? INTERLEAVES.bip : order,
    ...readSpectralAxis(fields, shape.bands, bandNames),
    ...defined({
      bandNames,
      goodBands: fields.numbers(shape.bands, 'bbl')?.map((flag) => flag !== 0),
      gains: readFactors(fields, shape.bands, 'data gain values'),
      offsets: readFactors(fields, shape.bands, 'data offset values'),
      scale: readScale(fields),
      ignoreValue: fields.number('data ignore value'),
      units: text('data units'),
      description: text('description'),
      classes: readClasses(fields, unescape),
      map: readMap(fields, metadata, unescape),
    }),
  };
  const layout = { ...readLayout(fields, header), bigEndian: readByteOrder(fields, dtype) };
  const toReflectance = fields.peek('data reflectance gain values');
  if (toReflectance) fields.warn(toReflectance, 'is kept but not applied');
  const lineTableVersion = fields.count(LINE_TABLE_KEY);
  const isGzipped = Boolean(fields.count('file compression'));
  fields.take(LOST_LINES_KEY);
  for (const field of fields.unknown()) {
    const key = STANDARD_KEYS.find((standard) => foldName(standard) === foldName(field.key));
    metadata.set(key ?? unescape(field.key), metadataValue(field, unescape));
  }
  if (fields.comments.length > 0) metadata.set(COMMENTS_ENTRY, fields.comments.map(unescape));
  const described =
    metadata.size > 0 ? { ...header, metadata: Object.fromEntries(metadata) } : header;
  return { format: 'envi', header: described, layout, lineTableVersion, isGzipped };
}

import { type BandData, interleaveOf, type MetadataValue } from '../../cube/header.js';
import type { DType } from '../../numerics/dtype.js';
import { arrayLayout, storageOrder } from '../arrays/axes.js';
import {
  choicesOf,
  chooseArray,
  lengthOf,
  longAxes,
  type StoredArray,
} from '../arrays/catalogue.js';
import {
  badFile,
  defined,
  type OpenedFile,
  type OpenOptions,
  type VariableChoice,
} from '../format.js';
import { MAX_ENTRIES, MAX_HEADER_BYTES } from '../limits.js';
import { type Notes, parseNotes } from '../notes.js';
import { decodeValues, storedBytes, storedType, toNumbers } from '../raw/encoding.js';
import { RawSource } from '../raw/source.js';
import { type ByteStore, withStore } from '../raw/store.js';
import { toNanometres } from '../wavelengths.js';
import {
  BLOCK_BYTES,
  CARD_BYTES,
  type CardValue,
  type FitsCard,
  isCommentary,
  NOTES_EXTENSION,
  parseCards,
  STRUCTURAL,
  wholeBlocks,
} from './cards.js';
import { isSpectralType, spectralAxisOf, WCS_SHAPE_ENTRY, wcsAxesOf } from './wcs.js';

/** A header and its data. */
interface Unit extends StoredArray {
  readonly cards: readonly FitsCard[];
  readonly values: ReadonlyMap<string, CardValue>;
  readonly offset: number;
  readonly bytes: number;
  readonly signFlipped: boolean;
}

const SCIENCE = /^(PRIMARY|DATA|SCI|FLUX)$/;

async function readCards(
  store: ByteStore,
  start: number,
): Promise<{ cards: FitsCard[]; offset: number }> {
  const lines: string[] = [];
  for (let at = start; at - start < MAX_HEADER_BYTES; at += BLOCK_BYTES) {
    const text = (await store.read(at, BLOCK_BYTES)).toString('latin1');
    for (let card = 0; card < BLOCK_BYTES; card += CARD_BYTES) {
      const line = text.slice(card, card + CARD_BYTES);
      if (line.startsWith('END     '))
        return { cards: parseCards(lines), offset: at + BLOCK_BYTES };
      lines.push(line);
    }
  }
  throw badFile(store.path, 'has a header with no END');
}

export async function readUnit(store: ByteStore, start: number, index: number): Promise<Unit> {
  const { cards, offset } = await readCards(store, start);
  const values = new Map(cards.map(({ key, value }) => [key, value]));
  const count = (key: string, otherwise?: number): number => {
    const value = values.get(key) ?? otherwise;
    if (
      typeof value === 'number' &&
      Number.isInteger(value) &&
      value >= 0 &&
      (key !== 'NAXIS' || value < 1000)
    )
      return value;
    throw badFile(store.path, `has a damaged header: ${key} is ${value ?? 'missing'}`);
  };
  const bits = Number(values.get('BITPIX'));
  const signed = storedType(bits < 0 ? 'f' : bits === 8 ? 'u' : 'i', Math.abs(bits) / 8);
  if (!signed || signed === 'float16' || Math.abs(bits) < 8)
    throw badFile(
      store.path,
      `has a damaged header: BITPIX is ${values.get('BITPIX') ?? 'missing'}`,
    );
  const shape = Array.from({ length: count('NAXIS') }, (_, at) =>
    count(`NAXIS${at + 1}`),
  ).reverse();
  const signFlipped =
    bits > 0 &&
    (values.get('BSCALE') ?? 1) === 1 &&
    values.get('BZERO') === (bits === 8 ? -128 : 2 ** (bits - 1));
  const isImage = (values.get('XTENSION') ?? 'IMAGE') === 'IMAGE' && shape.length > 0;
  return {
    ...{ cards, values, offset, shape, signFlipped, attributes: {} },
    name: String(values.get('EXTNAME') || (index === 0 ? 'PRIMARY' : index)),
    dtype: isImage
      ? signFlipped
        ? bits === 8
          ? 'int8'
          : (`u${signed}` as DType)
        : signed
      : undefined,
    dimensions: shape.map((_, at) =>
      isSpectralType(values.get(`CTYPE${shape.length - at}`)) ? 'wavelength' : undefined,
    ),
    bytes:
      shape.length &&
      storedBytes(signed) * count('GCOUNT', 1) * (count('PCOUNT', 0) + lengthOf({ shape })),
  };
}

async function readUnits(store: ByteStore): Promise<Unit[]> {
  const units: Unit[] = [];
  for (let at = 0; units.length < MAX_ENTRIES;) {
    if (at > 0 && (await store.readUpTo(at, 8)).toString('latin1') !== 'XTENSION') break;
    const unit = await readUnit(store, at, units.length);
    store.require(unit.offset, unit.bytes);
    units.push(
      units.some(({ name }) => name === unit.name) ? { ...unit, name: String(units.length) } : unit,
    );
    at = unit.offset + wholeBlocks(unit.bytes);
  }
  return units;
}

function chooseUnit(path: string, units: readonly Unit[], name: string | undefined): Unit {
  const images = units.filter(({ dtype, shape }) => dtype && shape.length >= 2);
  if (images.length === 0 && units.some(({ values }) => values.get('ZIMAGE'))) {
    throw badFile(path, 'is tile-compressed, which is not read. Unpack it with funpack.');
  }
  const numbered = /^\d+$/.test(name ?? '') ? units[Number(name)]?.name : undefined;
  const rank = images.reduce((most, { shape }) => Math.max(most, Math.min(3, shape.length)), 0);
  const science =
    images.find((unit) => SCIENCE.test(unit.name) && unit.shape.length >= rank) ??
    (images.length === 1 ? images[0] : undefined);
  return chooseArray({ path, arrays: units }, numbered ?? name ?? science?.name) as Unit;
}

/** From a list of wavelengths in an extension, else from the world coordinates. */
async function readWavelengths(
  store: ByteStore,
  units: readonly Unit[],
  unit: Unit,
  axis: number,
  bands: number,
  options: OpenOptions,
): Promise<BandData> {
  const list = units.find(
    (other) =>
      /^WAVE(LENGTHS?)?$/i.test(other.name) && longAxes(other) <= 1 && lengthOf(other) === bands,
  );
  const found = list?.dtype?.startsWith('float')
    ? {
        centres: toNumbers(
          decodeValues(await store.read(list.offset, bands * storedBytes(list.dtype)), {
            type: list.dtype,
            bigEndian: true,
          }),
        ),
        unit: String(list.values.get('BUNIT') ?? unit.values.get(`CUNIT${axis}`) ?? ''),
      }
    : spectralAxisOf(unit.values, axis, bands);
  const type = String(unit.values.get(`CTYPE${axis}`));
  if (!found && /^(WAVE|AWAV|FREQ|WAVN|ENER)/i.test(type))
    options.onWarning?.(
      `${store.path} is opened without wavelengths: its axis ${type} is not read`,
    );
  if (!found) return {};
  const isAngstroms =
    !found.unit &&
    found.centres.every((value) => value > 900) &&
    found.centres.some((value) => value > 3000);
  if (isAngstroms)
    options.onWarning?.(
      `${store.path} gives no wavelength unit; the values were taken as ångströms`,
    );
  return toNanometres(isAngstroms ? { ...found, unit: 'angstrom' } : found, store.path, options);
}

function valueFields({ values, signFlipped, dtype }: Unit, bands: number): Notes {
  const [gain, offset, blank] = ['BSCALE', 'BZERO', 'BLANK']
    .map((key) => values.get(key))
    .map((value) => (typeof value === 'number' ? value : undefined));
  const spread = (value: number | undefined, neutral: number): number[] | undefined =>
    value === undefined || value === neutral || signFlipped
      ? undefined
      : Array<number>(bands).fill(value);
  const ignoreValue =
    blank === undefined || dtype?.startsWith('float')
      ? undefined
      : blank + (signFlipped ? (offset ?? 0) : 0);
  return defined({
    gains: spread(gain, 1),
    offsets: spread(offset, 0),
    ignoreValue,
    units: String(values.get('BUNIT') ?? '') || undefined,
  });
}

/** The cards that the header has no field for. `spentAxis` has become the wavelengths. */
function metadataOf(
  cards: readonly FitsCard[],
  spentAxis: number | undefined,
): Map<string, MetadataValue> {
  const metadata = new Map<string, MetadataValue>();
  const isMadeUp = (axis: number): boolean =>
    cards.some(({ key, value }) => key === `CTYPE${axis}` && value === 'PIXEL');
  const spent = [spentAxis, ...(spentAxis ? [1, 2].filter(isMadeUp) : [])];
  for (const { key, value } of cards) {
    const isSpent = wcsAxesOf(key).some((axis) => spent.includes(axis)) && value !== 'AWAV';
    if (STRUCTURAL.test(key) || key === 'BUNIT' || isSpent) continue;
    if (!isCommentary(key))
      metadata.set(
        key,
        typeof value === 'boolean' ? 'FT'[Number(value)] : (value as string | number),
      );
    else if (metadata.has(key)) (metadata.get(key) as string[]).push(String(value));
    else metadata.set(key, [String(value)]);
  }
  return metadata;
}

export const open = (path: string, options: OpenOptions): Promise<OpenedFile> =>
  withStore(path, async (store) => {
    const units = await readUnits(store);
    const unit = chooseUnit(path, units, options.variable);
    const isSpectrumLast = !unit.dimensions.includes('wavelength') && unit.shape.length >= 3;
    const named = isSpectrumLast
      ? { ...unit, dimensions: unit.dimensions.with(unit.shape.length - 3, 'band') }
      : unit;
    const { shape, axes } = arrayLayout(named, path, options);
    const bandAxis = axes.includes('bands') ? axes.length - axes.indexOf('bands') : undefined;
    const noted = units.find(
      ({ name, values }) =>
        name === NOTES_EXTENSION && values.get('NOTESFOR') === units.indexOf(unit),
    );
    const notes = parseNotes(
      noted && (await store.read(noted.offset, noted.bytes)).toString(),
      shape,
      path,
      options,
    );
    const wavelengths = bandAxis
      ? await readWavelengths(store, units, unit, bandAxis, shape.bands, options)
      : {};
    const inherited = unit === units[0] || units[0].dtype ? [] : units[0].cards;
    const metadata = metadataOf(
      [...inherited, ...unit.cards],
      wavelengths.wavelengthsNm && bandAxis,
    );
    const wcsAxes = [...metadata.keys()]
      .filter((key) => !key.startsWith('CTYPE'))
      .flatMap(wcsAxesOf);
    if (wcsAxes.length > 0)
      metadata.set(WCS_SHAPE_ENTRY, unit.shape.toReversed().slice(0, wcsAxes.includes(3) ? 3 : 2));
    const all = { ...notes.metadata, ...Object.fromEntries(metadata) };
    const header = defined({
      ...valueFields(unit, shape.bands),
      ...notes,
      ...shape,
      ...wavelengths,
      dtype: unit.dtype as DType,
      order: bandAxis ? storageOrder(axes) : storageOrder(['bands', ...axes]),
      metadata: Object.keys(all).length > 0 ? all : undefined,
    });
    const source = new RawSource(header, store, {
      offset: unit.offset,
      bigEndian: true,
      signFlipped: unit.signFlipped,
    });
    return {
      format: 'fits',
      files: [path],
      interleave: interleaveOf(header.order),
      variable: unit === units[0] ? undefined : unit.name,
      source,
    };
  });

export const variables = (path: string): Promise<VariableChoice[]> =>
  withStore(path, async (store) => choicesOf(await readUnits(store)));

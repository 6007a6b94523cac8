// Makes a cube of one array and the coordinates and attributes around it.
import type { Axis, BandData, LineData, MapPlacement } from '../../cube/header.js';
import type { CubeSource } from '../../cube/source.js';
import type { DType } from '../../numerics/dtype.js';
import { badFile, defined, type OpenOptions } from '../format.js';
import { MAX_BANDS } from '../limits.js';
import { parseNotes } from '../notes.js';
import { STAGE_TO_KEY, STATE_KEY, STORED_STATES } from '../recording-state.js';
import { foldName } from '../text/decode.js';
import { wavelengthUnitsAmong } from '../units/index.js';
import { countsFrom, isSpectralUnit, toNanometres } from '../wavelengths.js';
import { arrayLayout, type ArrayLayout, SPECTRAL_NAME } from './axes.js';
import {
  type Attributes,
  type Catalogue,
  findArray,
  leafName,
  lengthOf,
  longAxes,
  type StoredArray,
} from './catalogue.js';
import { classesOfFlags, FLAG_ATTRIBUTE } from './flags.js';
import {
  COMPLETE_VARIABLE,
  LOST_VARIABLE,
  MAP_CONVENTIONS,
  NOTES_ATTRIBUTE,
  STOCK_DESCRIPTION,
  VARIABLE_PREFIX,
} from './names.js';
import { placementOf } from './placement.js';
import { decodeTimes } from './times.js';
import { textOf, unpacked, valueFields } from './values.js';

const WAVELENGTH_ATTRIBUTE = /^wavelengths?(nm)?$/;
const UNDERSTOOD =
  /^(_.*|units|description|scale_factor|add_offset|missing_value|data_ignore_value|reflectance_scale_factor|coordinates|grid_mapping|interleave|wavelengths?(_?nm|[ _]units)?|MATLAB_.*|spectrabench_notes)$/i;
const MAX_COORDINATE_LENGTH = 50_000_000;

const isList = (array: StoredArray): boolean =>
  longAxes(array) <= 1 && lengthOf(array) <= MAX_COORDINATE_LENGTH;
const isSpectral = (array: StoredArray): boolean =>
  Boolean(array.dtype) &&
  isList(array) &&
  SPECTRAL_NAME.test(foldName(leafName(array.name))) &&
  !/good|fwhm|width|edge|bounds|bnds|index/i.test(array.name);

/** One array as a cube, and the other arrays of its file as seen from it. */
class Surroundings {
  constructor(
    readonly file: Catalogue,
    readonly array: StoredArray,
    readonly layout: ArrayLayout,
    readonly options: OpenOptions,
  ) {}

  /** The list named like the dimension of `axis`. */
  coordinate(axis: Axis): StoredArray | undefined {
    const name = this.array.dimensions[this.layout.axes.indexOf(axis)];
    return name === undefined
      ? undefined
      : this.lists(axis).find((list) => list.dtype && leafName(list.name) === name);
  }

  /** Lists as long as `axis`, those of the array's own group first. A recording's may be longer. */
  lists(axis: Axis, pattern = /(?:)/): StoredArray[] {
    const length = this.layout.shape[axis];
    const mayBeLonger = axis === 'lines' && findArray(this.file.arrays, COMPLETE_VARIABLE);
    const groupOf = ({ name }: StoredArray): string => name.slice(0, name.lastIndexOf('/') + 1);
    const isNear = (list: StoredArray): number => Number(groupOf(list) === groupOf(this.array));
    return this.file.arrays
      .filter(
        (list) =>
          list !== this.array && isList(list) && pattern.test(foldName(leafName(list.name))),
      )
      .filter((list) => lengthOf(list) === length || (mayBeLonger && lengthOf(list) > length))
      .sort((a, b) => isNear(b) - isNear(a));
  }

  async numbers(axis: Axis, pattern: RegExp): Promise<number[] | undefined> {
    const list = this.lists(axis, pattern).find(({ dtype }) => dtype);
    return list && (await unpacked(this.file, list)).slice(0, this.layout.shape[axis]);
  }

  async wavelengths(): Promise<BandData> {
    const { file, array, layout, options } = this;
    const coordinate = this.coordinate('bands');
    const isInUnits =
      coordinate &&
      (isSpectral(coordinate) || isSpectralUnit(textOf(coordinate.attributes.units) ?? ''));
    const list =
      isInUnits &&
      !/^m(et(er|re)s?)?$/.test(isSpectral(coordinate) ? '' : String(coordinate.attributes.units))
        ? coordinate
        : this.lists('bands').find(isSpectral);
    const around = { ...file.attributes, ...array.attributes };
    const [name, inline] =
      Object.entries(around).find(([key]) => WAVELENGTH_ATTRIBUTE.test(foldName(key))) ?? [];
    const centres = list ? await unpacked(file, list) : [inline ?? []].flat().map(Number);
    if (centres.length !== layout.shape.bands || !layout.axes.includes('bands')) return {};
    const stated = textOf(
      list?.attributes.units ??
        list?.attributes.unit ??
        list?.attributes.Units ??
        around.wavelength_units,
    );
    // Our own files number their bands when they have no wavelengths.
    if (stated === '1' && countsFrom(0, centres)) return {};
    const title = leafName(list?.name ?? name ?? '');
    const inName = /wavenumber/i.test(title) ? 'wavenumber' : wavelengthUnitsAmong(title)[0];
    const widths = await this.numbers('bands', /^fwhm/);
    const widthUnit = textOf(this.lists('bands', /^fwhm/)[0]?.attributes.units);
    return toNanometres({ centres, widths, unit: stated ?? inName, widthUnit }, file.path, options);
  }

  async lineData(): Promise<LineData> {
    const { lines } = this.layout.shape;
    const own = this.array.dimensions[this.layout.axes.indexOf('lines')];
    // A "time" that is the cube's third axis does not date its lines.
    const time = this.lists('lines', /^time$/).find(
      ({ dtype, name }) => dtype && (own === name || !this.array.dimensions.includes(name)),
    );
    const temperatures = await this.numbers('lines', /^temperature$/);
    const lost = await this.numbers('lines', new RegExp(`^${foldName(LOST_VARIABLE)}$`));
    const isCelsius = !/^(k|kelvin|degf)$/i.test(
      String(this.lists('lines', /^temperature$/)[0]?.attributes.units),
    );
    const isPacked = time && ('scale_factor' in time.attributes || 'add_offset' in time.attributes);
    const counts = isPacked
      ? Float64Array.from(await unpacked(this.file, time))
      : time && (await this.file.values(time));
    return defined({
      lineTimesNs: counts && decodeTimes(counts.subarray(0, lines), String(time?.attributes.units)),
      lineTemperaturesC:
        isCelsius && temperatures?.some(Number.isFinite)
          ? Float32Array.from(temperatures)
          : undefined,
      linesLostBefore: lost && Uint32Array.from(lost),
    });
  }

  async centres(axis: Axis): Promise<number[]> {
    const coordinate = this.coordinate(axis);
    return coordinate ? unpacked(this.file, coordinate) : [];
  }

  async map(): Promise<MapPlacement | undefined> {
    const mapping = findArray(
      this.file.arrays,
      textOf(this.array.attributes.grid_mapping) ?? '',
    )?.attributes;
    const isGeographic = /^degrees?_?e/i.test(String(this.coordinate('samples')?.attributes.units));
    if (!mapping && !isGeographic) return undefined;
    const map = placementOf(
      mapping ?? {},
      await this.centres('samples'),
      await this.centres('lines'),
    );
    if (map && !map.wkt && !map.epsg && mapping?.grid_mapping_name)
      this.options.onWarning?.(
        `${this.file.path} gives its projection without a WKT, so it was left out`,
      );
    return map;
  }
}

function metadataOf(
  file: Catalogue,
  array: StoredArray,
  noted: Attributes = {},
  hasClasses: boolean,
): Attributes | undefined {
  const isOurMap = NOTES_ATTRIBUTE in array.attributes && 'grid_mapping' in array.attributes;
  const entries = [
    ...Object.entries(noted),
    ...Object.entries(file.attributes).filter(
      ([key, value]) =>
        !key.startsWith('_') &&
        key !== NOTES_ATTRIBUTE &&
        !(isOurMap && key === 'Conventions' && value === MAP_CONVENTIONS),
    ),
    ...Object.entries(array.attributes)
      .filter(([key, value]) => !UNDERSTOOD.test(key) && value !== STOCK_DESCRIPTION)
      .filter(([key]) => !(hasClasses && FLAG_ATTRIBUTE.test(key)))
      .map(([key, value]) => [VARIABLE_PREFIX + key, value] as const),
  ];
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Leaves out the tail that a killed recording had not finished. */
async function completeLines(file: Catalogue, layout: ArrayLayout): Promise<ArrayLayout> {
  const marker = findArray(file.arrays, COMPLETE_VARIABLE);
  if (!marker?.dtype || lengthOf(marker) !== 1) return layout;
  const lines = Math.min(layout.shape.lines, Number((await file.values(marker))[0]));
  if (!(lines >= 1)) throw badFile(file.path, 'is a recording that holds no whole line');
  return { ...layout, shape: { ...layout.shape, lines: Math.floor(lines) } };
}

/** A recording keeps in single values the metadata that change while it runs. */
async function withRecording(
  file: Catalogue,
  metadata: Attributes | undefined,
): Promise<Attributes | undefined> {
  const valueOf = async (name: string): Promise<number | undefined> => {
    const array = findArray(file.arrays, name);
    return array?.dtype && lengthOf(array) === 1
      ? Number((await file.values(array))[0])
      : undefined;
  };
  const state = await valueOf(STATE_KEY);
  if (state === undefined || !findArray(file.arrays, COMPLETE_VARIABLE)) return metadata;
  const stated = metadata?.[STAGE_TO_KEY];
  return defined({
    ...metadata,
    [STATE_KEY]: STORED_STATES[state],
    [STAGE_TO_KEY]: Number.isNaN(stated) ? await valueOf(STAGE_TO_KEY) : stated,
  }) as Attributes;
}

export function layoutInFile(
  file: Catalogue,
  array: StoredArray,
  options: OpenOptions,
): ArrayLayout {
  const counts = file.arrays.filter(isSpectral).map(lengthOf);
  return arrayLayout(
    array,
    file.path,
    options,
    counts.find((count) => count > 1 && count <= MAX_BANDS && array.shape.includes(count)),
  );
}

export async function arraySource(
  file: Catalogue,
  array: StoredArray,
  given: ArrayLayout,
  options: OpenOptions,
): Promise<CubeSource> {
  const layout = await completeLines(file, given);
  const around = new Surroundings(file, array, layout, options);
  const notes = parseNotes(
    textOf(array.attributes[NOTES_ATTRIBUTE]),
    layout.shape,
    file.path,
    options,
  );
  const isNative = NOTES_ATTRIBUTE in array.attributes;
  const labelNames =
    leafName(array.name) === 'labels'
      ? file.arrays.find(({ name, isText }) => isText && name === 'label_names')
      : undefined;
  const named = labelNames && (await file.texts?.(labelNames))?.map((name) => ({ name }));
  const flagged = layout.shape.bands === 1 ? classesOfFlags(array.attributes) : undefined;
  const classes = named ?? notes.classes ?? flagged;
  const map = await around.map();
  const header = {
    ...notes,
    ...layout.shape,
    dtype: array.dtype as DType,
    ...(await around.wavelengths()),
    ...(await around.lineData()),
    ...valueFields(array, layout.shape.bands, file.path, options),
    ...defined({
      goodBands: (await around.numbers('bands', /^(goodwavelengths|goodbands|bbl)$/))?.map(Boolean),
      classes,
      // Coordinates follow another program's cropping, which the notes do not.
      map: map && isNative ? { ...notes.map, transform: map.transform } : map,
      metadata: await withRecording(
        file,
        metadataOf(file, array, notes.metadata, classes !== undefined),
      ),
    }),
  };
  return file.source(array, layout.axes, header);
}

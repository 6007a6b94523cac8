// Band descriptions and other metadata, in the XML tag that GDAL defined for them.
import type { CubeHeader, MetadataValue, Shape } from '../../cube/header.js';
import type { TaskOptions } from '../../platform/task.js';
import { defined } from '../format.js';
import { clearValueOf, legendOf } from '../legend.js';
import { formatNotes, type Notes, parseNotes } from '../notes.js';
import { foldName } from '../text/decode.js';
import { spectralAxisOfLabels, toNanometres } from '../wavelengths.js';
import { GEO_ENTRIES } from './geo.js';

export interface Item {
  readonly name: string;
  readonly value: string;
  readonly sample?: number;
  readonly role?: string;
  readonly domain?: string;
}

export const NOTES_DOMAIN = 'SPECTRABENCH';
/** Marks a no-data value of 0 that is there only to make a GIS leave the unlabelled pixels clear. */
export const ZERO_IS_A_CLASS = 'ZERO_IS_A_CLASS';
const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
};

export const escapeXml = (text: string): string =>
  text.replace(/[&<>"]/g, (letter) => ENTITIES[letter]).replace(/(?![\t\n])\p{Cc}/gu, ' ');

export const unescapeXml = (text: string): string =>
  text.replace(/&(#x[\da-f]{1,5}|#\d{1,6}|\w{2,4});/gi, (entity, name: string) =>
    name[0] === '#'
      ? String.fromCodePoint(Number(`0${name.slice(1)}`))
      : (Object.keys(ENTITIES).find((letter) => ENTITIES[letter] === entity) ?? entity),
  );

function parseItems(xml: string): Item[] {
  return [...xml.matchAll(/<Item\s([^<>]{0,2000})>([^<]*)<\/Item>/g)].map(
    ([, attributes, value]) => {
      const attribute = (name: string): string | undefined =>
        new RegExp(`\\b${name}="([^"]*)"`).exec(attributes)?.[1];
      const sample = attribute('sample');
      // GDAL escapes values twice.
      return {
        name: unescapeXml(attribute('name') ?? ''),
        value: unescapeXml(unescapeXml(value)),
        sample: sample ? Number(sample) : undefined,
        role: attribute('role'),
        domain: attribute('domain'),
      };
    },
  );
}

class Items {
  readonly #byBand = new Map<string, Map<number, string>>();

  constructor(
    readonly all: readonly Item[],
    private readonly bands: number,
  ) {
    for (const { name, role, sample, value } of all) {
      const key = foldName(role ?? name);
      if (sample !== undefined)
        this.#byBand.set(
          key,
          (this.#byBand.get(key) ?? new Map<number, string>()).set(sample, value),
        );
    }
  }

  /** A value for each band; `otherwise` stands in for those that lack one. */
  texts(key: string, otherwise?: string): string[] | undefined {
    const values = this.#byBand.get(key);
    const texts =
      values && Array.from({ length: this.bands }, (_, band) => values.get(band) ?? otherwise);
    return texts?.every((text) => text !== undefined) ? texts : undefined;
  }

  numbers(key: string, otherwise?: string): number[] | undefined {
    const numbers = this.texts(key, otherwise)?.map(parseFloat);
    return numbers?.every(Number.isFinite) ? numbers : undefined;
  }

  ofFile(pattern: RegExp): string | undefined {
    return this.all.find(({ name, sample }) => sample === undefined && pattern.test(foldName(name)))
      ?.value;
  }
}

function readWavelengths(items: Items, bands: number, path: string, task: TaskOptions): Notes {
  const unit =
    (items.texts('wavelengthunits') ?? items.texts('wavelengthunit'))?.[0] ??
    items.ofFile(/^wavelengthunits?$/);
  const listed = items
    .ofFile(/^wavelengths?$/)
    ?.split(/[{}[\],\s]+/)
    .filter(Boolean)
    .map(Number);
  const centres = items.numbers('wavelength') ?? (listed?.length === bands ? listed : undefined);
  if (centres) return toNanometres({ centres, widths: items.numbers('fwhm'), unit }, path, task);
  const micrometres = items.numbers('centralwavelengthum');
  if (micrometres)
    return toNanometres(
      { centres: micrometres, widths: items.numbers('fwhmum'), unit: 'um' },
      path,
      task,
    );
  const labelled = spectralAxisOfLabels(items.texts('description') ?? []);
  if (labelled)
    task.onWarning?.(`The wavelengths of ${path} were taken from its band descriptions`);
  return labelled ? toNanometres(labelled, path, task) : {};
}

export function parseGdalMetadata(
  xml: string,
  beside: readonly Item[],
  shape: Shape,
  path: string,
  task: TaskOptions,
): Notes {
  const items = new Items([...parseItems(xml), ...beside], shape.bands);
  const notes = parseNotes(
    items.all.find(({ domain, name }) => domain === NOTES_DOMAIN && name === 'NOTES')?.value,
    shape,
    path,
    task,
  );
  const wavelengths = readWavelengths(items, shape.bands, path, task);
  const metadata = new Map<string, MetadataValue>(Object.entries(notes.metadata ?? {}));
  for (const { name, value, sample, domain } of items.all) {
    const isSpent =
      wavelengths.wavelengthsNm && /^(wavelengths?|wavelength_units?|Band_\d+)$/.test(name);
    // The notes remember whether the same text was a number.
    if (sample === undefined && !domain && !isSpent && String(metadata.get(name)) !== value)
      metadata.set(name, value);
  }
  const unlessAll = (neutral: number, values?: number[]): number[] | undefined =>
    values?.some((value) => value !== neutral) ? values : undefined;
  return {
    ...notes,
    ...wavelengths,
    ...defined({
      bandNames: items.texts('description', ''),
      goodBands: items.numbers('bbl')?.map(Boolean),
      gains: unlessAll(1, items.numbers('scale', '1')),
      offsets: unlessAll(0, items.numbers('offset', '0')),
      units: items.texts('unittype')?.[0],
      metadata: metadata.size > 0 ? Object.fromEntries(metadata) : undefined,
    }),
  };
}

export function formatGdalMetadata(header: CubeHeader): string {
  const { wavelengthsNm: nm, fwhmNm, units, bands, map } = header;
  const perBand = (
    name: string,
    values: readonly (string | number)[] | undefined,
    extra: Partial<Item> = {},
  ): Item[] =>
    values?.map((value, sample) => ({ name, value: String(value), sample, ...extra })) ?? [];
  const micrometres = (values: readonly number[] | undefined): number[] | undefined =>
    values?.map((value) => Number((value / 1000).toPrecision(15)));
  const scalars = Object.entries(header.metadata ?? {}).filter(
    ([name, value]) =>
      typeof value !== 'object' &&
      name !== GEO_ENTRIES.text &&
      /^[^=:\p{Cc}]{1,200}$/u.test(name) &&
      !/\p{Cc}/u.test(String(value)),
  );
  const notes = formatNotes(
    { ...header, fwhmNm: nm ? undefined : fwhmNm, map: map?.wkt ? map : undefined },
    ['wavelengthsNm', 'bandNames', 'goodBands', 'gains', 'offsets', 'units', 'ignoreValue'],
  );
  const isZeroForGis = clearValueOf(header) === 0 && header.ignoreValue === undefined;
  const items: Item[] = [
    ...scalars.map(([name, value]) => ({ name, value: String(value) })),
    ...perBand('DESCRIPTION', header.bandNames, { role: 'description' }),
    ...perBand('wavelength', nm),
    ...perBand(
      'wavelength_units',
      nm?.map(() => 'Nanometers'),
    ),
    ...perBand('fwhm', nm && fwhmNm),
    ...perBand('CENTRAL_WAVELENGTH_UM', micrometres(nm), { domain: 'IMAGERY' }),
    ...perBand('FWHM_UM', micrometres(nm && fwhmNm), { domain: 'IMAGERY' }),
    ...perBand('bbl', header.goodBands?.map(Number)),
    ...perBand('SCALE', header.gains, { role: 'scale' }),
    ...perBand('OFFSET', header.offsets, { role: 'offset' }),
    ...perBand('UNITTYPE', units ? Array<string>(bands).fill(units) : undefined, {
      role: 'unittype',
    }),
    ...(legendOf(header) ?? []).map(({ name }, label) => ({
      name: `CLASS_${label}`,
      value: name,
      sample: 0,
    })),
    { name: 'NOTES', value: notes, domain: NOTES_DOMAIN },
    ...(isZeroForGis ? [{ name: ZERO_IS_A_CLASS, value: 'YES', domain: NOTES_DOMAIN }] : []),
  ];
  const lines = items.map(({ value, ...attributes }) => {
    const written = Object.entries(attributes).map(
      ([name, text]) => `${name}="${escapeXml(String(text))}"`,
    );
    return `  <Item ${written.join(' ')}>${escapeXml(escapeXml(value))}</Item>`;
  });
  return ['<GDALMetadata>', ...lines, '</GDALMetadata>'].join('\n');
}

import { z } from 'zod';
import { defined } from '../../formats/format.js';
import { parseYaml } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { formatBytes } from '../../platform/files.js';
import { readResource } from '../../platform/package.js';
import type { ValueOf } from '../../schema/field.js';
import { INSTRUMENT, OWN_INSTRUMENT, USUAL_APERTURE } from '../../schema/simulators/ifu.js';
import { centredAxis } from '../grid/axis.js';
import { checkSettings } from '../settings.js';

export const MAX_CUBE_VALUES = 2 ** 27;
const MAX_BINS = 2 ** 20;
// Without it 0.7 / 0.1 spaxels would round down to 6.
const ROUNDING_SLACK = 1e-9;

/** As in rubix's catalogue: arcseconds and Å. */
export type InstrumentFields = ValueOf<typeof INSTRUMENT>;
export type ApertureShape = NonNullable<InstrumentFields['aperture_type']>;

export interface Instrument {
  readonly name: string;
  readonly fields: InstrumentFields;
  /** Spaxels along each side. */
  readonly side: number;
  /** Bin centres and their edges, in Å. */
  readonly wavelengths: Float64Array;
  readonly edges: Float64Array;
  /** 1 where light is taken, at [y, x]. */
  readonly aperture: Uint8Array;
}

const binCount = ([first, last]: readonly [number, number], width: number): number =>
  Math.max(1, Math.ceil((last - first) / width - ROUNDING_SLACK));

export const wavelengthCentres = (range: readonly [number, number], width: number): Float64Array =>
  Float64Array.from({ length: binCount(range, width) }, (_, bin) => range[0] + bin * width);

/** One more than there are centres. */
export const wavelengthEdges = (centres: ArrayLike<number>, width: number): Float64Array =>
  Float64Array.from({ length: centres.length + 1 }, (_, edge) => centres[0] + (edge - 0.5) * width);

/** A hexagon's points lie along y. */
export function apertureMask(shape: ApertureShape, side: number): Uint8Array {
  const axis = centredAxis(side, 1).map(Math.abs);
  const isOpen = {
    square: () => true,
    circular: (y: number, x: number) => x * x + y * y <= (side * side) / 4,
    hexagonal: (y: number, x: number) =>
      x < (side * Math.sqrt(3)) / 4 && Math.sqrt(3) * y + x <= (side * Math.sqrt(3)) / 2,
  }[shape];
  return Uint8Array.from({ length: side * side }, (_, at) =>
    Number(isOpen(axis[Math.floor(at / side)], axis[at % side])),
  );
}

type CatalogueRow = [number, number, number, number, number, number, ApertureShape];

export function catalogue(): Record<string, InstrumentFields> {
  const name = 'spectrographs.yml';
  const rows = Object.entries(parseYaml(readResource(name), name) as Record<string, CatalogueRow>);
  return Object.fromEntries(
    rows.map(([key, [fov, spatial_res, first, last, wave_res, lsf_fwhm, aperture_type]]) => [
      key,
      INSTRUMENT.schema.parse({
        fov,
        spatial_res,
        wave_range: [first, last],
        wave_res,
        lsf_fwhm,
        aperture_type,
      }),
    ]),
  );
}

/** Those fields that are given. rubix's files carry a centre wavelength, which it does not use either. */
export function checkInstrumentFields(instrument: unknown): Partial<InstrumentFields> {
  const schema = z.object({ instrument: OWN_INSTRUMENT.schema });
  return defined(
    checkSettings(schema, { instrument }, 'The instrument', /wave_centre$/i).instrument,
  );
}

export function requireCubeFits(side: number, bins: number, field: string): void {
  const values = side * side * bins;
  if (values <= MAX_CUBE_VALUES && bins <= MAX_BINS) return;
  const size = `${side} x ${side} spaxels of ${bins} bins (${formatBytes(values * 8)})`;
  const limit = `the limits are ${formatBytes(MAX_CUBE_VALUES * 8)} and ${MAX_BINS} bins`;
  throw new SpectrabenchError('limit', `"${field}" gives ${size}; ${limit}`, { field });
}

/** An instrument of the catalogue, with any of its fields replaced; or the user's own, with all. */
export function createInstrument(name: string, own: object = {}): Instrument {
  const known = Object.entries(catalogue());
  const listed = known.find(([key]) => key.toLowerCase() === name.toLowerCase());
  const given = checkInstrumentFields(own);
  if (!listed && Object.keys(given).length === 0) {
    const choices = `Give its fields, or choose from ${known.map(([key]) => key).join(', ')}`;
    const message = `"telescope.name": there is no instrument "${name}". ${choices}`;
    throw new SpectrabenchError('input', message, { field: 'telescope.name' });
  }
  const merged = { instrument: { ...listed?.[1], ...given } };
  const checked = checkSettings(
    z.object({ instrument: INSTRUMENT.schema }),
    merged,
    name,
  ).instrument;
  const side = Math.floor(checked.fov / checked.spatial_res + ROUNDING_SLACK);
  if (side < 1) {
    const message = `"instrument.spatial_res" is larger than the field of ${checked.fov} arcsec`;
    throw new SpectrabenchError('input', message, { field: 'instrument.spatial_res' });
  }
  const bins = binCount(checked.wave_range, checked.wave_res);
  requireCubeFits(
    side,
    bins,
    bins > side * side ? 'instrument.wave_res' : 'instrument.spatial_res',
  );
  const wavelengths = wavelengthCentres(checked.wave_range, checked.wave_res);
  return {
    name: listed?.[0] ?? name,
    fields: checked,
    side,
    wavelengths,
    edges: wavelengthEdges(wavelengths, checked.wave_res),
    aperture: apertureMask(checked.aperture_type ?? USUAL_APERTURE, side),
  };
}

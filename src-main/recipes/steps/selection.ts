// Steps that choose, merge or move pixels and bands.
import { z } from 'zod';
import { countTo, findBasis } from '../../analysis/pixels/basis.js';
import { maskPixels } from '../../analysis/preprocess/band-maths.js';
import { requireWavelengths } from '../../analysis/preprocess/band-weights.js';
import { describeRange, resampleBands } from '../../analysis/preprocess/resample.js';
import { readSensorBands, SENSORS } from '../../analysis/preprocess/sensors.js';
import type { Cube, Shape } from '../../cube/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import {
  choiceField,
  fileField,
  numberField,
  optional,
  textField,
  withDefault,
} from '../fields.js';
import { defineStep } from '../step.js';
import { parseNumbers, parseRanges, parseSpan, refuseField } from './lists.js';

const AXES = ['lines', 'samples', 'bands'] as const;

function cropPixels(cube: Cube, values: { lines?: string; samples?: string }): Cube {
  const span = (axis: 'lines' | 'samples'): object =>
    values[axis] === undefined ? {} : { [axis]: parseSpan(values[axis], cube[axis], axis) };
  return cube.slice({ ...span('lines'), ...span('samples') });
}

function bandsWithin(cube: Cube, text: string, field: string): (band: number) => boolean {
  const nm = requireWavelengths(cube.header, 'A range of wavelengths');
  const ranges = parseRanges(text, field);
  const away = (band: number, from: number): number => Math.abs(nm[band] - from);
  const nearest = (to: number): number =>
    countTo(cube.bands).reduce((best, band) => (away(band, to) < away(best, to) ? band : best));
  const inside = (to: number): boolean => to >= Math.min(...nm) && to <= Math.max(...nm);
  const singles = ranges.filter(([a, b]) => a === b && inside(a)).map(([to]) => nearest(to));
  return (band) =>
    singles.includes(band) || ranges.some(([a, b]) => nm[band] >= a && nm[band] <= b);
}

const crop = defineStep({
  type: 'crop',
  title: 'Crop',
  group: 'Prepare',
  summary: 'Keeps a part of the scene or of the spectrum.',
  fields: {
    lines: optional(textField({ label: 'Lines', hint: '10:50 keeps lines 10 to 49' })),
    samples: optional(textField({ label: 'Samples' })),
    bands: optional(textField({ label: 'Bands' })),
    wavelengths: optional(textField({ label: 'Wavelengths', hint: 'In nm, such as 450-900' })),
  },
  apply(cube, values) {
    const cropped = cropPixels(cube, values).slice({
      bands: parseSpan(values.bands, cube.bands, 'bands'),
    });
    if (values.wavelengths === undefined) return cropped;
    const kept = countTo(cropped.bands).filter(
      bandsWithin(cropped, values.wavelengths, 'wavelengths'),
    );
    if (kept.length > 0) return cropped.take('bands', kept);
    const range = describeRange(cropped.header.wavelengthsNm ?? []);
    return refuseField('wavelengths', `No band lies in ${values.wavelengths}: they span ${range}`);
  },
  regrid: cropPixels,
});

const binSize = (label: string): ReturnType<typeof numberField> =>
  withDefault(1, numberField({ label, integer: true, min: 1, max: 10_000 }));

const binned = (cube: Cube, sizes: Shape): Cube =>
  AXES.reduce((result, axis) => {
    if (sizes[axis] > cube[axis]) refuseField(axis, `The cube has only ${cube[axis]} ${axis}`);
    return sizes[axis] > 1 ? result.bin(axis, sizes[axis], 'mean') : result;
  }, cube);

const bin = defineStep({
  type: 'bin',
  title: 'Bin',
  group: 'Prepare',
  summary:
    'Averages neighbouring lines, samples or bands. What is left over at the end is dropped.',
  fields: { lines: binSize('Lines'), samples: binSize('Samples'), bands: binSize('Bands') },
  apply: binned,
  regrid(image, sizes, holds) {
    if (holds === 'values') return binned(image, { ...sizes, bands: 1 });
    const middles = (
      axis: 'lines' | 'samples',
    ): { start: number; count: number; step: number } => ({
      start: sizes[axis] >> 1,
      count: Math.floor(image[axis] / sizes[axis]),
      step: sizes[axis],
    });
    return image.slice({ lines: middles('lines'), samples: middles('samples') });
  },
});

const badBands = defineStep({
  type: 'bad-bands',
  title: 'Remove bad bands',
  group: 'Prepare',
  summary: 'Drops the bands that the file marks bad, those without data, and any listed here.',
  fields: {
    wavelengths: optional(
      textField({ label: 'Wavelengths', hint: 'In nm, such as 1340-1450, 1800-1950' }),
    ),
    bands: optional(textField({ label: 'Bands', hint: 'From 0, such as 0-3, 107' })),
  },
  async apply(cube, { wavelengths, bands = '' }, _model, context) {
    const numbered = parseRanges(bands, 'bands');
    const beyond = numbered.find(([first]) => first >= cube.bands);
    if (beyond)
      refuseField('bands', `There is no band ${beyond[0]}: the last is ${cube.bands - 1}`);
    const listed = wavelengths ? bandsWithin(cube, wavelengths, 'wavelengths') : () => false;
    const kept = (await findBasis(cube, context)).used.filter(
      (band) => !listed(band) && !numbered.some(([first, last]) => band >= first && band <= last),
    );
    if (kept.length === 0) throw new SpectrabenchError('input', 'That would remove every band');
    return cube.take('bands', kept);
  },
});

const resample = defineStep({
  type: 'resample',
  title: 'Resample bands',
  group: 'Prepare',
  summary: 'Gives the cube the bands of another sensor, with Gaussian responses.',
  fields: {
    to: withDefault(
      'list',
      choiceField({
        label: 'To',
        choices: {
          list: 'Listed wavelengths',
          file: 'The bands of a file',
          'sentinel-2a': 'Sentinel-2A MSI',
          'landsat-8': 'Landsat 8 OLI',
        },
      }),
    ),
    wavelengths: optional(
      textField({
        label: 'Wavelengths',
        hint: 'In nm: 450, 550, 650 or 400:1000:10',
        when: { field: 'to', is: ['list'] },
      }),
    ),
    fwhm: optional(
      numberField({
        label: 'Band width',
        unit: 'nm',
        min: 0,
        hint: 'FWHM; by default the spacing',
        when: { field: 'to', is: ['list'] },
      }),
    ),
    file: optional(
      fileField({
        label: 'File',
        hint: 'A cube, or a table of wavelength and FWHM',
        when: { field: 'to', is: ['file'] },
      }),
    ),
  },
  fit: {
    from: 'file',
    schema: z.object({
      wavelengthsNm: z.array(z.number()).min(1).readonly(),
      fwhmNm: z.array(z.number()).readonly().optional(),
      bandNames: z.array(z.string()).readonly().optional(),
    }),
    async run(_cube, { to, wavelengths, fwhm, file }, context) {
      if (to !== 'list' && to !== 'file') return { model: SENSORS[to] };
      if (to === 'file' || (file && !wavelengths)) {
        return {
          model: await readSensorBands(file ?? refuseField('file', 'Choose a file'), context),
        };
      }
      const wavelengthsNm = parseNumbers(wavelengths ?? '', 'wavelengths');
      if (wavelengthsNm.length === 0 || !wavelengthsNm.every((nm) => nm > 0)) {
        refuseField('wavelengths', 'List the new wavelengths in nm, such as 400:1000:10');
      }
      return { model: { wavelengthsNm, fwhmNm: fwhm ? wavelengthsNm.map(() => fwhm) : undefined } };
    },
  },
  apply: (cube, _values, bands, context) => resampleBands(cube, bands, context),
});

const mask = defineStep({
  type: 'mask',
  title: 'Mask',
  group: 'Prepare',
  summary: 'Keeps the pixels that meet a condition. Later steps leave the others out.',
  fields: {
    expression: textField({ label: 'Keep where', hint: 'Such as NDVI > 0.3 and R800 < 0.9' }),
  },
  apply: (cube, { expression }) => maskPixels(cube, expression),
});

export const SELECTION_STEPS = [crop, bin, badBands, resample, mask];

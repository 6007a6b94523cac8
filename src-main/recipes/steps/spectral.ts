// Steps that reshape each spectrum.
import { bandMaths, bandsRead } from '../../analysis/preprocess/band-maths.js';
import { destripe, fitStripes, stripesSchema } from '../../analysis/preprocess/destripe.js';
import { SPECTRAL_INDICES } from '../../analysis/preprocess/expression.js';
import { savitzkyGolay } from '../../analysis/preprocess/savitzky-golay.js';
import {
  absorbance,
  correctScatter,
  fitScatterReference,
  removeContinuum,
  scatterReferenceSchema,
  standardNormalVariate,
} from '../../analysis/preprocess/scatter.js';
import { choiceField, numberField, optional, textField, withDefault } from '../fields.js';
import { defineStep } from '../step.js';

const MAX_BANDS_LISTED = 12;

export const SPECTRAL_STEPS = [
  defineStep({
    type: 'destripe',
    title: 'Destripe',
    group: 'Prepare',
    summary: 'Evens out the detector’s columns against their neighbours.',
    spatial: true,
    fields: {
      correct: withDefault(
        'gain',
        choiceField({
          label: 'Correct',
          choices: { gain: 'Gain', offset: 'Offset', both: 'Gain and offset' },
        }),
      ),
      width: withDefault(
        15,
        numberField({ label: 'Neighbourhood', unit: 'samples', integer: true, min: 3, max: 201 }),
      ),
    },
    fit: {
      from: 'scene',
      schema: stripesSchema,
      run: async (cube, values, context) => ({
        model: await fitStripes(cube, { ...context, ...values }),
      }),
    },
    apply: (cube, _values, stripes) => destripe(cube, stripes),
  }),
  defineStep({
    type: 'absorbance',
    title: 'Absorbance',
    group: 'Prepare',
    summary: 'log10(1 / R) of reflectance or transmittance.',
    fields: {},
    apply: absorbance,
  }),
  defineStep({
    type: 'snv',
    title: 'Standard normal variate',
    group: 'Prepare',
    summary: 'Gives each spectrum a mean of 0 and a standard deviation of 1.',
    fields: {},
    apply: standardNormalVariate,
  }),
  defineStep({
    type: 'msc',
    title: 'Multiplicative scatter correction',
    group: 'Prepare',
    summary: 'Removes each spectrum’s offset and gain against the scene’s mean.',
    fields: {},
    fit: {
      from: 'scene',
      schema: scatterReferenceSchema,
      run: async (cube, _values, context) => ({ model: await fitScatterReference(cube, context) }),
    },
    apply: (cube, _values, reference, context) => correctScatter(cube, reference, context),
  }),
  defineStep({
    type: 'savitzky-golay',
    title: 'Savitzky-Golay',
    group: 'Prepare',
    summary: 'Smooths each spectrum, or takes its derivative.',
    fields: {
      window: withDefault(
        11,
        numberField({ label: 'Window', unit: 'bands', integer: true, min: 1, max: 501 }),
      ),
      order: withDefault(
        2,
        numberField({ label: 'Polynomial order', integer: true, min: 0, max: 10 }),
      ),
      derivative: withDefault(
        0,
        numberField({ label: 'Derivative', integer: true, min: 0, max: 4 }),
      ),
      per: withDefault(
        'band',
        choiceField({ label: 'Fit against', choices: { band: 'Band number', nm: 'Wavelength' } }),
      ),
    },
    apply: (cube, values, _model, context) => savitzkyGolay(cube, { ...context, ...values }),
  }),
  defineStep({
    type: 'continuum',
    title: 'Continuum removal',
    group: 'Prepare',
    summary: 'Divides each spectrum by its upper convex hull.',
    fields: {},
    apply: removeContinuum,
  }),
  defineStep({
    type: 'band-maths',
    title: 'Band maths',
    group: 'Transform',
    summary: 'An index, or any formula of bands.',
    fields: {
      expression: withDefault(
        'NDVI',
        textField({
          label: 'Expression',
          hint: 'R800 is the band nearest 800 nm, R(700:750) a mean, b12 a band by number',
          suggestions: Object.keys(SPECTRAL_INDICES),
        }),
      ),
      name: optional(textField({ label: 'Name' })),
    },
    apply: (cube, { expression, name }) => bandMaths(cube, expression, name),
    explain(header, { expression }) {
      const bands = bandsRead(header, expression).sort((a, b) => a - b);
      const nm = header.wavelengthsNm;
      const names = bands.map((band) => (nm ? `${nm[band].toFixed(1)} nm` : `b${band}`));
      const value = names.length > MAX_BANDS_LISTED ? `${names.length} bands` : names.join(', ');
      const index = expression.trim().toUpperCase();
      const formula = Object.hasOwn(SPECTRAL_INDICES, index) && SPECTRAL_INDICES[index];
      return {
        facts: [
          ...(formula ? [{ label: 'Formula', value: formula }] : []),
          { label: 'Bands used', value },
        ],
      };
    },
  }),
];

// Methods that need no labels.
import { z } from 'zod';
import {
  applyClassifier,
  classifierSchema,
  classColour,
} from '../../analysis/learning/classifier.js';
import {
  aceScores,
  backgroundSchema,
  fitBackground,
  matchedFilterScores,
  rxScores,
  spectralAngles,
} from '../../analysis/methods/detection.js';
import { findEndmembers } from '../../analysis/methods/endmembers.js';
import { fitKMeans } from '../../analysis/methods/kmeans.js';
import {
  applyTransform,
  componentNames,
  fitMnf,
  fitPca,
  type SpectralTransform,
  transformSchema,
} from '../../analysis/methods/transforms.js';
import { unmix } from '../../analysis/methods/unmixing.js';
import { doubles, spreadOverBands } from '../../analysis/pixels/basis.js';
import { rowsOf } from '../../numerics/linalg/index.js';
import type { Report } from '../../schema/report.js';
import {
  choiceField,
  numberField,
  optional,
  spectraField,
  switchField,
  withDefault,
} from '../fields.js';
import { percent, spectraChart } from '../report.js';
import { defineStep, type StepDefinition } from '../step.js';

const LOADINGS_SHOWN = 4;

const seed = withDefault(
  0,
  numberField({
    label: 'Seed',
    integer: true,
    min: 0,
    hint: 'The same seed gives the same result',
  }),
);
const unmixing = {
  method: withDefault(
    'nnls',
    choiceField({
      label: 'Abundances',
      note: 'Both are non-negative, and those of `fcls` also sum to 1.',
      choices: { nnls: 'Non-negative', fcls: 'Non-negative, summing to 1' },
    }),
  ),
  residual: switchField({ label: 'Add a band of the residual' }),
};

function transformReport(transform: SpectralTransform): Report {
  const { kind, basis, eigenvalues, loadings } = transform;
  const total = eigenvalues.reduce((sum, value) => sum + value, 0);
  const names = componentNames(transform);
  let running = 0;
  const shares = names.map((name, i) => [
    name,
    eigenvalues[i],
    (100 * eigenvalues[i]) / total,
    (100 * (running += eigenvalues[i])) / total,
  ]);
  const spectra = {
    names: names.slice(0, LOADINGS_SHOWN),
    values: rowsOf(loadings)
      .slice(0, LOADINGS_SHOWN)
      .map((row) => spreadOverBands(row, basis)),
    wavelengthsNm: basis.wavelengthsNm,
  };
  const aboveNoise = eigenvalues.filter((value) => value > 2).length;
  const width = kind === 'pca' ? 4 : 2;
  return {
    values: { eigenvalues },
    facts:
      kind === 'pca'
        ? { 'Variance kept': percent(total > 0 ? running / total : 1) }
        : { 'Components with signal above noise': String(aboveNoise) },
    charts: [
      {
        title: 'Eigenvalues',
        x: { label: 'Component' },
        y: { label: kind === 'pca' ? 'Variance' : 'Variance over noise', log: true },
        series: [
          {
            name: 'Eigenvalue',
            x: eigenvalues.map((_, index) => index + 1),
            y: eigenvalues.map((value) => value || NaN),
          },
        ],
      },
      spectraChart('Loadings', 'Weight', spectra),
    ],
    tables: [
      {
        title: 'Components',
        columns: ['Component', 'Eigenvalue', 'Variance (%)', 'Cumulative (%)'].slice(0, width),
        rows: shares.map((row) => row.slice(0, width)),
      },
    ],
  };
}

const transformStep = (
  type: string,
  title: string,
  summary: string,
  fit: typeof fitPca,
): StepDefinition =>
  defineStep({
    type,
    title,
    summary,
    group: 'Transform',
    fields: {
      components: optional(
        numberField({ label: 'Components', integer: true, min: 1, hint: '10 if left empty' }),
      ),
    },
    fit: {
      from: 'scene',
      schema: transformSchema,
      async run(cube, values, context) {
        const model = await fit(cube, { ...context, ...values });
        return { model, report: transformReport(model) };
      },
    },
    apply: (cube, _values, transform, context) => applyTransform(cube, transform, context),
  });

const detectorStep = (
  type: string,
  title: string,
  summary: string,
  score: typeof aceScores,
): StepDefinition =>
  defineStep({
    type,
    title,
    summary,
    group: 'Detect',
    fields: { spectra: spectraField({ label: 'Targets' }) },
    fit: {
      from: 'scene',
      schema: backgroundSchema,
      run: async (cube, { spectra }, context) => ({
        model: await fitBackground(cube, { ...context, targets: await context.spectra(spectra) }),
      }),
    },
    apply: async (cube, { spectra }, background, context) =>
      score(cube, background, await context.spectra(spectra), context),
  });

const kMeans = defineStep({
  type: 'k-means',
  title: 'k-means',
  group: 'Learn',
  summary: 'Sorts the pixels into clusters of like spectra.',
  fields: {
    clusters: withDefault(6, numberField({ label: 'Clusters', integer: true, min: 2, max: 255 })),
    seed,
  },
  fit: {
    from: 'scene',
    schema: classifierSchema,
    async run(cube, values, context) {
      const { classifier, centres, shares, inertia } = await fitKMeans(cube, {
        ...context,
        ...values,
      });
      const names = classifier.classes.map(({ name }) => name);
      const spectra = { names, values: centres, wavelengthsNm: classifier.basis.wavelengthsNm };
      const colours = classifier.classes.map(classColour);
      const report: Report = {
        spectra,
        values: { shares, inertia },
        charts: [spectraChart('Cluster centres', cube.header.units ?? 'Value', spectra, colours)],
        tables: [
          {
            title: 'Clusters',
            columns: ['Cluster', 'Pixels (%)'],
            rows: names.map((name, i) => [name, 100 * shares[i]]),
          },
        ],
      };
      return { model: classifier, report };
    },
  },
  apply: (cube, _values, classifier, context) => applyClassifier(cube, classifier, context),
});

const endmembers = defineStep({
  type: 'endmembers',
  title: 'Endmembers (VCA)',
  group: 'Unmix',
  summary: 'Finds the purest pixels, and unmixes the scene into them.',
  fields: {
    count: withDefault(4, numberField({ label: 'Endmembers', integer: true, min: 2, max: 100 })),
    ...unmixing,
    seed,
  },
  fit: {
    from: 'scene',
    schema: z.object({
      names: z.array(z.string()).readonly(),
      values: z.array(doubles).readonly(),
      wavelengthsNm: z.array(z.number()).readonly().optional(),
    }),
    async run(cube, values, context) {
      const { positions, snrDb, ...spectra } = await findEndmembers(cube, {
        ...context,
        ...values,
      });
      const rows = positions.map((position, index) => [spectra.names[index], ...position]);
      const report: Report = {
        spectra,
        values: { positions, snrDb },
        facts: { 'Signal to noise': `${snrDb.toFixed(1)} dB` },
        charts: [spectraChart('Endmembers', cube.header.units ?? 'Value', spectra)],
        tables: [{ title: 'Purest pixels', columns: ['Endmember', 'Line', 'Sample'], rows }],
      };
      return { model: spectra, report };
    },
  },
  apply: (cube, values, spectra, context) => unmix(cube, spectra, { ...context, ...values }),
});

export const METHOD_STEPS = [
  transformStep('pca', 'PCA', 'Principal components: the directions of most variance.', fitPca),
  {
    ...transformStep(
      'mnf',
      'MNF',
      'Minimum noise fraction: components in order of signal to noise.',
      fitMnf,
    ),
    // Its noise is the difference between neighbours.
    spatial: true,
  },
  defineStep({
    type: 'sam',
    title: 'Spectral angle',
    group: 'Detect',
    summary: 'The angle to each reference spectrum, whatever the brightness.',
    fields: { spectra: spectraField({ label: 'References' }) },
    apply: async (cube, { spectra }, _model, context) =>
      spectralAngles(cube, await context.spectra(spectra), context),
  }),
  defineStep({
    type: 'rx',
    title: 'RX anomalies',
    group: 'Detect',
    summary: 'How far each pixel lies from the scene’s background.',
    fields: {},
    fit: {
      from: 'scene',
      schema: backgroundSchema,
      run: async (cube, _values, context) => ({ model: await fitBackground(cube, context) }),
    },
    apply: (cube, _values, background, context) => rxScores(cube, background, context),
  }),
  detectorStep(
    'matched-filter',
    'Matched filter',
    'How much of each target a pixel holds: 0 is background, 1 the target.',
    matchedFilterScores,
  ),
  detectorStep(
    'ace',
    'ACE',
    'Adaptive coherence: how like each target a pixel is, from 0 to 1.',
    aceScores,
  ),
  endmembers,
  defineStep({
    type: 'unmix',
    title: 'Unmix',
    group: 'Unmix',
    summary: 'The abundance of each known material in each pixel.',
    fields: { spectra: spectraField({ label: 'Endmembers' }), ...unmixing },
    apply: async (cube, { spectra, ...values }, _model, context) =>
      unmix(cube, await context.spectra(spectra), { ...context, ...values }),
  }),
  kMeans,
];

// Methods that learn from labelled pixels.
import { type Accuracy, assessAccuracy } from '../../analysis/learning/accuracy.js';
import {
  applyClassifier,
  classColour,
  classifierSchema,
} from '../../analysis/learning/classifier.js';
import { classesIn, readLabels } from '../../analysis/learning/labels.js';
import {
  applyRegression,
  type PlsTraining,
  regressionSchema,
  trainPlsOnScans,
} from '../../analysis/learning/pls.js';
import { type Training, trainClassifierOnScans } from '../../analysis/learning/train.js';
import { spreadOverBands } from '../../analysis/pixels/basis.js';
import { Cube } from '../../cube/index.js';
import { findRepeatedFile } from '../../platform/identity.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import type { Report, ReportTable } from '../../schema/report.js';
import {
  choiceField,
  fileField,
  labelsField,
  type LabelsValue,
  numberField,
  optional,
  textField,
  withDefault,
} from '../fields.js';
import { percent, spectraChart } from '../report.js';
import { isScanSetPath, readScanSet } from '../scan-set.js';
import { defineStep, type StepContext } from '../step.js';
import type { StepScan } from '../training-scans.js';
import { parseNumbers, refuseField } from './lists.js';

const MAX_POINTS_PLOTTED = 2000;

const holdOut = optional(
  choiceField({
    label: 'Hold out',
    placeholder: 'scans, if several',
    note: 'What validation on a set of scans leaves out in turn.',
    choices: { scans: 'Scans', regions: 'Regions' },
  }),
);

function accuracyReport(
  accuracy: Accuracy,
  validation: 'truth' | 'regions' | 'scans',
  scans: Training['scans'],
): Report {
  const { classes, confusion, unclassified, overallAccuracy, kappa, pixels } = accuracy;
  const names = classes.map(({ name }) => name);
  const anyLeft = unclassified.some(Boolean);
  const inPercent = (share: number): number | string => (Number.isNaN(share) ? '' : 100 * share);
  const measuredOn =
    validation === 'truth' ? 'of the truth, training left out' : `of held-out ${validation}`;
  return {
    values: {
      ...accuracy,
      classes: classes.map(({ label }) => label),
      classNames: names,
      validation,
      ...(scans && { scans }),
    },
    facts: {
      'Overall accuracy': percent(overallAccuracy),
      Kappa: Number.isNaN(kappa) ? 'undefined for one class' : kappa.toFixed(3),
      'Measured on': `${pixels} pixels ${measuredOn}`,
    },
    tables: [
      {
        title: 'Confusion matrix',
        columns: ['True class', ...names, ...(anyLeft ? ['Unclassified'] : [])],
        rows: confusion.map((row, i) => [names[i], ...row, ...(anyLeft ? [unclassified[i]] : [])]),
      },
      {
        title: 'Accuracy by class',
        columns: ['Class', 'Recall (%)', 'Precision (%)'],
        rows: names.map((name, i) => [
          name,
          inPercent(accuracy.producerAccuracy[i]),
          inPercent(accuracy.userAccuracy[i]),
        ]),
      },
      ...(scans
        ? [
            {
              title: 'Accuracy by scan',
              columns: ['Scan', 'Pixels', 'Accuracy (%)'],
              rows: scans.map((scan) => [scan.name, scan.pixels, inPercent(scan.accuracy)]),
            },
          ]
        : []),
    ],
  };
}

/** The training labels of the cube itself, if it has any. */
async function ownTraining(training: LabelsValue, context: StepContext): Promise<Cube | undefined> {
  if (!isScanSetPath(training)) return context.image(training);
  const { sourcePath } = context;
  const own = (await readScanSet(training)).scans.find(
    ({ cube }) => sourcePath && findRepeatedFile([cube, sourcePath]),
  );
  return own && context.image(own.labels);
}

const only = (method: string): object => ({ when: { field: 'method', is: [method] } });

const classify = defineStep({
  type: 'classify',
  title: 'Classify',
  group: 'Learn',
  summary: 'Learns the labelled classes, and gives every pixel one of them.',
  fields: {
    method: withDefault(
      'lda',
      choiceField({
        label: 'Method',
        choices: { sam: 'Spectral angle', gaussian: 'Gaussian', lda: 'LDA', svm: 'SVM (RBF)' },
      }),
    ),
    training: labelsField({ label: 'Training', note: '0 is unlabelled. Or a set of scans.' }),
    maxAngle: optional(
      numberField({
        label: 'Largest angle',
        flag: '--max-angle <RAD>',
        unit: 'rad',
        min: 0,
        max: Math.PI,
        ...only('sam'),
      }),
    ),
    components: optional(
      numberField({
        label: 'Components',
        integer: true,
        min: 1,
        hint: 'Chosen for you if left empty',
        ...only('gaussian'),
      }),
    ),
    cost: withDefault(
      100,
      numberField({ label: 'Cost', flag: '--cost <C>', min: 1e-6, max: 1e9, ...only('svm') }),
    ),
    gamma: optional(
      numberField({
        label: 'Gamma',
        flag: '--gamma <G>',
        min: 1e-12,
        hint: '1 / bands if left empty',
        ...only('svm'),
      }),
    ),
    truth: optional(
      fileField({
        label: 'Truth',
        flag: '--truth <LABELS>',
        hint: 'A label image. Without one, regions are held out in turn.',
      }),
    ),
    folds: withDefault(
      5,
      numberField({ label: 'Validation folds', integer: true, min: 0, max: 50 }),
    ),
    holdOut,
  },
  fit: {
    from: 'labels',
    schema: classifierSchema,
    async run(cube, values, context) {
      const scans = await context.scans(values.training);
      const truth = values.truth === undefined ? undefined : await context.image(values.truth);
      const options = {
        ...subtask(context, 0, truth ? 0.7 : 1),
        ...values,
        ...(truth && { folds: 0 }),
      };
      const trained = await trainClassifierOnScans(scans, options);
      const { classifier, means, pixelCounts, validation, heldOut } = trained;
      const training = truth && (await ownTraining(values.training, context));
      const accuracy = truth
        ? await assessAccuracy(applyClassifier(cube, classifier), truth, { ...context, training })
        : validation;
      const scores = accuracy ? accuracyReport(accuracy, heldOut ?? 'truth', trained.scans) : {};
      const { classes, basis } = classifier;
      const spectra = {
        names: classes.map(({ name }) => name),
        values: means,
        wavelengthsNm: basis.wavelengthsNm,
      };
      const report: Report = {
        ...scores,
        spectra,
        values: {
          overallAccuracy: null,
          kappa: null,
          confusion: null,
          ...scores.values,
          trainingPixels: pixelCounts,
        },
        charts: [
          spectraChart(
            'Training means',
            cube.header.units ?? 'Value',
            spectra,
            classes.map(classColour),
          ),
        ],
      };
      return { model: classifier, report };
    },
  },
  apply: (cube, _values, classifier, context) => applyClassifier(cube, classifier, context),
});

/** An image that holds each class's known value. */
async function valuesByClass(
  cube: Cube,
  image: Cube,
  known: readonly number[],
  task: TaskOptions,
): Promise<Cube> {
  const labels = await readLabels(cube, image, 'The training image', task);
  const classes = classesIn(labels, image);
  if (known.length !== classes.length) {
    const names = classes.map(({ name }) => name).join(', ');
    refuseField(
      'values',
      `There are ${known.length} values for ${classes.length} classes: ${names}`,
    );
  }
  const byLabel = new Map(classes.map(({ label }, index) => [label, known[index]]));
  const response = Float64Array.from(labels, (label) => byLabel.get(label) ?? NaN);
  return Cube.fromArray(response, { lines: cube.lines, samples: cube.samples, bands: 1 });
}

/** The scan with known values in place of its labels. */
const withValues = (scan: StepScan, known = scan.entry?.values): StepScan => ({
  ...scan,
  async open(task) {
    const opened = await scan.open(task);
    try {
      if (known)
        return { ...opened, image: await valuesByClass(opened.cube, opened.image, known, task) };
      if (!opened.image.header.classes) return opened;
      return refuseField('values', 'Give the known value of each class, such as 11.2, 14.8, 19.5');
    } catch (error) {
      await opened.close?.();
      throw error;
    }
  },
});

function errorsByScan(
  { measured, predicted, scanOf }: PlsTraining,
  scans: readonly StepScan[],
): { name: string; pixels: number; rmse: number; bias: number }[] {
  const sums = scans.map(() => ({ pixels: 0, errors: 0, squares: 0 }));
  scanOf.forEach((scan, i) => {
    sums[scan].pixels++;
    sums[scan].errors += predicted[i] - measured[i];
    sums[scan].squares += (predicted[i] - measured[i]) ** 2;
  });
  return sums.map(({ pixels, errors, squares }, scan) => ({
    name: scans[scan].name,
    pixels,
    rmse: Math.sqrt(squares / pixels),
    bias: errors / pixels,
  }));
}

function regressionReport(training: PlsTraining, trainedOn: readonly StepScan[]): Report {
  const { regression, components, errors, rmsecv, q2, measured, predicted } = training;
  const { basis, name, coefficients } = regression;
  const stride = Math.ceil(measured.length / MAX_POINTS_PLOTTED);
  const shown = [...measured.keys()]
    .filter((i) => i % stride === 0)
    .sort((a, b) => measured[a] - measured[b]);
  const x = shown.map((i) => measured[i]);
  const scans = trainedOn.length > 1 ? errorsByScan(training, trainedOn) : undefined;
  const byScan: ReportTable | undefined = scans && {
    title: 'Error by scan',
    columns: ['Scan', 'Pixels', 'RMSECV', 'Bias'],
    rows: scans.map(({ name, pixels, rmse, bias }) => [name, pixels, rmse, bias]),
  };
  return {
    values: {
      components,
      rmsecv,
      q2,
      errors,
      ...(scans && { validation: training.heldOut, scans }),
    },
    ...(byScan && { tables: [byScan] }),
    facts: {
      Components: String(components),
      RMSECV: rmsecv.toPrecision(3),
      'Q²': q2.toFixed(3),
      'Measured on': scans && `held-out ${training.heldOut}`,
    },
    charts: [
      {
        title: 'Predicted against known',
        x: { label: 'Known' },
        y: { label: 'Cross-validated prediction' },
        series: [
          { name: 'Pixels', kind: 'points', x, y: shown.map((i) => predicted[i]) },
          { name: '1 : 1', x, y: x },
        ],
      },
      {
        title: 'Cross-validation',
        x: { label: 'Components' },
        y: { label: 'RMSECV' },
        series: [{ name: 'RMSECV', x: errors.map((_, index) => index + 1), y: errors }],
      },
      spectraChart('Coefficients', 'Coefficient', {
        names: [name],
        values: [spreadOverBands(coefficients, basis)],
        wavelengthsNm: basis.wavelengthsNm,
      }),
    ],
  };
}

const pls = defineStep({
  type: 'pls',
  title: 'PLS regression',
  group: 'Learn',
  summary: 'Predicts a quantity, such as moisture, from specimens whose value is known.',
  fields: {
    training: labelsField({
      label: 'Specimens',
      note: 'Or an image of the known values, with NaN elsewhere, or a set of scans.',
      flag: '--training <IMAGE>',
    }),
    values: optional(
      textField({
        label: 'Known values',
        flag: '--values <LIST>',
        hint: 'One a class, in order. Empty if the image holds the values itself.',
      }),
    ),
    name: withDefault('Prediction', textField({ label: 'Quantity' })),
    components: optional(
      numberField({
        label: 'Components',
        integer: true,
        min: 1,
        max: 200,
        hint: 'By cross-validation if left empty',
      }),
    ),
    folds: withDefault(
      5,
      numberField({ label: 'Validation folds', integer: true, min: 2, max: 50 }),
    ),
    holdOut,
  },
  fit: {
    from: 'labels',
    schema: regressionSchema,
    async run(_cube, { training, values, ...options }, context) {
      if (values !== undefined && isScanSetPath(training))
        refuseField('values', 'With a set of scans, give each scan its own values in the set');
      const known = values === undefined ? undefined : parseNumbers(values, 'values');
      const scans = (await context.scans(training)).map((scan) => withValues(scan, known));
      const trained = await trainPlsOnScans(scans, { ...context, ...options });
      return { model: trained.regression, report: regressionReport(trained, scans) };
    },
  },
  apply: (cube, _values, regression, context) => applyRegression(cube, regression, context),
});

export const LEARNING_STEPS = [classify, pls];

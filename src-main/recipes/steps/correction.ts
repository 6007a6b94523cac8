// Steps from raw counts, so that one recipe takes a folder of captures all the way.
// The commands `reflectance` and `process` run them too.
import { checkCounts, type CubeCorrectionOptions } from '../../correction/correct-cube.js';
import {
  correctCube,
  type CorrectionStep,
  findReference,
  loadCalibration,
  loadCameraSettings,
  loadIllumination,
  referenceFrameOf,
  reflectanceOf,
} from '../../correction/index.js';
import type { Cube } from '../../cube/index.js';
import { about } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { fileField, numberField, optional, switchField, textField } from '../fields.js';
import { defineStep, type StepContext } from '../step.js';
import { refuseField } from './lists.js';

export type FramesContext = TaskOptions & Pick<StepContext, 'frames'>;
type ReferenceKind = 'dark' | 'white';

interface References {
  readonly dark?: string;
  readonly white?: string;
  readonly whiteReflectance?: number;
}

/** Those that are named, and otherwise those saved beside `capture`. */
export async function locateReferences(
  named: References & { readonly skipDark?: boolean },
  capture: string | undefined,
  task: TaskOptions,
  refuse: (kind: ReferenceKind) => never,
): Promise<{ dark?: string; white: string }> {
  const locate = async (kind: ReferenceKind): Promise<string> =>
    named[kind] ?? (capture && (await findReference(kind, capture, task))) ?? refuse(kind);
  const white = await locate('white');
  return { dark: named.skipDark ? undefined : await locate('dark'), white };
}

export async function applyReflectance(
  cube: Cube,
  { dark, white, whiteReflectance }: References & { readonly white: string },
  context: FramesContext,
): Promise<Cube> {
  const references = {
    dark: dark === undefined ? undefined : await about('dark', () => context.frames(dark)),
    white: await about('white', () => context.frames(white)),
    whiteReflectance,
  };
  return reflectanceOf(cube, references, context);
}

type LevelValues = Omit<
  CubeCorrectionOptions,
  'settings' | 'calibration' | 'illumination' | 'steps'
> &
  References & {
    readonly settings: string;
    readonly calibration?: string;
    readonly illumination?: string;
    readonly steps?: readonly string[];
  };

export async function applyLevel(
  cube: Cube,
  values: LevelValues,
  context: FramesContext,
): Promise<Cube> {
  const load = <T>(
    field: 'calibration' | 'illumination' | ReferenceKind,
    read: (path: string, task: TaskOptions) => Promise<T>,
  ): Promise<T> | undefined => {
    const path = values[field];
    return path === undefined ? undefined : about(field, () => read(path, context));
  };
  const meanFrame = async (path: string): ReturnType<typeof referenceFrameOf> =>
    referenceFrameOf(await context.frames(path), context);
  const options = {
    ...values,
    steps: values.steps as CorrectionStep[] | undefined,
    settings: await about('settings', () => loadCameraSettings(values.settings, context)),
    calibration: await load('calibration', loadCalibration),
    illumination: await load('illumination', loadIllumination),
    references: {
      dark: await load('dark', meanFrame),
      white: await load('white', meanFrame),
      whiteReflectance: values.whiteReflectance,
    },
  };
  const corrected = correctCube(cube, options, context);
  await checkCounts(cube, options.settings, context);
  return corrected;
}

const whiteReflectance = optional(
  numberField({ label: 'Panel reflectance', min: 0.001, hint: '1 if left empty' }),
);
const BESIDE = 'If left empty, the one saved beside each capture';

const reflectance = defineStep({
  type: 'reflectance',
  title: 'Dark and white',
  group: 'Correct',
  summary: 'Reflectance from counts: (scan - dark) / (white - dark), unclipped.',
  fields: {
    white: optional(fileField({ label: 'White', hint: BESIDE })),
    dark: optional(fileField({ label: 'Dark', hint: BESIDE })),
    skipDark: switchField({ label: 'Go without a dark' }),
    whiteReflectance,
  },
  async apply(cube, values, _model, context) {
    const found = await locateReferences(values, context.sourcePath, context, (kind) =>
      refuseField(kind, `No ${kind} reference lies beside the capture: name one`),
    );
    return applyReflectance(cube, { ...values, ...found }, context);
  },
});

const level = defineStep({
  type: 'process',
  title: 'Processing level',
  group: 'Correct',
  summary: 'Crops, straightens, bins and calibrates raw frames.',
  fields: {
    settings: fileField({ label: 'Settings' }),
    calibration: optional(fileField({ label: 'Calibration' })),
    level: optional(numberField({ label: 'Level', integer: true, min: -1, max: 8 })),
    steps: optional(textField({ label: 'Or these stages', hint: 'Such as crop, smile, slowBin' })),
    exposureMs: optional(numberField({ label: 'Exposure', unit: 'ms', min: 1e-6 })),
    sphereLuminance: optional(numberField({ label: 'Sphere luminance', unit: 'cd/m²', min: 1e-6 })),
    illumination: optional(fileField({ label: 'Illumination' })),
    dark: optional(fileField({ label: 'Dark' })),
    white: optional(fileField({ label: 'White' })),
    whiteReflectance,
    wholePixel: switchField({ label: 'Shift by whole pixels' }),
    maskSaturated: switchField({ label: 'Mask saturated values' }),
  },
  apply: (cube, values, _model, context) =>
    applyLevel(cube, { ...values, steps: values.steps?.split(/[,\s]+/).filter(Boolean) }, context),
});

export const CORRECTION_STEPS = [reflectance, level];

// pymatcal's YAML, with its words. The settings that have a default are our own.
import { z } from 'zod';
import { plainChoices } from '../field-description.js';
import {
  booleanField,
  choiceField,
  dataField,
  descriptionsOf,
  type Field,
  filledIn,
  group,
  numberField,
  numberListField,
  numbersField,
  optional,
  switchField,
  withDefault,
} from '../field.js';
import { formatVersion, seedField, type Simulator } from './simulator.js';

export const MOTIONS = {
  rotation: 'Rotation',
  'radial shift': 'Radial shift',
  'tangential shift': 'Tangential shift',
};

const MAX_BOXES = 100_000;
const MAX_MM = 1e6;
const XYZ = ['x', 'y', 'z'] as const;

const mm = z.number().min(-MAX_MM).max(MAX_MM);
const box = z.tuple([mm, mm, mm, mm, mm, mm, z.int().min(0), z.number().min(0).max(1e9)]);
const count = { integer: true, min: 1 };

interface Motion {
  format: 'list' | 'range';
  data?: number[];
  start?: number;
  step?: number;
  N?: number;
}

function motion(name: keyof typeof MOTIONS, unit: string): Field<Motion> {
  const label = MOTIONS[name];
  const limits = { unit, min: -MAX_MM, max: MAX_MM };
  const range = { field: 'format', is: ['range'] };
  const format = choiceField({ label, choices: plainChoices(['list', 'range']) });
  return group({
    format: dataField({ label: `${label} as`, note: '`list` or `range`.' }, format.schema),
    data: optional(numberListField({ label, ...limits, unless: range })),
    start: optional(numberField({ label: `${label} from`, ...limits, when: range })),
    step: optional(numberField({ label: `${label} step`, ...limits, when: range })),
    N: optional(numberField({ label: `${label} count`, ...count, when: range })),
  });
}

const detector = group({
  'detector geometry': dataField(
    { label: 'Boxes', note: 'Each is x0, x1, y0, y1, z0, z1 in mm, an id, and mu in 1/mm.' },
    z.array(box).min(1).max(MAX_BOXES),
  ),
  'N subdivision xyz': numbersField(XYZ, { label: 'Cells in a crystal', ...count }),
  'active geometry indices': dataField(
    { label: 'Active crystals', note: 'Their ids, in the order of the matrix.' },
    z.array(z.int()).min(1).max(MAX_BOXES),
  ),
});

const fieldOfView = group({
  'N voxels xyz': numbersField(XYZ, { label: 'Voxels', ...count }),
  'mm per voxel xyz': numbersField(XYZ, {
    label: 'Voxel size',
    unit: 'mm',
    min: 1e-6,
    max: MAX_MM,
  }),
  'N subdivision xyz': numbersField(XYZ, { label: 'Points in a voxel', ...count }),
  centred: switchField({
    label: 'Centre the field and the detector',
    hint: 'Otherwise positions follow pymatcal: the field is half a voxel off the axis.',
  }),
});

const model = group({
  kind: withDefault(
    'solid-angle',
    choiceField({
      label: 'Kind of matrix',
      flag: '--kind <KIND>',
      note: '`area` leaves out the squared distance, and is in mm². `binary` is 1 if any ray meets no other box.',
      choices: { 'solid-angle': 'Probability', area: 'Area', binary: 'Binary' },
    }),
  ),
  compatible: switchField({
    label: "pymatcal's model",
    hint: 'It absorbs in half of each cell, and ignores the heights of boxes.',
  }),
});

const imaging = group({
  phantom: withDefault(
    'rods',
    choiceField({
      label: 'Phantom',
      choices: {
        rods: 'Hot rods',
        contrast: 'Hot and cold spots',
        disc: 'Uniform disc',
        point: 'Point',
      },
    }),
  ),
  counts: withDefault(
    1e6,
    numberField({
      label: 'Counts',
      note: 'Expected over all views.',
      min: 1,
      max: 1e12,
      slider: [1e3, 1e8],
      log: true,
    }),
  ),
  noise: withDefault(true, booleanField({ label: 'Poisson noise' })),
  seed: withDefault(1, seedField({ label: 'Seed' })),
  method: withDefault(
    'osem',
    choiceField({ label: 'Method', choices: { mlem: 'MLEM', osem: 'OSEM' } }),
  ),
  iterations: withDefault(
    10,
    numberField({ label: 'Iterations', ...count, max: 10_000, slider: [1, 100] }),
  ),
  subsets: withDefault(
    6,
    numberField({ label: 'Subsets', ...count, max: 1000, when: { field: 'method', is: ['osem'] } }),
  ),
});

/** The settings that a flag may override. */
export const MODEL_FLAGS = descriptionsOf({
  ...model.members,
  centred: fieldOfView.members.centred,
});

export const SPECT_CONFIG = group({
  format_version: formatVersion,
  detector,
  FOV: fieldOfView,
  relation: group({
    'radial shift': motion('radial shift', 'mm'),
    'tangential shift': motion('tangential shift', 'mm'),
    rotation: motion('rotation', '°'),
  }),
  model: filledIn(model),
  imaging: filledIn(imaging),
});

export const SPECT: Simulator = {
  id: 'spect',
  label: 'SPECT',
  settings: SPECT_CONFIG,
  sections: [
    { title: 'Imaging', keys: ['imaging'] },
    { title: 'Box', keys: [] },
    {
      title: 'Model',
      keys: ['model.kind', 'detector', 'FOV.N subdivision xyz', 'model.compatible'],
    },
    { title: 'Field of view', keys: ['FOV.N voxels xyz', 'FOV.mm per voxel xyz', 'FOV.centred'] },
    { title: 'Motions', keys: Object.keys(MOTIONS).map((name) => `relation.${name}`) },
  ],
};

// SIMCA's three YAML files have no key in common, so a design is their union, with their words.
import { plainChoices } from '../field-description.js';
import {
  booleanField,
  choiceField,
  type Details,
  type Field,
  filledIn,
  group,
  implied,
  type NumberDetails,
  numberField,
  optional,
  switchField,
  withDefault,
} from '../field.js';
import { nameField, optionalFile, type Simulator } from './simulator.js';

export const MAX_BANDS = 2048;
export const USUAL_SHOTS = 1;
const MAX_SIDE = 8192;
const MAX_SHOTS = 1024;

const between = (min: number, max: number, details: NumberDetails): Field<number> =>
  numberField(
    { ...details, min, max },
    { range: `it must be from ${min} to ${max}`, whole: 'it must be a whole number' },
  );
const whole = (min: number, max: number, details: NumberDetails): Field<number> =>
  between(min, max, { ...details, integer: true });

const wavelength = (details: Details): Field<number> =>
  between(10, 100_000, { ...details, unit: 'nm' });
const tilt = (label: string, note: string): Field<number> =>
  withDefault(0, between(-89, 89, { label, note, unit: '°', slider: [-10, 10] }));
const seed = (details: Details): Field<number> => withDefault(0, whole(0, 2 ** 32 - 1, details));
const pitch = (label: string): Field<number> =>
  between(0.01, 100_000, { label, unit: 'µm', slider: [5, 200], log: true });

export interface PlaneSettings {
  'number of pixels along X': number;
  'number of pixels along Y': number;
  'pixel size along X': number;
  'pixel size along Y': number;
}

const plane = (name: string): Field<PlaneSettings> =>
  group({
    'number of pixels along X': whole(1, MAX_SIDE, { label: `${name} columns` }),
    'number of pixels along Y': whole(1, MAX_SIDE, { label: `${name} rows` }),
    'pixel size along X': pitch(`${name} pitch X`),
    'pixel size along Y': pitch(`${name} pitch Y`),
  });

const prism = { when: { field: 'type', is: ['prism'] } };
const grating = { when: { field: 'type', is: ['grating'] } };
const glasses = plainChoices(['BK7', 'F2', 'N-BAF10', 'N-SF10', 'N-SF11', 'fused silica', 'CaF2']);

const disperser = group({
  type: choiceField({ label: 'Disperser', choices: { prism: 'Prism', grating: 'Grating' } }),
  glass: withDefault('BK7', choiceField({ label: 'Glass', choices: glasses, ...prism })),
  A: optional(between(0, 179, { label: 'Apex angle', unit: '°', slider: [5, 80], ...prism })),
  m: withDefault(1, whole(-100, 100, { label: 'Order', ...grating })),
  G: optional(
    between(0, 100_000, {
      label: 'Line density',
      unit: '/mm',
      slider: [10, 600],
      log: true,
      ...grating,
    }),
  ),
  'delta alpha c': tilt('Turn Δα', 'In the plane of dispersion.'),
  'delta beta c': tilt('Tilt Δβ', 'Out of that plane.'),
  'wavelength center': wavelength({ label: 'Central wavelength', note: 'It lands on the axis.' }),
});

export const SYSTEM = group({
  infos: filledIn(group({ 'system name': withDefault('CASSI', nameField({ label: 'Name' })) })),
  'system architecture': group({
    'system type': choiceField({
      label: 'Architecture',
      choices: { 'DD-CASSI': 'Double disperser', 'SD-CASSI': 'Single disperser' },
    }),
    'propagation type': withDefault(
      'simca',
      choiceField({
        label: 'Propagation',
        note: 'The first traces every cell; the second only shifts the mask.',
        choices: { simca: 'With distortion', 'higher-order': 'Without distortion' },
      }),
    ),
    'focal lens': between(100, 1e8, {
      label: 'Focal length',
      unit: 'µm',
      slider: [10_000, 300_000],
      log: true,
    }),
    'dispersive element': disperser,
  }),
  detector: plane('Detector'),
  'coded aperture': plane('Mask'),
  'spectral range': group({
    'wavelength min': wavelength({ label: 'Shortest wavelength' }),
    'wavelength max': wavelength({ label: 'Longest wavelength' }),
    'number of spectral samples': whole(1, MAX_BANDS, { label: 'Bands', slider: [2, 100] }),
  }),
});

const FROM_FILE = ['custom h5 pattern', 'custom h5'];
const slit = { unit: 'px', when: { field: 'type', is: ['slit'] } };

export const PATTERN = group({
  pattern: group({
    type: choiceField({
      label: 'Pattern type',
      choices: {
        random: 'Random',
        slit: 'Slit',
        'blue-noise type 1': 'Blue noise, binary',
        'blue-noise type 2': 'Blue noise, grey',
        orthogonal: 'Orthogonal',
        'LN-random': 'Length-N orthogonal',
        'custom h5 pattern': 'From a file',
        'custom h5': 'List from a file',
      },
    }),
    ROM: withDefault(
      0.5,
      between(0, 1, { label: 'Open share', slider: true, when: { field: 'type', is: ['random'] } }),
    ),
    'slit position': withDefault(
      0,
      whole(-MAX_SIDE, MAX_SIDE, { label: 'Slit position', slider: [-64, 64], ...slit }),
    ),
    'slit width': withDefault(
      1,
      whole(1, MAX_SIDE, { label: 'Slit width', slider: [1, 16], ...slit }),
    ),
    'file path': optionalFile({ label: 'Pattern file', when: { field: 'type', is: FROM_FILE } }),
    'number of patterns': implied(
      ({ type }: { type: string }) => (FROM_FILE.includes(type) ? undefined : USUAL_SHOTS),
      whole(1, MAX_SHOTS, {
        label: 'Shots',
        placeholder: 'As in the file',
        note: 'A generated pattern has one by default.',
      }),
    ),
    seed: seed({ label: 'Seed', unless: { field: 'type', is: ['slit', ...FROM_FILE] } }),
  }),
});

const blurred = { when: { field: 'use_psf', is: ['true'] } };
const noisy = { when: { field: 'use_noise', is: ['true'] } };
const corner = (label: string): Field<number> =>
  withDefault(0, whole(0, 2 ** 31, { label, unless: { field: 'file path', is: [''] } }));

export const ACQUISITION = group({
  'acquisition name': withDefault('acquisition', nameField({ label: 'Acquisition name' })),
  'acquisition type': withDefault('single acq.', nameField({ label: 'Acquisition type' })),
  'results directory': withDefault('./results/', nameField({ label: 'SIMCA’s results folder' })),
  psf: filledIn(
    group({
      use_psf: switchField({ label: 'Gaussian blur' }),
      type: withDefault(
        'Gaussian',
        choiceField({ label: 'Blur', choices: plainChoices(['Gaussian']) }),
      ),
      radius: optional(
        between(0, 100_000, {
          label: 'Blur sigma',
          unit: 'µm',
          slider: [2, 200],
          log: true,
          ...blurred,
        }),
      ),
    }),
  ),
  noise: optional(
    group({
      use_noise: withDefault(
        true,
        booleanField({ label: 'Add noise', note: 'There is none if all of `noise` is left out.' }),
      ),
      'peak electrons': withDefault(
        20_000,
        between(1, 1e12, {
          label: 'Peak signal',
          hint: 'In the brightest pixel, with no mask',
          unit: 'e⁻',
          slider: [100, 1e6],
          log: true,
          ...noisy,
        }),
      ),
      'shot noise': withDefault(true, booleanField({ label: 'Shot noise', ...noisy })),
      'read noise': withDefault(
        0,
        between(0, 1e6, { label: 'Read noise', unit: 'e⁻', slider: [0, 100], ...noisy }),
      ),
      seed: seed({ label: 'Noise seed', ...noisy }),
    }),
  ),
  scene: filledIn(
    group({
      'file path': optionalFile({
        label: 'Scene file',
        placeholder: 'A made-up scene',
        note: 'Any cube.',
      }),
      'first line': corner('First line'),
      'first sample': corner('First sample'),
    }),
  ),
});

export const CASSI: Simulator = {
  id: 'cassi',
  label: 'CASSI',
  settings: group({ ...SYSTEM.members, ...PATTERN.members, ...ACQUISITION.members }),
  sections: [
    { title: 'Optics', keys: ['system architecture'] },
    { title: 'Pattern', keys: ['pattern'] },
    { title: 'Scene', keys: ['scene', 'spectral range'] },
    { title: 'Mask', closed: true, keys: ['coded aperture'] },
    { title: 'Detector', closed: true, keys: ['detector'] },
    { title: 'Blur and noise', closed: true, keys: ['psf.use_psf', 'psf.radius', 'noise'] },
  ],
};

// The defaults are the ECLAIRs-like camera. docs/coded-mask.md gives each figure's standing.
import { z } from 'zod';
import {
  booleanField,
  choiceField,
  dataField,
  filledIn,
  group,
  implied,
  numberField,
  numbersField,
  optional,
  withDefault,
} from '../field.js';
import { formatVersion, optionalFile, seedField, type Simulator } from './simulator.js';

export const USUAL_RANK = 23;
const MAX_SOURCES = 100;
const MAX_PIXELS = 512;
const ECLAIRS_ELEMENTS = 47;
const ECLAIRS_ACTIVE_SHARE = 0.4 / 0.45;

interface MaskChoices {
  readonly kind?: 'random' | 'mura' | 'file';
  readonly file?: string;
  readonly rank?: number;
  readonly elements?: readonly [number, number];
}

export const usualActiveCm = ({ pitch_cm }: { pitch_cm: number }): number =>
  pitch_cm * ECLAIRS_ACTIVE_SHARE;
export const usualKind = ({ file }: MaskChoices): 'file' | 'random' => (file ? 'file' : 'random');
export const usualCross = ({ elements }: MaskChoices): boolean => !elements;

/** At that size every shift of a MURA shows a whole pattern. */
export function usualElements({ kind, rank = USUAL_RANK }: MaskChoices): [number, number] {
  const side = kind === 'mura' ? 2 * rank - 1 : ECLAIRS_ELEMENTS;
  return [side, side];
}

const centimetres = { unit: 'cm', positive: true };
const share = { slider: true, step: 0.01 };
const random = { when: { field: 'kind', is: ['random'] } };
const index = z.int().min(0);

const detector = group({
  pixels: withDefault(
    [80, 80],
    numbersField(['x', 'y'], { label: 'Pixels', integer: true, min: 1, max: MAX_PIXELS }),
  ),
  pitch_cm: withDefault(0.45, numberField({ label: 'Pitch', ...centimetres })),
  active_cm: implied(
    usualActiveCm,
    numberField({ label: 'Sensitive side', placeholder: '8/9 of the pitch', ...centimetres }),
  ),
  dead_fraction: withDefault(
    0,
    numberField({ label: 'Dead fraction', min: 0, max: 0.95, ...share }),
  ),
  dead_pixels: withDefault(
    [],
    dataField(
      { label: 'Dead pixels', note: 'A list of [x, y].' },
      z.array(z.tuple([index, index])),
    ),
  ),
  seed: withDefault(1, seedField({ label: 'Dead pixels’ seed' })),
});

const mask = group({
  kind: implied(
    usualKind,
    choiceField({
      label: 'Pattern',
      placeholder: 'file if one is named, else random',
      choices: { random: 'Random', mura: 'MURA', file: 'From a file' },
    }),
  ),
  elements: implied(
    usualElements,
    numbersField(['x', 'y'], {
      label: 'Elements',
      placeholder: `${ECLAIRS_ELEMENTS}; for a MURA, 2 rank - 1`,
      integer: true,
      min: 1,
      max: 2048,
      unless: { field: 'kind', is: ['file'] },
    }),
  ),
  element_cm: withDefault(
    54 / ECLAIRS_ELEMENTS,
    numberField({
      label: 'Element size',
      note: 'The sky may have 2,048 pixels a side.',
      ...centimetres,
    }),
  ),
  distance_cm: withDefault(
    46,
    numberField({ label: 'Distance', slider: [10, 200], ...centimetres }),
  ),
  open_fraction: withDefault(
    0.4,
    numberField({ label: 'Open fraction', min: 0.01, max: 0.99, ...share, ...random }),
  ),
  cross: implied(
    usualCross,
    booleanField({
      label: 'Supporting cross',
      placeholder: 'true unless elements are given',
      ...random,
    }),
  ),
  rank: implied(
    USUAL_RANK,
    numberField({
      label: 'Rank (a prime)',
      integer: true,
      min: 3,
      max: 1021,
      when: { field: 'kind', is: ['mura'] },
    }),
  ),
  file: optionalFile({ label: 'Mask file', when: { field: 'kind', is: ['file'] } }),
  seed: withDefault(1, seedField({ label: 'Pattern seed', ...random })),
});

export const SOURCE = group({
  x_deg: numberField({ label: 'x', min: -89, max: 89 }),
  y_deg: numberField({ label: 'y', min: -89, max: 89 }),
  flux: numberField({ label: 'flux', min: 0 }),
});

const sky = group({
  exposure_s: withDefault(
    100,
    numberField({ label: 'Exposure', unit: 's', positive: true, slider: [0.1, 10_000], log: true }),
  ),
  background: withDefault(
    3,
    numberField({
      label: 'Background',
      note: 'Counts in the sensitive area.',
      unit: '/cm²/s',
      min: 0,
    }),
  ),
  sources: withDefault(
    [],
    dataField(
      {
        label: 'Sources',
        note: `Up to ${MAX_SOURCES}: \`x_deg\`, \`y_deg\` and \`flux\` in photons/cm²/s.`,
      },
      z.array(SOURCE.schema).max(MAX_SOURCES),
    ),
  ),
});

const shadowgram = group({
  method: withDefault(
    'areas',
    choiceField({
      label: 'Method',
      note: 'Up to 2 billion photons are traced.',
      choices: { areas: 'Exact areas', photons: 'Photons' },
    }),
  ),
  noise: withDefault(
    true,
    booleanField({ label: 'Counting noise', when: { field: 'method', is: ['areas'] } }),
  ),
  file: optionalFile({
    label: 'Or decode a measured one',
    note: 'A pixel without a value is dead.',
  }),
  seed: withDefault(1, seedField({ label: 'Noise seed' })),
});

const search = group({
  threshold_sigma: withDefault(
    6,
    numberField({ label: 'Threshold', unit: 'σ', min: 3, max: 1000 }),
  ),
  max_sources: withDefault(
    20,
    numberField({ label: 'Most sources', integer: true, min: 0, max: MAX_SOURCES }),
  ),
});

export const CODED_MASK_CONFIG = group({
  format_version: formatVersion,
  preset: optional(choiceField({ label: 'Preset', choices: { 'eclairs-like': 'These defaults' } })),
  detector: filledIn(detector),
  mask: filledIn(mask),
  sky: filledIn(sky),
  shadowgram: filledIn(shadowgram),
  search: filledIn(search),
});

export const CODED_MASK: Simulator = {
  id: 'coded-mask',
  label: 'Coded mask',
  settings: CODED_MASK_CONFIG,
  sections: [
    { title: 'Sky', keys: ['sky'] },
    { title: 'Mask', keys: ['mask'] },
    { title: 'Detector', closed: true, keys: ['detector'] },
    { title: 'Shadowgram and search', closed: true, keys: ['shadowgram', 'search'] },
  ],
};

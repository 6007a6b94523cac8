// rubix's run config, and the fields of an instrument in its catalogue.
import { z } from 'zod';
import { plainChoices } from '../field-description.js';
import {
  booleanField,
  choiceField,
  dataField,
  defineField,
  type Field,
  filledIn,
  group,
  implied,
  mapFields,
  numberField,
  numbersField,
  optional,
  switchField,
  type ValueOf,
  withDefault,
} from '../field.js';
import type { Setting } from '../form.js';
import { nameField, optionalFile, seedField, type Simulator } from './simulator.js';

export const MAX_STARS = 20_000_000;
export const MAX_SIGMA_CELLS = 200;
export const USUAL_APERTURE = 'square';
export const USUAL_DISC = {
  particles: 30_000,
  scaleKpc: 1.8,
  speedKmS: 200,
  massMsun: 3e10,
  seed: 1,
};

const HDF5 = ['h5', 'hdf5'];
const arcseconds = { unit: '″', positive: true };
const range = numbersField(['first', 'last'], { label: 'Range', unit: 'Å', positive: true });

export const INSTRUMENT = group({
  fov: numberField({ label: 'Field', ...arcseconds }),
  spatial_res: numberField({ label: 'Spaxel', ...arcseconds }),
  wave_range: defineField(
    range.description,
    range.schema.refine(
      ([first, last]) => last > first,
      'the last wavelength must be above the first',
    ),
  ),
  wave_res: numberField({ label: 'Bin width', unit: 'Å', positive: true }),
  lsf_fwhm: numberField({ label: 'LSF FWHM', unit: 'Å', min: 0 }),
  signal_to_noise: optional(numberField({ label: 'Its own signal to noise', positive: true })),
  aperture_type: optional(
    choiceField({
      label: 'Aperture',
      choices: { square: 'Square', circular: 'Circular', hexagonal: 'Hexagonal' },
    }),
  ),
  pixel_type: optional(choiceField({ label: 'Spaxel shape', choices: plainChoices(['square']) })),
});

/** Those of an instrument's fields that replace the catalogue's. */
export const OWN_INSTRUMENT = filledIn(group(mapFields(INSTRUMENT.members, optional)));

const psf = group({
  name: withDefault('gaussian', choiceField({ label: 'PSF', choices: plainChoices(['gaussian']) })),
  size: optional(
    numberField({
      label: 'PSF size',
      placeholder: 'From sigma',
      unit: 'spaxels',
      integer: true,
      min: 1,
      max: 12 * MAX_SIGMA_CELLS,
    }),
  ),
  sigma: numberField({
    label: 'PSF sigma',
    unit: 'spaxels',
    min: 0,
    max: MAX_SIGMA_CELLS,
    slider: [0, 4],
    step: 0.1,
  }),
});

const noise = group({
  signal_to_noise: optional(
    numberField({
      label: 'Signal to noise',
      placeholder: 'No noise',
      note: 'At the median lit spaxel.',
      positive: true,
    }),
  ),
  noise_distribution: withDefault(
    'normal',
    choiceField({ label: 'Noise', choices: { normal: 'Normal', uniform: 'Uniform' } }),
  ),
  seed: optional(
    seedField({ label: 'Noise seed', placeholder: 'Fresh', note: 'It is stored in the output.' }),
  ),
});

const telescope = group({
  name: withDefault(
    'custom',
    nameField({ label: 'Name', note: 'An instrument of the catalogue, or any name for your own.' }),
  ),
  psf: filledIn(psf, { sigma: 0 }),
  lsf: filledIn(
    group({
      sigma: optional(
        numberField({ label: 'LSF sigma', placeholder: 'From its FWHM', unit: 'Å', min: 0 }),
      ),
    }),
  ),
  noise: filledIn(noise),
  margins: switchField({
    label: 'Light from beyond the field blurs in',
    note: 'So does that from beyond the range. Without it the border spaxels and end bins are dimmed, as in rubix.',
  }),
});

const parameter = (label: string, min: number, max: number): Field<number> =>
  numberField({ label, min, max });

const cosmology = group({
  name: withDefault(
    'PLANCK15',
    choiceField({
      label: 'Parameters',
      note: 'Flat, without radiation.',
      choices: plainChoices(['PLANCK15', 'CUSTOM']),
    }),
  ),
  args: optional(
    group(
      {
        Om0: parameter('Om0', 0, 1),
        w0: parameter('w0', -5, 1),
        wa: parameter('wa', -5, 5),
        h: parameter('h', 0.1, 2),
      },
      { when: { field: 'name', is: ['CUSTOM'] } },
    ),
  ),
});

const angle = (label: string, axis: string): Field<number> =>
  withDefault(
    0,
    numberField({
      label,
      note: `About ${axis}, from face-on.`,
      unit: '°',
      min: -360,
      max: 360,
      step: 1,
      slider: [0, 180],
      when: { field: 'type', is: ['angles'] },
    }),
  );

const rotation = group({
  type: implied(
    'angles',
    choiceField({
      label: 'Orientation',
      choices: {
        none: 'As it comes',
        'face-on': 'Face-on',
        'edge-on': 'Edge-on',
        angles: 'By angles',
      },
    }),
  ),
  alpha: angle('Inclination', 'x'),
  beta: angle('Roll', 'y'),
  gamma: angle('Turn on the sky', 'z'),
});

const disc = group(
  {
    particles: implied(
      USUAL_DISC.particles,
      numberField({ label: 'Stars', integer: true, min: 1, max: MAX_STARS }),
    ),
    scale_kpc: implied(
      USUAL_DISC.scaleKpc,
      numberField({ label: 'Scale length', unit: 'kpc', positive: true }),
    ),
    speed_km_s: implied(
      USUAL_DISC.speedKmS,
      numberField({ label: 'Rotation speed', unit: 'km/s', min: 0, max: 3000 }),
    ),
    mass_msun: implied(
      USUAL_DISC.massMsun,
      numberField({ label: 'Mass', unit: 'suns', positive: true }),
    ),
    seed: implied(USUAL_DISC.seed, seedField({ label: 'Disc seed' })),
  },
  { when: { field: 'file', is: [''] } },
);

const withoutScene = { when: { field: 'scene.file', is: [''] } };

const galaxy = group(
  {
    dist_z: optional(
      numberField({ label: 'Redshift', positive: true, max: 30, slider: [0.005, 3], log: true }),
    ),
    rotation: filledIn(rotation, { type: 'none' }),
    rest_frame: optional(
      booleanField({
        label: 'Rest frame',
        placeholder: 'true if it is rotated',
        note: 'Takes away the median velocity within 10 kpc.',
      }),
    ),
    ra: withDefault(0, numberField({ label: 'Right ascension', unit: '°', min: 0, max: 360 })),
    dec: withDefault(0, numberField({ label: 'Declination', unit: '°', min: -90, max: 90 })),
    file: optionalFile({ label: 'Galaxy', placeholder: 'A generated disc', extensions: HDF5 }),
    disc: optional(disc),
  },
  withoutScene,
);

const template = group({
  name: optional(
    nameField({
      label: 'Templates’ name',
      note: '`example` gives made-up spectra, for trying the tool only.',
    }),
  ),
  file: optionalFile({
    label: 'Templates',
    placeholder: 'Made-up spectra',
    extensions: [...HDF5, 'fits', 'gz'],
  }),
});

const populations = group(
  {
    template: filledIn(template),
    method: withDefault(
      'linear',
      nameField({ label: 'Interpolation', note: 'It is always linear.' }),
    ),
    clamp: switchField({
      label: 'Keep stars outside the template grid',
      note: 'They take its nearest spectra. Otherwise they are dark, and counted in a warning.',
    }),
    vacuum: switchField({
      label: 'Vacuum wavelengths',
      note: 'Marks the FITS wavelengths so. Nothing is converted.',
    }),
  },
  withoutScene,
);

const withScene = { unless: { field: 'file', is: [''] } };

const scene = group({
  file: optionalFile({ label: 'Or a cube to observe' }),
  pixel_arcsec: optional(
    numberField({
      label: 'Its pixels',
      placeholder: 'Fill the field',
      note: 'By default its longer side does.',
      ...arcseconds,
      ...withScene,
    }),
  ),
  combine: optional(
    choiceField({
      label: 'Pixels in a spaxel',
      placeholder: 'By its units',
      note: 'A flux in each pixel is summed, and anything else averaged.',
      choices: { mean: 'Mean', sum: 'Sum' },
      ...withScene,
    }),
  ),
});

const tag = z.union([z.string(), z.number()]).optional();
const named = z.object({ name: tag });
const origin = z.object({
  args: z.object({ snapshot: tag }).optional(),
  load_galaxy_args: z.object({ id: tag }).optional(),
});
const recorded = <Value>(label: string, schema: z.ZodType<Value>): Field<Value | undefined> =>
  optional(dataField({ label, note: 'Only recorded in a FITS header.' }, schema));

export const RUN_CONFIG = group({
  pipeline: recorded('The pipeline’s name', named),
  simulation: recorded('The simulation’s name', named),
  data: recorded('The snapshot and the galaxy’s id', origin),
  // It is checked later, together with the fields that come from a file of their own.
  instrument: optional(dataField({ label: 'Instrument' }, z.unknown())),
  telescope,
  cosmology: filledIn(cosmology),
  galaxy: filledIn(galaxy),
  ssp: filledIn(populations),
  scene: filledIn(scene),
});

const under = (outer: string, ...keys: string[]): string[] => keys.map((key) => `${outer}.${key}`);

export const IFU: Simulator = {
  id: 'ifu',
  label: 'Integral field',
  settings: group({ ...RUN_CONFIG.members, instrument: OWN_INSTRUMENT }),
  sections: [
    { title: 'Spectrograph', keys: ['telescope.name', 'instrument.aperture_type'] },
    {
      title: 'Field and spectrum',
      closed: true,
      keys: under('instrument', 'fov', 'spatial_res', 'wave_range', 'wave_res', 'lsf_fwhm'),
    },
    {
      title: 'Target',
      keys: [
        'galaxy.dist_z',
        ...under('galaxy.rotation', 'type', 'alpha', 'gamma'),
        ...under('galaxy.disc', 'particles', 'scale_kpc', 'speed_km_s'),
      ],
    },
    {
      title: 'Your own data',
      closed: true,
      keys: ['galaxy.file', 'ssp.template.file', 'ssp.clamp', 'scene'],
    },
    { title: 'Blur and noise', keys: under('telescope', 'psf.sigma', 'lsf', 'noise', 'margins') },
    { title: 'Cosmology', closed: true, keys: ['cosmology'] },
  ],
  // A file may hold the run under `config`, beside its instrument.
  placeOf({ config }, key) {
    if (typeof config !== 'object' || config === null) return key;
    return key.startsWith('instrument') && !('instrument' in config) ? key : `config.${key}`;
  },
};

/** Offers the catalogue's names, and shows the chosen instrument's figures until they are changed. */
export function withCatalogue(
  settings: readonly Setting[],
  catalogue: Readonly<Record<string, ValueOf<typeof INSTRUMENT>>>,
): Setting[] {
  const given = (wanted: string): unknown => settings.find(({ key }) => key === wanted)?.value;
  const names = Object.keys(catalogue);
  const typedName = String(given('telescope.name')).toLowerCase();
  const name = names.find((each) => each.toLowerCase() === typedName);
  const listed = { aperture_type: USUAL_APERTURE, ...(name && catalogue[name]) };
  const usual: Record<string, unknown> = {
    ...Object.fromEntries(
      Object.entries(listed).map(([key, value]) => [`instrument.${key}`, value]),
    ),
    'telescope.noise.signal_to_noise': given('instrument.signal_to_noise'),
  };
  return settings.map((setting) => {
    const { key, field, value } = setting;
    if (key === 'telescope.name') {
      const choice = { ...field, kind: 'choice', choices: plainChoices(names) } as const;
      return { ...setting, field: choice, value: name ?? value };
    }
    const initial = usual[key] ?? field.initial;
    return { ...setting, field: { ...field, initial }, value: value ?? initial };
  });
}

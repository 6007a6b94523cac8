import type { ResultOf } from '../../api/index.js';
import type { Config, Section, Setting } from '../frame/index.js';

type Catalogue = ResultOf<'ifu.catalogue'>;

const HDF5 = ['h5', 'hdf5'];
const hasScene = (config: Config): boolean => Boolean(config.get('scene.file'));
const hasStars = (config: Config): boolean => !hasScene(config);
const isGenerated = (config: Config): boolean => hasStars(config) && !config.get('galaxy.file');
const isCustom = (config: Config): boolean => config.get('cosmology.name') === 'CUSTOM';
const usesAngles = (config: Config): boolean =>
  hasStars(config) && (config.get('galaxy.rotation.type') ?? 'angles') === 'angles';

const angle = (key: string, label: string): Setting => ({
  key: `galaxy.rotation.${key}`,
  label,
  unit: '°',
  min: -360,
  max: 360,
  step: 1,
  slider: [0, 180],
  fallback: 0,
  when: usesAngles,
});

const capitalised = (...values: string[]): { value: string; label: string }[] =>
  values.map((value) => ({ value, label: value[0].toUpperCase() + value.slice(1) }));

const TARGET: Section = {
  title: 'Target',
  settings: [
    {
      key: 'galaxy.dist_z',
      label: 'Redshift',
      min: 0.0001,
      max: 30,
      slider: [0.005, 3],
      log: true,
      when: hasStars,
    },
    {
      key: 'galaxy.rotation.type',
      label: 'Orientation',
      kind: 'choice',
      options: [
        { value: 'angles', label: 'By angles' },
        ...capitalised('face-on', 'edge-on'),
        { value: 'none', label: 'As it comes' },
      ],
      fallback: 'angles',
      when: hasStars,
    },
    angle('alpha', 'Inclination'),
    angle('gamma', 'Turn on the sky'),
    { key: 'galaxy.disc.particles', label: 'Stars', integer: true, min: 1, when: isGenerated },
    {
      key: 'galaxy.disc.scale_kpc',
      label: 'Scale length',
      unit: 'kpc',
      min: 0.01,
      when: isGenerated,
    },
    {
      key: 'galaxy.disc.speed_km_s',
      label: 'Rotation speed',
      unit: 'km/s',
      min: 0,
      max: 3000,
      when: isGenerated,
    },
  ],
};

const FILES: Section = {
  title: 'Your own data',
  closed: true,
  settings: [
    {
      key: 'galaxy.file',
      label: 'Galaxy',
      kind: 'path',
      extensions: HDF5,
      placeholder: 'A generated disc',
      when: hasStars,
    },
    {
      key: 'ssp.template.file',
      label: 'Templates',
      kind: 'path',
      extensions: [...HDF5, 'fits', 'gz'],
      placeholder: 'Made-up spectra',
      when: hasStars,
    },
    {
      key: 'ssp.clamp',
      label: 'Keep stars outside the template grid',
      kind: 'check',
      when: hasStars,
    },
    { key: 'scene.file', label: 'Or a cube to observe', kind: 'path' },
    {
      key: 'scene.pixel_arcsec',
      label: 'Its pixels',
      unit: '″',
      optional: true,
      placeholder: 'Fill the field',
      when: hasScene,
    },
  ],
};

const OBSERVING: Section = {
  title: 'Blur and noise',
  settings: [
    {
      key: 'telescope.psf.sigma',
      label: 'PSF sigma',
      unit: 'spaxels',
      min: 0,
      slider: [0, 4],
      step: 0.1,
      fallback: 0,
    },
    {
      key: 'telescope.lsf.sigma',
      label: 'LSF sigma',
      unit: 'Å',
      min: 0,
      optional: true,
      placeholder: 'From its FWHM',
    },
    {
      key: 'telescope.noise.signal_to_noise',
      label: 'Signal to noise',
      optional: true,
      placeholder: 'No noise',
    },
    {
      key: 'telescope.noise.noise_distribution',
      label: 'Noise',
      kind: 'choice',
      options: capitalised('normal', 'uniform'),
      fallback: 'normal',
    },
    {
      key: 'telescope.noise.seed',
      label: 'Noise seed',
      integer: true,
      min: 0,
      optional: true,
      placeholder: 'Fresh',
    },
    { key: 'telescope.margins', label: 'Light from beyond the field blurs in', kind: 'check' },
  ],
};

const COSMOLOGY: Section = {
  title: 'Cosmology',
  closed: true,
  settings: [
    {
      key: 'cosmology.name',
      label: 'Parameters',
      kind: 'choice',
      options: ['PLANCK15', 'CUSTOM'],
      fallback: 'PLANCK15',
    },
    ...['Om0', 'w0', 'wa', 'h'].map((key) => ({
      key: `cosmology.args.${key}`,
      label: key,
      when: isCustom,
    })),
  ],
};

/** The instrument's fields show the catalogue's figures until they are changed. */
export function sectionsFor(catalogue: Catalogue, name: string): Section[] {
  const listed = catalogue[name] as Catalogue[string] | undefined;
  const own = (key: keyof Catalogue[string]): { key: string; fallback: unknown } => ({
    key: `instrument.${key}`,
    fallback: listed?.[key],
  });
  const names = [...new Set([...Object.keys(catalogue), name])];
  return [
    {
      title: 'Spectrograph',
      settings: [
        { key: 'telescope.name', label: 'Name', kind: 'choice', options: names, fallback: name },
        {
          ...own('aperture_type'),
          label: 'Aperture',
          kind: 'choice',
          options: capitalised('square', 'circular', 'hexagonal'),
        },
      ],
    },
    {
      title: 'Field and spectrum',
      closed: true,
      settings: [
        { ...own('fov'), label: 'Field', unit: '″' },
        { ...own('spatial_res'), label: 'Spaxel', unit: '″' },
        {
          ...own('wave_range'),
          label: 'Range',
          unit: 'Å',
          kind: 'numbers',
          parts: ['first', 'last'],
        },
        { ...own('wave_res'), label: 'Bin width', unit: 'Å' },
        { ...own('lsf_fwhm'), label: 'LSF FWHM', unit: 'Å', min: 0 },
      ],
    },
    TARGET,
    FILES,
    OBSERVING,
    COSMOLOGY,
  ];
}

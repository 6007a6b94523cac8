import { describe, expect, test } from 'vitest';
import { settingsIn, settingsOf, valueAt } from '../../../src-main/schema/form.js';
import { CASSI } from '../../../src-main/schema/simulators/cassi.js';
import { CODED_MASK } from '../../../src-main/schema/simulators/coded-mask.js';
import { IFU, withCatalogue } from '../../../src-main/schema/simulators/ifu.js';
import { SIMULATORS } from '../../../src-main/schema/simulators/index.js';
import { SPECT } from '../../../src-main/schema/simulators/spect.js';
import { makePatterns, parseDesign } from '../../../src-main/simulation/cassi/index.js';
import * as codedMask from '../../../src-main/simulation/coded-mask/index.js';
import * as ifu from '../../../src-main/simulation/ifu/index.js';
import * as spect from '../../../src-main/simulation/spect/index.js';
import { EXAMPLES as CASSI_EXAMPLES } from '../cassi/examples.js';
import { EXAMPLES as MASK_EXAMPLES } from '../coded-mask/examples.js';
import { EXAMPLES as SPECT_EXAMPLES } from '../spect/examples.js';
import { inOurSpelling, keyIn } from './spelling.js';
import { parseSettings, withValue } from './yaml-text.js';

const parsed = (text) => parseSettings(text).value!;

function formOf(simulator, text) {
  const settings = settingsOf(simulator.settings, inOurSpelling(parsed(text), simulator));
  return simulator === IFU ? withCatalogue(settings, ifu.catalogue()) : settings;
}

const shown = (simulator, text, wanted) =>
  formOf(simulator, text).find(({ key }) => key === wanted)?.value;

/** What each engine makes of a file, once it has taken all its own defaults. */
const OUTCOMES = {
  async cassi(file) {
    const { noise, pattern, ...design } = parseDesign(file);
    const patterns = await makePatterns(pattern, { rows: 4, columns: 8 }, 4);
    return { design, patterns, noise: noise?.use_noise ? noise : undefined };
  },
  spect: (file) => spect.checkConfig(file),
  async ifu(file) {
    const { cube, run } = await ifu.simulate(file);
    const { instrument, noise } = run;
    return { values: await cube.spectrum(2, 3), aperture: instrument.aperture, noise };
  },
  async 'coded-mask'(file) {
    const config = codedMask.checkConfig(file);
    const { sky, shadowgram, search } = config;
    return { camera: await codedMask.createCamera(config), sky, shadowgram, search };
  },
};

const without = (text, ...keys) =>
  keys.reduce((rest, key) => withValue(rest, key, undefined), text) as string;
const [prism] = Object.values(CASSI_EXAMPLES);
const element = 'system architecture.dispersive element';
const run = (galaxy, instrument = '{ fov: 3, wave_res: 100 }') => `
instrument: ${instrument}
telescope: { name: manga_12, noise: { seed: 3 } }
galaxy: ${galaxy}
ssp: { template: { name: example } }`;
const OWN = `{ fov: 3, spatial_res: 0.5, wave_range: [5000, 7000], wave_res: 100, lsf_fwhm: 2, signal_to_noise: 9 }`;

const FILES = [
  [CASSI, 'an example', prism],
  [CASSI, 'no optional part', without(prism, 'noise', 'psf', `${element}.glass`, 'pattern.ROM')],
  [CASSI, 'noise that does not say so', without(prism, 'noise.use_noise', 'noise.read noise')],
  [CASSI, 'no number of patterns', without(prism, 'pattern.number of patterns', 'pattern.seed')],
  [SPECT, 'an example', SPECT_EXAMPLES.Pinhole],
  [SPECT, 'only pymatcal’s keys', without(SPECT_EXAMPLES.Pinhole, 'imaging', 'FOV.centred')],
  [IFU, 'no rotation', run('{ dist_z: 0.05, disc: {} }')],
  [
    IFU,
    'only an angle',
    run('{ dist_z: 0.05, disc: { particles: 500 }, rotation: { alpha: 70 } }'),
  ],
  [
    IFU,
    'its own instrument',
    run('{ dist_z: 0.05, disc: { particles: 500 } }', OWN).replace('manga_12', 'mine'),
  ],
  [CODED_MASK, 'an example', MASK_EXAMPLES.MURA],
  [CODED_MASK, 'nothing', '{}'],
  [CODED_MASK, 'only the elements', 'mask: { elements: [31, 31] }'],
  [CODED_MASK, 'only a MURA', 'mask: { kind: mura }'],
  [CODED_MASK, 'another pitch', 'detector: { pitch_cm: 0.9 }'],
] as const;

describe('a form shows the values that the engine uses', () => {
  test.each(FILES.map(([simulator, what, text]) => ({ id: simulator.id, simulator, what, text })))(
    '$id with $what: writing them all into the file changes nothing',
    async ({ id, simulator, text }) => {
      const missing = formOf(simulator, text).filter(
        ({ key, field, value, applies }) =>
          applies &&
          valueAt(parsed(text), key) === undefined &&
          (value !== undefined || (field.kind === 'switch' && key !== 'galaxy.rest_frame')),
      );
      expect(missing).not.toEqual([]);
      const written = missing.reduce(
        (edited, { key, value = false }) => withValue(edited, key, value),
        text,
      );
      expect(await OUTCOMES[id](parsed(written))).toEqual(await OUTCOMES[id](parsed(text)));
    },
  );

  test('however the file spells its keys, words and numbers', () => {
    const text = 'Mask: { KIND: MURA, Distance CM: "52,5" }\nshadowgram: { noise: no }';
    expect(codedMask.checkConfig(parsed(text)).mask.distance_cm).toBe(52.5);
    expect(shown(CODED_MASK, text, 'mask.distance_cm')).toBe(52.5);
    expect(shown(CODED_MASK, text, 'mask.kind')).toBe('mura');
    expect(shown(CODED_MASK, text, 'shadowgram.noise')).toBe(false);
    expect(keyIn(parsed(text), CODED_MASK, 'mask.distance_cm')).toBe('Mask.Distance CM');
    expect(keyIn(parsed(text), CODED_MASK, 'mask.rank')).toBe('Mask.rank');
  });

  test('when a run lies under "config", beside its instrument', () => {
    const text = 'instrument: { fov: 2 }\nconfig: { telescope: { name: MUSE, psf: { sigma: 2 } } }';
    expect(ifu.planRun(parsed(text)).config.telescope.psf.sigma).toBe(2);
    expect(shown(IFU, text, 'telescope.psf.sigma')).toBe(2);
    expect(shown(IFU, text, 'instrument.fov')).toBe(2);
  });

  test('a mask that is named but not chosen is used, and says so', () => {
    expect(shown(CODED_MASK, 'mask: { file: mine.txt }', 'mask.kind')).toBe('file');
  });
});

test('a group’s condition hides its members', () => {
  const applying = (text) => formOf(IFU, text).flatMap(({ key, applies }) => (applies ? key : []));
  expect(applying('galaxy: { disc: {} }')).toContain('galaxy.disc.particles');
  expect(applying('galaxy: { file: stars.h5 }')).not.toContain('galaxy.disc.particles');
  expect(applying('scene: { file: leaf.hdr }')).not.toContain('galaxy.dist_z');
  expect(applying('scene: { file: leaf.hdr }')).toContain('scene.pixel_arcsec');
});

test.each(SIMULATORS)('$id: sections name real settings, with labels of their own', (simulator) => {
  const settings = settingsOf(simulator.settings, {});
  for (const key of simulator.sections.flatMap(({ keys }) => keys)) {
    expect(settingsIn({ title: '', keys: [key] }, settings), key).not.toEqual([]);
  }
  const labels = simulator.sections.flatMap((section) =>
    settingsIn(section, settings).map(({ field }) => field.label),
  );
  expect(labels).toEqual([...new Set(labels)]);
});

test.each(SIMULATORS)('$id: a form survives values of any shape', (simulator) => {
  for (const value of ['7', 'text', '[1, 2]', 'null', '{ kind: { a: 1 }, type: [] }']) {
    const keys = Object.keys(simulator.settings.members!);
    expect(formOf(simulator, keys.map((key) => `${key}: ${value}`).join('\n'))).not.toEqual([]);
  }
});

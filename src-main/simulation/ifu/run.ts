import { foldName } from '../../formats/text/index.js';
import type { TaskOptions } from '../../platform/task.js';
import { isRecord } from '../../formats/text/respell.js';
import type { ValueOf } from '../../schema/field.js';
import { MAX_SIGMA_CELLS, RUN_CONFIG } from '../../schema/simulators/ifu.js';
import { checkSettings, refuse } from '../settings.js';
import { FWHM_PER_SIGMA, gaussianTaps, lineSpreadTaps } from './blur.js';
import { type Cosmology, PLANCK15 } from './cosmology.js';
import { checkInstrumentFields, createInstrument, type Instrument } from './instrument.js';

// rubix's keys for downloads, logging and devices.
const PASSED_OVER = /^(?!(telescope|cosmology|galaxy|scene)\.)/;

export type RunConfig = ValueOf<typeof RUN_CONFIG>;

export interface RunOptions {
  /** One instrument's fields, or several instruments by name. */
  readonly instrument?: unknown;
  /** rubix's line-spread kernel, resampling and units, and no aperture. */
  readonly compatible?: boolean;
  readonly noNoise?: boolean;
  /** By default the config's, else a fresh one. */
  readonly seed?: number;
  /** Stars beyond the template grid take its nearest spectra. */
  readonly clamp?: boolean;
}

/** A checked config with everything that follows from it. */
export interface Run {
  readonly config: RunConfig;
  readonly instrument: Instrument;
  readonly cosmology: Cosmology;
  readonly compatible: boolean;
  readonly clamp: boolean;
  /** The angle that a spaxel covers. rubix stretches its spaxels to fill the field exactly. */
  readonly spaxelArcsec: number;
  readonly psfTaps: Float64Array;
  readonly lsfSigma: number;
  readonly lsfTaps: Float64Array;
  readonly noise?: {
    readonly signalToNoise: number;
    readonly distribution: 'normal' | 'uniform';
    readonly seed: number;
  };
}

function ownFields(given: unknown, name: string): object {
  const file = given ?? {};
  if (!isRecord(file)) throw refuse('instrument', 'must hold keys such as fov and wave_range');
  const entries = Object.values(file);
  const key = Object.keys(file).find((each) => foldName(each) === foldName(name)) ?? 'instrument';
  const chosen = file[key] ?? (entries.length === 1 && entries[0]);
  if (isRecord(chosen)) return chosen;
  if (!entries.some(isRecord)) return file;
  throw refuse(
    'telescope.name',
    `is "${name}", but the instrument file has ${Object.keys(file).join(', ')}`,
  );
}

function cosmologyOf({ name, args }: RunConfig['cosmology']): Cosmology {
  if (name === 'PLANCK15') return PLANCK15;
  if (!args) throw refuse('cosmology.args', 'is missing: CUSTOM needs Om0, w0, wa and h');
  return { omegaMatter: args.Om0, w0: args.w0, wa: args.wa, h: args.h };
}

/** Checks a run config, as parsed from YAML or JSON. */
export function planRun(given: unknown, options: RunOptions & TaskOptions = {}): Run {
  const flat =
    isRecord(given) && isRecord(given.config)
      ? { instrument: given.instrument, ...given.config }
      : given;
  const config = checkSettings(RUN_CONFIG.schema, flat, 'The run config', PASSED_OVER);
  const { name, psf, lsf, noise } = config.telescope;
  const own = [config.instrument, ownFields(options.instrument, name)].map(checkInstrumentFields);
  const instrument = createInstrument(name, { ...own[0], ...own[1] });
  const { fov, wave_res, lsf_fwhm, signal_to_noise } = instrument.fields;
  const { compatible = false, onWarning } = options;
  const lsfSigma = lsf.sigma ?? lsf_fwhm / FWHM_PER_SIGMA;
  if (lsfSigma > MAX_SIGMA_CELLS * wave_res) {
    const field = lsf.sigma === undefined ? 'instrument.lsf_fwhm' : 'telescope.lsf.sigma';
    throw refuse(
      field,
      `gives a sigma of ${Math.round(lsfSigma / wave_res)} bins; the limit is ${MAX_SIGMA_CELLS}`,
    );
  }
  if (psf.size !== undefined && psf.size % 2 === 0) {
    onWarning?.(`A PSF of the even size ${psf.size} shifts the image by half a spaxel`);
  }
  const signalToNoise = options.noNoise ? undefined : (noise.signal_to_noise ?? signal_to_noise);
  const seed = options.seed ?? noise.seed ?? Math.floor(Math.random() * 2 ** 31);
  return {
    config,
    instrument,
    cosmology: cosmologyOf(config.cosmology),
    compatible,
    clamp: options.clamp || config.ssp.clamp,
    spaxelArcsec: fov / instrument.side,
    psfTaps: gaussianTaps(psf.sigma, psf.size),
    lsfSigma,
    lsfTaps: lineSpreadTaps(lsfSigma / wave_res, compatible),
    noise: signalToNoise
      ? { signalToNoise, distribution: noise.noise_distribution, seed }
      : undefined,
  };
}

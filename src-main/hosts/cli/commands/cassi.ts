import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { InputOf } from '../../../api/registry.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import {
  type CliContext,
  type Outcome,
  type OutputFlags,
  parseInteger,
  parseNumber,
  parseRange,
  setAction,
  withOutput,
} from '../action.js';
import { commandGroup } from '../group.js';

type Method = 'gap-tv' | 'best';

interface SimulateFlags extends OutputFlags {
  readonly system: string;
  readonly pattern?: string;
  readonly acquisition?: string;
  readonly scene?: string;
  readonly compatible?: boolean;
  readonly shots?: number;
  readonly seed?: number;
  readonly sweep?: { key: string; from: number; to: number; count: number };
  readonly method: Method;
}

interface ReconstructFlags extends OutputFlags {
  readonly measurement?: string;
  readonly mask?: string;
  readonly bands?: number;
  readonly step?: number;
  readonly method: Method;
  readonly iterations?: number;
  readonly noise?: number;
  readonly truth?: string;
  readonly range?: [number, number];
}

const methodOption = (description: string): Option =>
  new Option('--method <M>', description).choices(['gap-tv', 'best']).default('gap-tv');

function parseSweep(text: string): SimulateFlags['sweep'] {
  const [, key, from, to, count] = /^(.+)=([^:]+):([^:]+):([^:]+)$/.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('Write it like pattern.ROM=0.1:0.9:5.');
  return { key, from: parseNumber(from), to: parseNumber(to), count: parseInteger(count) };
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(3))} %`;

async function simulate({ flags, call, warn }: CliContext<SimulateFlags>): Promise<Outcome> {
  const { system, pattern, acquisition, compatible, output, force: overwrite } = flags;
  const changes = {
    'scene.file path': flags.scene,
    'pattern.number of patterns': flags.shots,
    'pattern.seed': flags.seed,
  };
  const design = { files: { system, pattern, acquisition }, changes, compatible, overwrite };
  if (flags.sweep) {
    const table = join(output, 'sweep.csv');
    const json = await call('cassi.sweep', {
      ...design,
      ...flags.sweep,
      method: flags.method,
      output: table,
    });
    const rows = json.points.map(
      ({ value, psnr, refusal }) => `${value}: ${refusal ?? `${psnr.toFixed(2)} dB`}`,
    );
    return { json, text: [...rows, `Wrote ${table}`].join('\n') };
  }
  const json = await call('cassi.simulate', { ...design, output });
  if (!json.scene) warn('No --scene was given, so a made-up scene was used');
  const text = [
    `Wrote ${json.shots} shot(s) of ${json.rows} x ${json.columns} from ${json.bands} bands to ${output} (${json.model} model)`,
    `Dispersion ${json.centralDispersionUm.toFixed(1)} um, throughput ${percent(json.throughput)}`,
  ];
  return { json, text: text.join('\n') };
}

function sourceOf(
  [folder]: string[],
  flags: ReconstructFlags,
): InputOf<'cassi.reconstruct'>['source'] {
  const { measurement, mask, bands, step } = flags;
  if (folder && [measurement, mask, bands, step].every((flag) => flag === undefined))
    return { kind: 'folder', folder };
  if (!folder && measurement && mask && bands !== undefined && step !== undefined) {
    return { kind: 'snapshot', measurement, mask, bands, step };
  }
  throw new SpectrabenchError(
    'usage',
    'Give either a folder, or all of --measurement, --mask, --bands and --step',
  );
}

async function reconstruct({ args, flags, call }: CliContext<ReconstructFlags>): Promise<Outcome> {
  const {
    method,
    iterations,
    noise,
    truth,
    range: wavelengthsNm,
    output,
    force: overwrite,
  } = flags;
  const input = {
    source: sourceOf(args, flags),
    method,
    iterations,
    noise,
    truth,
    wavelengthsNm,
    output,
    overwrite,
  };
  const { quality, shown, ...result } = await call('cassi.reconstruct', input);
  const text = [
    `Wrote ${output}: ${result.lines} x ${result.samples} x ${result.bands}, residual ${percent(result.residual)}`,
  ];
  if (quality) {
    text.push(
      `PSNR ${quality.psnr.toFixed(2)} dB, SSIM ${quality.ssim.toFixed(3)}, spectral angle ${quality.spectralAngleDeg.toFixed(1)}°`,
    );
  }
  return {
    json: { psnr: null, ssim: null, spectralAngleDeg: null, ...quality, method, ...result },
    text: text.join('\n'),
  };
}

export function register(program: Command): void {
  const simulating = commandGroup(program, 'simulate')
    .command('cassi')
    .description("a coded-aperture spectral imager, from SIMCA's YAML")
    .requiredOption('--system <YAML>', 'the optics, mask, detector and spectral range')
    .option('--pattern <YAML>', "the mask's pattern (default: in the system's file)")
    .option('--acquisition <YAML>', "the PSF and noise (default: in the system's file)")
    .option('--scene <FILE>', 'any cube, or a SIMCA dataset')
    .option('--compatible', "give SIMCA's numbers instead of the physical model's")
    .option('--shots <N>', 'how many patterns', parseInteger)
    .option('--seed <N>', 'of a random pattern', parseInteger)
    .option(
      '--sweep <KEY=FROM:TO:COUNT>',
      'score a reconstruction at each value of a setting, into sweep.csv',
      parseSweep,
    )
    .addOption(methodOption('how a sweep reconstructs'));
  setAction(withOutput(simulating, "the folder for SIMCA's files", 'DIR'), simulate);

  const recovering = commandGroup(program, 'reconstruct')
    .command('cassi')
    .description('recover a cube from coded-aperture measurements')
    .argument('[DIR]', 'an acquisition saved by "simulate cassi" or by SIMCA')
    .option('--measurement <M>', 'a captured image, or one band for each shot')
    .option('--mask <K>', "the mask's transmission, likewise")
    .option('--bands <N>', 'how many bands to recover', parseInteger)
    .option('--step <S>', 'columns from one band to the next', parseNumber)
    .option(
      '--range <MIN:MAX>',
      'wavelengths of the first and last band, to label the output',
      parseRange,
    )
    .addOption(methodOption('gap-tv is quick; best is sharper'))
    .option('--iterations <N>', 'default: 100 for gap-tv, 40 for best', parseInteger)
    .option('--noise <SHARE>', 'the noise over the signal (RMS), such as 0.05', parseNumber)
    .option('--truth <CUBE>', "score against this cube (default: the folder's scene)");
  setAction(withOutput(recovering, 'the cube to write'), reconstruct);
}

import { type Command, Option } from 'commander';
import type { InputOf } from '../../../api/registry.js';
import { type OutputFlags, parseInteger, setAction, withOutput } from '../action.js';
import { commandGroup } from '../group.js';

type Flags = OutputFlags & InputOf<'ifu.simulate'> & { noise: boolean };

export function register(program: Command): void {
  const command = commandGroup(program, 'simulate')
    .command('ifu')
    .description('observe a galaxy or a cube with an integral-field spectrograph')
    .requiredOption('--config <C>', "rubix's run config, YAML or JSON")
    .option('--instrument <I>', "an instrument's fields, YAML or JSON")
    .option('--galaxy <G>', "star particles in rubix's HDF5 layout")
    .option('--templates <T>', "a template grid in rubix's HDF5 layout, or a Pipe3D library")
    .addOption(
      new Option('--scene <CUBE>', 'any cube with wavelengths').conflicts(['galaxy', 'templates']),
    )
    .option('--no-noise', 'leave the noise out')
    .option(
      '--seed <N>',
      "the noise's seed (default: the config's, else a fresh one)",
      parseInteger,
    )
    .option('--clamp', 'give stars outside the template grid its nearest spectra')
    .option('--compatible', "rubix's kernel, resampling and units, and no aperture");
  setAction<Flags>(
    withOutput(command, 'the cube; .fits also gets world coordinates'),
    async ({ flags, call }) => {
      const json = await call('ifu.simulate', {
        ...flags,
        noNoise: !flags.noise,
        overwrite: flags.force,
      });
      const size = `${json.lines} x ${json.samples} spaxels of ${json.bands} bins`;
      return { json, text: `Wrote ${json.output}: ${size} in ${json.seconds.toFixed(2)} s` };
    },
  );
}

import type { Command } from 'commander';
import type { ModelOptions } from '../../../simulation/spect/config.js';
import { type OutputFlags, parseInteger, setAction, withOutput } from '../action.js';
import { addFieldFlags, type IsNamed } from '../field-flags.js';
import { commandGroup } from '../group.js';
import { follow, type SlurmFlags, withSlurm } from '../slurm-flags.js';

export async function register(program: Command, isNamed: IsNamed): Promise<void> {
  const command = commandGroup(program, 'simulate')
    .command('spect')
    .description('compute a SPECT system matrix; run it again to resume')
    .argument(
      '<CONFIG>',
      "the detector, field and motions, as pymatcal's YAML; a flag overrides it",
    )
    .option('--shards <N>', 'split the matrix into about this many parts', parseInteger);
  if (!isNamed('spect')) return;
  addFieldFlags(command, (await import('../../../schema/simulators/spect.js')).MODEL_FLAGS);
  withOutput(withSlurm(command), 'an HDF5 file for the dataset sysmat', 'OUT.h5');
  setAction<OutputFlags & ModelOptions & SlurmFlags>(command, async (context) => {
    const { args, flags, call } = context;
    const [input, { output }] = [{ ...flags, config: args[0], overwrite: flags.force }, flags];
    if (flags.slurm) return follow(context, output, await call('spect.submit', input));
    const json = await call('spect.simulate', input);
    const rays = `${json.rays.toLocaleString('en')} rays in ${json.seconds.toFixed(1)} s`;
    const resumed = json.resumed ? `, ${json.resumed} of ${json.shards} shards resumed` : '';
    return { json, text: `Wrote ${output}: sysmat ${json.shape.join(' x ')}, ${rays}${resumed}` };
  });
}

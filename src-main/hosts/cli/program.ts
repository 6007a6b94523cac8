import { Command } from 'commander';
import { VERSION } from '../../platform/package.js';
import * as app from './commands/app.js';
import * as cube from './commands/cube.js';
import * as correction from './commands/correction.js';
import * as capture from './commands/capture.js';
import * as stage from './commands/stage.js';
import * as spectra from './commands/spectra.js';
import * as calibration from './commands/calibration.js';
import * as analysis from './commands/analysis.js';
import * as recipes from './commands/recipes.js';
import * as cassi from './commands/cassi.js';
import * as spect from './commands/spect.js';
import * as ifu from './commands/ifu.js';
import * as codedMask from './commands/coded-mask.js';
import * as atmosphere from './commands/atmosphere.js';
import * as navigation from './commands/navigation.js';
import * as metadata from './commands/metadata.js';
import * as slurm from './commands/slurm.js';
import * as doctor from './commands/doctor.js';
import type { IsNamed } from './field-flags.js';

const FEATURES: readonly { register(program: Command, isNamed: IsNamed): unknown }[] = [
  app,
  cube,
  spectra,
  correction,
  capture,
  stage,
  calibration,
  analysis,
  recipes,
  atmosphere,
  navigation,
  metadata,
  cassi,
  spect,
  ifu,
  codedMask,
  slurm,
  doctor,
];

/** Given the `words` of a call, it leaves out the flags that are slow to load and cannot be in it. */
export async function buildProgram(words?: readonly string[]): Promise<Command> {
  const program = new Command('spectrabench')
    .description('Calibrate, capture, analyse and simulate spectral imaging instruments.')
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride();
  const isNamed: IsNamed = (name) => words?.includes(name) ?? true;
  for (const feature of FEATURES) await feature.register(program, isNamed);
  return program;
}

import type { z } from 'zod';
import { SpectrabenchError } from '../platform/errors.js';
import type { Command } from './define.js';

/** Each group loads on first use, so that a short command starts at once. */
export const GROUPS = {
  app: () => import('./app/index.js'),
  cube: () => import('./cube/index.js'),
  correction: () => import('./correction/index.js'),
  capture: () => import('./capture/index.js'),
  recordings: () => import('./recordings/index.js'),
  stage: () => import('./stage/index.js'),
  viewer: () => import('./viewer/index.js'),
  spectra: () => import('./spectra/index.js'),
  calibration: () => import('./calibration/index.js'),
  analysis: () => import('./analysis/index.js'),
  recipes: () => import('./recipes/index.js'),
  simulate: () => import('./simulate/index.js'),
  cassi: () => import('./cassi/index.js'),
  spect: () => import('./spect/index.js'),
  ifu: () => import('./ifu/index.js'),
  codedMask: () => import('./coded-mask/index.js'),
  atmosphere: () => import('./atmosphere/index.js'),
  navigation: () => import('./navigation/index.js'),
  slurm: () => import('./slurm/index.js'),
  doctor: () => import('./doctor/index.js'),
  metadata: () => import('./metadata/index.js'),
};

type Group = keyof typeof GROUPS;
type CommandsOf<G extends Group> = Awaited<ReturnType<(typeof GROUPS)[G]>>['commands'];

export type CommandName = { [G in Group]: `${G}.${keyof CommandsOf<G> & string}` }[Group];

type TypesOf<Name> = Name extends `${infer G extends Group}.${infer Key}`
  ? CommandsOf<G>[Key & keyof CommandsOf<G>] extends Command<infer S, infer R, infer U>
    ? { input: z.input<S>; result: Awaited<R>; update: U }
    : never
  : never;

export type InputOf<Name extends CommandName> = TypesOf<Name>['input'];
export type ResultOf<Name extends CommandName> = TypesOf<Name>['result'];
export type UpdateOf<Name extends CommandName> = TypesOf<Name>['update'];

export async function loadCommand(name: string): Promise<Command> {
  const [group, key, ...rest] = name.split('.');
  if (rest.length === 0 && Object.hasOwn(GROUPS, group)) {
    const commands: Record<string, unknown> = (await GROUPS[group as Group]()).commands;
    if (Object.hasOwn(commands, key)) return commands[key] as Command;
  }
  throw new SpectrabenchError('usage', `There is no command "${name}"`);
}

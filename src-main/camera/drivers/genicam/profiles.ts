import { z } from 'zod';
import { foldName, parseYaml, readJsonOrYaml } from '../../../formats/text/index.js';
import { SpectrabenchError } from '../../../platform/errors.js';
import { readResource } from '../../../platform/package.js';
import { validate } from '../../../platform/validate.js';
import { ORIENTATIONS } from '../../orientation.js';

/** The files in resources/camera-profiles. */
const BUILT_IN = ['specim-fx', 'resonon-pika'];
const MAX_SHUTTER_WAIT_MS = 5000;

const feature = z.string().regex(/^\w{1,128}$/, "it must be a feature's name");

/** How a make of camera differs from the standard. */
const profileSchema = z.strictObject({
  version: z.literal(1),
  title: z.string().min(1).max(80),
  /** It is chosen for a camera whose vendor or model contains one of these. */
  matches: z.array(z.string().min(1)).default([]),
  orientation: z.enum(ORIENTATIONS).optional(),
  /** The window is the factory's calibration, and is never written. */
  fixedWindow: z.boolean().optional(),
  /** Switches the set line rate on. */
  rateSwitch: feature.optional(),
  /** The first that `DeviceTemperatureSelector` offers is read. */
  temperatureSensors: z.array(feature).optional(),
  /** Written on opening. */
  set: z.record(feature, z.union([z.string(), z.number(), z.boolean()])).optional(),
  /** Each of `pulses` is written to `open` or `close`, with `waitMs` after it. */
  shutter: z
    .strictObject({
      open: feature,
      close: feature,
      pulses: z.array(z.number()).min(1).max(4),
      waitMs: z.number().min(0).max(MAX_SHUTTER_WAIT_MS),
    })
    .optional(),
});

export type CameraProfile = z.output<typeof profileSchema>;

export const NO_PROFILE: CameraProfile = { version: 1, title: 'None', matches: [] };

function builtIn(name: string): CameraProfile {
  const file = `camera-profiles/${name}.yml`;
  return validate(profileSchema, parseYaml(readResource(file), file), file);
}

export const listProfiles = (): { name: string; title: string }[] =>
  BUILT_IN.map((name) => ({ name, title: builtIn(name).title }));

/** `choice` is a built-in profile's name, `none`, or a YAML or JSON file. */
export async function loadProfile(choice: string): Promise<CameraProfile> {
  const name = choice.trim().toLowerCase();
  if (name === 'none') return NO_PROFILE;
  if (BUILT_IN.includes(name)) return builtIn(name);
  if (/\.(ya?ml|json)$/.test(name))
    return validate(profileSchema, await readJsonOrYaml(choice), `The profile ${choice}`);
  const message = `There is no camera profile "${choice}"; give ${BUILT_IN.join(', ')}, none, or a .yml file`;
  throw new SpectrabenchError('input', message, { field: 'profile' });
}

export const profileFor = (cameraName: string): CameraProfile =>
  BUILT_IN.map(builtIn).find(({ matches }) =>
    matches.some((word) => foldName(cameraName).includes(foldName(word))),
  ) ?? NO_PROFILE;

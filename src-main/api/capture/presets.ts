import { z } from 'zod';
import { CaptureSession } from '../../capture/session.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { validate } from '../../platform/validate.js';
import { Memory } from '../app/memory.js';
import { type CommandContext, defineCommand } from '../define.js';
import { openInput } from './inputs.js';

const STATE_KEY = 'capture-presets';
const name = z.string().trim().min(1).max(80);
const presetsSchema = z
  .array(z.object({ name, setup: openInput.omit({ illumination: true }) }))
  .default([]);
type Presets = z.output<typeof presetsSchema>;

/** Release 0.1 turned no frame and had no profiles, so its ranges are the sensor's own. */
function withOrientation(setup: Presets[number]['setup']): Presets[number]['setup'] {
  const { camera, settings = {}, driverOptions } = setup;
  if (settings.orientation) return setup;
  return {
    ...setup,
    settings: { ...settings, orientation: settings.spectrum ?? 'across' },
    ...(camera.startsWith('genicam') && { driverOptions: { profile: 'none', ...driverOptions } }),
  };
}

async function load(context: CommandContext): Promise<Presets> {
  const stored = await context.service(Memory).load(STATE_KEY, context);
  const presets = validate(presetsSchema, stored, 'The saved presets');
  return presets.map((preset) => ({ ...preset, setup: withOrientation(preset.setup) }));
}

export const presetCommands = {
  /** A preset's `setup` is an input of `capture.open`. */
  presets: defineCommand({
    kind: 'call',
    input: z.object({}),
    run: (_input, context) => load(context),
  }),

  /** Saves how the open camera is set. */
  savePreset: defineCommand({
    kind: 'call',
    input: z.object({ name, overwrite: z.boolean().optional() }),
    async run(input, context: CommandContext) {
      const { identity, driverOptions, values, processing } =
        context.service(CaptureSession).camera;
      const presets = await load(context);
      const others = presets.filter((preset) => preset.name !== input.name);
      if (others.length < presets.length && !input.overwrite) {
        throw new SpectrabenchError('exists', `The preset "${input.name}" already exists`);
      }
      const setup = { camera: identity.spec, driverOptions, settings: values, ...processing };
      await context.service(Memory).save(STATE_KEY, [...others, { name: input.name, setup }]);
    },
  }),

  deletePreset: defineCommand({
    kind: 'call',
    input: z.object({ name }),
    async run(input, context: CommandContext) {
      const others = (await load(context)).filter((preset) => preset.name !== input.name);
      await context.service(Memory).save(STATE_KEY, others);
    },
  }),
};

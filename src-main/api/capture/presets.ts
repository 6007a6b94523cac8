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

const load = async (context: CommandContext): Promise<Presets> =>
  validate(
    presetsSchema,
    await context.service(Memory).load(STATE_KEY, context),
    'The saved presets',
  );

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

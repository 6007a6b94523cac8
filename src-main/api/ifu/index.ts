import { z } from 'zod';
import { readJsonOrYaml } from '../../formats/text/index.js';
import { checkOutput } from '../../formats/write.js';
import { pathSchema as path } from '../../schema/path.js';
import { catalogue, saveSimulation, simulate } from '../../simulation/ifu/index.js';
import { defineCommand } from '../define.js';
import { preview } from './preview.js';

const settings = z.record(z.string(), z.unknown());
const index = z.int().min(0);
const flag = z.boolean().optional();

export const commands = {
  catalogue: defineCommand({ kind: 'call', input: z.object({}), run: catalogue }),

  preview: defineCommand({
    kind: 'query',
    input: z.object({
      config: settings,
      compatible: flag,
      spaxels: z
        .array(z.tuple([index, index]))
        .max(16)
        .default([]),
    }),
    run: preview,
  }),

  simulate: defineCommand({
    kind: 'job',
    input: z.object({
      /** The settings, or the path of their file. */
      config: z.union([path, settings]),
      instrument: path.optional(),
      galaxy: path.optional(),
      templates: path.optional(),
      scene: path.optional(),
      compatible: flag,
      noNoise: flag,
      clamp: flag,
      seed: index.optional(),
      output: path,
      overwrite: flag,
    }),
    title: () => 'Simulating the spectrograph',
    async run({ config, instrument, output, overwrite, ...options }, task) {
      const start = performance.now();
      await checkOutput(output, { overwrite });
      const configPath = typeof config === 'string' ? config : undefined;
      const simulation = await simulate(
        configPath ? await readJsonOrYaml(configPath, task) : config,
        {
          ...options,
          ...task,
          configPath,
          instrument: instrument && (await readJsonOrYaml(instrument, task)),
        },
      );
      await saveSimulation(simulation, output, { ...task, overwrite });
      const { cube, run, starsInField, starsOffGrid } = simulation;
      const seconds = (performance.now() - start) / 1000;
      return {
        output,
        ...cube.shape,
        units: cube.header.units,
        starsInField,
        starsOffGrid,
        seed: run.noise?.seed,
        seconds,
      };
    },
  }),
};
